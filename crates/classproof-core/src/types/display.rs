//! How types are written in class files and in messages.

use alloc::vec::Vec;

use super::{Names, Type};
use crate::markup;
use crate::markup::Markup;
use crate::storage::Heap;

impl Type {
    /// The name that a `Class` constant has for this class or array.
    pub(crate) fn constant_name(self, names: &Names<Heap>) -> Vec<u8> {
        let brackets = &[b'['; u8::MAX as usize][..self.dimensions().into()];
        match self.name().map(|name| names.text(name)) {
            Some(name) if brackets.is_empty() => name.into(),
            Some(name) => [brackets, b"L", name, b";"].concat(),
            None => [brackets, &[self.0 as u8]].concat(),
        }
    }

    /// The field descriptor of this class or array.
    pub(crate) fn descriptor(self, names: &Names<Heap>) -> Vec<u8> {
        let name = self.constant_name(names);
        if self.is_array() { name } else { [b"L", &name[..], b";"].concat() }
    }

    /// The type as it reads in a sentence.
    pub(crate) fn display(self, names: &Names<Heap>) -> Markup {
        match (self, self.allocated_at(), self.subroutine()) {
            (_, Some(pc), _) => markup!("the uninitialized object from offset {pc}"),
            (_, _, Some(entry)) => markup!("a return address of the subroutine at offset {entry}"),
            (Self::HIGH, ..) => "the second half of a long or double".into(),
            (Self::TOP, ..) => "no usable value".into(),
            _ => self.brief(names),
        }
    }

    /// The type as it reads in a frame.
    pub(crate) fn brief(self, names: &Names<Heap>) -> Markup {
        let mut text = if let Some(name) = self.name() {
            names.markup(name)
        } else if let Some(pc) = self.allocated_at() {
            markup!("uninitialized@{pc}")
        } else if let Some(entry) = self.subroutine() {
            markup!("return@{entry}")
        } else {
            Markup::from(match self {
                Self::TOP => "-",
                Self::HIGH => "^",
                Self::INT => "int",
                Self::FLOAT => "float",
                Self::LONG => "long",
                Self::DOUBLE => "double",
                Self::NULL => "null",
                Self::UNINITIALIZED_THIS => "uninitialized this",
                _ => markup::primitive(self.0 as u8),
            })
        };
        (0..self.dimensions()).for_each(|_| text.push("[]"));
        text
    }
}
