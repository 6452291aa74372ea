//! The places in a frame that hold a value.

use alloc::format;
use alloc::string::String;

use crate::classfile::{Code, Pc, variable_name};
use crate::drivers::OwnedFrame;
use crate::environment::Environment;
use crate::mutf8::Text;
use crate::storage::Heap;
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum FrameSlot {
    Local(usize),
    /// A slot of the stack, counted from the bottom.
    Stack(usize),
}

impl FrameSlot {
    /// The slot's name for a message, such as "local 2 (count)".
    pub(super) fn name<'c>(self, pc: Pc, code: &Code<'c>, env: &Environment<'c, Heap>) -> String {
        match self {
            Self::Stack(index) => format!("stack slot {index}"),
            Self::Local(index) => match variable_name(code, env.pool, index as u16, pc) {
                Some(name) => format!("local {index} ({})", Text(name)),
                None => format!("local {index}"),
            },
        }
    }

    pub(super) fn of(self, frame: &OwnedFrame) -> Type {
        let ty = match self {
            Self::Local(index) => frame.locals.get(index),
            Self::Stack(index) => frame.stack.get(index),
        };
        ty.copied().unwrap_or(Type::TOP)
    }
}

/// A slot, before or after the instruction at an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Point {
    Before(Pc, FrameSlot),
    After(Pc, FrameSlot),
}
