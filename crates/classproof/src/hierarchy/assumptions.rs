//! The assumptions that the verdict on one class rests on.

use std::collections::BTreeSet;

use classproof_core::assumption::Assumption;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::limits::FINDINGS_BYTES;
use classproof_core::mutf8::escape;
use classproof_core::require;
use foldhash::HashSet;

use super::{Link, Loader};

/// What one class takes over from another is spelled out up to this many, and else summed up in
/// one assumption on that class. So a deep hierarchy costs no more for each class than a flat one.
pub(crate) const SPELLED_OUT: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Assumptions {
    set: BTreeSet<Assumption>,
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
    pub(super) fn own_supertypes(&mut self, class: ClassId, loader: &Loader<'_>) {
        self.covered.insert(class);
        for link in loader.definition(class).supertypes() {
            match link {
                Link::Class(supertype) => self.supertypes_of(*supertype, loader),
                Link::Absent(name) => self.insert(derivation(class, link, name, loader)),
            }
        }
    }

    /// The same for a class that it needs.
    #[inline]
    pub(super) fn supertypes_of(&mut self, class: ClassId, loader: &Loader<'_>) {
        if loader.definition(class).is_partial && self.covered.insert(class) {
            match absent_above(class, loader) {
                Some(all) => all.into_iter().for_each(|assumption| self.insert(assumption)),
                None => self.insert(Assumption::Present { class: escape(loader.name(class)) }),
            }
        }
    }
}

/// `None` if there is too much of it to spell out.
fn absent_above(class: ClassId, loader: &Loader<'_>) -> Option<Vec<Assumption>> {
    let (mut found, mut pending, mut seen) = (Vec::new(), vec![class], HashSet::default());
    while let Some(class) = pending.pop() {
        for link in loader.definition(class).supertypes() {
            match link {
                Link::Absent(name) => found.push(derivation(class, link, name, loader)),
                Link::Class(above)
                    if loader.definition(*above).is_partial && seen.insert(*above) =>
                {
                    pending.push(*above);
                }
                Link::Class(_) => {}
            }
            if found.len().max(seen.len()) > SPELLED_OUT {
                return None;
            }
        }
    }
    Some(found)
}

/// What a class needs of its own direct supertypes.
pub(crate) fn absent_supertypes(class: ClassId, loader: &Loader<'_>) -> Vec<Assumption> {
    let absent = |link: &Link| match link {
        Link::Absent(name) => Some(derivation(class, link, name, loader)),
        Link::Class(_) => None,
    };
    loader.definition(class).supertypes().filter_map(absent).collect()
}

fn derivation(class: ClassId, link: &Link, absent: &[u8], loader: &Loader<'_>) -> Assumption {
    let is_superclass = loader.definition(class).superclass.as_ref() == Some(link);
    let (class, target) = (escape(loader.name(class)), escape(absent));
    if is_superclass {
        Assumption::Extends { class, target }
    } else {
        Assumption::Implements { class, target }
    }
}
