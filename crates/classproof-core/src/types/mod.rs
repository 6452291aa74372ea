//! Verification types (JVMS 4.10.1.2), each one word, and the names that they refer to.

mod names;
#[cfg(feature = "alloc")]
mod sets;
mod ty;
#[cfg(feature = "alloc")]
mod words;

pub(crate) use names::{Name, Names};
pub use ty::Type;
