//! Tracing the methods of one class, for diagnostics and for `show`.
//!
//! Verification keeps no frames. To explain a method, it is verified again while they are recorded.

use classproof_core::classfile::{ClassFile, Member};
use classproof_core::drivers::{Engine, Verifier};
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::inspect::Listing;
use classproof_core::mutf8::Text;
use classproof_link::{LoadedHierarchy, Loader, LoaderId, MOST_CLASSES_EXPLAINED, Overlay, verify};

use super::{Analysis, ClassVerdict, LoadedClasses, Verdicts};
use crate::certificates::Certificates;

/// Where the types in a trace come from.
#[derive(Clone, Copy, Debug)]
pub enum TypesFrom<'a> {
    /// This engine, or with `None` the one that HotSpot would choose.
    Engine(Option<Engine>),
    /// One pass with the certificate of the class.
    Certificates(&'a Certificates),
}

/// A class with the traces of some of its methods.
#[derive(Debug)]
pub struct InspectedClass {
    pub(crate) name: String,
    pub(crate) source: String,
    pub(crate) source_file: Option<String>,
    pub(crate) methods: Vec<MethodTrace>,
}

/// A method with the types before each instruction, and the causes of its fault.
#[derive(Debug)]
pub(crate) struct MethodTrace {
    pub(crate) listing: Listing,
    /// It is set if the method fails because one class is no subtype of another.
    pub(crate) lineage: Option<Lineage>,
}

/// Why a class is not a subtype of the one that was expected.
#[derive(Debug)]
pub(crate) struct Lineage {
    /// The class that was found, then its superclasses.
    pub(crate) chain: Vec<SuppliedClass>,
    pub(crate) expected: Option<SuppliedClass>,
    /// Shadowed copies of these classes, any one of which would have passed.
    pub(crate) better_copies: Vec<SuppliedClass>,
}

/// A class, and the archive, directory or module that it came from.
#[derive(Debug)]
pub(crate) struct SuppliedClass {
    pub(crate) name: Box<[u8]>,
    pub(crate) supplier: String,
    pub(crate) is_of_platform: bool,
}

impl InspectedClass {
    pub fn has_methods(&self) -> bool {
        !self.methods.is_empty()
    }
}

impl Analysis {
    /// Traces the methods of an input that are `wanted`. It fails if the class does not load.
    pub fn inspect(
        &self,
        class: ClassId,
        types: TypesFrom<'_>,
        wanted: impl FnMut(Member<'_>) -> bool,
    ) -> Result<InspectedClass, Fault> {
        let inspector = Inspector { analysis: self, classes: &self.tables.verification };
        inspector.inspect(class, None, types, wanted)
    }
}

impl ClassVerdict<'_> {
    /// Traces the methods that are `wanted`, as the job that gave the verdict saw them.
    pub(crate) fn inspect(
        self,
        wanted: impl FnMut(Member<'_>) -> bool,
    ) -> Result<InspectedClass, Fault> {
        let Verdicts { analysis, classes, engine, .. } = self.verdicts;
        let bytes = self.record.and_then(|record| record.class_file.clone());
        Inspector { analysis, classes }.inspect(
            self.id(),
            bytes,
            TypesFrom::Engine(*engine),
            wanted,
        )
    }
}

#[derive(Clone, Copy)]
struct Inspector<'a> {
    analysis: &'a Analysis,
    classes: &'a LoadedClasses,
}

impl Inspector<'_> {
    /// The class is read unless its `bytes` are given.
    fn inspect(
        self,
        class: ClassId,
        bytes: Option<Vec<u8>>,
        types: TypesFrom<'_>,
        wanted: impl FnMut(Member<'_>) -> bool,
    ) -> Result<InspectedClass, Fault> {
        let Self { analysis, classes } = self;
        let mut reader = analysis.catalog.reader();
        let mut loader = Loader::new(&classes.table, &mut reader);
        let file = match bytes {
            Some(bytes) => loader.parse_bytes(class, bytes),
            None => loader.parse(class),
        };
        let overlay = analysis.overlay(class, file.as_ref().ok().map(ClassFile::name));
        let is_shadowed = analysis.is_shadowed(class);
        loader.set_overlay(if is_shadowed { overlay.map(Overlay::with_siblings) } else { overlay });
        let file = loader.define(class, file)?;

        let is_open = !loader.options().is_closed;
        let (mut verifier, hierarchy) =
            (Verifier::default(), &mut LoadedHierarchy::new(&mut loader, class));
        let listings = match types {
            TypesFrom::Engine(engine) => {
                if is_open {
                    // This refutes the assumptions that the class contradicts.
                    verify(&mut verifier, &file, hierarchy, engine);
                }
                verifier.inspect(&file, hierarchy, engine, wanted)
            }
            TypesFrom::Certificates(certificates) => {
                let certificate = certificates.of(&file, hierarchy, &mut verifier)?;
                verifier.trace(&file, hierarchy, &certificate, wanted)?
            }
        };
        let trace = |listing: Listing| {
            let pair = listing.finding.as_ref().and_then(|finding| finding.not_a_subtype.as_ref());
            let lineage = pair
                .and_then(|[found, expected]| self.lineage(&mut loader, class, found, expected));
            MethodTrace { listing, lineage }
        };
        Ok(InspectedClass {
            name: Text(file.name()).into(),
            source: analysis.catalog.path(class),
            source_file: file.source_file().map(|name| Text(name).into()),
            methods: listings.into_iter().map(trace).collect(),
        })
    }

    /// Why `found` is no `expected`, as the code of the input `user` needs it to be.
    fn lineage(
        self,
        loader: &mut Loader<'_>,
        user: ClassId,
        found: &[u8],
        expected: &[u8],
    ) -> Option<Lineage> {
        let Analysis { catalog, isolate, .. } = self.analysis;
        let initiating = loader.defining_loader(user);
        let class = loader.load_named(initiating, found, "").ok()??;
        let target = loader.load_named(initiating, expected, "").ok()?;
        let supplied = |class: ClassId| SuppliedClass {
            name: loader.name(class).into(),
            supplier: catalog.supplier(class),
            is_of_platform: loader.defining_loader(class) == LoaderId::PLATFORM,
        };
        let chain: Vec<SuppliedClass> =
            loader.superclasses(class).take(MOST_CLASSES_EXPLAINED).map(supplied).collect();
        let names = chain.iter().map(|class| &*class.name).filter(|&it| it != expected);
        let copies =
            names.chain([expected]).flat_map(|name| loader.source().shadowed(initiating, name));
        let copies = copies
            .take(MOST_CLASSES_EXPLAINED)
            .filter(|&copy| !isolate || catalog.inputs().position(copy).is_none());
        let isolated = isolate.then(|| Overlay::new(user, loader.name(user)));
        let passes = |&copy: &ClassId| {
            self.passes_with(copy, isolated.as_ref(), initiating, [found, expected])
        };
        let better_copies = copies.filter(passes).map(supplied).collect();
        Some(Lineage { expected: target.map(supplied), better_copies, chain })
    }

    /// Whether `found` would be assignable to `expected` if `copy` were not shadowed. An isolated
    /// input needs its overlay in order to be found.
    fn passes_with(
        self,
        copy: ClassId,
        isolated: Option<&Overlay>,
        initiating: LoaderId,
        [found, expected]: [&[u8]; 2],
    ) -> bool {
        self.analysis.with_loader(self.classes, |mut loader| {
            let overlay = Overlay::new(copy, self.analysis.catalog.name(copy));
            loader.set_overlay(Some(overlay.above(isolated)));
            let file = loader.parse(copy);
            if loader.define(copy, file).is_err() {
                return false;
            }
            let [Ok(Some(class)), Ok(Some(target))] =
                [found, expected].map(|name| loader.load_named(initiating, name, ""))
            else {
                return false;
            };
            loader.definition(target).is_interface()
                || loader.superclasses(class).any(|superclass| superclass == target)
        })
    }
}
