//! The two ways in which `jlink --compress` stores a resource of a JDK image.
//!
//! A header names the way. `zip` is a zlib stream. `compact-cp` is a class file in which the text of
//! the constant pool has moved to the strings of the image.

use std::sync::Arc;

use libdeflater::Decompressor;

use super::SourceError;

const MAGIC: u32 = 0xCAFE_FAFA;
const HEADER_SIZE: usize = 29;
/// Where the header has the offset of the way's name among the strings.
const NAME_AT: usize = 20;
/// Deflate cannot do better, so a listing that claims more cannot make us allocate it.
pub(super) const BEST_DEFLATE_RATIO: u64 = 1032;

const UTF8: u8 = 1;
/// A `CONSTANT_Utf8` that is one of the strings.
const SHARED_STRING: u8 = 23;
/// A `CONSTANT_Utf8` that is a string with the name of a class left out after each `L`.
const SHARED_DESCRIPTOR: u8 = 25;

/// The strings of an image, each of which ends in a zero byte.
#[derive(Clone, Debug)]
pub(super) struct ImageStrings(pub(super) Arc<Vec<u8>>);

impl ImageStrings {
    /// All from an offset onwards.
    pub(super) fn starting_at(&self, offset: u64) -> &[u8] {
        &self.0[offset.min(self.0.len() as u64) as usize..]
    }

    /// The string at an offset, cut off after `longest` bytes.
    pub(super) fn get(&self, offset: u64, longest: usize) -> &[u8] {
        let rest = self.starting_at(offset);
        let rest = &rest[..rest.len().min(longest)];
        &rest[..memchr::memchr(0, rest).unwrap_or(rest.len())]
    }
}

pub(super) fn decompress(
    stored: &[u8],
    size: usize,
    strings: &ImageStrings,
    decompressor: &mut Decompressor,
) -> Result<Vec<u8>, SourceError> {
    const DAMAGED: SourceError = SourceError::Entry("it does not inflate to its stated size");
    let (header, body) = stored.split_at_checked(HEADER_SIZE).ok_or(DAMAGED)?;
    let words = header.as_chunks().0;
    let word =
        if words[0] == MAGIC.to_le_bytes() { u32::from_le_bytes } else { u32::from_be_bytes };
    let bytes = match strings.get(word(words[NAME_AT / 4]).into(), HEADER_SIZE) {
        b"zip" => {
            let mut bytes =
                vec![0; (size as u64).min(body.len() as u64 * BEST_DEFLATE_RATIO) as usize];
            let inflated = decompressor.zlib_decompress(body, &mut bytes);
            (inflated == Ok(size)).then_some(bytes)
        }
        b"compact-cp" => CompactClass { rest: body, strings }.expand(size),
        _ => return Err(SourceError::Compression),
    };
    bytes.filter(|bytes| bytes.len() == size).ok_or(DAMAGED)
}

struct CompactClass<'a> {
    rest: &'a [u8],
    strings: &'a ImageStrings,
}

impl<'a> CompactClass<'a> {
    /// Gives up if the constant pool alone grows past `size`.
    fn expand(mut self, size: usize) -> Option<Vec<u8>> {
        let mut class = self.take(10)?.to_vec();
        let mut slots = i32::from(u16::from_be_bytes(*class.last_chunk()?)) - 1;
        while slots > 0 && class.len() <= size {
            let tag = self.take(1)?[0];
            if let UTF8 | SHARED_STRING | SHARED_DESCRIPTOR = tag {
                let text = self.text(tag)?;
                class.push(UTF8);
                class.extend(u16::try_from(text.len()).ok()?.to_be_bytes());
                class.extend(text);
            } else {
                class.push(tag);
                class.extend(self.take(constant_size(tag)?)?);
            }
            slots -= if constant_size(tag) == Some(8) { 2 } else { 1 };
        }
        class.extend(self.rest);
        Some(class)
    }

    fn text(&mut self, tag: u8) -> Option<Vec<u8>> {
        if tag == UTF8 {
            let length = u16::from_be_bytes(*self.take(2)?.first_chunk()?);
            return Some(self.take(length.into())?.into());
        }
        let text = self.string()?;
        if tag == SHARED_STRING {
            return Some(text.into());
        }
        let length = self.number()?;
        let mut names = Self { rest: self.take(length as usize)?, strings: self.strings };
        let mut descriptor = Vec::new();
        for part in text.split_inclusive(|&byte| byte == b'L') {
            descriptor.extend(part);
            if part.ends_with(b"L") {
                let package = names.string()?;
                descriptor.extend(package);
                descriptor.extend(package.first().map(|_| b'/'));
                descriptor.extend(names.string()?);
            }
            u16::try_from(descriptor.len()).ok()?;
        }
        Some(descriptor)
    }

    fn string(&mut self) -> Option<&'a [u8]> {
        Some(self.strings.get(self.number()?.into(), u16::MAX.into()))
    }

    /// A big-endian number of four bytes. If its top bit is set, the next two bits give a shorter length.
    fn number(&mut self) -> Option<u32> {
        let head = self.take(1)?[0];
        let (length, high) = if head >> 7 == 1 { (head >> 5 & 3, head & 0x1F) } else { (4, head) };
        let low = self.take(length.checked_sub(1)?.into())?;
        Some(low.iter().fold(high.into(), |value, &byte| value << 8 | u32::from(byte)))
    }

    fn take(&mut self, length: usize) -> Option<&'a [u8]> {
        self.rest.split_off(..length)
    }
}

/// The bytes after the tag of any constant but a `CONSTANT_Utf8` (JVMS 4.4).
fn constant_size(tag: u8) -> Option<usize> {
    match tag {
        7 | 8 | 16 | 19 | 20 => Some(2),
        15 => Some(3),
        3 | 4 | 9..=12 | 17 | 18 => Some(4),
        5 | 6 => Some(8),
        _ => None,
    }
}

#[test]
fn a_compact_class_is_expanded_and_any_part_of_it_is_damaged() {
    let strings = ImageStrings(b"\0compact-cp\0(L;L;)V\0a/b\0C\0".to_vec().into());
    let mut header = [0; HEADER_SIZE];
    header[..4].copy_from_slice(&MAGIC.to_le_bytes());
    header[NAME_AT] = 1;
    let (start, long) = (b"\xCA\xFE\xBA\xBE\0\0\0\x34\0\x05", b"\x0512345678");
    let pool = b"\x17\0\0\0\x18\x19\xC0\x0C\xA4\xB4\xB8\xA0\xB8";
    let stored = [&header[..], start, long, pool, b"rest"].concat();
    let class = [&start[..], long, b"\x01\0\x01C\x01\0\x0D(La/b/C;LC;)V", b"rest"].concat();
    let expand =
        |stored: &[u8]| decompress(stored, class.len(), &strings, &mut Decompressor::new());
    assert_eq!(expand(&stored).unwrap(), class);
    for length in 0..stored.len() {
        assert!(matches!(expand(&stored[..length]), Err(SourceError::Entry(_))));
    }
    header[NAME_AT] = 2;
    assert!(matches!(expand(&header), Err(SourceError::Compression)));
}
