//! Which names a class makes its loader load.

use alloc::vec::Vec;

use classproof_core::classfile::{ClassFile, Flags, classes_in};
use classproof_core::drivers::Verifier;
use classproof_core::hierarchy::ClassId;
use classproof_core::reference::Interest;

use crate::hierarchy::LoadedHierarchy;
use crate::loading::{Loader, Supertype};

/// Calls `visit` with each name that the JVM gives to the loader of `class` in order to load and verify
/// it, and to run those of its methods that `runs` picks by number. Some come more than once.
pub fn for_each_load(
    loader: &mut Loader<'_>,
    (class, file): (ClassId, &ClassFile),
    runs: impl Fn(u16) -> bool,
    mut visit: impl FnMut(&[u8]),
) {
    loader.load(class);
    let definition = loader.definition(class);
    definition.supertypes().filter_map(Supertype::class).for_each(|it| visit(loader.name(it)));
    if !definition.has_loaded() {
        return;
    }
    let mut hierarchy = LoadedHierarchy::new(loader, class);
    hierarchy.consulted = Some(Vec::new());
    let faults = Verifier::default().verify(file, &mut hierarchy, None);
    hierarchy.consulted.iter().flatten().for_each(|name| visit(name));
    if !faults.is_empty() {
        return;
    }
    // Past the limit, linking leaves the class undecided.
    let _within_limit = file.for_each_reference(|reference, method, _| {
        if !runs(method.number()) {
            return Interest::Remains;
        }
        reference.loaded_class().into_iter().for_each(&mut visit);
        Interest::Settled
    });
    for_each_reflective_load(file, visit);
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
