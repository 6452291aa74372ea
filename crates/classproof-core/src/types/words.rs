//! Types in writing.

use alloc::vec::Vec;
use core::fmt;

use super::{Names, Type};
use crate::prose;

impl Type {
    /// The name that a `Class` constant has for this class or array.
    pub(crate) fn constant_name(self, names: &Names) -> Vec<u8> {
        let brackets = &[b'['; u8::MAX as usize][..self.dimensions().into()];
        match self.name().map(|name| names.text(name)) {
            Some(name) if brackets.is_empty() => name.into(),
            Some(name) => [brackets, b"L", name, b";"].concat(),
            None => [brackets, &[self.0 as u8]].concat(),
        }
    }

    /// The field descriptor of this class or array.
    pub(crate) fn descriptor(self, names: &Names) -> Vec<u8> {
        let name = self.constant_name(names);
        if self.is_array() { name } else { [b"L", &name[..], b";"].concat() }
    }

    /// As it reads in a sentence.
    pub(crate) fn display(self, names: &Names) -> impl fmt::Display {
        fmt::from_fn(move |f| match (self, self.allocated_at(), self.subroutine()) {
            (_, Some(pc), _) => write!(f, "the uninitialized object from offset {pc}"),
            (_, _, Some(entry)) => {
                write!(f, "a return address of the subroutine at offset {entry}")
            }
            (Self::HIGH, ..) => f.write_str("the second half of a long or double"),
            (Self::TOP, ..) => f.write_str("no usable value"),
            _ => write!(f, "{}", self.brief(names)),
        })
    }

    /// As it reads in a frame.
    pub(crate) fn brief(self, names: &Names) -> impl fmt::Display {
        fmt::from_fn(move |f| {
            if let Some(name) = self.name() {
                write!(f, "{}", names.display(name))?;
            } else if let Some(pc) = self.allocated_at() {
                write!(f, "uninitialized@{pc}")?;
            } else if let Some(entry) = self.subroutine() {
                write!(f, "return@{entry}")?;
            } else {
                f.write_str(match self {
                    Self::TOP => "-",
                    Self::HIGH => "^",
                    Self::INT => "int",
                    Self::FLOAT => "float",
                    Self::LONG => "long",
                    Self::DOUBLE => "double",
                    Self::NULL => "null",
                    Self::UNINITIALIZED_THIS => "uninitialized this",
                    _ => prose::primitive(self.0 as u8),
                })?;
            }
            (0..self.dimensions()).try_for_each(|_| f.write_str("[]"))
        })
    }
}
