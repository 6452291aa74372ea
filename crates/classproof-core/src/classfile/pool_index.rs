//! Finding the constants of the pool, in one pass whose speed decides much of the parser's.

use alloc::vec::Vec;

use super::pool::Constant;
use super::scan::{WINDOW, is, marks};
use super::{Pool, PoolIndex, Reader, Tag, Version, mutf8};
use crate::fault::Fault;
use crate::{fault, require};

/// Each constant of a pool, with the tags once more in a row of their own, to be searched.
#[derive(Debug)]
pub(super) struct Index {
    pub(super) constants: Vec<Constant>,
    tags: Vec<u8>,
}

/// By tag: its kind, its size without the text of a `Utf8`, and the version that introduced it.
const SHAPES: [(Option<Tag>, u8, u8); 32] = {
    let mut shapes = [(None, 0, u8::MAX); 32];
    let mut rest: &[(Tag, u8, u8)] = &[
        (Tag::Utf8, 3, 0),
        (Tag::Integer, 5, 0),
        (Tag::Float, 5, 0),
        (Tag::Long, 9, 0),
        (Tag::Double, 9, 0),
        (Tag::Class, 3, 0),
        (Tag::String, 3, 0),
        (Tag::Fieldref, 5, 0),
        (Tag::Methodref, 5, 0),
        (Tag::InterfaceMethodref, 5, 0),
        (Tag::NameAndType, 5, 0),
        (Tag::MethodHandle, 4, 51),
        (Tag::MethodType, 3, 51),
        (Tag::Dynamic, 5, 55),
        (Tag::InvokeDynamic, 5, 51),
        (Tag::Module, 3, 53),
        (Tag::Package, 3, 53),
    ];
    while let [(tag, size, since), others @ ..] = rest {
        shapes[*tag as usize] = (Some(*tag), *size, *since);
        rest = others;
    }
    shapes
};

impl Index {
    /// Reads past the pool of the file that `reader` is in.
    pub(super) fn read(
        file: &[u8],
        reader: &mut Reader<'_>,
        version: Version,
    ) -> Result<Self, Fault> {
        let count = usize::from(reader.u16()?);
        require!(count > 0, ConstantTag, "the constant pool's count is 0");
        let mut constants = alloc::vec![Constant::NONE; count];
        let mut tags = alloc::vec![0; count + WINDOW];
        let major = version.major.min(u16::from(u8::MAX) - 1) as u8;
        let (mut index, mut at) = (1, reader.offset());
        while index < count {
            // Enough follows the pool that even its last constant has five bytes to read.
            let Some(&[byte, a, b, c, d]) = file.get(at..at + 5) else { break };
            let (tag, size, since) = SHAPES[usize::from(byte) % SHAPES.len()];
            if usize::from(byte) >= SHAPES.len() || major < since {
                return Err(unknown_tag(index, byte, version));
            }
            // Kinds alternate unpredictably, so nothing here branches on being text.
            let is_text = byte == Tag::Utf8 as u8;
            let (first, second) = (u16::from_be_bytes([a, b]), u16::from_be_bytes([c, d]));
            let second = core::hint::select_unpredictable(is_text, at as u32 + 3, second.into());
            (constants[index], tags[index]) = (Constant { tag, first, second }, byte);
            at += core::hint::select_unpredictable(is_text, 3 + usize::from(first), size.into());
            index += 1 + usize::from(size == 9);
        }
        reader.bytes(if index < count { usize::MAX } else { at - reader.offset() })?;
        require!(index == count, ConstantTag, "the last constant needs two indices");

        let index = Self { constants, tags };
        let pool = Pool::new(file, &index.constants);
        for text in index.of_kinds([Tag::Utf8]) {
            let is_valid = mutf8::is_valid(pool.padded(text), version.major <= 47);
            require!(is_valid, MalformedUtf8, "constant {text} is not modified UTF-8");
        }
        Ok(index)
    }

    /// The constants of some kinds. A loop over one kind predicts better than one over all.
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
                            .fold(wide::i8x16::ZERO, |any, &kind| any | is(lanes.bytes, kind as u8))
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

#[cold]
fn unknown_tag(index: usize, byte: u8, version: Version) -> Fault {
    match SHAPES.get(usize::from(byte)) {
        Some((Some(tag), _, since)) => fault!(
            ConstantTag,
            "constant #{index} is of kind {tag:?}, which needs version {since}, not {version}"
        ),
        _ => fault!(ConstantTag, "constant #{index} has the unknown tag {byte}"),
    }
}
