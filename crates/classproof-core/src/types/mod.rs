//! Verification types (JVMS 4.10.1.2), each one word, and the names that they refer to.

#[cfg(feature = "alloc")]
mod display;
mod names;
#[cfg(feature = "alloc")]
mod sets;
mod ty;

pub(crate) use names::{Name, Names};
pub use ty::Type;
