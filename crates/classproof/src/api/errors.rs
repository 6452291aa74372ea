//! Why a call has no result.

use classproof_core::fault::Fault;

use super::Finding;
use crate::source::Problem;
use crate::verify::SetupError;

/// The JDK, an input or an entry of the class path cannot be read.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{message}")]
pub struct OpenError {
    kind: OpenErrorKind,
    message: String,
}

/// What could not be opened.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum OpenErrorKind {
    /// The directory that was named as the JDK, `JAVA_HOME`, or the release that was asked for.
    Platform,
    /// An input, or an entry of the class path.
    Source,
}

impl OpenError {
    pub(super) fn of_platform(error: &SetupError) -> Self {
        Self { kind: OpenErrorKind::Platform, message: error.to_string() }
    }

    pub(super) fn of_source(problem: &Problem) -> Self {
        Self { kind: OpenErrorKind::Source, message: problem.to_string() }
    }

    /// What could not be opened. The message names it, and says why.
    pub fn kind(&self) -> OpenErrorKind {
        self.kind
    }
}

/// A class is malformed or ill-typed, or classproof cannot decide what to make of it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .findings.iter().map(Finding::to_string).collect::<Vec<_>>().join("; "))]
pub struct ClassError {
    findings: Vec<Finding>,
}

impl ClassError {
    pub(super) fn of(faults: &[Fault]) -> Self {
        Self { findings: faults.iter().map(Finding::of).collect() }
    }

    /// One for each failing method, or one for the class. Never empty.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}
