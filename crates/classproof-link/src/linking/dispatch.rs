//! Which code a reference leads to, for a call graph. Whether the JVM allows it is not asked.

use alloc::vec::Vec;
use core::cell::Cell;

use classproof_core::classfile::Flags;
use classproof_core::hierarchy::ClassId;

use super::lookup::{FoundMember, MemberLookup};
use crate::loading::{Loader, NameAndType, is_virtual};

/// Resolves and selects members (JVMS 5.4.3 and 5.4.6). Every class that it is given must have loaded
/// into a table that keeps members.
pub struct Dispatcher<'l, 'a> {
    loader: &'l Loader<'a>,
    steps: Cell<u64>,
}

impl<'l, 'a> Dispatcher<'l, 'a> {
    pub fn new(loader: &'l Loader<'a>) -> Self {
        Self { loader, steps: Cell::new(0) }
    }

    fn lookup(&self) -> MemberLookup<'_, 'a> {
        MemberLookup { loader: self.loader, steps: &self.steps }
    }

    pub fn flags(&self, class: ClassId) -> Flags {
        self.loader.definition(class).flags
    }

    /// Whether some supertype is absent, however far up.
    pub fn has_absent_supertype(&self, class: ClassId) -> bool {
        self.loader.definition(class).has_absent_supertype
    }

    /// The class that declares the field.
    pub fn field(&self, named: ClassId, key: NameAndType) -> Option<ClassId> {
        Some(self.lookup().field(named, key).ok()??.class)
    }

    /// The class that declares the method, and the method's flags.
    pub fn method(&self, named: ClassId, key: NameAndType) -> Option<(ClassId, Flags)> {
        self.lookup().method(named, key).ok()?.map(|it| (it.class, it.flags))
    }

    /// All superinterfaces of a class, however far up.
    pub fn interfaces(&self, class: ClassId) -> Vec<ClassId> {
        self.lookup().interfaces(class)
    }

    /// The methods of a class that a subtype can override.
    pub fn overridable(&self, class: ClassId) -> Vec<NameAndType> {
        self.loader.declared(class).methods.in_order(|it| is_virtual(it) && !it.has(Flags::FINAL))
    }

    /// The class whose method runs for a receiver with these [`Self::interfaces`], if one does.
    pub fn select(
        &self,
        receiver: ClassId,
        interfaces: &[ClassId],
        key: NameAndType,
    ) -> Option<ClassId> {
        let (lookup, has_body) = (self.lookup(), |it: &FoundMember| !it.flags.has(Flags::ABSTRACT));
        if let Some(found) = lookup.in_superclasses(receiver, key).find(|it| is_virtual(it.flags)) {
            return has_body(&found).then_some(found.class);
        }
        let inherited = lookup.maximally_specific(lookup.in_interfaces(interfaces, key).collect());
        let mut defaults = inherited.into_iter().filter(has_body);
        defaults.next().filter(|_| defaults.next().is_none()).map(|it| it.class)
    }
}
