//! The five kinds of call.

use super::{Check, Flow, Rules};
use crate::bytecode::Invoke;
use crate::classfile::{MemberRef, PoolIndex};
use crate::environment::Signature;
use crate::hierarchy::Lookup;
use crate::types::Type;

/// A method that an instruction may call in its way.
#[derive(Clone, Copy, Debug)]
pub(super) struct Callee {
    pub(super) method: MemberRef,
    pub(super) signature: Signature,
    pub(super) is_constructor: bool,
}

impl Rules<'_, '_> {
    #[inline(always)]
    pub(super) fn call(&mut self, kind: Invoke, index: PoolIndex) -> Check<Flow> {
        let Callee { method, signature, is_constructor } = self.method_operand(kind, index)?;
        self.pop_arguments(signature)?;
        match kind {
            Invoke::Static | Invoke::Dynamic { .. } => {}
            Invoke::Special if is_constructor => return self.construct(method),
            Invoke::Special => _ = self.pop_value(self.env.this)?,
            Invoke::Virtual | Invoke::Interface { .. } => {
                let owner = self.env.class_type(method.class)?;
                let receiver = self.pop_value(owner)?;
                if kind == Invoke::Virtual {
                    self.env.check_protected(Lookup::Method, method, owner, receiver)?;
                }
            }
        }
        if let Some(result) = signature.result() {
            self.push_value(result)?;
        }
        Ok(Flow::Next)
    }

    #[inline(always)]
    fn pop_arguments(&mut self, signature: Signature) -> Check {
        for slot in (0..signature.slots as usize).rev() {
            let expected = self.env.parameters(signature)[slot];
            if self.frame.stack().last() == Some(&expected) {
                self.frame.drop_slots(1);
            } else if expected == Type::HIGH {
                // There is no such value on the stack, which this reports.
                self.pop_value(self.env.parameters(signature)[slot - 1])?;
            } else {
                let found = self.frame.pop()?;
                self.require_assignable(found, expected)?;
            }
        }
        Ok(())
    }
}
