//! What a rewrite has dropped or changed besides frames and maxima, for the report.

use alloc::vec::Vec;

use crate::markup;
use crate::markup::Markup;

/// The bytes of text that the changes of one class may take. Further ones are only counted.
const LISTED_BYTES: usize = 64 << 10;

#[derive(Clone, Debug, Default)]
pub(super) struct Changes {
    listed: Vec<Markup>,
    bytes: usize,
    unlisted: usize,
}

impl Changes {
    /// Adds a change, in words that start with a verb, such as "drops".
    pub(super) fn add(&mut self, words: impl FnOnce() -> Markup) {
        if self.bytes > LISTED_BYTES {
            self.unlisted += 1;
        } else {
            let change = words();
            self.bytes += change.size();
            self.listed.push(change);
        }
    }

    pub(super) fn into_list(self) -> Vec<Markup> {
        let Self { mut listed, unlisted, .. } = self;
        listed.extend((unlisted > 0).then(|| markup!("makes {unlisted} more such changes")));
        listed
    }
}
