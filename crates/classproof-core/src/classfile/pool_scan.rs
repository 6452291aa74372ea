//! Finds the constants of the pool. This one pass takes much of the parser's time.

use alloc::vec::Vec;

use wide::i8x16;

use super::pool::{Constant, KINDS};
use super::scan::{WINDOW, is, marks};
use super::{Pool, PoolIndex, Reader, Tag, Version, characters};
use crate::fault::Fault;
use crate::{fault, require};

/// The constants of a pool. Their tags are also kept in an array of their own, to be searched.
#[derive(Debug)]
pub(super) struct ScannedPool {
    pub(super) constants: Vec<Constant>,
    tags: Vec<u8>,
}

/// What the scan needs to know of a tag. A table saves branching on tags, which alternate
/// unpredictably.
#[derive(Clone, Copy, Debug)]
struct TagInfo {
    tag: Option<Tag>,
    size: u8,
    indices: u8,
    /// Whether the constant's content is left in the file, to be found by its offset.
    is_in_file: bool,
    /// All ones for a `Utf8`, and zero for any other tag.
    text_mask: u32,
    /// A mask over the eight bytes after the tag, with the top bit set in each byte that is an
    /// operand.
    operand_bits: u64,
}

static TAG_INFOS: [TagInfo; 256] = {
    let mut infos = [TagInfo {
        tag: None,
        size: 0,
        indices: 0,
        is_in_file: false,
        text_mask: 0,
        operand_bits: 0,
    }; 256];
    let mut rest: &[(Tag, u8, u16)] = &KINDS;
    while let &[(tag, size, _), ref others @ ..] = rest {
        infos[tag as usize] = TagInfo {
            tag: Some(tag),
            size,
            indices: if size == 9 { 2 } else { 1 },
            is_in_file: (tag as u8) <= Tag::Double as u8,
            text_mask: if matches!(tag, Tag::Utf8) { u32::MAX } else { 0 },
            operand_bits: TOP_BITS << (8 * (9 - size)),
        };
        rest = others;
    }
    infos
};

const TOP_BITS: u64 = 0x8080_8080_8080_8080;

impl ScannedPool {
    /// Reads the pool of `file`, and moves `reader` past it.
    pub(super) fn read(
        file: &[u8],
        reader: &mut Reader<'_>,
        version: Version,
    ) -> Result<Self, Fault> {
        let count = usize::from(reader.u16()?);
        require!(count > 0, ConstantTag, "the constant pool's count is 0");
        let mut index = Self {
            constants: alloc::vec![Constant::NONE; count],
            tags: alloc::vec![0; count + WINDOW],
        };
        let start = reader.offset();
        let Walked { number, end, odd_operand_bytes } = index.walk(file, start);
        if let Some(&[byte, ..]) = file.get(end..end + 9).filter(|_| number < count) {
            return Err(fault!(ConstantTag, "constant #{number} has the unknown tag {byte}"));
        }
        let pool = reader.bytes(if number < count { usize::MAX } else { end - start })?;
        require!(number == count, ConstantTag, "the last constant needs two indices");
        index.check_versions(version)?;

        // If the operands account for every odd byte of the pool, all its text is plain ASCII.
        if count_odd_bytes(pool) != odd_operand_bytes {
            let pool = Pool::new(file, &index.constants);
            for text in index.of_kinds([Tag::Utf8]) {
                let is_valid = characters::is_valid(pool.padded(text), version.major <= 47);
                require!(is_valid, MalformedUtf8, "constant {text} is not modified UTF-8");
            }
        }
        Ok(index)
    }

    /// Records constants up to the end of the pool, an unknown tag or the end of the file.
    #[inline(never)]
    fn walk(&mut self, file: &[u8], mut at: usize) -> Walked {
        let constants = &mut self.constants[..];
        let tags = &mut self.tags[..constants.len()];
        let (mut number, mut odd_operand_bytes) = (1, 0);
        // Enough follows the pool that even its last constant has nine bytes to read.
        while number < constants.len() && at + 9 <= file.len() {
            let Some(&[byte, ref operands @ ..]) = file[at..].first_chunk::<9>() else { break };
            let (info, operands) = (&TAG_INFOS[usize::from(byte)], u64::from_be_bytes(*operands));
            if info.tag.is_none() {
                break;
            }
            let (first, second) = ((operands >> 48) as u16, (operands >> 32) as u16);
            at += usize::from(info.size);
            let second = if info.is_in_file { at as u32 } else { second.into() };
            (constants[number], tags[number]) = (Constant { tag: info.tag, first, second }, byte);
            at += (u32::from(first) & info.text_mask) as usize;
            number += usize::from(info.indices);

            let is_plain = ((operands & !TOP_BITS) + !TOP_BITS) & !operands;
            odd_operand_bytes +=
                ((!is_plain & info.operand_bits) >> 7).wrapping_mul(TOP_BITS >> 7) >> 56;
        }
        Walked { number, end: at, odd_operand_bytes }
    }

    fn check_versions(&self, version: Version) -> Result<(), Fault> {
        use Tag::{Dynamic, InvokeDynamic, MethodHandle, MethodType, Module, Package};
        if version.major >= 55 {
            return Ok(());
        }
        for index in
            self.of_kinds([MethodHandle, MethodType, Dynamic, InvokeDynamic, Module, Package])
        {
            for (tag, _, since) in &KINDS {
                require!(
                    version.major >= *since || self.constants[index.as_usize()].tag != Some(*tag),
                    ConstantTag,
                    "constant {index} is of kind {tag:?}, which needs version {since}, not {version}"
                );
            }
        }
        Ok(())
    }

    /// The indices of the constants of these kinds. A loop over one kind predicts better than one
    /// over all.
    #[inline(always)]
    pub(super) fn of_kinds<const N: usize>(
        &self,
        kinds: [Tag; N],
    ) -> impl Iterator<Item = PoolIndex> {
        let (mut next, mut found) = (0, 0);
        core::iter::from_fn(
            #[inline(always)]
            move || {
                while found == 0 {
                    let tags = self.tags.get(next..).filter(|tags| tags.len() > WINDOW)?;
                    found = marks::<4>(tags, |lanes| {
                        kinds
                            .iter()
                            .fold(i8x16::ZERO, |any, &kind| any | is(lanes.bytes, kind as u8))
                    });
                    next += WINDOW;
                }
                let index = next - WINDOW + found.trailing_zeros() as usize;
                found &= found - 1;
                Some(PoolIndex(index as u16))
            },
        )
    }
}

struct Walked {
    /// The index of the constant at which the scan stopped.
    number: usize,
    end: usize,
    odd_operand_bytes: u64,
}

/// Counts the odd bytes, which are those that are zero or beyond ASCII.
fn count_odd_bytes(bytes: &[u8]) -> u64 {
    let (vectors, rest) = bytes.as_chunks::<16>();
    let mut count = rest.iter().filter(|byte| byte.cast_signed() < 1).count() as u64;
    for run in vectors.chunks(i8::MAX as usize) {
        let is_odd =
            |bytes: &[u8; 16]| i8x16::from_array(bytes.map(u8::cast_signed)).simd_lt(i8x16::ONE);
        let counts = run.iter().fold(i8x16::ZERO, |counts, bytes| counts - is_odd(bytes));
        count +=
            counts.to_array().iter().map(|&count| u32::from(count.cast_unsigned())).sum::<u32>()
                as u64;
    }
    count
}
