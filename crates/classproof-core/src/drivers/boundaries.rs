//! Where the instructions of a method start.

use alloc::vec::Vec;

use super::Failure;
use crate::classfile::Pc;
use crate::rules::Rules;
use crate::storage::Heap;
use crate::violation::{Check, OffsetSource, Violation};

/// It is filled either by a scan beforehand, or on the way by a driver that passes every
/// instruction anyway. Until then it takes any offset on trust, and remembers to confirm it.
#[derive(Debug, Default)]
pub(crate) struct InstructionBoundaries {
    /// One more than the code has bytes, since a range may end after the last.
    starts: Vec<bool>,
    is_complete: bool,
    unconfirmed: Vec<Pc>,
}

impl InstructionBoundaries {
    pub(crate) fn start_unconfirmed(&mut self, code: &[u8]) {
        self.starts.clear();
        self.starts.resize(code.len() + 1, false);
        self.starts[code.len()] = true;
        self.is_complete = false;
        self.unconfirmed.clear();
    }

    #[inline(always)]
    pub(crate) fn note_start(&mut self, pc: Pc) {
        self.starts[pc.as_usize()] = true;
    }

    /// Once every start has been noted: whether each offset that was taken on trust is one.
    pub(crate) fn confirm(&mut self) -> bool {
        self.is_complete = true;
        self.unconfirmed.iter().all(|pc| self.starts[pc.as_usize()])
    }

    /// Requires that the code is a whole number of instructions.
    pub(super) fn scan(&mut self, code: &[u8], rules: &Rules<'_, '_, Heap>) -> Result<(), Failure> {
        self.start_unconfirmed(code);
        self.is_complete = true;
        let mut pc = Pc(0);
        while pc.as_usize() < code.len() {
            self.note_start(pc);
            pc = rules.next_instruction(pc).map_err(Failure::at(pc))?;
        }
        Ok(())
    }

    /// Of code that has been scanned.
    pub(super) fn starts(&self) -> impl Iterator<Item = Pc> {
        (0..self.starts.len() as u32 - 1).map(Pc).filter(|pc| self.starts[pc.as_usize()])
    }

    #[inline(always)]
    pub(super) fn is_start(&mut self, pc: Pc) -> bool {
        pc.as_usize() < self.starts.len() - 1 && self.is_boundary(pc)
    }

    #[inline(always)]
    fn is_boundary(&mut self, pc: Pc) -> bool {
        if self.is_complete {
            return self.starts[pc.as_usize()];
        }
        self.unconfirmed.push(pc);
        true
    }

    #[inline(always)]
    pub(super) fn require_start(&mut self, pc: Pc, of: OffsetSource) -> Check {
        if self.is_start(pc) { Ok(()) } else { Err(Violation::NoInstructionAt(of, pc).into()) }
    }

    /// Requires that a range, which the format checks have found to lie in the code, is of whole
    /// instructions.
    #[inline(always)]
    pub(super) fn require_range(&mut self, start: Pc, end: Pc, of: OffsetSource) -> Check {
        match (self.is_boundary(start), self.is_boundary(end)) {
            (true, true) => Ok(()),
            (is_start, _) => {
                Err(Violation::NoInstructionAt(of, if is_start { end } else { start }).into())
            }
        }
    }
}
