//! Names that stand for sets of classes.

use alloc::vec::Vec;
use core::fmt;

use super::names::SET_SEPARATOR;
use super::{Name, Names};
use crate::prose::Class;
use crate::table::Full;

impl Names {
    /// The set of the members of both.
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

    pub(crate) fn display(&self, name: Name) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            let (open, close) = if self.is_set(name) { ("{", "}") } else { ("", "") };
            for (at, member) in self.member_texts(name).enumerate() {
                write!(f, "{}{}", if at == 0 { open } else { ", " }, Class(member))?;
            }
            f.write_str(close)
        })
    }
}
