//! The five kinds of call.

use super::{Flow, Rules};
use crate::bytecode::Invoke;
use crate::classfile::PoolIndex;
use crate::environment::{Backend, Callee, Signature};
use crate::hierarchy::Lookup;
use crate::types::Type;
use crate::violation::Check;

impl<B: Backend> Rules<'_, '_, B> {
    #[inline(always)]
    pub(super) fn call(&mut self, kind: Invoke, index: PoolIndex) -> Check<Flow> {
        let Callee { signature, is_initializer } = self.method_operand(kind, index)?;
        self.pop_arguments(signature)?;
        match kind {
            Invoke::Static | Invoke::Dynamic { .. } => {}
            Invoke::Special if is_initializer => return self.construct(index),
            Invoke::Special => _ = self.pop_value(self.env.this)?,
            Invoke::Virtual | Invoke::Interface { .. } => {
                let owner = self.env.class_type(self.env.pool.owner(index))?;
                let receiver = self.pop_value(owner)?;
                if kind == Invoke::Virtual {
                    self.env.check_protected(Lookup::Method, index, owner, receiver)?;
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
