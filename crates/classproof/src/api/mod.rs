//! The library's public interface. Whatever is here stays, so it is small.

mod class_path;
mod classes;
mod errors;
mod frames;
mod paths;
mod report;

pub use class_path::ClassPath;
pub use classes::{certify, check, verify_class};
pub use errors::{ClassError, OpenError, OpenErrorKind};
pub use frames::{FrameOptions, recompute_frames};
pub use paths::{Report, VerifyOptions, verify_paths};
pub use report::{Assumption, ClassReport, Finding};

pub use crate::verify::Verdict;
