//! A cursor over big-endian bytes that knows its offset in the whole file.

use super::PoolIndex;
use crate::fault::Fault;
use crate::{fault, require};

#[derive(Clone, Debug)]
pub(crate) struct Reader<'a> {
    rest: &'a [u8],
    /// The file offset at which `rest` ends.
    end: usize,
    in_attribute: bool,
}

impl<'a> Reader<'a> {
    pub(crate) fn new(bytes: &'a [u8]) -> Self {
        Self { rest: bytes, end: bytes.len(), in_attribute: false }
    }

    pub(crate) fn offset(&self) -> usize {
        self.end - self.rest.len()
    }

    pub(crate) fn rest(&self) -> &'a [u8] {
        self.rest
    }

    #[inline(always)]
    pub(crate) fn bytes(&mut self, count: usize) -> Result<&'a [u8], Fault> {
        let Some((taken, rest)) = self.rest.split_at_checked(count) else {
            return Err(ran_out(self.end, self.in_attribute));
        };
        self.rest = rest;
        Ok(taken)
    }

    #[inline(always)]
    pub(crate) fn array<const N: usize>(&mut self) -> Result<[u8; N], Fault> {
        let Some((taken, rest)) = self.rest.split_first_chunk() else {
            return Err(ran_out(self.end, self.in_attribute));
        };
        self.rest = rest;
        Ok(*taken)
    }

    #[inline(always)]
    pub(crate) fn u8(&mut self) -> Result<u8, Fault> {
        self.array().map(u8::from_be_bytes)
    }

    #[inline(always)]
    pub(crate) fn u16(&mut self) -> Result<u16, Fault> {
        self.array().map(u16::from_be_bytes)
    }

    #[inline(always)]
    pub(crate) fn u32(&mut self) -> Result<u32, Fault> {
        self.array().map(u32::from_be_bytes)
    }

    #[inline(always)]
    pub(crate) fn index(&mut self) -> Result<PoolIndex, Fault> {
        self.u16().map(PoolIndex)
    }

    /// Reads a pool index for which zero stands for none.
    pub(crate) fn optional_index(&mut self) -> Result<Option<PoolIndex>, Fault> {
        self.index().map(PoolIndex::non_zero)
    }

    /// Reads a count, and then that many rows of `WIDTH` bytes.
    #[inline(always)]
    pub(crate) fn table<const WIDTH: usize>(&mut self) -> Result<&'a [[u8; WIDTH]], Fault> {
        let count = usize::from(self.u16()?);
        Ok(self.bytes(count * WIDTH)?.as_chunks().0)
    }

    /// Takes the next `length` bytes as the body of an attribute, and returns a reader for them.
    #[inline(always)]
    pub(crate) fn body(&mut self, length: u32) -> Result<Self, Fault> {
        let rest = self.bytes(length as usize)?;
        Ok(Self { rest, end: self.offset(), in_attribute: true })
    }

    /// Requires that an attribute body has been read to its end.
    #[inline(always)]
    pub(crate) fn finish(&self) -> Result<(), Fault> {
        let spare = self.rest.len();
        require!(spare == 0, AttributeLength, "its length is {spare} more than its content");
        Ok(())
    }
}

#[cold]
fn ran_out(end: usize, in_attribute: bool) -> Fault {
    if in_attribute {
        fault!(AttributeLength, "its content runs past its end at byte {end}")
    } else {
        fault!(TruncatedClass, "the file ends early, after {end} bytes")
    }
}
