//! Closes the gaps between the locals that a method uses, so that the size of a state follows the
//! code and not the highest index in it.

use alloc::vec::Vec;

use crate::bytecode::{Instruction, Local};
use crate::violation::{RuleError, Violation};

/// The first local that may be renumbered. All parameters lie below it.
const FIRST_MOVED: u16 = 256;

#[derive(Debug, Default)]
pub(super) struct Renumbering {
    /// The slots from `FIRST_MOVED` on that the code uses. [`Self::finish`] sorts them.
    used: Vec<u16>,
}

impl Renumbering {
    /// Notes the locals that an instruction uses. They must have been checked against `max_locals`.
    pub(super) fn note(&mut self, instruction: Instruction) {
        if let Some((Local(first), slots)) = instruction.locals() {
            self.used.extend((first..first + slots as u16).filter(|&slot| slot >= FIRST_MOVED));
        }
    }

    pub(super) fn finish(&mut self) {
        self.used.sort_unstable();
        self.used.dedup();
    }

    /// Renumbers the instruction's local. Order is kept, so the halves of a `long` or a `double`
    /// stay neighbours.
    pub(super) fn apply(&self, mut instruction: Instruction) -> Instruction {
        use Instruction::{Increment, Load, Ret, Store};
        if let Load(_, local) | Store(_, local) | Increment(local) | Ret(local) = &mut instruction
            && let Ok(rank) = self.used.binary_search(&local.0)
        {
            local.0 = FIRST_MOVED + rank as u16;
        }
        instruction
    }

    /// Puts the method's own number of a local back into a violation.
    pub(super) fn undo(&self, mut violation: RuleError) -> RuleError {
        if let Violation::LocalType { local, .. } | Violation::HalfOverwritten { local, .. } =
            &mut *violation.0
            && let Some(rank) = local.0.checked_sub(FIRST_MOVED)
        {
            local.0 = self.used.get(usize::from(rank)).copied().unwrap_or(local.0);
        }
        violation
    }
}
