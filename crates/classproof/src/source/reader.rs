//! Fetching and inflating the bytes of an entry.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use classproof_core::fault;
use classproof_core::fault::Fault;
use classproof_core::limits::CLASS_BYTES;
use libdeflater::Decompressor;

use super::SourceError;
use super::container::{Compression, Container, Content, Entry, Extent};
use super::storage::{OpenFiles, Opened, Storage};

/// The buffers and open files of one thread.
#[derive(Default)]
pub(crate) struct ClassReader {
    pub(super) files: OpenFiles,
    stored: Vec<u8>,
    decompressor: Decompressor,
}

/// What one read may bring into memory.
#[derive(Clone, Copy, Debug)]
pub(super) struct SizeLimit {
    pub(super) bytes: u64,
    pub(super) what: &'static str,
}

impl SizeLimit {
    pub(super) const CLASS: Self = Self { bytes: CLASS_BYTES, what: "bytes for one class" };

    pub(super) fn admit(self, size: u64) -> Result<(), SourceError> {
        if size > self.bytes {
            return Err(SourceError::Limit { limit: self.bytes, what: self.what });
        }
        Ok(())
    }
}

const LOCAL_HEADER_SIZE: usize = 30;
/// Enough for the name and extra fields of nearly every entry, so that one read does.
const LOCAL_HEADER_ALLOWANCE: u64 = 256;
/// Deflate cannot do better, so a listing that claims more cannot make us allocate it.
const BEST_DEFLATE_RATIO: u64 = 1032;
/// What comes before a compressed resource of a JDK image.
const IMAGE_HEADER_SIZE: usize = 29;

impl ClassReader {
    pub(crate) fn read(&mut self, container: &Container, entry: &Entry) -> Result<Vec<u8>, Fault> {
        if let Content::Refused(fault) = &entry.content {
            return Err(fault.clone());
        }
        let storage = container.storage.as_ref();
        self.content(storage, &entry.content, SizeLimit::CLASS).map_err(|error| undecided(&error))
    }

    pub(super) fn content(
        &mut self,
        storage: Option<&Storage>,
        content: &Content,
        limit: SizeLimit,
    ) -> Result<Vec<u8>, SourceError> {
        let (extent, compression, storage) = match (content, storage) {
            (Content::File(path), _) => return read_file(path, limit),
            (Content::Zip(extent, how) | Content::Image(extent, how), Some(storage)) => {
                (*extent, *how, storage)
            }
            _ => return Err(SourceError::Entry("it has no content")),
        };
        limit.admit(extent.size.max(extent.stored_size).into())?;
        let opened = self.files.open(storage)?;
        let is_zip = matches!(content, Content::Zip(..));
        let stored = if is_zip {
            zip_data(opened, extent, &mut self.stored)?
        } else {
            opened.read_up_to(extent.offset, extent.stored_size.into(), &mut self.stored)?
        };
        if stored.len() < extent.stored_size as usize {
            return Err(SourceError::Entry("it runs past the end of the file"));
        }
        match compression {
            Compression::None => return Ok(stored.to_vec()),
            Compression::Unsupported => return Err(SourceError::Compression),
            Compression::Deflate => {}
        }
        let size = u64::from(extent.size).min(stored.len() as u64 * BEST_DEFLATE_RATIO);
        let mut bytes = vec![0; size as usize];
        let size = if is_zip {
            self.decompressor.deflate_decompress(stored, &mut bytes)
        } else {
            let stream = stored.get(IMAGE_HEADER_SIZE..).unwrap_or_default();
            self.decompressor.zlib_decompress(stream, &mut bytes)
        };
        if size != Ok(extent.size as usize) {
            return Err(SourceError::Entry("it does not inflate to its stated size"));
        }
        Ok(bytes)
    }

    /// The storage of an entry that is not compressed, without reading it.
    pub(super) fn window(&mut self, of: &Storage, extent: Extent) -> Result<Storage, SourceError> {
        let opened = self.files.open(of)?;
        let header =
            opened.read_up_to(extent.offset, LOCAL_HEADER_SIZE as u64, &mut self.stored)?;
        Ok(of.slice(extent.offset + data_start(header)? as u64, extent.stored_size.into()))
    }
}

/// The verdict on a class that could not be read.
pub(super) fn undecided(error: &SourceError) -> Fault {
    match error {
        SourceError::Limit { .. } => fault!(LimitExceeded, "{error}"),
        _ => fault!(UnreadableClass, "{error}"),
    }
}

fn read_file(path: &Path, limit: SizeLimit) -> Result<Vec<u8>, SourceError> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    limit.admit(size)?;
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limit.bytes).read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// Like the JVM, this takes sizes from the central directory and never from the local header.
fn zip_data<'b>(
    opened: Opened<'_>,
    extent: Extent,
    buffer: &'b mut Vec<u8>,
) -> Result<&'b [u8], SourceError> {
    let size = u64::from(extent.stored_size);
    let fetched = opened.read_up_to(extent.offset, LOCAL_HEADER_ALLOWANCE + size, buffer)?;
    let start = data_start(fetched)?;
    let end = start + size as usize;
    if end <= fetched.len() {
        Ok(&buffer[start..end])
    } else {
        Ok(opened.read_up_to(extent.offset + start as u64, size, buffer)?)
    }
}

fn data_start(header: &[u8]) -> Result<usize, SourceError> {
    match header.first_chunk::<LOCAL_HEADER_SIZE>() {
        Some(&[b'P', b'K', 3, 4, .., n0, n1, e0, e1]) => {
            let [name, extra] = [[n0, n1], [e0, e1]].map(u16::from_le_bytes);
            Ok(LOCAL_HEADER_SIZE + usize::from(name) + usize::from(extra))
        }
        _ => Err(SourceError::Entry("its local header is not where the directory says")),
    }
}
