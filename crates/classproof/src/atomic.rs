//! Replacing a file so that a full disk or a kill leaves the old one whole.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;

/// Has `write` fill a temporary file and `finish` set its metadata. That file then takes the place
/// of `path`, or of what `path` links to.
pub(crate) fn replace_file<E: From<io::Error>>(
    path: &Path,
    write: impl FnOnce(&mut dyn Write) -> Result<(), E>,
    finish: impl FnOnce(&File) -> io::Result<()>,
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
    fill(new.as_file_mut())?;
    if let Some(old) = &old {
        new.as_file().set_permissions(old.permissions())?;
    }
    finish(new.as_file())?;
    // That is slow, and only a file that is there can be lost to a power cut.
    if old.is_some() {
        new.as_file().sync_all()?;
    }
    Ok(new.persist(&path).map(drop).map_err(|it| it.error)?)
}
