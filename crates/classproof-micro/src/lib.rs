//! The papers' small languages, for `classproof micro`.
//!
//! This is an implementation detail of `classproof`, which pins its exact version.

mod class_file;
mod declarations;
mod error;
pub mod init;
pub mod java;
pub mod jvm;
pub mod limits;
mod program;
mod runtime;
mod tokens;
mod well_formed;

pub use class_file::ClassFile;
pub use error::{Error, NOWHERE, Span};
pub use runtime::{Budget, Exception, Stop};
