//! A JVM bytecode verifier: HotSpot's verdict on a class, without loading it.
//!
//! | To | Call |
//! |---|---|
//! | verify jars and directories | [`verify_paths`] |
//! | verify the bytes of one class | [`verify_class`], against a [`ClassPath`] |
//! | repair stack map frames | [`recompute_frames`] |
//! | verify in one pass, by a certificate | [`certify`], then [`check`] |
//!
//! The default feature `cli` is the `classproof` command. A library needs none of it:
//! `classproof = { version = "0.1", default-features = false }`.
#![warn(missing_docs)]
// What only the command uses is left in its place. The usual build warns of anything else.
#![cfg_attr(not(feature = "cli"), allow(dead_code, unused_imports))]

// Imports point one way, in the order of the table in `docs/architecture.md`.
mod api;
mod assumption_file;
mod atomic;
mod certificates;
mod files;
mod hierarchy;
mod json;
mod link;
mod path_error;
mod proved;
mod rewrite;
mod source;
mod stored;
mod system;
mod text;
mod verify;

#[cfg(feature = "cli")]
mod cli;
#[cfg(feature = "cli")]
mod codes;
#[cfg(feature = "cli")]
mod explain;
#[cfg(feature = "cli")]
mod mapping;
#[cfg(feature = "cli")]
mod report;
#[cfg(feature = "cli")]
mod show;
#[cfg(feature = "cli")]
mod sift;

pub use api::{
    Assumption, ClassError, ClassPath, ClassReport, Finding, FrameOptions, OpenError,
    OpenErrorKind, Report, Verdict, VerifyOptions, certify, check, recompute_frames, verify_class,
    verify_paths,
};
/// For the binary and the fuzzer.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run as __run;
