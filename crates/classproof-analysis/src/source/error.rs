//! Why a source cannot be read.

use std::io;
use std::path::Path;

use classproof_core::markup;
use classproof_core::markup::{CommandHint, Markup};

use super::layout::is_named_as_archive;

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
    #[error("{0}")]
    Refused(String),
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
    kind: ProblemKind,
}

/// What becomes of a damaged jar on the class path.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum DamagedJar {
    /// It draws a warning, and its classes are absent, as they are for `java`.
    #[default]
    PassedOver,
    /// It is an error. This is for work whose output would be the worse for the absent classes.
    Refused,
}

/// What a problem means on the class path.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum ProblemKind {
    /// The file was never meant to be a jar, as a pom or a native library is not.
    NoJar,
    /// The JVM cannot use the file, though someone may have expected it to.
    Unusable,
    /// The JVM may well read what classproof could not.
    Unread,
}

impl Problem {
    pub(super) fn new(name: String, error: SourceError) -> Self {
        let hint = match error {
            SourceError::Assumptions => ": pass it to `link --assumptions`",
            SourceError::Certificate => ": pass it to `check --certificate`",
            _ => "",
        };
        let file = Path::new(&name);
        let is_litter = file.file_name().is_some_and(|it| it.as_encoded_bytes().starts_with(b"._"));
        let is_named_jar = !is_litter && is_named_as_archive(name.as_bytes());
        let kind = match error {
            SourceError::Io(_) | SourceError::Limit { .. } | SourceError::Image(_) => {
                ProblemKind::Unread
            }
            SourceError::Pom | SourceError::Source => ProblemKind::NoJar,
            SourceError::Assumptions | SourceError::Certificate => ProblemKind::Unusable,
            _ if is_named_jar => ProblemKind::Unusable,
            // A native library may well hold bytes that look like part of an archive.
            _ => ProblemKind::NoJar,
        };
        Self { name, cause: markup!("{error}{}", CommandHint(hint)), kind }
    }

    /// The warning that stands for it on the class path, if `java` passes over such a file.
    pub(super) fn passed_over(&self, damaged: DamagedJar) -> Option<Markup> {
        let Self { name, cause, kind } = self;
        match kind {
            ProblemKind::NoJar => {
                Some(markup!("{name}: on the class path, but no jar, so it is passed over"))
            }
            ProblemKind::Unusable if damaged == DamagedJar::PassedOver => {
                Some(markup!("{name}: passed over on the class path, as by the JVM: {}", cause))
            }
            ProblemKind::Unusable | ProblemKind::Unread => None,
        }
    }

    /// The name of the source, and why it cannot be read.
    pub fn message(&self) -> Markup {
        markup!("{}: {}", self.name, self.cause)
    }
}
