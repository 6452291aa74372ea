//! The implementation of the `classproof` command, which is this crate's only interface.
//!
//! Imports point one way: cli, show and explain, report, verify, link, hierarchy, source, core.

mod assumption_file;
mod cli;
mod codes;
mod explain;
mod hierarchy;
mod json;
mod link;
mod mapping;
mod report;
mod show;
mod sift;
mod source;
mod stored;
mod text;
mod verify;

/// For the binary and the fuzzer.
#[doc(hidden)]
pub use cli::run as __run;
