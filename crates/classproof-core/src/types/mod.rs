//! Verification types (JVMS 4.10.1.2), each one word, and the names that they refer to.

mod names;
mod ty;

pub(crate) use names::{Name, Names, NamesFull};
pub(crate) use ty::Type;
