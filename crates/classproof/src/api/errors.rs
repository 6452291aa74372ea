//! Why a call has no result.

use classproof_analysis::{Problem, Verdicts};

use super::diagnostic::Diagnostic;
use super::{ClassReport, Finding, words};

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
    pub(super) fn of_platform(error: classproof_analysis::OpenError) -> Self {
        Self { kind: OpenErrorKind::Platform, message: words(&error.message()) }
    }

    pub(super) fn of_source(problem: &Problem) -> Self {
        Self { kind: OpenErrorKind::Source, message: words(&problem.message()) }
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
    diagnostic: Diagnostic,
}

impl ClassError {
    /// Fails if the only input of an analysis, which is `class`, has a fault.
    pub(super) fn unless_faultless(class: &[u8], verdicts: Verdicts) -> Result<(), Self> {
        if verdicts.faults().next().is_none() {
            return Ok(());
        }
        let ClassReport { findings, diagnostic, .. } = ClassReport::of_bytes(class, verdicts);
        Err(Self { findings, diagnostic })
    }

    /// There is one finding for each method that fails, or one for the class, and never none. Those
    /// for which the JVM would reject the class come first.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }

    /// The findings explained for people, as in [`ClassReport::diagnostic`].
    pub fn diagnostic(&self) -> String {
        self.diagnostic.render()
    }
}
