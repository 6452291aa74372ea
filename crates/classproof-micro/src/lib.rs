//! The papers' small languages, for `classproof micro`.
//!
//! This is an implementation detail of `classproof`, which pins its exact version.

mod error;
pub mod init;

pub use error::{Error, Span};
