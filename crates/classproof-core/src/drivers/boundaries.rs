//! Where the instructions of a method start.

use alloc::vec::Vec;

use super::Failure;
use crate::classfile::Pc;
use crate::rules::Rules;
use crate::storage::Heap;
use crate::violation::{Check, OffsetSource, Violation};

/// The offsets at which instructions start. They come from a scan beforehand, or from a driver that
/// passes every instruction anyway. Until they are complete, any offset is accepted and kept to be
/// confirmed later.
#[derive(Debug, Default)]
pub(crate) struct InstructionBoundaries {
    /// A flag for each byte of the code, and one for its end, where a range may also end.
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

    /// Whether an instruction starts at each offset that was accepted unchecked. Every start must
    /// have been noted first.
    pub(crate) fn confirm(&mut self) -> bool {
        self.is_complete = true;
        self.unconfirmed.iter().all(|pc| self.starts[pc.as_usize()])
    }

    /// Finds the start of every instruction, and requires that the last one ends with the code.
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

    /// The offset of each instruction. The code must have been scanned.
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
