//! The implementation of the `classproof` command, which is this crate's only interface.
//!
//! Imports point one way: cli, show and explain, report, verify, hierarchy, source, core.

mod cli;
mod codes;
mod explain;
mod hierarchy;
mod mapping;
mod report;
mod show;
mod source;
mod text;
mod verify;

/// For the binary and the fuzzer.
#[doc(hidden)]
pub use cli::run as __run;
