//! Listing a zip archive.

use rawzip::{CompressionMethod, ErrorKind, RECOMMENDED_BUFFER_SIZE, ZipLocator};

use super::SourceError;
use super::container::{Compression, Content, Extent};
use super::storage::Opened;

/// An entry's name, extra fields and comment can each take this much.
const LONGEST_RECORD: usize = 4 * u16::MAX as usize;

/// Calls `visit` with the path and content of each entry, in the order of the directory.
pub(super) fn list(
    opened: Opened<'_>,
    length: u64,
    mut visit: impl FnMut(&[u8], Content) -> Result<(), SourceError>,
) -> Result<(), SourceError> {
    let mut buffer = vec![0; (length as usize).clamp(RECOMMENDED_BUFFER_SIZE, LONGEST_RECORD)];
    let located = ZipLocator::new().locate_in_reader(opened, &mut buffer[..4096], length);
    let archive = match located {
        Ok(archive) => archive,
        Err((_, error)) if matches!(error.kind(), ErrorKind::MissingEndOfCentralDirectory) => {
            return Err(identify(opened.read_up_to(0, 64 << 10, &mut buffer)?));
        }
        Err((_, error)) => return Err(error.into()),
    };
    let mut records = archive.entries(&mut buffer);
    while let Some(record) = records.next_entry()? {
        let compression = match record.compression_method() {
            _ if record.flags().is_encrypted() => Compression::Unsupported,
            CompressionMethod::STORE => Compression::None,
            CompressionMethod::DEFLATE => Compression::Deflate,
            _ => Compression::Unsupported,
        };
        let (stored_size, size) = (record.compressed_size_hint(), record.uncompressed_size_hint());
        let extent = Extent::new(record.local_header_offset(), stored_size, size);
        visit(record.file_path().as_bytes(), Content::Zip(extent, compression))?;
    }
    Ok(())
}

/// Says what a file without a zip directory is, from how it starts.
fn identify(start: &[u8]) -> SourceError {
    let text = start.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(start).trim_ascii_start();
    match text {
        _ if start.is_empty() => SourceError::Empty,
        [b'<', ..] => SourceError::WebPage,
        [0x1F, 0x8B, ..] => SourceError::Foreign("a gzip file"),
        [b'd', b'e', b'x', b'\n', ..] => SourceError::Foreign("an Android dex file"),
        _ if text.starts_with(b"version https://git-lfs") => SourceError::LfsPointer,
        _ if start.windows(4).any(|bytes| bytes == b"PK\x03\x04") => SourceError::Truncated,
        _ => SourceError::Unrecognized,
    }
}
