//! Where the instructions of a method start.

use alloc::vec::Vec;

use super::Failure;
use crate::bytecode::{Instruction, Pc, Switch, decode};
use crate::policy::Policy;
use crate::rules::{Boundary, Check, Violation};

#[derive(Debug, Default)]
pub(super) struct Layout {
    starts: Vec<bool>,
}

impl Layout {
    /// Requires that the code is a whole number of instructions.
    pub(super) fn scan(&mut self, code: &[u8], policy: &Policy) -> Result<(), Failure> {
        self.starts.clear();
        self.starts.resize(code.len(), false);
        let mut pc = Pc(0);
        while let Some(start) = self.starts.get_mut(pc.as_usize()) {
            *start = true;
            let (instruction, next) = decode(code, pc).map_err(|e| Failure::at(pc)(e.into()))?;
            if instruction == Instruction::Switch
                && next.as_usize() == code.len()
                && !policy.empty_lookupswitch_ends_code
                && Switch::at(code, pc).is_ok_and(Switch::has_no_cases)
            {
                return Err(Failure::at(pc)(Violation::EmptySwitchAtEnd));
            }
            pc = next;
        }
        Ok(())
    }

    pub(super) fn is_start(&self, pc: Pc) -> bool {
        self.starts.get(pc.as_usize()) == Some(&true)
    }

    pub(super) fn require_start(&self, pc: Pc, of: Boundary) -> Check {
        if self.is_start(pc) { Ok(()) } else { Err(Violation::Boundary(of, pc)) }
    }

    /// Requires a range of whole instructions, which may run to the end of the code.
    pub(super) fn require_range(&self, start: Pc, end: Pc, of: Boundary) -> Check {
        self.require_start(start, of)?;
        if end.as_usize() == self.starts.len() { Ok(()) } else { self.require_start(end, of) }
    }
}
