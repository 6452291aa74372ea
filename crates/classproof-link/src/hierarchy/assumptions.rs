//! The assumptions that the verdict on one class rests on.

use alloc::collections::BTreeSet;
use alloc::vec;
use alloc::vec::Vec;

use classproof_core::assumption::Assumption;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::limits::FINDINGS_BYTES;
use classproof_core::mutf8::escape;
use classproof_core::require;
use hashbrown::HashSet;

use crate::loading::{Loader, Supertype};

/// A class takes over at most this many assumptions from another. More are summed up in one
/// assumption on that class. So a deep hierarchy costs no more for each class than a flat one.
pub const MOST_INHERITED_ASSUMPTIONS: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Assumptions {
    pub(super) set: BTreeSet<Assumption>,
    bytes: usize,
    /// The classes whose absent supertypes have been assumed.
    covered: HashSet<ClassId>,
}

impl Assumptions {
    pub(super) fn insert(&mut self, assumption: Assumption) {
        let size = assumption.size();
        if self.bytes <= FINDINGS_BYTES && self.set.insert(assumption) {
            self.bytes += size;
        }
    }

    pub(super) fn finish(self) -> Result<BTreeSet<Assumption>, Fault> {
        require!(
            self.bytes <= FINDINGS_BYTES,
            LimitExceeded,
            "its assumptions are past the limit of {FINDINGS_BYTES} bytes"
        );
        Ok(self.set)
    }

    /// The class that is being judged loads only if its absent supertypes exist and allow it.
    pub(super) fn of_supertypes(class: ClassId, loader: &Loader<'_>) -> Self {
        let mut assumptions = Self::default();
        if loader.definition(class).has_absent_supertype {
            assumptions.own_supertypes(class, loader);
        }
        assumptions
    }

    fn own_supertypes(&mut self, class: ClassId, loader: &Loader<'_>) {
        self.covered.insert(class);
        for supertype in loader.definition(class).supertypes() {
            match supertype {
                Supertype::Present(present) => self.supertypes_of(*present, loader),
                Supertype::Absent(name) => self.insert(derivation(class, supertype, name, loader)),
            }
        }
    }

    /// A class that the code needs also loads only if its absent supertypes exist.
    #[inline]
    pub(super) fn supertypes_of(&mut self, class: ClassId, loader: &Loader<'_>) {
        if loader.definition(class).has_absent_supertype && self.covered.insert(class) {
            match absent_ancestors(class, loader) {
                Some(all) => all.into_iter().for_each(|assumption| self.insert(assumption)),
                None => self.insert(Assumption::Present { class: escape(loader.name(class)) }),
            }
        }
    }
}

/// The assumptions on all absent supertypes of a class, or `None` if they are too many to list.
fn absent_ancestors(class: ClassId, loader: &Loader<'_>) -> Option<Vec<Assumption>> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![class], HashSet::new());
    while let Some(class) = pending.pop() {
        for supertype in loader.definition(class).supertypes() {
            match supertype {
                Supertype::Absent(name) => found.push(derivation(class, supertype, name, loader)),
                Supertype::Present(present)
                    if loader.definition(*present).has_absent_supertype
                        && seen.insert(*present) =>
                {
                    pending.push(*present);
                }
                Supertype::Present(_) => {}
            }
            if found.len().max(seen.len()) > MOST_INHERITED_ASSUMPTIONS {
                return None;
            }
        }
    }
    Some(found)
}

/// What a class assumes of those of its direct supertypes that are absent.
pub fn absent_supertypes(class: ClassId, loader: &Loader<'_>) -> Vec<Assumption> {
    let absent = |supertype: &Supertype| match supertype {
        Supertype::Absent(name) => Some(derivation(class, supertype, name, loader)),
        Supertype::Present(_) => None,
    };
    loader.definition(class).supertypes().filter_map(absent).collect()
}

fn derivation(
    class: ClassId,
    supertype: &Supertype,
    absent: &[u8],
    loader: &Loader<'_>,
) -> Assumption {
    let is_superclass = loader.definition(class).superclass.as_ref() == Some(supertype);
    let (class, target) = (escape(loader.name(class)), escape(absent));
    if is_superclass {
        Assumption::Extends { class, target }
    } else {
        Assumption::Implements { class, target }
    }
}
