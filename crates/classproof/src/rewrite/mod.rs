//! Repairing classes, and writing an input again with them in the place of the old ones.

mod class;
mod edits;
mod files;
mod mirror;
mod signature;
mod zip;

pub(crate) use class::{Outcome, repair};
pub(crate) use edits::{Edits, Replacement};
pub(crate) use files::Destination;
