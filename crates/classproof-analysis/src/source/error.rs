//! Why a source cannot be read.

use std::io;

use classproof_core::markup;
use classproof_core::markup::{CommandHint, Markup};

#[derive(Debug, thiserror::Error)]
pub(crate) enum SourceError {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("the file is empty")]
    Empty,
    #[error("the archive has no directory at its end: it is truncated, as by a broken download")]
    Truncated,
    #[error("this is an HTML or XML page and no archive: a download may have failed")]
    WebPage,
    #[error("this is a Git LFS pointer and no archive: run `git lfs pull`")]
    LfsPointer,
    #[error("this is an assumption file")]
    Assumptions,
    #[error("this is a Maven pom: build the project, and pass its jar or target/classes")]
    Pom,
    #[error("this is Java source: compile it, and pass the classes")]
    Source,
    #[error("this is a certificate")]
    Certificate,
    #[error("this is {0}, which the JVM does not read")]
    Foreign(&'static str),
    #[error("this is no class file, archive or JDK image")]
    Unrecognized,
    #[error("this is neither a file nor a directory")]
    Special,
    #[error("the record at the end of the archive is damaged or truncated: {0}")]
    EndRecord(rawzip::Error),
    #[error("the archive's directory is damaged: {0}")]
    Zip(#[from] rawzip::Error),
    #[error("the JDK image is damaged: {0}")]
    Image(&'static str),
    #[error("the entry is damaged: {0}")]
    Entry(&'static str),
    #[error("the entry is encrypted, or compressed by a method that is not supported")]
    Compression,
    #[error("past the limit of {limit} {what}")]
    Limit { limit: u64, what: &'static str },
}

/// A source that could not be read.
#[derive(Clone, Debug)]
pub struct Problem {
    /// The name that the user knows the source by.
    pub(crate) name: String,
    pub(crate) cause: Markup,
}

impl Problem {
    pub(super) fn new(name: String, error: SourceError) -> Self {
        let hint = match error {
            SourceError::Assumptions => ": pass it to `link --assumptions`",
            SourceError::Certificate => ": pass it to `check --certificate`",
            _ => "",
        };
        Self { name, cause: markup!("{error}{}", CommandHint(hint)) }
    }

    /// The name of the source, and why it cannot be read.
    pub fn message(&self) -> Markup {
        markup!("{}: {}", self.name, self.cause)
    }
}
