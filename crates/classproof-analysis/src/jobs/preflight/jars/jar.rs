//! The checks of one jar or directory.

use classproof_core::classfile::package_of;
use classproof_core::fault;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::Text;
use rayon::prelude::*;

use super::digest;
use super::sections::Sections;
use super::signature::{Signatures, Signers};
use crate::catalog::Catalog;
use crate::jobs::preflight::start::Culprit;
use crate::source::{ClassReader, Container};

#[derive(Debug, Default)]
pub(super) struct CheckedJar {
    pub(super) faults: Vec<(Culprit, Fault)>,
    /// It is empty if the jar as a whole has a fault.
    pub(super) classes: Vec<DefinedClass>,
}

/// A class with what its loader compares among the classes of a package.
#[derive(Debug)]
pub(super) struct DefinedClass {
    pub(super) class: ClassId,
    pub(super) signers: Signers,
    /// Whether its jar seals its package.
    pub(super) is_sealed: bool,
}

impl CheckedJar {
    /// Checks a container, from which these classes are loaded.
    pub(super) fn of(catalog: &Catalog, container: &Container, classes: &[ClassId]) -> Self {
        Self::check(catalog, container, classes).unwrap_or_else(|fault| Self {
            faults: vec![(Culprit::File(container.name().into()), fault)],
            classes: Vec::new(),
        })
    }

    fn check(catalog: &Catalog, jar: &Container, classes: &[ClassId]) -> Result<Self, Fault> {
        let mut reader = ClassReader::default();
        let bytes = reader.manifest(jar).unwrap_or_default();
        let manifest = Sections::parse(&bytes);
        // The loader reads a manifest for its `Class-Path`, and in order to define a package.
        let needs_manifest = || {
            manifest.main.headers.value("Class-Path").is_some()
                || classes.iter().any(|&it| !package_of(catalog.name(it)).is_empty())
        };
        let of_manifest = || manifest.defect().filter(|_| jar.module.is_none() && needs_manifest());
        if let Some(reason) = jar.defect.clone().or_else(of_manifest) {
            return Err(fault!(RefusedJar, "java refuses this jar: {reason}"));
        }
        let signatures = Signatures::read(jar, &manifest, &mut reader)?;

        let path = |class| String::from_utf8_lossy(jar.path(catalog.entry(class).1));
        let define = |&class: &ClassId| DefinedClass {
            class,
            signers: signatures.signers_of(&path(class)),
            is_sealed: seals(&manifest, package_of(catalog.name(class))),
        };
        let classes: Vec<DefinedClass> = classes.iter().map(define).collect();
        let mismatch = |reader: &mut ClassReader, &DefinedClass { class, .. }: &DefinedClass| {
            let bytes = reader.read(jar, catalog.entry(class).1).ok()?;
            let is_intact = digest::matches(&manifest.named(&path(class))?.headers, "", &bytes)?;
            let fault = || {
                fault!(
                    DigestMismatch,
                    "it was changed after {} was signed; sign the jar again, or remove its signature",
                    jar.name()
                )
            };
            (!is_intact).then(|| (Culprit::Class(class), fault()))
        };
        let signed = classes.par_iter().filter(|it| it.signers.are_some());
        let faults = signed.map_init(ClassReader::default, mismatch).flatten().collect();
        Ok(Self { faults, classes })
    }
}

/// The section of a package overrules the main section.
fn seals(manifest: &Sections<'_>, package: &[u8]) -> bool {
    let own =
        manifest.named(&format!("{}/", Text(package))).and_then(|it| it.headers.value("Sealed"));
    let value = own.or_else(|| manifest.main.headers.value("Sealed"));
    !package.is_empty() && value.is_some_and(|it| it.eq_ignore_ascii_case("true"))
}
