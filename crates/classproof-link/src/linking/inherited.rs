//! Which class holds a method that is only inherited from interfaces. The JVMS leaves much of that
//! open, and it matters only to loader constraints, which are imposed on the loader of that class.

use alloc::vec;

use classproof_core::classfile::Flags;
use classproof_core::hierarchy::ClassId;
use hashbrown::HashSet;

use super::lookup::{FoundMember, MemberLookup};
use crate::loading::{NameAndType, Supertype, is_virtual};

impl MemberLookup<'_, '_> {
    /// The one default method that a class inherits.
    pub(super) fn default_method(self, class: ClassId, key: NameAndType) -> Option<FoundMember> {
        let declared = self.in_interfaces(&self.interfaces(class), key).collect();
        let mut defaults = self.maximally_specific(declared);
        defaults.retain(|it| !it.flags.has(Flags::ABSTRACT));
        defaults.pop().filter(|_| defaults.is_empty())
    }

    /// The holder of a method that neither `class` nor a superclass declares, if it inherits one.
    pub(super) fn holder_of_inherited(self, class: ClassId, key: NameAndType) -> Option<ClassId> {
        let first = self.first_interface_with(class, key)?;
        if let Some(default) = self.default_method(class, key) {
            return Some(default.class);
        }
        // Where there are default methods, HotSpot fills each gap with a method that throws.
        let has_default = |&it: &ClassId| {
            let mut methods = self.loader.declared(it).methods.iter();
            self.loader.definition(it).is_interface()
                && methods.any(|(_, flags)| !flags.has(Flags::ABSTRACT | Flags::STATIC))
        };
        Some(if self.interfaces(class).iter().chain([&class]).any(has_default) {
            class
        } else {
            first
        })
    }

    /// HotSpot takes the interfaces of the superclass first, then those of the interfaces, and then
    /// the interfaces themselves.
    fn first_interface_with(self, class: ClassId, key: NameAndType) -> Option<ClassId> {
        enum Step {
            Above(ClassId),
            In(ClassId),
        }
        let (mut pending, mut seen) = (vec![Step::Above(class)], HashSet::new());
        while let Some(step) = pending.pop() {
            match step {
                Step::Above(class) if seen.insert(class) => {
                    let definition = self.loader.definition(class);
                    pending.extend(
                        definition
                            .interfaces
                            .iter()
                            .rev()
                            .filter_map(Supertype::class)
                            .map(Step::In),
                    );
                    pending.extend(
                        definition.supertypes().rev().filter_map(Supertype::class).map(Step::Above),
                    );
                }
                Step::In(interface)
                    if self.declaration(interface, key).is_some_and(|it| is_virtual(it.flags)) =>
                {
                    return Some(interface);
                }
                _ => {}
            }
        }
        None
    }
}
