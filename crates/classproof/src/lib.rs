//! A JVM bytecode verifier, as the `classproof` command and as a library.
//!
//! [`recompute_frames`] repairs the stack map frames of a class, without loading any.

// Imports point one way: cli and api, show and explain, report, verify, link, rewrite and
// proved, hierarchy, source, core.
mod api;
mod assumption_file;
mod atomic;
mod certificates;
mod cli;
mod codes;
mod explain;
mod hierarchy;
mod json;
mod link;
mod mapping;
mod path_error;
mod proved;
mod report;
mod rewrite;
mod show;
mod sift;
mod source;
mod stored;
mod text;
mod verify;

pub use api::{ClassError, ClassPath, Finding, FrameOptions, OpenError, recompute_frames};
/// For the binary and the fuzzer.
#[doc(hidden)]
pub use cli::run as __run;
