//! Replacing a file so that a full disk or a kill leaves the old one whole.

use std::fs::{self, File, Metadata};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Another file, whose permissions the new one is to have.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CopiedMetadata<'a> {
    pub(crate) metadata: &'a Metadata,
    pub(crate) with_time: bool,
}

/// Has `write` fill a temporary file, which then takes the place and the owner of `path`, or of what
/// `path` links to.
pub(crate) fn replace_file<E: From<io::Error>>(
    path: &Path,
    copied: Option<CopiedMetadata<'_>>,
    write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
) -> Result<(), E> {
    let fill = |file: &mut dyn Write| -> Result<(), E> {
        let mut out = BufWriter::with_capacity(1 << 16, file);
        write(&mut out)?;
        Ok(out.flush()?)
    };
    let old = fs::metadata(path).ok();
    // A device or a pipe cannot be replaced.
    if old.as_ref().is_some_and(|it| !it.is_file()) {
        return fill(&mut File::create(path)?);
    }
    let path = path.canonicalize().or_else(|_| std::path::absolute(path))?;
    let directory = path.parent().unwrap_or(&path);
    let mut new = tempfile::Builder::new()
        .prefix(".classproof")
        .make_in(directory, |it| File::create_new(it))?;
    #[cfg(unix)]
    if let Some(old) = &old {
        use std::os::unix::fs::{MetadataExt, fchown};
        // Only root may give a file away, and anyone may choose among their own groups.
        let _not_allowed = fchown(new.as_file(), Some(old.uid()), Some(old.gid()))
            .or_else(|_| fchown(new.as_file(), None, Some(old.gid())));
    }
    // Before there is anything in it to read.
    if let Some(model) = copied.map(|it| it.metadata).or(old.as_ref()) {
        new.as_file().set_permissions(model.permissions())?;
    }
    fill(new.as_file_mut())?;
    if let Some(CopiedMetadata { metadata, with_time: true }) = copied {
        new.as_file().set_modified(metadata.modified()?)?;
    }
    // That is slow, and only a file that is there can be lost to a power cut.
    if old.is_some() {
        new.as_file().sync_all()?;
    }
    Ok(new.persist(&path).map(drop).map_err(|it| it.error)?)
}
