//! The offsets that the jumps and the handlers of a method lead to.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use crate::bytecode::{Instruction, decode};
use crate::classfile::{MethodBody, Pc};
use crate::violation::{Check, RuleError};

/// The targets of backward and of forward edges. An offset may be in both sets (Rose, 5.1.13).
#[derive(Debug, Default)]
pub(super) struct Targets {
    pub(super) backward: BTreeSet<Pc>,
    pub(super) forward: BTreeSet<Pc>,
    /// The offset of the first `jsr` or `ret`.
    pub(super) subroutine: Option<Pc>,
}

impl Targets {
    pub(super) fn of(method: &MethodBody<'_>) -> Check<Self> {
        let (mut targets, mut pc, code) = (Self::default(), Pc(0), method.bytecode);
        while pc.as_usize() < code.len() {
            let (instruction, next) = decode(code, pc)?;
            instruction.try_for_each_target(code, |target| {
                if target <= pc { &mut targets.backward } else { &mut targets.forward }
                    .insert(target);
                Ok::<(), RuleError>(())
            })?;
            if let Instruction::Jsr(_) | Instruction::Ret(_) = instruction {
                targets.subroutine.get_or_insert(pc);
            }
            pc = next;
        }
        for handler in method.handlers() {
            targets.backward.extend(Some(handler.target).filter(|&it| it < handler.end));
            targets.forward.extend(Some(handler.target).filter(|&it| it > handler.start));
        }
        Ok(targets)
    }

    /// All the targets, in ascending order.
    pub(super) fn all(&self) -> Vec<Pc> {
        self.backward.union(&self.forward).copied().collect()
    }
}
