//! A JVM bytecode verifier: HotSpot's verdict on a class, without loading it.
//!
//! | To | Call |
//! |---|---|
//! | verify jars and directories | [`verify_paths`] |
//! | verify the bytes of one class | [`verify_class`], against a [`ClassPath`] |
//! | find missing classes, fields and methods too | [`link_paths`] or [`link_class`] |
//! | repair stack map frames | [`recompute_frames`] |
//! | verify in one pass, by a certificate | [`certify`], then [`check`] |
//! | supply classes that are not in files | [`VerifyOptions::source`], with a [`ClassSource`] |
//!
//! The default feature `cli` is the `classproof` command. A library needs none of it:
//! `classproof = { version = "0.1", default-features = false }`.
#![warn(missing_docs)]

// Two front ends to `classproof-analysis`. Neither imports the other.
mod api;
#[cfg(feature = "cli")]
mod cli;

pub use api::{
    Assumption, ClassError, ClassPath, ClassReport, ClassSource, Finding, FrameOptions, OpenError,
    OpenErrorKind, Report, Verdict, VerifyOptions, certify, check, link_class, link_paths,
    recompute_frames, verify_class, verify_paths,
};
/// Runs the command. It is for the binary and the fuzzer.
#[cfg(feature = "cli")]
#[doc(hidden)]
pub use cli::run as __run;
