//! Loads and stores of local variables.
//!
//! A store over one half of a `long` or `double` leaves the other half in place. It is harmless
//! there, since a load checks both.

use super::{Check, Expected, Rules, Violation};
use crate::bytecode::{Kind, Local};
use crate::types::Type;

impl Rules<'_, '_> {
    #[inline(always)]
    pub(super) fn load(&mut self, kind: Kind, local: Local) -> Check {
        let ty = self.read(kind, local)?;
        self.push_value(ty)
    }

    #[inline(always)]
    pub(super) fn store(&mut self, kind: Kind, local: Local) -> Check {
        let ty = match kind {
            Kind::Reference => self.frame.pop()?,
            _ => self.pop_value(Type::of(kind))?,
        };
        if kind == Kind::Reference && !ty.is_reference() && ty.subroutine().is_none() {
            return Err(self.wrong_operand(Expected::Reference, ty));
        }
        self.frame.check_local_range(local, kind.slots())?;
        self.frame.set_local(local.as_usize(), ty);
        if ty.is_wide() {
            self.frame.set_local(local.as_usize() + 1, Type::HIGH);
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn increment(&mut self, local: Local) -> Check {
        self.read(Kind::Int, local).map(drop)
    }

    #[inline(always)]
    fn read(&self, kind: Kind, local: Local) -> Check<Type> {
        let found = self.frame.local(local.as_usize());
        let is_whole = kind.slots() == 1 || self.frame.local(local.as_usize() + 1) == Type::HIGH;
        match kind {
            Kind::Reference if found.is_reference() => Ok(found),
            _ if found == Type::of(kind) && is_whole => Ok(found),
            _ => Err(self.wrong_local(kind, local)),
        }
    }

    #[cold]
    fn wrong_local(&self, kind: Kind, local: Local) -> Violation {
        if let Err(out_of_range) = self.frame.check_local_range(local, kind.slots()) {
            return out_of_range;
        }
        let found = self.frame.local(local.as_usize());
        match kind {
            Kind::Reference => Violation::LocalType { local, expected: Expected::Reference, found },
            _ if found == Type::of(kind) => Violation::HalfOverwritten { local, found },
            _ => Violation::LocalType { local, expected: Expected::Type(Type::of(kind)), found },
        }
    }
}
