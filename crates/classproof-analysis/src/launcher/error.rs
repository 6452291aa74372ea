//! Why there is no application to check.

use std::io;

use crate::path_error::PathError;

#[derive(Debug, thiserror::Error)]
pub enum LaunchError {
    #[error("the command names no main class, no jar after -jar and no module after -m")]
    NoMain,
    #[error("`java {0}` starts no application")]
    NoApplication(String),
    #[error("java would compile a source file and run it: compile it first, and name its class")]
    SourceFile,
    #[error("java needs a value after {0}")]
    NoValue(String),
    #[error("java refuses `{option} {value}`: {reason}")]
    BadValue { option: String, value: String, reason: String },
    #[error("java does not know the option {0}: write the class path as a word of its own")]
    JoinedClassPath(String),
    #[error("java refuses {0}, which opens a quote and does not close it")]
    OpenQuote(&'static str),
    #[error("java refuses {0}, which may hold options but not what is to be run")]
    MainInVariable(&'static str),
    #[error("@{0}: {1}")]
    ArgumentFile(String, io::Error),
    #[error(transparent)]
    Unreadable(PathError),
}
