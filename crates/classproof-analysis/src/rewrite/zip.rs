//! Writing an archive again with some entries changed, and every other byte as it was.
//!
//! No zip writer can do that: they all lay out headers in their own way. So this copies the file,
//! and patches the sizes and offsets that have moved (APPNOTE 4.3).

use std::collections::BTreeMap;
use std::io::{self, Write};
use std::ops::Range;

use classproof_core::limits::NESTED_ARCHIVE_BYTES;
use libdeflater::Decompressor;
use rawzip::{CompressionMethod, ZipArchive};

use super::edits::{Edit, Replacement};
use super::signature::{is_part_of_signature, is_signature_file, without_digests};
use crate::source::{EndRecord, LONGEST_RECORD, is_manifest};

#[derive(Debug, thiserror::Error)]
pub(super) enum ZipError {
    #[error("{0}")]
    Io(#[from] io::Error),
    #[error("the archive cannot be written again: {0}")]
    Unreadable(#[from] rawzip::Error),
    #[error("the archive cannot be written again: {0}")]
    Odd(&'static str),
    #[error(
        "it is signed, and a changed class would break the signature; --strip-signature removes it"
    )]
    Signed,
    #[error("{0}: {1}")]
    Nested(String, Box<Self>),
}

const DAMAGED: ZipError = ZipError::Odd("a header is damaged");
const OVERLAPPING: ZipError = ZipError::Odd("its entries overlap");
const HAS_DESCRIPTOR: u8 = 0x08;
const LONGEST_DESCRIPTOR: usize = 24;

/// Where the fields of a header are. Sizes follow the CRC: compressed, then not.
struct HeaderOffsets {
    flags: usize,
    crc: usize,
    /// The length of the name, which that of the extra fields follows.
    lengths: usize,
    size: usize,
}

const LOCAL: HeaderOffsets = HeaderOffsets { flags: 6, crc: 14, lengths: 26, size: 30 };
const CENTRAL: HeaderOffsets = HeaderOffsets { flags: 8, crc: 16, lengths: 28, size: 46 };
const CENTRAL_OFFSET: usize = 42;

struct PlannedEntry<'a> {
    path: Vec<u8>,
    /// Where its record is in the central directory.
    record: Range<usize>,
    /// Where its local header is.
    start: usize,
    stored_size: usize,
    size: u64,
    is_deflated: bool,
    change: Change<'a>,
}

enum Change<'a> {
    None,
    Class(&'a Replacement),
    Made(Replacement),
    Removal,
}

impl Change<'_> {
    fn replacement(&self) -> Option<&Replacement> {
        match self {
            Self::Class(replacement) => Some(replacement),
            Self::Made(replacement) => Some(replacement),
            Self::None | Self::Removal => None,
        }
    }
}

/// An archive, and what is to become of each entry.
pub(super) struct Plan<'a> {
    bytes: &'a [u8],
    entries: Vec<PlannedEntry<'a>>,
    directory: Range<usize>,
    /// Where the record that ends the archive is.
    end: usize,
}

impl<'a> Plan<'a> {
    pub(super) fn new(
        bytes: &'a [u8],
        edits: &'a BTreeMap<u64, Edit>,
        strips_signature: bool,
    ) -> Result<Self, ZipError> {
        let mut plan = Self::unchanged(bytes)?;
        let is_signed = plan.entries.iter().any(|entry| is_signature_file(&entry.path));
        if is_signed && !strips_signature {
            return Err(ZipError::Signed);
        }
        for entry in &mut plan.entries {
            entry.change = match edits.get(&(entry.start as u64)) {
                Some(Edit::Class(class)) => Change::Class(class),
                Some(Edit::Archive(edits)) => {
                    let name = String::from_utf8_lossy(&entry.path).into_owned();
                    let nested = rewritten(&entry.content(bytes)?, edits, strips_signature);
                    let nested = nested.map_err(|error| ZipError::Nested(name, error.into()))?;
                    Change::Made(Replacement::new(nested, entry.is_deflated))
                }
                None if is_signed && is_manifest(&entry.path) => Change::Made(Replacement::new(
                    without_digests(&entry.content(bytes)?),
                    entry.is_deflated,
                )),
                None if is_signed && is_part_of_signature(&entry.path) => Change::Removal,
                None => Change::None,
            };
        }
        let placed = plan.entries.iter().filter(|it| edits.contains_key(&(it.start as u64)));
        if placed.count() != edits.len() {
            return Err(ZipError::Odd("its entries overlap, or it has changed since it was read"));
        }
        Ok(plan)
    }

    pub(super) fn changes_anything(&self) -> bool {
        self.entries.iter().any(|entry| !matches!(entry.change, Change::None))
    }

    fn unchanged(bytes: &'a [u8]) -> Result<Self, ZipError> {
        let length = bytes.len() as u64;
        let end = EndRecord::find(&bytes, length)?.map_or(length, |record| record.end);
        let mut buffer = vec![0; LONGEST_RECORD as usize];
        let archive = ZipArchive::with_max_search_space(u64::MAX)
            .locate_in_reader(bytes, &mut buffer, end)
            .map_err(|(_, it)| it)?;
        let start = archive.directory_offset() as usize;
        let (mut entries, mut records, mut directory) =
            (Vec::new(), archive.entries(&mut buffer), start..start);
        while let Some(record) = records.next_entry()? {
            let start = directory.end;
            let variable = (0..3).map(|at| number(bytes, start + CENTRAL.lengths + 2 * at, 2));
            directory.end += CENTRAL.size + variable.sum::<Result<u64, ZipError>>()? as usize;
            entries.push(PlannedEntry {
                path: record.file_path().as_bytes().into(),
                record: start..directory.end,
                start: usize::try_from(record.local_header_offset()).map_err(|_| DAMAGED)?,
                stored_size: usize::try_from(record.compressed_size_hint()).map_err(|_| DAMAGED)?,
                size: record.uncompressed_size_hint(),
                is_deflated: record.compression_method() == CompressionMethod::DEFLATE,
                change: Change::None,
            });
        }
        Ok(Self { bytes, entries, directory, end: archive.eocd_offset() as usize })
    }

    pub(super) fn write(&self, out: &mut dyn Write) -> Result<(), ZipError> {
        let (shifts, shift) = self.write_entries(out)?;
        let (mut removed, mut removed_bytes) = (0, 0);
        for (entry, shift) in self.entries.iter().zip(shifts) {
            let mut record = self.bytes.get(entry.record.clone()).ok_or(DAMAGED)?.to_vec();
            if let Change::Removal = entry.change {
                (removed, removed_bytes) = (removed + 1, removed_bytes + record.len() as i64);
                continue;
            }
            let [size, stored_size, offset] =
                CENTRAL.wide_fields(&record, [24, 20, CENTRAL_OFFSET])?;
            if let Some(replacement) = entry.change.replacement() {
                CENTRAL.describe(&mut record, [size, stored_size], replacement)?;
            }
            add(&mut record, offset, shift)?;
            out.write_all(&record)?;
        }
        let mut tail = self.bytes.get(self.directory.end..).ok_or(DAMAGED)?.to_vec();
        let end = self.end.checked_sub(self.directory.end).ok_or(DAMAGED)?;
        patch_tail(&mut tail, end, [-removed, -removed_bytes, shift])?;
        Ok(out.write_all(&tail)?)
    }

    /// All that comes before the directory. Gives how far each entry has moved, and the directory.
    fn write_entries(&self, out: &mut dyn Write) -> Result<(Vec<i64>, i64), ZipError> {
        let mut order: Vec<usize> = (0..self.entries.len()).collect();
        order.sort_by_key(|&number| self.entries[number].start);
        let (mut shifts, mut shift, mut copied) = (vec![0; order.len()], 0, 0);
        for (place, &number) in order.iter().enumerate() {
            let entry = &self.entries[number];
            shifts[number] = shift;
            if let Change::None = entry.change {
                continue;
            }
            let next =
                order.get(place + 1).map_or(self.directory.start, |&it| self.entries[it].start);
            let data = entry.data(self.bytes)?;
            let before =
                order[..place].last().map(|&it| self.entries[it].data(self.bytes)).transpose()?;
            if data.end > next || before.is_some_and(|before| before.end > entry.start) {
                return Err(OVERLAPPING);
            }
            out.write_all(self.bytes.get(copied..entry.start).ok_or(OVERLAPPING)?)?;
            let mut header = self.bytes[entry.start..data.start].to_vec();
            let has_descriptor = header[LOCAL.flags] & HAS_DESCRIPTOR != 0;
            copied =
                if has_descriptor { next.min(data.end + LONGEST_DESCRIPTOR) } else { data.end };
            shift -= (copied - entry.start) as i64;
            if let Some(replacement) = entry.change.replacement() {
                let sizes = LOCAL.wide_fields(&header, [22, 18])?;
                LOCAL.describe(&mut header, sizes, replacement)?;
                out.write_all(&header)?;
                out.write_all(&replacement.stored)?;
                shift += (header.len() + replacement.stored.len()) as i64;
            }
        }
        out.write_all(self.bytes.get(copied..self.directory.start).ok_or(OVERLAPPING)?)?;
        Ok((shifts, shift))
    }
}

fn rewritten(
    bytes: &[u8],
    edits: &BTreeMap<u64, Edit>,
    strips_signature: bool,
) -> Result<Vec<u8>, ZipError> {
    let mut result = Vec::with_capacity(bytes.len());
    Plan::new(bytes, edits, strips_signature)?.write(&mut result).map(|()| result)
}

impl PlannedEntry<'_> {
    fn data(&self, archive: &[u8]) -> Result<Range<usize>, ZipError> {
        let header = archive.get(self.start..).ok_or(DAMAGED)?;
        let start = self.start + LOCAL.extra_fields(header)?.end;
        let end = start.checked_add(self.stored_size).filter(|&end| end <= archive.len());
        Ok(start..end.ok_or(DAMAGED)?)
    }

    fn content(&self, archive: &[u8]) -> Result<Vec<u8>, ZipError> {
        let stored = &archive[self.data(archive)?];
        if !self.is_deflated {
            return Ok(stored.into());
        }
        let mut content = vec![0; self.size.min(NESTED_ARCHIVE_BYTES) as usize];
        let size = Decompressor::new().deflate_decompress(stored, &mut content);
        (size == Ok(content.len()))
            .then_some(content)
            .ok_or(ZipError::Odd("an entry does not inflate"))
    }
}

/// The offset and the width of a number.
type Field = (usize, usize);

impl HeaderOffsets {
    fn extra_fields(&self, header: &[u8]) -> Result<Range<usize>, ZipError> {
        let start = self.size + number(header, self.lengths, 2)? as usize;
        Ok(start..start + number(header, self.lengths + 2, 2)? as usize)
    }

    /// Where these numbers are. One that is all ones is in the zip64 extra field, in this order.
    fn wide_fields<const N: usize>(
        &self,
        header: &[u8],
        offsets: [usize; N],
    ) -> Result<[Field; N], ZipError> {
        let Range { start: mut at, end } = self.extra_fields(header)?;
        while at + 4 <= end && number(header, at, 2)? != 1 {
            at += 4 + number(header, at + 2, 2)? as usize;
        }
        let mut wide = (at + 4..end.saturating_sub(7)).step_by(8);
        let is_wide = |offset: usize| header[offset..offset + 4] == [0xFF; 4];
        Ok(offsets
            .map(|it| is_wide(it).then(|| wide.next()).flatten().map_or((it, 4), |at| (at, 8))))
    }

    /// The sizes are now known beforehand, so no descriptor follows the data.
    fn describe(
        &self,
        header: &mut [u8],
        [size, stored_size]: [Field; 2],
        entry: &Replacement,
    ) -> Result<(), ZipError> {
        header[self.flags] &= !HAS_DESCRIPTOR;
        set(header, (self.crc, 4), entry.crc.into())?;
        set(header, size, entry.size as u64)?;
        set(header, stored_size, entry.stored.len() as u64)
    }
}

/// What follows the directory, given the changes to its count, its size and its offset.
fn patch_tail(
    tail: &mut [u8],
    end: usize,
    [count, size, offset]: [i64; 3],
) -> Result<(), ZipError> {
    let mut fields = vec![
        ((end + 8, 2), count),
        ((end + 10, 2), count),
        ((end + 12, 4), size),
        ((end + 16, 4), offset),
    ];
    let locator = end.checked_sub(20).filter(|&at| tail[at..].starts_with(b"PK\x06\x07"));
    if let Some(locator) = locator.filter(|_| tail.starts_with(b"PK\x06\x06")) {
        // A field that is all ones defers to the zip64 record.
        fields.retain(|&((at, width), _)| {
            tail.get(at..at + width).is_some_and(|it| it.iter().any(|&byte| byte != 0xFF))
        });
        fields.extend([((24, 8), count), ((32, 8), count), ((40, 8), size), ((48, 8), offset)]);
        fields.push(((locator + 8, 8), offset + size));
    }
    fields.into_iter().try_for_each(|(field, change)| add(tail, field, change))
}

fn number(bytes: &[u8], at: usize, width: usize) -> Result<u64, ZipError> {
    let field = bytes.get(at..at + width).ok_or(DAMAGED)?;
    Ok(field.iter().rev().fold(0, |number, &byte| number << 8 | u64::from(byte)))
}

fn set(bytes: &mut [u8], (at, width): Field, number: u64) -> Result<(), ZipError> {
    if width == 4 && number > u32::MAX.into() {
        return Err(ZipError::Odd("it would pass 4 GiB, and is no zip64 archive"));
    }
    bytes.get_mut(at..at + width).ok_or(DAMAGED)?.copy_from_slice(&number.to_le_bytes()[..width]);
    Ok(())
}

fn add(bytes: &mut [u8], field @ (at, width): Field, change: i64) -> Result<(), ZipError> {
    set(bytes, field, number(bytes, at, width)?.wrapping_add_signed(change))
}
