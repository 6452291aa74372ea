//! The protected check (JVMS 4.10.1.8).

use super::subtyping::STEPS_PER_CLASS_VISIT;
use super::{Backend, Environment, InternedAssumption};
use crate::classfile::PoolIndex;
use crate::hierarchy::{Answer, Hierarchy, Lookup};
use crate::types::{Name, Type};
use crate::violation::{Check, Violation};

impl<B: Backend> Environment<'_, B> {
    /// Requires that a protected member which a superclass in another package declares is used only
    /// on instances of the current class.
    #[inline(always)]
    pub(crate) fn check_protected(
        &mut self,
        lookup: Lookup,
        member: PoolIndex,
        owner: Type,
        receiver: Type,
    ) -> Check<()> {
        if receiver == self.this || owner == self.this {
            return Ok(());
        }
        let Some(owner) = owner.class_name() else { return Ok(()) };
        match self.is_superclass(owner)? {
            Answer::No => Ok(()),
            Answer::Unknown if receiver == Type::NULL => Ok(()),
            _ => self.check_inherited(lookup, member, owner, receiver),
        }
    }

    pub(crate) fn field_lookup(&self, writes: bool) -> Lookup {
        Lookup::Field { through_interfaces: self.policy.interface_fields_hide_protected, writes }
    }

    #[inline(never)]
    fn check_inherited(
        &mut self,
        lookup: Lookup,
        reference: PoolIndex,
        owner: Name,
        receiver: Type,
    ) -> Check<()> {
        // To this loader, the name of a superclass may mean another class, which must load.
        if owner != Name::OBJECT && self.is_superclass(owner)? == Answer::Yes {
            self.load(owner)?;
        }
        if receiver == Type::NULL {
            return Ok(());
        }
        let (pool, member) = (self.pool, self.pool.member(reference));
        let member = [member.name, member.descriptor].map(|index| pool.utf8(index));
        if self.passes_protected_check(lookup, owner, member, receiver)? {
            return Ok(());
        }
        Err(Violation::ProtectedAccess { owner, member: reference, receiver }.into())
    }

    /// Whether the protected check passes. If absent classes leave that open, it is assumed to
    /// pass.
    pub(crate) fn passes_protected_check(
        &mut self,
        lookup: Lookup,
        owner: Name,
        [name, descriptor]: [&[u8]; 2],
        receiver: Type,
    ) -> Check<bool> {
        let inherits = self.is_superclass(owner)?;
        let clones_array = receiver.is_array() && owner == Name::OBJECT && name == b"clone";
        if inherits == Answer::No || clones_array {
            return Ok(true);
        }
        self.budget.spend(STEPS_PER_CLASS_VISIT * self.superclass_count)?;
        let owner_name = self.tables.names.text(owner);
        let is_protected =
            self.hierarchy.is_protected_elsewhere(owner_name, lookup, name, descriptor);
        match (inherits, is_protected.map_err(|_| Violation::Unloadable(owner))?) {
            (_, Answer::No) => Ok(true),
            (Answer::Yes, Answer::Yes) => {
                let is_excluded =
                    receiver == Type::OBJECT && self.policy.object_fails_protected_check;
                Ok(!is_excluded && self.is_assignable(receiver, self.this)?)
            }
            _ => {
                let member = [name, descriptor];
                B::assume(
                    self,
                    InternedAssumption::ProtectedAccess { lookup, owner, member, receiver },
                )
            }
        }
    }
}
