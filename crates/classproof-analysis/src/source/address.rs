//! Where a class is on disk, for writing another in its place.

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use classproof_core::classfile::MAGIC;

use super::{is_named_as, jimage};

#[derive(Clone, Debug, Default)]
pub(crate) struct Address {
    pub(crate) file: PathBuf,
    /// For each level of archive, the offset of the entry's local header.
    pub(crate) entries: Vec<u64>,
}

/// What a file is taken for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Class,
    Archive,
    Image,
}

impl Kind {
    /// The kind of the file at a path. It is `None` if that is no file, or cannot be read.
    pub(crate) fn of(path: &Path) -> Option<Self> {
        let (file, mut start) = (path.is_file().then(|| File::open(path))?.ok()?, Vec::new());
        file.take(4).read_to_end(&mut start).ok()?;
        Some(Self::by_start(&start, path))
    }

    pub(super) fn by_start(start: &[u8], path: &Path) -> Self {
        // A damaged class file is known only by its name, and still deserves a verdict.
        let is_named_class = is_named_as(path, ".class");
        match start {
            _ if jimage::is_image(start) => Self::Image,
            _ if start.starts_with(&MAGIC) || is_named_class && !start.starts_with(b"PK") => {
                Self::Class
            }
            _ => Self::Archive,
        }
    }
}
