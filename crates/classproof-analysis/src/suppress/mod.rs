//! Suppressing the findings that a user has accepted.

mod baseline;
mod pattern;

use classproof_core::fault::Fault;

pub use baseline::Baseline;
pub use pattern::Pattern;

use crate::jobs::Linking;
use crate::mapping::Mapping;

/// What some patterns have suppressed.
#[derive(Debug)]
pub struct Ignored<'p> {
    pub count: usize,
    /// The patterns that match no finding.
    pub unused: Vec<&'p Pattern>,
}

impl Linking {
    /// Suppresses the findings that a pattern matches, and then those that the baseline has. It
    /// also gives how many of them the baseline has.
    pub fn suppress_accepted<'p>(
        &mut self,
        patterns: &'p [Pattern],
        baseline: &mut Baseline,
        mapping: &Mapping,
    ) -> (Ignored<'p>, usize) {
        let (mut ignored, mut known) = (Ignored { count: 0, unused: patterns.iter().collect() }, 0);
        self.suppress(|class: &str, fault: &Fault| {
            let matches = |pattern: &Pattern| pattern.matches_fault(class, fault, mapping);
            if patterns.iter().any(matches) {
                ignored.unused.retain(|pattern| !matches(pattern));
                ignored.count += 1;
                return true;
            }
            let is_known = baseline.accepts(class, fault);
            known += usize::from(is_known);
            is_known
        });
        (ignored, known)
    }
}
