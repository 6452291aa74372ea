//! A deterministic bound on the work and the memory that verification may take.

use crate::limits::{STEPS_PER_CLASS, STEPS_PER_METHOD};
use crate::violation::{Check, Limit, Violation};

/// Plain copies and comparisons handle at least this many slots in the time of one step.
const SLOTS_PER_STEP: usize = 16;

#[derive(Debug, Default)]
pub(crate) struct Budget {
    /// The steps that the whole class has taken so far.
    steps: u64,
    /// The value of `steps` at which the current method must stop.
    deadline: u64,
    slots: u64,
}

impl Budget {
    pub(crate) fn start_method(&mut self) {
        self.deadline = STEPS_PER_CLASS.min(self.steps + STEPS_PER_METHOD);
        self.slots = 0;
    }

    #[inline]
    pub(crate) fn spend(&mut self, steps: usize) -> Check {
        self.steps += steps as u64;
        if self.steps <= self.deadline {
            Ok(())
        } else if self.deadline == STEPS_PER_CLASS {
            Err(Violation::Limit(Limit::ClassSteps).into())
        } else {
            Err(Violation::Limit(Limit::MethodSteps).into())
        }
    }

    /// Accounts for a plain copy or comparison of slots.
    #[inline]
    pub(crate) fn spend_on_slots(&mut self, slots: usize) -> Check {
        self.spend(1 + slots / SLOTS_PER_STEP)
    }

    /// Accounts for slots that stay in memory until the method is done.
    #[inline]
    #[cfg(feature = "alloc")]
    pub(crate) fn reserve_slots(&mut self, slots: usize) -> Check {
        self.slots += slots as u64;
        if self.slots > crate::limits::SLOTS_PER_METHOD {
            return Err(Violation::Limit(Limit::Slots).into());
        }
        self.spend(slots)
    }
}
