//! Writing an input again, with new classes in the place of some old ones.

mod edits;
mod files;
mod mirror;
mod signature;
mod zip;

pub use edits::Edits;
pub(crate) use edits::NewClass;
pub use files::Destination;
