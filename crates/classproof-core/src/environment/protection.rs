//! The protected check (JVMS 4.10.1.8).

use alloc::string::ToString;

use super::Environment;
use super::subtyping::STEPS_PER_CLASS_VISIT;
use crate::classfile::PoolIndex;
use crate::classfile::mutf8::Text;
use crate::hierarchy::{Answer, Assumption, Lookup};
use crate::rules::{Check, Violation};
use crate::types::{Name, Type};

impl Environment<'_> {
    /// A protected member that a superclass in another package declares may be used only on
    /// instances of the current class.
    #[inline(always)]
    pub(crate) fn check_protected(
        &mut self,
        lookup: Lookup,
        member: PoolIndex,
        owner: Type,
        receiver: Type,
    ) -> Check<()> {
        if receiver == self.this || owner == self.this || receiver == Type::NULL {
            return Ok(());
        }
        let Some(owner) = owner.class_name() else { return Ok(()) };
        match self.is_superclass(owner)? {
            Answer::No => Ok(()),
            inherits => self.check_inherited(inherits, lookup, member, owner, receiver),
        }
    }

    #[inline(never)]
    fn check_inherited(
        &mut self,
        inherits: Answer,
        lookup: Lookup,
        reference: PoolIndex,
        owner: Name,
        receiver: Type,
    ) -> Check<()> {
        let member = self.pool.member(reference);
        let (name, descriptor) = (self.pool.utf8(member.name), self.pool.utf8(member.descriptor));
        if receiver.is_array() && owner == Name::OBJECT && name == b"clone" {
            return Ok(());
        }
        self.budget.spend(STEPS_PER_CLASS_VISIT * self.superclass_count)?;
        let owner_name = self.tables.names.text(owner);
        let is_protected =
            self.hierarchy.is_protected_elsewhere(owner_name, lookup, name, descriptor);
        match (inherits, is_protected.map_err(|_| Violation::Unloadable(owner))?) {
            (_, Answer::No) => Ok(()),
            (Answer::Yes, Answer::Yes) => {
                let is_excluded = receiver == Type::OBJECT && self.policy.object_is_never_own_kind;
                if !is_excluded && self.is_assignable(receiver, self.this)? {
                    return Ok(());
                }
                Err(Violation::ProtectedAccess { owner, member: reference, receiver }.into())
            }
            _ => {
                let receiver = receiver.display(self.names()).to_string();
                self.hierarchy.assume(Assumption::ProtectedAccess {
                    class: self.spell_this(),
                    target: self.spell(owner),
                    member: Text(name).into(),
                    member_descriptor: Text(descriptor).into(),
                    receiver,
                });
                Ok(())
            }
        }
    }
}
