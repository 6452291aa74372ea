//! Instructions that branch, or leave the method.

use super::{Check, Expected, Flow, Rules, Violation};
use crate::bytecode::{Kind, Local, Pc, Test};
use crate::types::{Name, Type};

impl Rules<'_, '_> {
    #[inline(always)]
    pub(super) fn test(&mut self, test: Test) -> Check {
        match test {
            Test::Int => self.pop_value(Type::INT).map(drop),
            Test::TwoInts => (0..2).try_for_each(|_| self.pop_value(Type::INT).map(drop)),
            Test::Null => self.pop_reference(self.env.policy.uninitialized_null_test),
            Test::TwoReferences => (0..2)
                .try_for_each(|_| self.pop_reference(self.env.policy.uninitialized_comparison)),
        }
    }

    pub(super) fn switch(&mut self, pc: Pc) -> Check<Flow> {
        self.check_switch(pc)?;
        self.pop_value(Type::INT).map(|_| Flow::Switch)
    }

    pub(super) fn jsr(&mut self, entry: Pc) -> Check<Flow> {
        self.allow_subroutines()?;
        self.frame.push(Type::return_address(entry)).map(|()| Flow::Jsr(entry))
    }

    pub(super) fn ret(&mut self, local: Local) -> Check<Flow> {
        self.allow_subroutines()?;
        let found = self.frame.local(local.as_usize());
        let wrong = Violation::LocalType { local, expected: Expected::ReturnAddress, found };
        found.subroutine().map(Flow::Ret).ok_or(wrong)
    }

    pub(super) fn throw(&mut self) -> Check<Flow> {
        self.pop_value(Type::class(Name::THROWABLE)).map(|_| Flow::Exit)
    }

    #[inline(always)]
    pub(super) fn leave(&mut self, kind: Option<Kind>) -> Check<Flow> {
        match (kind, self.signature.result()) {
            (None, None) if self.is_constructor && self.frame.this_uninitialized => {
                return Err(Violation::MissingSuperCall);
            }
            (None, None) => {}
            (Some(Kind::Reference), Some(declared)) if declared.is_object() => {
                let found = self.pop_value(Type::OBJECT)?;
                if !self.env.is_assignable(found, declared)? {
                    return Err(Violation::ReturnType { declared, found });
                }
            }
            (Some(kind), Some(declared)) if declared == Type::of(kind) => {
                self.pop_value(declared)?;
            }
            (_, declared) => return Err(Violation::ReturnKind { declared }),
        }
        Ok(Flow::Exit)
    }
}
