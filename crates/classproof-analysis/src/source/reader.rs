//! Fetching and inflating the bytes of an entry.

use std::fs::File;
use std::io::Read;
use std::path::Path;

use classproof_core::fault;
use classproof_core::fault::Fault;
use libdeflater::Decompressor;

use super::SourceError;
use super::budget::Limit;
use super::container::{Compression, Container, Content, Entry, Extent};
use super::image_compression::{self, BEST_DEFLATE_RATIO};
use super::layout::is_manifest;
use super::storage::{Block, OpenFiles, Storage};

/// The buffers and open files of one thread.
#[derive(Default)]
pub(crate) struct ClassReader {
    pub(super) files: OpenFiles,
    /// What was read ahead of the last class that was asked for in its turn, and the last other read.
    ahead: Block,
    aside: Block,
    decompressor: Decompressor,
}

const LOCAL_HEADER_SIZE: usize = 30;
/// Enough for the name and extra fields of nearly every entry, so that one read does.
const LOCAL_HEADER_ALLOWANCE: u64 = 256;
const READ_AHEAD: u64 = 64 << 10;
/// With this much room to spare, libdeflate stays in its fast loop to the end.
const INFLATE_SLACK: usize = 320;

impl ClassReader {
    /// Says that this entry is wanted next, and those after it soon.
    pub(crate) fn read_ahead(&mut self, container: &Container, entry: &Entry) {
        if let (Some(storage), Some(extent)) = (&container.storage, entry.content.extent()) {
            let length = LOCAL_HEADER_ALLOWANCE + u64::from(extent.stored_size);
            if length < READ_AHEAD && self.ahead.get(storage, extent.offset, length).is_none() {
                // The read itself will meet the error again, and report it.
                let _ = self.ahead.fill(&mut self.files, storage, extent.offset, READ_AHEAD);
            }
        }
    }

    /// `length` bytes, or fewer if the storage ends first.
    fn fetch(
        &mut self,
        storage: &Storage,
        offset: u64,
        length: u64,
    ) -> Result<(&[u8], &mut Decompressor), SourceError> {
        let bytes = match self.ahead.get(storage, offset, length) {
            Some(bytes) => bytes,
            None if self.aside.get(storage, offset, length).is_some() => {
                self.aside.get(storage, offset, length).unwrap_or_default()
            }
            None => self.aside.fill(&mut self.files, storage, offset, length)?,
        };
        Ok((bytes, &mut self.decompressor))
    }

    /// Like the JVM, this takes nothing from the local header but its size.
    fn data_offset(
        &mut self,
        storage: &Storage,
        extent: Extent,
        prefetch: u64,
    ) -> Result<u64, SourceError> {
        let (header, _) = self.fetch(storage, extent.offset, LOCAL_HEADER_ALLOWANCE + prefetch)?;
        match header.first_chunk::<LOCAL_HEADER_SIZE>() {
            Some(&[b'P', b'K', 3, 4, .., n0, n1, e0, e1]) => {
                let [name, extra] = [[n0, n1], [e0, e1]].map(u16::from_le_bytes).map(u64::from);
                Ok(extent.offset + LOCAL_HEADER_SIZE as u64 + name + extra)
            }
            _ => Err(SourceError::Entry("its local header is not where the directory says")),
        }
    }

    pub(crate) fn read(&mut self, container: &Container, entry: &Entry) -> Result<Vec<u8>, Fault> {
        if let Content::Refused(fault) = &entry.content {
            return Err(fault.clone());
        }
        let storage = container.storage.as_ref();
        self.content(storage, &entry.content, Limit::CLASS).map_err(|error| undecided(&error))
    }

    /// The manifest of an archive, if it has one that can be read.
    pub(crate) fn manifest(&mut self, archive: &Container) -> Option<Vec<u8>> {
        self.file(archive, archive.files.iter().rfind(|file| is_manifest(archive.path(file)))?)
    }

    /// A file of an archive that can be as large as a manifest, if it can be read.
    pub(crate) fn file(&mut self, archive: &Container, file: &Entry) -> Option<Vec<u8>> {
        self.content(Some(archive.storage.as_ref()?), &file.content, Limit::MANIFEST).ok()
    }

    pub(super) fn content(
        &mut self,
        storage: Option<&Storage>,
        content: &Content,
        limit: Limit,
    ) -> Result<Vec<u8>, SourceError> {
        let (extent, storage) = match (content, content.extent().zip(storage)) {
            (Content::Memory(bytes), _) => return Ok(bytes.to_vec()),
            (Content::File(path), _) => return read_file(path, limit),
            (_, stored) => stored.ok_or(SourceError::Entry("it has no content"))?,
        };
        limit.admit(extent.size.max(extent.stored_size).into())?;
        let (is_zip, stored_size) =
            (matches!(content, Content::Zip(..)), extent.stored_size.into());
        let offset =
            if is_zip { self.data_offset(storage, extent, stored_size)? } else { extent.offset };
        let (stored, decompressor) = self.fetch(storage, offset, stored_size)?;
        if stored.len() < extent.stored_size as usize {
            return Err(SourceError::Entry("it runs past the end of the file"));
        }
        match content {
            Content::Zip(_, Compression::Deflate) => inflate(stored, extent.size, decompressor),
            Content::Zip(_, Compression::Unsupported) => Err(SourceError::Compression),
            Content::CompressedImage(resource) => image_compression::decompress(
                stored,
                extent.size as usize,
                &resource.1,
                decompressor,
            ),
            _ => Ok(stored.to_vec()),
        }
    }

    /// The storage of an entry that is not compressed, without reading it.
    pub(super) fn window(&mut self, of: &Storage, extent: Extent) -> Result<Storage, SourceError> {
        Ok(of.slice(self.data_offset(of, extent, 0)?, extent.stored_size.into()))
    }
}

/// Holds a class that is in memory already to the limit on those that are read.
pub(crate) fn admit_class(class: &[u8]) -> Result<(), Fault> {
    Limit::CLASS.admit(class.len() as u64).map_err(|error| undecided(&error))
}

/// The verdict on a class that could not be read.
pub(super) fn undecided(error: &SourceError) -> Fault {
    match error {
        SourceError::Limit { .. } => fault!(LimitExceeded, "{error}"),
        _ => fault!(UnreadableClass, "{error}"),
    }
}

fn inflate(
    stored: &[u8],
    size: u32,
    decompressor: &mut Decompressor,
) -> Result<Vec<u8>, SourceError> {
    let room = u64::from(size).min(stored.len() as u64 * BEST_DEFLATE_RATIO);
    let mut bytes = vec![0; room as usize + INFLATE_SLACK];
    if decompressor.deflate_decompress(stored, &mut bytes) != Ok(size as usize) {
        return Err(SourceError::Entry("it does not inflate to its stated size"));
    }
    bytes.truncate(size as usize);
    Ok(bytes)
}

fn read_file(path: &Path, limit: Limit) -> Result<Vec<u8>, SourceError> {
    let file = File::open(path)?;
    let size = file.metadata()?.len();
    limit.admit(size)?;
    let mut bytes = Vec::with_capacity(size as usize);
    file.take(limit.most).read_to_end(&mut bytes)?;
    Ok(bytes)
}
