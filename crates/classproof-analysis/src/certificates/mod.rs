//! Where certificates are kept: in a file for a whole input, in each class, or in the thesis's texts.

mod file;
mod thesis;

use std::borrow::Cow;
use std::path::Path;

use classproof_core::certificate::{ATTRIBUTE, Profile};
use classproof_core::classfile::ClassFile;
use classproof_core::drivers::Verifier;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::Hierarchy;
pub use file::CertificateFile;
pub(crate) use file::{ClassKey, Digest};
pub use thesis::ThesisFiles;

use crate::path_error::PathError;
use crate::source::Container;

/// The certificates of an input, wherever they are kept.
#[derive(Debug)]
pub enum Certificates {
    File(CertificateFile),
    Embedded,
    Thesis(Box<ThesisFiles>),
}

impl Certificates {
    /// Opens a certificate file, or a directory with the files of the thesis. Without a path, the
    /// certificates are the embedded ones.
    pub fn open(path: Option<&Path>, input: &Path) -> Result<Self, PathError> {
        match path {
            None => Ok(Self::Embedded),
            Some(path) if path.is_dir() => {
                ThesisFiles::open(path, input)?.read().map(|it| Self::Thesis(it.into()))
            }
            Some(path) => CertificateFile::read(path).map(Self::File),
        }
    }

    /// The profile that a certificate file was made for, or else the usual one.
    pub fn profile(&self) -> Profile {
        if let Self::File(file) = self { file.profile } else { Profile::default() }
    }

    /// The digest of the classes that a certificate file was made for.
    pub(crate) fn digest(&self) -> Option<u64> {
        if let Self::File(file) = self { Some(file.digest) } else { None }
    }

    /// The declarations of other classes that come with the files of the thesis.
    pub fn hierarchy(&self) -> Result<Option<Container>, PathError> {
        if let Self::Thesis(files) = self { files.hierarchy() } else { Ok(None) }
    }

    /// The certificate of one class. It is empty if there is none.
    pub(crate) fn of<'a>(
        &'a self,
        class: &'a ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        verifier: &mut Verifier,
    ) -> Result<Cow<'a, [u8]>, Fault> {
        Ok(match self {
            Self::File(file) => file.get(ClassKey::of(class)).into(),
            Self::Embedded => class.attribute(ATTRIBUTE).unwrap_or_default().into(),
            Self::Thesis(files) => files.certificate(class, hierarchy, verifier)?.into(),
        })
    }
}
