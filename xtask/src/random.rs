//! Random choices, in the words that generators and edits use.

use fastrand::Rng;

pub(crate) trait RngExt {
    fn below(&mut self, bound: usize) -> usize;

    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    /// Repeating an item gives it weight.
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

impl RngExt for Rng {
    fn below(&mut self, bound: usize) -> usize {
        self.usize(..bound)
    }
}
