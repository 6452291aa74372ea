//! Instructions that branch, or leave the method.

use super::Rules;
use crate::bytecode::{Condition, Kind};
use crate::environment::Backend;
use crate::types::Type;
use crate::violation::{Check, Violation};

impl<B: Backend> Rules<'_, '_, B> {
    #[inline(always)]
    pub(super) fn test(&mut self, test: Condition) -> Check {
        match test {
            Condition::Int => self.pop_value(Type::INT).map(drop),
            Condition::TwoInts => (0..2).try_for_each(|_| self.pop_value(Type::INT).map(drop)),
            Condition::Null => self.pop_reference(self.env.policy.uninitialized_null_test),
            Condition::TwoReferences => (0..2)
                .try_for_each(|_| self.pop_reference(self.env.policy.uninitialized_comparison)),
        }
    }

    #[inline(always)]
    pub(super) fn check_return(&mut self, kind: Option<Kind>) -> Check {
        match (kind, self.signature.result()) {
            (None, None) if self.is_constructor && self.frame.this_uninitialized => {
                return Err(Violation::MissingSuperCall.into());
            }
            (None, None) => {}
            (Some(Kind::Reference), Some(declared)) if declared.is_object() => {
                let found = self.pop_value(Type::OBJECT)?;
                if !self.env.is_assignable(found, declared)? {
                    return Err(Violation::ReturnType { declared, found }.into());
                }
            }
            (Some(kind), Some(declared)) if declared == Type::of(kind) => {
                self.pop_value(declared)?;
            }
            (_, declared) => return Err(Violation::ReturnKind { declared }.into()),
        }
        Ok(())
    }
}
