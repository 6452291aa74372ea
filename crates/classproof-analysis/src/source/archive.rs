//! Listing a zip archive.

use rawzip::extra_fields::ExtraFieldId;
use rawzip::{CompressionMethod, ErrorKind, ZipFileHeaderRecord, ZipLocator};

use super::container::{Compression, Content, Extent};
use super::storage::Opened;
use super::{EndRecord, SourceError};
use crate::files::CERTIFICATE_MAGIC;
use crate::text::abridged;

/// An entry's name, extra fields and comment can each take 64 KiB, and a header comes before them.
pub(crate) const LONGEST_RECORD: u64 = 4 * u16::MAX as u64;
const SHORTEST_RECORD: u64 = 46;
const SEARCH_STEP: usize = 4096;
const LONGEST_QUOTED_PATH: usize = 200;

/// Something about an archive for which the JVM refuses all of it, though it can be read.
#[derive(Clone, Debug, thiserror::Error)]
pub(super) enum ArchiveDefect {
    #[error("an entry's name is not UTF-8")]
    Name,
    #[error("an entry has a malformed extra field")]
    ExtraField,
    #[error("it is a zip64 archive whose offsets ignore the script before it")]
    Zip64Prefix,
    #[error("its entry {0} is encrypted")]
    Encrypted(String),
    #[error("its entry {0} is compressed by another method than deflate")]
    Method(String),
    #[error("what follows its end record hides that record")]
    Trailer,
    #[error("an entry's comment is not UTF-8")]
    Comment,
    #[error("its end record counts more entries than its directory has room for")]
    Count,
}

impl ArchiveDefect {
    /// The first release that is known to refuse it.
    pub(super) fn first_release(&self) -> u16 {
        if matches!(self, Self::Comment | Self::Count) { 21 } else { 0 }
    }
}

/// How far into a file its first entry is looked for.
const LONGEST_PREFIX: u64 = 1 << 20;

/// Where the first entry starts, if something comes before it.
pub(super) fn prefix_length(opened: Opened<'_>) -> Result<Option<u64>, SourceError> {
    let start = first_entry(opened.read_up_to(0, LONGEST_PREFIX, &mut Vec::new())?);
    Ok(start.filter(|&start| start > 0).map(|start| start as u64))
}

fn first_entry(start: &[u8]) -> Option<usize> {
    start.windows(4).position(|bytes| bytes == b"PK\x03\x04")
}

/// Calls `visit` with the path and content of each entry, in the order of the directory. Of the
/// defects, it gives one that the most releases refuse.
pub(super) fn list(
    opened: Opened<'_>,
    length: u64,
    mut visit: impl FnMut(&[u8], Content) -> Result<(), SourceError>,
) -> Result<Option<ArchiveDefect>, SourceError> {
    let mut buffer = vec![0; length.clamp(SEARCH_STEP as u64, LONGEST_RECORD) as usize];
    let end_record = EndRecord::find(&opened, length)?;
    if end_record.is_some_and(|it| it.is_nested) {
        return Err(SourceError::Truncated);
    }
    let end = end_record.map_or(length, |it| it.end);
    let located = ZipLocator::new().locate_in_reader(opened, &mut buffer[..SEARCH_STEP], end);
    let archive = match located {
        Ok(archive) => archive,
        Err((_, error)) if matches!(error.kind(), ErrorKind::MissingEndOfCentralDirectory) => {
            return Err(identify(opened.read_up_to(0, LONGEST_PREFIX, &mut buffer)?));
        }
        Err((_, error)) => return Err(SourceError::EndRecord(error)),
    };
    let room = archive.eocd_offset().saturating_sub(archive.directory_offset()) / SHORTEST_RECORD;
    let mut defect = match end_record {
        None => Some(ArchiveDefect::Trailer),
        Some(_) => (archive.entries_hint() > room).then_some(ArchiveDefect::Count),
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
        if let Some(found) = defect_of(&record, compression) {
            defect = defect.into_iter().chain([found]).min_by_key(ArchiveDefect::first_release);
        }
    }
    Ok(defect)
}

fn defect_of(record: &ZipFileHeaderRecord<'_>, compression: Compression) -> Option<ArchiveDefect> {
    let is_utf8 = |text: &[u8]| text.is_ascii() || str::from_utf8(text).is_ok();
    let path = record.file_path();
    let mut fields = record.extra_fields();
    let has_odd_zip64 = fields.any(|(id, body)| id == ExtraFieldId::ZIP64 && body.len() % 4 != 0);
    if !is_utf8(path.as_bytes()) {
        Some(ArchiveDefect::Name)
    } else if has_odd_zip64 || fields.remaining_bytes().len() >= 4 {
        // Fewer bytes than a field's header are padding, which passes.
        Some(ArchiveDefect::ExtraField)
    } else if compression == Compression::Unsupported {
        let path = abridged(String::from_utf8_lossy(path.as_bytes()).into(), LONGEST_QUOTED_PATH);
        let is_encrypted = record.flags().is_encrypted();
        Some(if is_encrypted {
            ArchiveDefect::Encrypted(path)
        } else {
            ArchiveDefect::Method(path)
        })
    } else {
        (!is_utf8(record.comment().as_bytes())).then_some(ArchiveDefect::Comment)
    }
}

/// Says what a file without a zip directory is, from how it starts.
fn identify(start: &[u8]) -> SourceError {
    const JAVA_OPENINGS: [&str; 5] = ["package ", "import ", "public ", "class ", "/*"];
    let text = start.strip_prefix("\u{FEFF}".as_bytes()).unwrap_or(start).trim_ascii_start();
    match text {
        _ if start.is_empty() => SourceError::Empty,
        [b'<', ..] if memchr::memmem::find(text, b"<project").is_some() => SourceError::Pom,
        [b'<', ..] => SourceError::WebPage,
        _ if start.starts_with(CERTIFICATE_MAGIC) => SourceError::Certificate,
        _ if JAVA_OPENINGS.iter().any(|it| text.starts_with(it.as_bytes())) => SourceError::Source,
        _ if text.starts_with(br#"{"format":"classproof-assumptions""#) => SourceError::Assumptions,
        [0x1F, 0x8B, ..] => SourceError::Foreign("a gzip file"),
        [b'd', b'e', b'x', b'\n', ..] => SourceError::Foreign("an Android dex file"),
        _ if text.starts_with(b"version https://git-lfs") => SourceError::LfsPointer,
        _ if first_entry(start).is_some() => SourceError::Truncated,
        _ => SourceError::Unrecognized,
    }
}
