//! The one way in which the version of a class decides what its methods override.
//!
//! If a class in between has narrowed a method to its own package, a method in another package
//! overrides the original only from version 51 on.

use classproof_core::classfile::{CONSTRUCTOR, ClassFile, Flags, Member, package_of};
use classproof_core::fault;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::{Class, QualifiedMember};
use foldhash::{HashMap, HashSet};

use crate::analysis::LoadedInput;

const FIRST_TRANSITIVE_VERSION: u16 = 51;
/// Each is read again for each subclass. No real hierarchy is so deep.
const MOST_SUPERCLASSES: usize = 64;

/// Requires that at version `to` the methods of the class override no more than they do now.
pub(super) fn require_same(input: &mut LoadedInput<'_, '_>, to: u16) -> Result<(), Fault> {
    let LoadedInput { class, file, ref mut loader, .. } = *input;
    if !(file.version().major + 1..=to).contains(&FIRST_TRANSITIVE_VERSION) {
        return Ok(());
    }
    let own: HashSet<[&[u8]; 2]> = virtual_methods(file).map(identity).collect();
    let superclasses: Vec<ClassId> =
        loader.superclasses(class).skip(1).take(MOST_SUPERCLASSES).collect();
    let (mut files, mut is_any_hidden) = (Vec::new(), false);
    for superclass in superclasses {
        // Reading the JDK's classes for every input would be slow, and they narrow nothing.
        if !is_any_hidden && loader.source().origin(superclass).is_of_jdk {
            return Ok(());
        }
        let superclass = loader.parse(superclass).map_err(|malformed| malformed.fault)?;
        is_any_hidden |= virtual_methods(&superclass)
            .any(|it| own.contains(&identity(it)) && !is_visible((&superclass, it), file));
        files.push(superclass);
    }
    let slots = slots(&files, &own);
    for [name, descriptor] in virtual_methods(file).map(identity) {
        let mut slots = slots.get(&[name, descriptor]).into_iter().flatten();
        if let Some(VtableSlot { origin, .. }) = slots.find(|it| !is_visible(it.selected, file)) {
            return Err(fault!(
                CannotRaise,
                "{} would start to override the method of {}",
                QualifiedMember { owner: file.name(), name, descriptor },
                Class(origin.name())
            ));
        }
    }
    Ok(())
}

/// A public or protected method of `origin`, and the method that a call of it selects.
struct VtableSlot<'a> {
    origin: &'a ClassFile,
    selected: (&'a ClassFile, Member<'a>),
}

/// The slots that the first of `superclasses` has for the `wanted` methods.
fn slots<'a>(
    superclasses: &'a [ClassFile],
    wanted: &HashSet<[&'a [u8]; 2]>,
) -> HashMap<[&'a [u8]; 2], Vec<VtableSlot<'a>>> {
    let mut all: HashMap<_, Vec<VtableSlot<'_>>> = HashMap::default();
    for class in superclasses.iter().rev() {
        let is_transitive = class.version().major >= FIRST_TRANSITIVE_VERSION;
        for method in virtual_methods(class).filter(|&it| wanted.contains(&identity(it))) {
            let (slots, selected) = (all.entry(identity(method)).or_default(), (class, method));
            for slot in
                slots.iter_mut().filter(|it| is_transitive || is_visible(it.selected, class))
            {
                slot.selected = selected;
            }
            slots.extend(is_exported(method).then_some(VtableSlot { origin: class, selected }));
        }
    }
    all
}

fn is_visible((owner, method): (&ClassFile, Member<'_>), from: &ClassFile) -> bool {
    is_exported(method) || package_of(owner.name()) == package_of(from.name())
}

fn is_exported(method: Member<'_>) -> bool {
    method.flags().has(Flags::PUBLIC | Flags::PROTECTED)
}

fn virtual_methods(class: &ClassFile) -> impl Iterator<Item = Member<'_>> {
    let is_special = |it: &Member<'_>| it.flags().has(Flags::STATIC | Flags::PRIVATE);
    class.methods().filter(move |it| !is_special(it) && it.name() != CONSTRUCTOR)
}

fn identity(method: Member<'_>) -> [&[u8]; 2] {
    [method.name(), method.descriptor()]
}
