//! Shorthands for the random choices that generators and edits make.

use fastrand::Rng;

pub(crate) trait RngExt {
    fn below(&mut self, bound: usize) -> usize;

    fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    /// Picks an item. One that is listed several times is picked more often.
    fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }
}

impl RngExt for Rng {
    fn below(&mut self, bound: usize) -> usize {
        self.usize(..bound)
    }
}
