//! Instructions on fields.

use super::Rules;
use crate::bytecode::FieldAccess;
use crate::classfile::PoolIndex;
use crate::environment::Backend;
use crate::types::Type;
use crate::violation::Check;

impl<B: Backend> Rules<'_, '_, B> {
    #[inline(always)]
    pub(super) fn access_field(&mut self, access: FieldAccess, index: PoolIndex) -> Check {
        let field = self.field_operand(access, index)?;
        let ty = self.env.field_type(field.descriptor)?;
        match access {
            FieldAccess::GetStatic => self.push_value(ty),
            FieldAccess::PutStatic => self.pop_value(ty).map(drop),
            FieldAccess::GetField => {
                let receiver = self.frame.pop()?;
                self.check_field_receiver(index, receiver, false)?;
                self.push_value(ty)
            }
            FieldAccess::PutField => self.put_field(index, ty),
        }
    }

    fn put_field(&mut self, field: PoolIndex, ty: Type) -> Check {
        if self.env.policy.uninitialized_this_as_field_value {
            let value = self.frame.pop()?;
            let value = self.allow_uninitialized_this(field, value)?;
            self.frame.push(value)?;
        }
        self.pop_value(ty)?;
        let receiver = self.frame.pop()?;
        let receiver = self.allow_uninitialized_this(field, receiver)?;
        self.check_field_receiver(field, receiver, true)
    }

    /// Treats an uninitialised `this` as initialised if the class itself declares the field. A
    /// constructor may set such fields before it calls `super()`.
    fn allow_uninitialized_this(&mut self, field: PoolIndex, ty: Type) -> Check<Type> {
        let is_early_this = ty == Type::UNINITIALIZED_THIS
            && self.env.class_type(self.env.pool.owner(field))? == self.env.this
            && self.env.declares_field(self.env.pool.member(field))?;
        Ok(if is_early_this { self.env.this } else { ty })
    }

    #[inline(always)]
    fn check_field_receiver(&mut self, field: PoolIndex, receiver: Type, writes: bool) -> Check {
        let owner = self.env.class_type(self.env.pool.owner(field))?;
        self.require_assignable(receiver, owner)?;
        self.env.check_protected(self.env.field_lookup(writes), field, owner, receiver)
    }
}
