use std::fmt;

/// A syntax error in the assembler text. An invalid class that the text asks for is no error.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    /// The line of the error, counted from 1.
    pub line: usize,
    /// What is wrong on that line.
    pub message: String,
}

pub(crate) type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(line: usize, message: impl Into<String>) -> Self {
        Self { line, message: message.into() }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "line {}: {}", self.line, self.message)
    }
}

impl std::error::Error for Error {}
