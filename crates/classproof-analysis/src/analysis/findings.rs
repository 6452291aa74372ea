//! The verdict on one class, and its grounds.

use std::collections::BTreeSet;

use classproof_core::assumption::Assumption;
use classproof_core::fault::Fault;
use classproof_link::LoadedHierarchy;

/// What the JVM would do with a class.
// The library exports this type, so all that is public about it is there for good.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// HotSpot would load and link the class.
    Verified,
    /// HotSpot would load and link the class, provided that some assumptions on absent classes hold.
    Conditional,
    /// A limit of classproof was reached. That is no fault of the class.
    Undecided,
    /// HotSpot would throw.
    Rejected,
}

impl Verdict {
    /// The word that the command prints, such as `verified`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Verified => "verified",
            Self::Conditional => "conditional",
            Self::Undecided => "undecided",
            Self::Rejected => "rejected",
        }
    }
}

/// What is wrong with a class, and what it assumes.
#[derive(Clone, Debug, Default)]
pub(crate) struct Findings {
    pub(crate) faults: Vec<Fault>,
    pub(crate) assumptions: BTreeSet<Assumption>,
}

impl Findings {
    /// These faults, with what has been assumed of `hierarchy`, and whether the assumptions are
    /// within their limit. If they are not, that is the last fault.
    pub(super) fn new(mut faults: Vec<Fault>, hierarchy: LoadedHierarchy<'_, '_>) -> (Self, bool) {
        let assumptions = hierarchy.into_assumptions().map_err(|limit| faults.push(limit));
        let is_within_limit = assumptions.is_ok();
        (Self { faults, assumptions: assumptions.unwrap_or_default() }, is_within_limit)
    }

    pub(crate) fn of_faults(faults: Vec<Fault>) -> Self {
        Self { faults, assumptions: BTreeSet::new() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.faults.is_empty() && self.assumptions.is_empty()
    }

    /// The faults that reject must come first, as [`Self::put_rejections_first`] leaves them.
    pub(crate) fn verdict(&self) -> Verdict {
        match self.faults.first() {
            Some(fault) if fault.jvm_error.is_some() => Verdict::Rejected,
            Some(_) => Verdict::Undecided,
            None if self.assumptions.is_empty() => Verdict::Verified,
            None => Verdict::Conditional,
        }
    }

    pub(crate) fn put_rejections_first(&mut self) {
        self.faults.sort_by_key(|fault| fault.jvm_error.is_none());
    }
}
