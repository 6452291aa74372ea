//! Why a source cannot be read.

use std::io;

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
    #[error("this is an assumption file: pass it to `link --assumptions`")]
    Assumptions,
    #[error("this is a Maven pom: build the project, and pass its jar or target/classes")]
    Pom,
    #[error("this is Java source: compile it, and pass the classes")]
    Source,
    #[error("this is a certificate: pass it to `check --certificate`")]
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

/// A source that could not be read, by the name that the user knows it by.
#[derive(Debug, thiserror::Error)]
#[error("{name}: {error}")]
pub(crate) struct Problem {
    pub(crate) name: String,
    pub(crate) error: SourceError,
}
