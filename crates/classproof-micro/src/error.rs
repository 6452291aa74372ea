//! What is wrong with a program, and where.

/// A range of bytes in the source text.
pub type Span = std::ops::Range<usize>;

/// The span of an error that has no location in the text.
pub const NOWHERE: Span = 0..0;

#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
pub struct Error {
    pub span: Span,
    pub message: String,
    /// Whether a limit was reached or there is nothing to work on, so the program is not at fault.
    pub is_undecided: bool,
}

impl Error {
    pub fn new(span: &Span, message: impl Into<String>) -> Self {
        Self { span: span.clone(), message: message.into(), is_undecided: false }
    }

    pub fn undecided(span: &Span, message: impl Into<String>) -> Self {
        Self { is_undecided: true, ..Self::new(span, message) }
    }
}
