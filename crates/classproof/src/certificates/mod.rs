//! Where certificates are kept: in a file for a whole input, in each class, or in the thesis's texts.

mod file;
mod thesis;

use std::borrow::Cow;
use std::path::Path;

use classproof_core::certificate::ATTRIBUTE;
use classproof_core::classfile::ClassFile;
use classproof_core::drivers::Verifier;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::Hierarchy;
pub(crate) use file::{CertificateFile, Digest, Key};
pub(crate) use thesis::ThesisFiles;

use crate::path_error::PathError;
use crate::source::Container;

/// How `certify` hands its certificates over.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Form {
    File,
    Embedded,
    Thesis,
}

/// Where `check` finds them.
#[derive(Debug)]
pub(crate) enum Certificates {
    File(CertificateFile),
    Embedded,
    Thesis(Box<ThesisFiles>),
}

impl Certificates {
    /// A directory holds the thesis's files.
    pub(crate) fn open(path: Option<&Path>, input: &Path) -> Result<Self, PathError> {
        match path {
            None => Ok(Self::Embedded),
            Some(path) if path.is_dir() => {
                ThesisFiles::open(path, input)?.read().map(|it| Self::Thesis(it.into()))
            }
            Some(path) => CertificateFile::read(path).map(Self::File),
        }
    }

    /// The classes that come with them.
    pub(crate) fn hierarchy(&self) -> Result<Option<Container>, PathError> {
        if let Self::Thesis(files) = self { files.hierarchy() } else { Ok(None) }
    }

    pub(crate) fn of<'a>(
        &'a self,
        class: &'a ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        verifier: &mut Verifier,
    ) -> Result<Cow<'a, [u8]>, Fault> {
        Ok(match self {
            Self::File(file) => file.get(Key::of(class)).into(),
            Self::Embedded => class.attribute(ATTRIBUTE).unwrap_or_default().into(),
            Self::Thesis(files) => files.certificate(class, hierarchy, verifier)?.into(),
        })
    }
}
