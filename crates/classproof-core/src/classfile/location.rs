//! Positions in the code of a class.

use core::fmt;

/// A byte offset in the code of a method. A branch may give one that lies outside the code.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Pc(pub(crate) u32);

impl Pc {
    pub(crate) fn as_usize(self) -> usize {
        self.0 as usize
    }

    pub(crate) fn offset(self, distance: i32) -> Self {
        Self(self.0.wrapping_add_signed(distance))
    }
}

impl fmt::Display for Pc {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        // Signed, to show a branch before the start as what it is.
        self.0.cast_signed().fmt(f)
    }
}

/// An offset in the code of a method, which is given by its index in the class.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Location {
    pub method: u16,
    pub pc: u32,
}
