//! Names that stand for sets of classes.

use alloc::vec::Vec;

use super::names::SET_SEPARATOR;
use super::{Name, Names};
use crate::markup;
use crate::markup::{Class, Markup};
use crate::storage::{Full, Heap};

impl Names<Heap> {
    /// Whether any set has been made for this class.
    pub(crate) fn has_sets(&self) -> bool {
        self.has_sets
    }

    /// The union of two sets. A single class counts as a set of one.
    pub(crate) fn union(&mut self, a: Name, b: Name) -> Result<Name, Full> {
        self.has_sets = true;
        let mut members: Vec<&[u8]> = self.member_texts(a).chain(self.member_texts(b)).collect();
        members.sort();
        members.dedup();
        self.intern(&members.join(&SET_SEPARATOR))
    }

    pub(crate) fn members(&mut self, set: Name) -> Result<Vec<Name>, Full> {
        let members: Vec<Vec<u8>> = self.member_texts(set).map(Vec::from).collect();
        members.iter().map(|member| self.intern(member)).collect()
    }

    fn member_texts(&self, name: Name) -> impl Iterator<Item = &[u8]> {
        self.text(name).split(|&byte| byte == SET_SEPARATOR)
    }

    /// A class, or the members of a set in braces.
    pub(crate) fn markup(&self, name: Name) -> Markup {
        let members = Markup::join(self.member_texts(name).map(Class), ", ");
        if self.is_set(name) { markup!("{{{}}}", members) } else { members }
    }
}
