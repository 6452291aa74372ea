//! The classes that code uses as interfaces which they do not implement. The verifier allows that,
//! and `invokeinterface` fails when it runs (JVMS 6.5).

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use classproof_core::classfile::{Location, OBJECT};
use classproof_core::hierarchy::ClassId;
use classproof_core::limits::LOOKUPS_PER_CLASS;
use hashbrown::{HashMap, HashSet};

use crate::identity::LoaderId;
use crate::loading::{Loader, Supertype};

/// A method, by its number, that uses a class as an interface.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct InterfaceUse {
    pub(crate) method: u16,
    pub(crate) class: ClassId,
    pub(crate) interface: ClassId,
}

/// What the verifier has told of the uses of interfaces in one class.
#[derive(Debug, Default)]
pub struct InterfaceUses {
    /// Each use of a class that does not implement the interface, with its first offset.
    pub(crate) unimplemented: BTreeMap<InterfaceUse, u32>,
    /// Whether a value of type `Object` is used as an interface. Any class may be behind it.
    pub(crate) has_object: bool,
    answers: HashMap<(ClassId, ClassId), bool>,
    /// How many supertypes have been looked at.
    pub(crate) steps: u64,
}

impl InterfaceUses {
    pub(super) fn note(
        &mut self,
        (initiating, class): (LoaderId, &[u8]),
        interface: ClassId,
        Location { method, pc }: Location,
        loader: &mut Loader<'_>,
    ) {
        if class == OBJECT {
            self.has_object = true;
            return;
        }
        // A class that does not load has no instances, and an absent one may implement anything.
        let Some(class) =
            loader.find(initiating, class).filter(|_| self.steps <= LOOKUPS_PER_CLASS)
        else {
            return;
        };
        let definition = loader.load(class);
        if !definition.has_loaded() || definition.has_absent_supertype {
            return;
        }
        let implements = || is_subtype(class, interface, loader, &mut self.steps);
        if !*self.answers.entry((class, interface)).or_insert_with(implements) {
            let first = self.unimplemented.entry(InterfaceUse { method, class, interface });
            first.and_modify(|first| *first = pc.min(*first)).or_insert(pc);
        }
    }
}

/// Whether `interface` is among the supertypes of a class that has loaded, however far up.
pub(crate) fn is_subtype(
    class: ClassId,
    interface: ClassId,
    loader: &Loader<'_>,
    steps: &mut u64,
) -> bool {
    let (mut pending, mut seen): (Vec<ClassId>, HashSet<ClassId>) = Default::default();
    let mut next = Some(class);
    while let Some(class) = next.take().or_else(|| pending.pop()) {
        let definition = loader.definition(class);
        *steps += 1 + definition.interfaces.len() as u64;
        if definition.interfaces.contains(&Supertype::Present(interface)) {
            return true;
        }
        let supertypes = definition.supertypes().filter_map(Supertype::class);
        pending.extend(supertypes.filter(|&it| seen.insert(it)));
    }
    false
}
