//! Reads bytes without allocating. Running out of them gives `None`, and no message.

use core::ops::Range;

use super::PoolIndex;

#[derive(Clone, Copy, Debug, Default)]
pub struct Bytes<'a>(pub &'a [u8]);

impl<'a> Bytes<'a> {
    pub fn is_empty(self) -> bool {
        self.0.is_empty()
    }

    pub fn take(&mut self, count: usize) -> Option<&'a [u8]> {
        self.0.split_off(..count)
    }

    pub fn u8(&mut self) -> Option<u8> {
        self.0.split_off_first().copied()
    }

    pub(crate) fn u16(&mut self) -> Option<u16> {
        Some(u16::from_be_bytes([self.u8()?, self.u8()?]))
    }

    pub(crate) fn u32(&mut self) -> Option<u32> {
        Some(u32::from(self.u16()?) << 16 | u32::from(self.u16()?))
    }

    pub(crate) fn index(&mut self) -> Option<PoolIndex> {
        self.u16().map(PoolIndex)
    }

    /// Reads a number of up to 28 bits. Each byte has seven, low ones first, and its top bit says
    /// that more follow.
    pub fn number(&mut self) -> Option<u32> {
        let mut number = 0;
        for shift in [0, 7, 14, 21] {
            let byte = self.u8()?;
            number |= u32::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Some(number);
            }
        }
        None
    }

    /// Reads a [number](Self::number), and then that many bytes.
    pub fn counted(&mut self) -> Option<&'a [u8]> {
        let length = self.number()?;
        self.take(length as usize)
    }

    /// Reads an attribute, and returns its name and its content.
    pub(crate) fn attribute(&mut self) -> Option<(PoolIndex, &'a [u8])> {
        let (name, length) = (self.index()?, self.u32()?);
        Some((name, self.take(length as usize)?))
    }
}

/// The sixteen-bit number in the given column of a table row.
#[inline(always)]
pub(crate) fn column<const WIDTH: usize>(row: &[u8; WIDTH], column: usize) -> u16 {
    u16::from_be_bytes([row[2 * column], row[2 * column + 1]])
}

pub(crate) struct RawAttribute<'a> {
    pub(crate) name: PoolIndex,
    pub(crate) content: &'a [u8],
    /// The attribute's range in the file, including its name and length.
    pub(crate) extent: Range<usize>,
}

/// The attributes whose count is at `offset`.
pub(crate) fn attributes_at(file: &[u8], offset: usize) -> impl Iterator<Item = RawAttribute<'_>> {
    let mut rest = Bytes(&file[offset..]);
    (0..rest.u16().unwrap_or(0)).map_while(move |_| {
        let start = file.len() - rest.0.len();
        let (name, content) = rest.attribute()?;
        Some(RawAttribute { name, content, extent: start..file.len() - rest.0.len() })
    })
}
