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

/// The stretches of an archive that are kept, each with its offset, in order.
#[derive(Debug)]
struct Buffer(Vec<(u64, Vec<u8>)>);

impl ReaderAt for Buffer {
    fn read_at(&self, buffer: &mut [u8], offset: u64) -> io::Result<usize> {
        let before = &self.0[..self.0.partition_point(|(start, _)| *start <= offset)];
        before.last().map_or(Ok(0), |(start, bytes)| bytes.read_at(buffer, offset - start))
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
            medium: Medium::Memory(Buffer(vec![(0, bytes)]).into()),
            start: 0,
        }
    }

    pub(super) fn len(&self) -> u64 {
        self.length
    }

    /// Has `users` of this storage, which is whole and in memory, keep only the stretches that they read,
    /// if that halves it. Each comes with the parts of itself that it reads. Gives the number of bytes saved.
    pub(super) fn trim<'u>(
        &self,
        users: impl Iterator<Item = (&'u mut Self, Vec<Range<u64>>)>,
    ) -> u64 {
        let Medium::Memory(buffer) = &self.medium else { return 0 };
        let [(0, whole)] = &buffer.0[..] else { return 0 };
        let users: Vec<_> = users.filter(|(user, _)| user.medium.is(&self.medium)).collect();
        let parts = users.iter().flat_map(|(user, parts)| parts.iter().map(|it| user.locate(it)));
        let kept = merged(parts.filter(|it| !it.is_empty()).collect());
        let length: u64 = kept.iter().map(|it| it.end - it.start).sum();
        if length > self.length / 2 {
            return 0;
        }
        let end = kept.last().map_or(0, |it| it.end);
        let copy = |it: Range<u64>| (it.start, whole[it.start as usize..it.end as usize].to_vec());
        let medium = Medium::Memory(Buffer(kept.into_iter().map(copy).collect()).into());
        for (user, _) in users {
            user.length = user.length.min(end.saturating_sub(user.start));
            user.medium = medium.clone();
        }
        self.length - length
    }

    /// Where a part of this storage is in its medium.
    fn locate(&self, part: &Range<u64>) -> Range<u64> {
        self.start + part.start.min(self.length)..self.start + part.end.min(self.length)
    }

    /// As much of the stretch as lies inside this one.
    pub(super) fn slice(&self, start: u64, length: u64) -> Self {
        let start = start.min(self.length);
        let length = length.min(self.length - start);
        Self { medium: self.medium.clone(), start: self.start + start, length }
    }
}

/// The same offsets as ranges that are apart and in order.
fn merged(mut ranges: Vec<Range<u64>>) -> Vec<Range<u64>> {
    ranges.sort_by_key(|it| it.start);
    ranges.dedup_by(|next, last| {
        let touches = next.start <= last.end;
        if touches {
            last.end = last.end.max(next.end);
        }
        touches
    });
    ranges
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

#[test]
fn trimming_keeps_both_ends_and_drops_the_middle() {
    let whole = Storage::memory((0..100).collect());
    let mut user = whole.slice(10, 90);
    assert_eq!(whole.trim([(&mut user, vec![85..200, 0..4, 2..6])].into_iter()), 89);
    let read = |offset| {
        let mut files = OpenFiles::default();
        files.open(&user)?.read_up_to(offset, 3, &mut Vec::new()).map(<[u8]>::to_vec)
    };
    assert_eq!(read(3).unwrap(), [13, 14, 15]);
    assert_eq!(read(88).unwrap(), [98, 99]);
    assert!(read(50).is_err());
}
