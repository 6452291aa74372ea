//! Reading the files that are no inputs, such as logs and mappings, and writing those that are no code.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use classproof_core::classfile::MAGIC;
use classproof_core::limits::STORED_FILE_BYTES;

use crate::atomic::replace_file;
use crate::text;

/// How a certificate file starts.
pub(crate) const CERTIFICATE_MAGIC: &[u8] = b"CPCERT";

/// Reads to the end, and fails past `most` bytes. A pipe or a device may never end.
pub fn read_at_most(source: impl Read, most: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    admit(source.take(most + 1).read_to_end(&mut bytes)? as u64, most).map(|()| bytes)
}

pub(crate) fn read_stored(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    admit(file.metadata()?.len(), STORED_FILE_BYTES)?;
    read_at_most(file, STORED_FILE_BYTES)
}

pub(crate) fn read_text(path: &Path) -> io::Result<String> {
    read_stored(path).map(|bytes| text::decode(&bytes))
}

/// A file of any length, or as much of a pipe as a stored file may have.
pub fn read_whole(path: &Path) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    let most = file.metadata()?.len().max(STORED_FILE_BYTES);
    read_at_most(file, most)
}

fn admit(size: u64, most: u64) -> io::Result<()> {
    if size <= most {
        return Ok(());
    }
    Err(io::Error::new(
        io::ErrorKind::FileTooLarge,
        format!("it is past the limit of {most} bytes"),
    ))
}

/// Replaces a file whole, unless it is a class file, an archive or a script.
pub(crate) fn replace_stored(
    path: &Path,
    content: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    // A script may have an archive behind it.
    refuse_start(path, |start| is_code(start) || start.starts_with(b"#!"))?;
    replace_file(path, None, content)
}

/// Fails if a file that is about to be replaced by text is a class file or an archive.
pub fn require_no_code(path: &Path) -> io::Result<()> {
    refuse_start(path, is_code)
}

fn refuse_start(path: &Path, is_precious: fn(&[u8]) -> bool) -> io::Result<()> {
    let mut start = [0; 4];
    let is_read =
        path.is_file() && File::open(path).and_then(|mut it| it.read_exact(&mut start)).is_ok();
    if is_read && is_precious(&start) {
        return Err(io::Error::other("it is a class file or an archive, which would be lost"));
    }
    Ok(())
}

/// Whether a file that starts so is a class file, a zip archive or a jmod.
pub fn is_code(start: &[u8]) -> bool {
    start.starts_with(&MAGIC) || matches!(start, [b'P', b'K', ..=8, ..] | [b'J', b'M', 1, ..])
}

#[test]
fn a_source_without_an_end_is_read_no_further_than_the_limit() {
    assert_eq!(read_at_most(io::repeat(0).take(8), 8).unwrap().len(), 8);
    assert_eq!(read_at_most(io::repeat(0), 8).unwrap_err().kind(), io::ErrorKind::FileTooLarge);
}
