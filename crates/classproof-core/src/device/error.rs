//! Why a device refuses a class. `classproof check` gives a full message for the same class.

use crate::violation::{Limit, RuleError, Violation};

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{kind}")]
#[non_exhaustive]
pub struct Error {
    pub kind: ErrorKind,
    /// The method's index in its class, and the offset in its code.
    pub place: Option<(u16, u32)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ErrorKind {
    #[error("the class is malformed")]
    MalformedClass,
    #[error("the certificate is malformed")]
    MalformedCertificate,
    #[error("the code is ill-typed, or does not fit its certificate")]
    Rejected,
    /// The checker has reached a `jsr` or a `ret`. Such code has no certificate, so a loop before
    /// that instruction gives [`Self::Rejected`] first.
    #[error("the code has subroutines")]
    HasSubroutines,
    #[error("a class is needed that is not among the known ones, or comes before its superclass")]
    UnknownClass,
    #[error("the scratch buffer is too small")]
    ScratchTooSmall,
    #[error("the checker's tables are too small for the class")]
    TablesTooSmall,
    #[error("the class takes too much work")]
    TooMuchWork,
}

impl Error {
    pub(super) fn at(self, method: u16, pc: u32) -> Self {
        Self { place: Some((method, pc)), ..self }
    }
}

impl From<ErrorKind> for Error {
    fn from(kind: ErrorKind) -> Self {
        Self { kind, place: None }
    }
}

impl From<RuleError> for Error {
    fn from(error: RuleError) -> Self {
        Self::from(match error.violation() {
            Violation::Certificate(_) => ErrorKind::MalformedCertificate,
            Violation::HasSubroutines => ErrorKind::HasSubroutines,
            Violation::Unloadable(_) => ErrorKind::UnknownClass,
            Violation::Limit(Limit::Scratch) => ErrorKind::ScratchTooSmall,
            Violation::Limit(Limit::Names) => ErrorKind::TablesTooSmall,
            Violation::Limit(_) => ErrorKind::TooMuchWork,
            _ => ErrorKind::Rejected,
        })
    }
}
