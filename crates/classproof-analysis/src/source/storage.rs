//! Bytes that can be read at any offset: a stretch of a file, or of memory.

use std::fs::File;
use std::io;
use std::ops::Range;
use std::path::Path;
use std::sync::Arc;

use rawzip::{FileReader, ReaderAt};

/// Holds no open file, since a class path can have more archives than a process has descriptors.
#[derive(Clone, Debug)]
pub(super) struct Storage {
    medium: Medium,
    start: u64,
    length: u64,
}

#[derive(Clone, Debug)]
enum Medium {
    File(Arc<Path>),
    Memory(Arc<Buffer>),
}

/// The bytes of an archive from `start` on, as far as they are kept.
#[derive(Debug)]
struct Buffer {
    start: u64,
    bytes: Vec<u8>,
}

impl ReaderAt for Buffer {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        offset.checked_sub(self.start).map_or(Ok(0), |offset| self.bytes.read_at(buffer, offset))
    }
}

impl Medium {
    fn is(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::File(a), Self::File(b)) => Arc::ptr_eq(a, b),
            (Self::Memory(a), Self::Memory(b)) => Arc::ptr_eq(a, b),
            _ => false,
        }
    }
}

impl Storage {
    pub(super) fn file(path: &Path, length: u64) -> Self {
        Self { medium: Medium::File(path.into()), start: 0, length }
    }

    pub(super) fn memory(bytes: Vec<u8>) -> Self {
        Self {
            length: bytes.len() as u64,
            medium: Medium::Memory(Buffer { start: 0, bytes }.into()),
            start: 0,
        }
    }

    pub(super) fn len(&self) -> u64 {
        self.length
    }

    /// Has `users` of this storage, which is in memory, keep only the stretch that they read, if that
    /// halves it. Each comes with the part of itself that it reads. Gives the number of bytes saved.
    pub(super) fn trim<'u>(&self, users: impl Iterator<Item = (&'u mut Self, Range<u64>)>) -> u64 {
        let Medium::Memory(whole) = &self.medium else { return 0 };
        let users: Vec<_> = users.filter(|(user, _)| user.medium.is(&self.medium)).collect();
        let parts = users.iter().map(|(user, part)| user.slice(part.start, part.end - part.start));
        let ranges = parts.filter(|it| it.length > 0).map(|it| it.start..it.start + it.length);
        let kept = ranges.reduce(|a, b| a.start.min(b.start)..a.end.max(b.end)).unwrap_or(0..0);
        let length = kept.end - kept.start;
        if length > self.length / 2 {
            return 0;
        }
        let bytes = whole.bytes[kept.start as usize..kept.end as usize].to_vec();
        let medium = Medium::Memory(Buffer { start: kept.start, bytes }.into());
        for (user, _) in users {
            user.length = user.length.min(kept.end.saturating_sub(user.start));
            user.medium = medium.clone();
        }
        self.length - length
    }

    /// As much of the stretch as lies inside this one.
    pub(super) fn slice(&self, start: u64, length: u64) -> Self {
        let start = start.min(self.length);
        let length = length.min(self.length - start);
        Self { medium: self.medium.clone(), start: self.start + start, length }
    }
}

/// The files that one thread has used last, most recent first.
#[derive(Debug, Default)]
pub(super) struct OpenFiles(Vec<(Arc<Path>, FileReader)>);

impl OpenFiles {
    const CAPACITY: usize = 8;

    pub(super) fn open<'a>(&'a mut self, storage: &'a Storage) -> io::Result<Opened<'a>> {
        let bytes: &dyn ReaderAt = match &storage.medium {
            Medium::Memory(bytes) => &**bytes,
            Medium::File(path) => {
                match self.0.iter().position(|(open, _)| Arc::ptr_eq(open, path)) {
                    Some(at) => self.0[..=at].rotate_right(1),
                    None => {
                        self.0.truncate(Self::CAPACITY - 1);
                        self.0.insert(0, (path.clone(), File::open(path)?.into()));
                    }
                }
                &self.0[0].1
            }
        };
        Ok(Opened { bytes, start: storage.start, length: storage.length })
    }
}

#[derive(Clone, Copy)]
pub(super) struct Opened<'a> {
    bytes: &'a dyn ReaderAt,
    start: u64,
    length: u64,
}

impl Opened<'_> {
    /// Reads `length` bytes into the start of `buffer`, or fewer if the storage ends first.
    pub(super) fn read_up_to<'b>(
        &self,
        offset: u64,
        length: u64,
        buffer: &'b mut Vec<u8>,
    ) -> io::Result<&'b [u8]> {
        let length = length.min(self.length.saturating_sub(offset));
        let length = usize::try_from(length).map_err(io::Error::other)?;
        if buffer.len() < length {
            buffer.resize(length, 0);
        }
        self.read_exact_at(&mut buffer[..length], offset)?;
        Ok(&buffer[..length])
    }
}

impl ReaderAt for Opened<'_> {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let available = self.length.saturating_sub(offset).min(buffer.len() as u64) as usize;
        self.bytes.read_at(&mut buffer[..available], self.start + offset.min(self.length))
    }
}

/// A stretch of some storage that has been read.
#[derive(Debug, Default)]
pub(super) struct Block {
    of: Option<Storage>,
    /// The buffer only ever grows, so that it is zeroed once.
    buffer: Vec<u8>,
}

impl Block {
    /// `length` bytes, or fewer if the storage ends first, if this holds them.
    pub(super) fn get(&self, storage: &Storage, offset: u64, length: u64) -> Option<&[u8]> {
        let held = self.of.as_ref().filter(|held| held.medium.is(&storage.medium))?;
        let offset = offset.min(storage.length);
        let start = (storage.start + offset).checked_sub(held.start)?;
        let end = start + length.min(storage.length - offset);
        (end <= held.length).then(|| &self.buffer[start as usize..end as usize])
    }

    pub(super) fn fill(
        &mut self,
        files: &mut OpenFiles,
        storage: &Storage,
        offset: u64,
        length: u64,
    ) -> io::Result<&[u8]> {
        self.of = None;
        let bytes = files.open(storage)?.read_up_to(offset, length, &mut self.buffer)?;
        self.of = Some(storage.slice(offset, length));
        Ok(bytes)
    }
}
