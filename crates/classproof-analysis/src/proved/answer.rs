//! What the reference says of one class.

use std::str::FromStr;

use super::Cause;

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Answer {
    /// Every method has passed by its declared frames.
    ByFrames,
    ByInference,
    Refused(Refusal),
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) struct Refusal {
    pub(crate) cause: Cause,
    /// The number of the method, counted among all methods of the class file.
    pub(crate) method: Option<u16>,
    pub(crate) pc: Option<u32>,
    /// Further words from the reference, which may be empty.
    pub(crate) detail: String,
}

impl Answer {
    pub(crate) fn refused(cause: Cause, detail: impl ToString) -> Self {
        Self::Refused(Refusal { cause, method: None, pc: None, detail: detail.to_string() })
    }

    pub(super) fn parse(text: &str) -> Option<Self> {
        match text.splitn(5, ' ').collect::<Vec<_>>()[..] {
            ["confirmed", "frames"] => Some(Self::ByFrames),
            ["confirmed", "inference"] => Some(Self::ByInference),
            ["refused", cause, method, pc, ref detail @ ..] => Some(Self::Refused(Refusal {
                cause: Cause::OF_REFUSAL.into_iter().find(|it| it.name() == cause)?,
                method: number_or_dash(method).ok()?,
                pc: number_or_dash(pc).ok()?,
                detail: detail.concat(),
            })),
            _ => None,
        }
    }

    /// How it is confirmed, or why not.
    pub(crate) fn name(&self) -> &'static str {
        match self {
            Self::ByFrames => "frames",
            Self::ByInference => "inference",
            Self::Refused(refusal) => refusal.cause.name(),
        }
    }
}

fn number_or_dash<N: FromStr>(word: &str) -> Result<Option<N>, N::Err> {
    (word != "-").then(|| word.parse()).transpose()
}
