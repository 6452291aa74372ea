//! What all classes of one run-time package must agree on.

use std::collections::BTreeMap;

use classproof_core::classfile::package_of;
use classproof_core::fault;
use classproof_core::fault::{Fault, Target};
use classproof_core::markup::{Class, Package};
use classproof_core::mutf8;

use super::jar::DefinedClass;
use super::signature::Signers;
use crate::catalog::Catalog;
use crate::jobs::preflight::start::Culprit;

/// At most one fault for each package. The JVM throws for whichever class it loads second.
pub(super) fn conflicts<'a>(
    catalog: &Catalog,
    classes: impl Iterator<Item = &'a DefinedClass>,
) -> Vec<(Culprit, Fault)> {
    let mut packages: BTreeMap<_, Vec<&DefinedClass>> = BTreeMap::new();
    for defined in classes {
        let origin = catalog.origin(defined.class);
        // The JVM compares neither among the classes of a module.
        if origin.module.is_none() {
            let package = (origin.defining_loader, package_of(catalog.name(defined.class)));
            packages.entry(package).or_default().push(defined);
        }
    }
    let conflict = |classes: &Vec<_>| {
        broken_seal(catalog, classes).or_else(|| mixed_signers(catalog, classes))
    };
    packages.values().filter_map(conflict).collect()
}

fn broken_seal(catalog: &Catalog, classes: &[&DefinedClass]) -> Option<(Culprit, Fault)> {
    let sealed = classes.iter().find(|it| it.is_sealed)?;
    let jar = catalog.container_of(sealed.class);
    let outsider = classes.iter().find(|it| catalog.container_of(it.class) != jar)?;
    let fault = fault!(
        SealedPackage,
        "{} seals the package {}, but this class comes from {}; take the whole package from one jar",
        catalog.supplier(sealed.class),
        Package(package_of(catalog.name(sealed.class))),
        catalog.supplier(outsider.class)
    );
    Some((Culprit::Class(outsider.class), fault.about(target(catalog, sealed))))
}

fn mixed_signers(catalog: &Catalog, classes: &[&DefinedClass]) -> Option<(Culprit, Fault)> {
    let signed = classes.iter().find(|it| it.signers.are_some())?;
    let other = classes
        .iter()
        .find(|it| it.signers != Signers::Uncertain && it.signers != signed.signers)?;
    let fault = fault!(
        SignerMismatch,
        "it shares its package with {}, which is signed in {}, but it {} in {}; take the whole \
         package from jars with the same signers",
        Class(catalog.name(signed.class)),
        catalog.supplier(signed.class),
        if other.signers.are_some() { "has other signers" } else { "is not signed" },
        catalog.supplier(other.class)
    );
    Some((Culprit::Class(other.class), fault.about(target(catalog, signed))))
}

fn target(catalog: &Catalog, &DefinedClass { class, .. }: &DefinedClass) -> Target {
    let supplier = Some(catalog.supplier(class));
    Target { class: mutf8::escape(catalog.name(class)), supplier, ..Target::default() }
}
