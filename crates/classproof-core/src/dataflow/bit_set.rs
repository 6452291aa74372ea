//! Finite sets of small numbers, ordered by inclusion.

use alloc::vec::Vec;

use super::{Context, Join, JoinResult};

const BITS: usize = u64::BITS as usize;

#[derive(Clone, Debug, Default)]
pub struct BitSet {
    words: Vec<u64>,
}

impl BitSet {
    /// Adds a member, and returns whether it is new.
    pub fn insert(&mut self, member: usize) -> bool {
        let is_new = !self.contains(member);
        self.grow(member / BITS + 1);
        self.words[member / BITS] |= 1 << (member % BITS);
        is_new
    }

    /// Adds the members of another set, and returns whether any is new.
    pub fn insert_all(&mut self, other: &Self) -> bool {
        self.grow(other.words.len());
        let mut added = 0;
        for (mine, theirs) in self.words.iter_mut().zip(&other.words) {
            added |= theirs & !*mine;
            *mine |= theirs;
        }
        added != 0
    }

    fn remove(&mut self, member: usize) {
        if let Some(word) = self.words.get_mut(member / BITS) {
            *word &= !(1 << (member % BITS));
        }
    }

    pub fn contains(&self, member: usize) -> bool {
        self.words.get(member / BITS).is_some_and(|word| word >> (member % BITS) & 1 != 0)
    }

    /// The least member that is at least `from`.
    pub fn next_from(&self, from: usize) -> Option<usize> {
        let mut mask = u64::MAX << (from % BITS);
        self.words.iter().enumerate().skip(from / BITS).find_map(|(at, word)| {
            let bits = word & core::mem::replace(&mut mask, u64::MAX);
            (bits != 0).then(|| at * BITS + bits.trailing_zeros() as usize)
        })
    }

    /// The members, in ascending order.
    pub fn iter(&self) -> impl Iterator<Item = usize> {
        core::iter::successors(self.next_from(0), |member| self.next_from(member + 1))
    }

    /// Removes the least member from `cursor` on, or else the least of all, and moves `cursor` past
    /// it.
    pub(super) fn take_next(&mut self, cursor: &mut usize) -> Option<usize> {
        let member = self.next_from(*cursor).or_else(|| self.next_from(0))?;
        self.remove(member);
        *cursor = member + 1;
        Some(member)
    }

    /// The bytes of memory that the set holds.
    pub(crate) fn size(&self) -> usize {
        size_of_val(self.words.as_slice())
    }

    fn grow(&mut self, words: usize) {
        if self.words.len() < words {
            self.words.resize(words, 0);
        }
    }
}

impl FromIterator<usize> for BitSet {
    fn from_iter<I: IntoIterator<Item = usize>>(members: I) -> Self {
        let mut set = Self::default();
        members.into_iter().for_each(|member| _ = set.insert(member));
        set
    }
}

impl<C: Context> Join<C> for BitSet {
    fn join(&mut self, other: &Self, _: &mut C) -> JoinResult<C> {
        Ok(self.insert_all(other))
    }
}
