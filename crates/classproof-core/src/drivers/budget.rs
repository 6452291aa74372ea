//! A deterministic bound on the work and the memory that one method may take.

use crate::limits::{SLOTS_PER_METHOD, STEPS_PER_METHOD};
use crate::rules::{Check, Limit, Violation};

#[derive(Debug, Default)]
pub(super) struct Budget {
    steps: u64,
    slots: u64,
}

impl Budget {
    #[inline]
    pub(super) fn spend(&mut self, steps: usize) -> Check {
        self.steps += steps as u64;
        if self.steps > STEPS_PER_METHOD { Err(Violation::Limit(Limit::Steps)) } else { Ok(()) }
    }

    /// Accounts for slots that stay in memory until the method is done.
    #[inline]
    pub(super) fn keep(&mut self, slots: usize) -> Check {
        self.slots += slots as u64;
        if self.slots > SLOTS_PER_METHOD { Err(Violation::Limit(Limit::Slots)) } else { Ok(()) }
    }
}
