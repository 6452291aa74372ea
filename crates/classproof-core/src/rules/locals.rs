//! Loads and stores of local variables.
//!
//! A store over one half of a `long` or `double` leaves the other half in place. It is harmless
//! there, since a load checks both.

use super::Rules;
use crate::bytecode::{Kind, Local};
use crate::classfile::Pc;
use crate::environment::Backend;
use crate::types::Type;
use crate::violation::{Check, Expected, RuleError, Violation};

impl<B: Backend> Rules<'_, '_, B> {
    #[inline(always)]
    pub(super) fn store_local(&mut self, kind: Kind, local: Local) -> Check {
        let ty = match kind {
            Kind::Reference => self.frame.pop()?,
            _ => self.pop_value(Type::of(kind))?,
        };
        if kind == Kind::Reference && !ty.is_reference() && ty.subroutine().is_none() {
            return Err(self.wrong_operand(Expected::Reference, ty));
        }
        self.frame.check_local_range(local, kind.slots())?;
        self.frame.set_local(local.as_usize(), ty);
        if kind.slots() == 2 {
            self.frame.set_local(local.as_usize() + 1, Type::HIGH);
        }
        Ok(())
    }

    pub(super) fn read_return_address(&self, local: Local) -> Check<Pc> {
        let found = self.frame.local(local.as_usize());
        let wrong =
            || Violation::LocalType { local, expected: Expected::ReturnAddress, found }.into();
        found.subroutine().ok_or_else(wrong)
    }

    #[inline(always)]
    pub(super) fn read_local(&self, kind: Kind, local: Local) -> Check<Type> {
        let found = self.frame.local(local.as_usize());
        let is_whole = kind.slots() == 1 || self.frame.local(local.as_usize() + 1) == Type::HIGH;
        match kind {
            Kind::Reference if found.is_reference() => Ok(found),
            _ if found == Type::of(kind) && is_whole => Ok(found),
            _ => Err(self.wrong_local(kind, local)),
        }
    }

    #[cold]
    fn wrong_local(&self, kind: Kind, local: Local) -> RuleError {
        if let Err(out_of_range) = self.frame.check_local_range(local, kind.slots()) {
            return out_of_range;
        }
        let found = self.frame.local(local.as_usize());
        RuleError::from(match kind {
            Kind::Reference => Violation::LocalType { local, expected: Expected::Reference, found },
            _ if found == Type::of(kind) => Violation::HalfOverwritten { local, found },
            _ => Violation::LocalType { local, expected: Expected::Type(Type::of(kind)), found },
        })
    }
}
