//! The library's public interface. Whatever is here stays, so it is small.

mod class_path;
mod classes;
mod diagnostic;
mod errors;
mod frames;
mod options;
mod paths;
mod report;
mod source;

pub use class_path::ClassPath;
pub use classes::{certify, check, link_class, verify_class};
pub use classproof_analysis::Verdict;
pub use errors::{ClassError, OpenError, OpenErrorKind};
pub use frames::{FrameOptions, recompute_frames};
pub use options::VerifyOptions;
pub use paths::{Report, link_paths, verify_paths};
pub use report::{Assumption, ClassReport, Finding};
pub use source::ClassSource;

use classproof_analysis::Progress;
use classproof_analysis::report::Spelling;
use classproof_core::markup::Markup;

const NO_PROGRESS: &Progress<'_> = &|_, _| {};

/// A message as plain text, without advice that is for the command line.
fn words(message: &Markup) -> String {
    Spelling::for_library().full(message)
}
