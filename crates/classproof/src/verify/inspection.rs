//! The second look at a class, which explanations and `show` are made from.

use classproof_core::classfile::{ClassFile, Member};
use classproof_core::drivers::Verifier;
use classproof_core::fault::{Fault, FaultCode};
use classproof_core::hierarchy::{ClassId, Hierarchy};
use classproof_core::inspect::Listing;
use classproof_core::mutf8::Text;

use super::{Setup, Task};
use crate::certificates::{Certificates, Digest};
use crate::hierarchy::{Loader, MOST_CLASSES, NoBacklog, Overlay, View};
use crate::source::ClassReader;

#[derive(Debug)]
pub(crate) struct Inspected {
    pub(crate) name: String,
    pub(crate) source: String,
    pub(crate) source_file: Option<String>,
    pub(crate) methods: Vec<Method>,
}

#[derive(Debug)]
pub(crate) struct Method {
    pub(crate) listing: Listing,
    /// Set if it fails because one class is no subtype of another.
    pub(crate) lineage: Option<Lineage>,
}

#[derive(Debug)]
pub(crate) struct Lineage {
    /// The class that was found, then its superclasses.
    pub(crate) chain: Vec<Supplied>,
    pub(crate) expected: Option<Supplied>,
    /// Shadowed copies of these classes, any one of which would have passed.
    pub(crate) better_copies: Vec<Supplied>,
}

/// A class, and the archive, directory or module that it came from.
#[derive(Debug)]
pub(crate) struct Supplied {
    pub(crate) name: Box<[u8]>,
    pub(crate) supplier: String,
    pub(crate) is_of_platform: bool,
}

impl Setup {
    /// Each input, with its name. That is the one in its bytes if paths do not count.
    pub(crate) fn input_names(&self) -> impl Iterator<Item = (ClassId, String)> {
        let mut reader = ClassReader::default();
        self.world.catalog.inputs().map(move |class| {
            let mut loader = Loader::new(&self.world, &mut reader, &NoBacklog);
            let declared = self.isolate.then(|| loader.salvage_name(class)).flatten();
            (class, Text(declared.as_deref().unwrap_or(self.world.catalog.name(class))).into())
        })
    }

    /// Whether its certificates are from a file for other classes. It reads every input to tell.
    pub(crate) fn has_foreign_certificates(&self) -> bool {
        let Some(Certificates::File(file)) = &self.certificates else { return false };
        let (digest, mut reader) = (Digest::default(), ClassReader::default());
        let mut loader = Loader::new(&self.world, &mut reader, &NoBacklog);
        for class in self.world.catalog.inputs() {
            match loader.parse(class) {
                Ok(class) => digest.add(&class),
                // The JVM that it was made for may have read this one.
                Err(it) if it.fault.code == FaultCode::UnsupportedVersion => return false,
                Err(_) => {}
            }
        }
        digest.get() != file.digest
    }

    /// Fails if the class does not load.
    pub(crate) fn inspect(
        &self,
        class: ClassId,
        wanted: impl FnMut(Member<'_>) -> bool,
    ) -> Result<Inspected, Fault> {
        let (catalog, mut reader) = (&self.world.catalog, ClassReader::default());
        let mut loader = Loader::new(&self.world, &mut reader, &NoBacklog);
        let file = loader.parse(class);
        let overlay = self.overlay(class, file.as_ref().ok().map(ClassFile::name));
        loader.set_overlay(if self.is_shadowed(class) {
            overlay.map(Overlay::with_siblings)
        } else {
            overlay
        });
        let file = loader.define(class, file)?;
        let (mut verifier, mut view) = (Verifier::default(), View::new(&mut loader, class));
        let listings = match &self.certificates {
            Some(certificates) if self.task == Task::Verify => {
                let certificate = certificates.of(&file, &mut view, &mut verifier)?;
                verifier.trace(&file, &mut view, &certificate, wanted)?
            }
            _ => verifier.inspect(&file, &mut view, self.engine, wanted),
        };
        let method = |listing: Listing| {
            let pair = listing.finding.as_ref().and_then(|finding| finding.not_a_subtype.as_ref());
            let lineage = pair
                .and_then(|[found, expected]| self.lineage(&mut loader, class, found, expected));
            Method { listing, lineage }
        };
        Ok(Inspected {
            name: Text(file.name()).into(),
            source: catalog.source(class),
            source_file: file.source_file().map(|name| Text(name).into()),
            methods: listings.into_iter().map(method).collect(),
        })
    }

    fn lineage(
        &self,
        loader: &mut Loader<'_>,
        user: ClassId,
        found: &[u8],
        expected: &[u8],
    ) -> Option<Lineage> {
        let catalog = &self.world.catalog;
        let mut view = View::new(loader, user);
        let (class, target) = (view.load(found).ok()??, view.load(expected).ok()?);
        let supplied = |class: ClassId| Supplied {
            name: loader.name(class).into(),
            supplier: catalog.supplier(class),
            is_of_platform: catalog.module(class).is_some(),
        };
        let chain: Vec<Supplied> = loader.chain(class).take(MOST_CLASSES).map(supplied).collect();
        let names = chain.iter().map(|class| &*class.name).chain([expected]);
        let copies = names.flat_map(|name| catalog.shadowed_copies(name)).take(MOST_CLASSES);
        let copies = copies.filter(|&copy| !self.isolate || !catalog.is_input(copy));
        let better_copies =
            copies.filter(|&copy| self.passes_with(copy, found, expected)).map(supplied).collect();
        Some(Lineage { expected: target.map(supplied), better_copies, chain })
    }

    /// Whether `found` would be assignable to `expected` if `copy` were not shadowed.
    fn passes_with(&self, copy: ClassId, found: &[u8], expected: &[u8]) -> bool {
        let mut reader = ClassReader::default();
        let mut loader = Loader::new(&self.world, &mut reader, &NoBacklog);
        loader.set_overlay(Some(Overlay::new(copy, self.world.catalog.name(copy))));
        let file = loader.parse(copy);
        if loader.define(copy, file).is_err() {
            return false;
        }
        let mut view = View::new(&mut loader, copy);
        let (Ok(Some(class)), Ok(Some(target))) = (view.load(found), view.load(expected)) else {
            return false;
        };
        view.is_interface(target) || loader.chain(class).any(|above| above == target)
    }
}
