//! Instructions as the rules see them: some two hundred opcodes in about thirty forms.

mod decode;
mod instruction;
mod mnemonic;
mod switch;

use core::fmt;

pub(crate) use decode::{DecodeError, decode, internal_length, visit};
pub(crate) use instruction::{
    Access, Builder, Element, Instruction, Invoke, Kind, Local, Test, Visitor, element_letter,
};
pub(crate) use mnemonic::mnemonic_at;
pub(crate) use switch::Switch;

/// A byte offset in the code of a method. A branch may give one that lies outside the code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pc(pub(crate) u32);

impl Pc {
    pub(crate) fn as_usize(self) -> usize {
        self.0 as usize
    }

    fn offset(self, distance: i32) -> Self {
        Self(self.0.wrapping_add_signed(distance))
    }
}

impl fmt::Display for Pc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Signed, to show a branch before the start as what it is.
        self.0.cast_signed().fmt(f)
    }
}
