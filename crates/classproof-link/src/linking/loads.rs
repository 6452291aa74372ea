//! Which names a class makes its loader load.

use alloc::vec::Vec;
use core::cell::Cell;

use classproof_core::classfile::{ClassFile, Flags, classes_in};
use classproof_core::drivers::Verifier;
use classproof_core::fault::FaultCode;
use classproof_core::hierarchy::ClassId;
use classproof_core::reference::{Interest, Use};

use super::lookup::MemberLookup;
use super::resolution::{Resolver, Unresolved};
use super::verification::verify;
use crate::hierarchy::LoadedHierarchy;
use crate::loading::{Loader, MOST_CLASSES_EXPLAINED, Supertype};

/// Those names that the JVM gives to the loader of `class` in order to load and verify it, and to run
/// the methods that `runs` picks by number. `select` gives the ones that matter, and some come twice.
pub fn loads_of<T>(
    loader: &mut Loader<'_>,
    (class, file): (ClassId, &ClassFile),
    runs: impl Fn(u16) -> bool,
    select: impl Fn(&[u8]) -> Option<T>,
) -> Vec<T> {
    loader.load(class);
    let definition = loader.definition(class);
    let supertypes = definition.supertypes().filter_map(Supertype::class);
    let mut loads: Vec<T> = supertypes.filter_map(|it| select(loader.name(it))).collect();
    if !definition.has_loaded() {
        return loads;
    }
    let (verifier, of_supertypes) = (&mut Verifier::default(), loads.len());
    let mut hierarchy = LoadedHierarchy::new(loader, class);
    hierarchy.consulted = Some(Vec::new());
    let verifies = verify(verifier, file, &mut hierarchy, None).is_empty();
    loads.extend(hierarchy.consulted.iter().flatten().filter_map(|name| select(name)));
    if verifies {
        for_each_resolved_class(Resolver::new(loader, class, file.version()), file, runs, |name| {
            loads.extend(select(name));
        });
        for_each_reflective_load(file, |name| loads.extend(select(name)));
    }
    if loads.len() > of_supertypes && !supertypes_verify(class, verifier, loader) {
        loads.truncate(of_supertypes);
    }
    loads
}

/// Once one part of a handle, a method type or a call site has failed, the JVM resolves no further one.
fn for_each_resolved_class(
    mut resolver: Resolver<'_, '_>,
    file: &ClassFile,
    runs: impl Fn(u16) -> bool,
    mut visit: impl FnMut(&[u8]),
) {
    let mut failed = None;
    // Past the limit, linking leaves the class undecided.
    let _within_limit = file.for_each_reference(|reference, method, location| {
        let Some(name) = reference.loaded_class() else { return Interest::Settled };
        if !runs(method.number()) || failed == Some(location) {
            return Interest::Remains;
        }
        visit(name);
        let fails = match reference.by_handle && reference.usage.is_of_member() {
            true => resolver
                .resolve(reference, false)
                .is_err_and(|it| fails_before_type(&it, reference.usage)),
            false => {
                matches!(resolver.class(name, reference.needs_access()), Err(Unresolved::Class(_)))
            }
        };
        if fails {
            failed = Some(location);
            return Interest::Remains;
        }
        Interest::Settled
    });
}

/// Whether a method handle fails before the JVM has loaded the classes in its type.
fn fails_before_type(unresolved: &Unresolved, usage: Use) -> bool {
    match unresolved {
        Unresolved::Class(_) => true,
        Unresolved::Member(fault) if usage.is_of_method() => {
            fault.code != FaultCode::LoaderConstraint
        }
        Unresolved::Member(fault) => fault.code == FaultCode::MissingField,
        Unresolved::Absent | Unresolved::AbsentSupertype => false,
    }
}

/// The JVM comes to the code of a class only after that of all its supertypes. The nearest are checked.
fn supertypes_verify(class: ClassId, verifier: &mut Verifier, loader: &mut Loader<'_>) -> bool {
    let interfaces = MemberLookup { loader, steps: &Cell::default() }.interfaces(class);
    let supertypes = loader.superclasses(class).skip(1).chain(interfaces);
    let with_code: Vec<ClassId> = supertypes
        .filter(|&it| !loader.origin(it).is_of_jdk && !loader.origin(it).is_stub)
        .take(MOST_CLASSES_EXPLAINED)
        .collect();
    with_code.into_iter().all(|supertype| {
        loader.parse(supertype).is_ok_and(|file| {
            verify(verifier, &file, &mut LoadedHierarchy::new(loader, supertype), None).is_empty()
        })
    })
}

/// The two uses of reflection that show in a class file.
fn for_each_reflective_load(file: &ClassFile, mut visit: impl FnMut(&[u8])) {
    // A string that spells the name of a class is there for `Class.forName`.
    for text in file.strings().filter(|text| !text.contains(&b'/')) {
        visit(
            &text.iter().map(|&byte| if byte == b'.' { b'/' } else { byte }).collect::<Vec<u8>>(),
        );
    }
    // Looking for `main` loads the types of all public methods.
    let public = || file.methods().filter(|method| method.flags().has(Flags::PUBLIC));
    if public().any(|method| method.name() == b"main" && method.flags().has(Flags::STATIC)) {
        public().flat_map(|method| classes_in(method.descriptor())).for_each(visit);
    }
}
