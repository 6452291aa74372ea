//! Modified UTF-8, the encoding of the strings in a class file (JVMS 4.4.7).

#[cfg(feature = "alloc")]
mod text;

#[cfg(feature = "alloc")]
pub(crate) use text::push_unit;
#[cfg(feature = "alloc")]
pub use text::{Text, encode, escape, unescape};

/// The first character, and how many bytes encode it. `bytes` must not be empty.
pub(crate) fn first_char(bytes: &[u8]) -> (char, usize) {
    let Some((unit, length)) = first_unit(bytes) else { return (char::REPLACEMENT_CHARACTER, 1) };
    let next = first_unit(&bytes[length..]).map(|(unit, _)| unit);
    match char::decode_utf16([unit].into_iter().chain(next)).next() {
        Some(Ok(c)) => (c, length * c.len_utf16()),
        _ => (char::REPLACEMENT_CHARACTER, length),
    }
}

/// The first UTF-16 code unit, and how many bytes encode it.
pub(crate) fn first_unit(bytes: &[u8]) -> Option<(u16, usize)> {
    let bits = |byte: u8, mask: u8, shift: u16| u16::from(byte & mask) << shift;
    match *bytes {
        [a @ 1..0x80, ..] => Some((a.into(), 1)),
        [a @ 0xC0..0xE0, b @ 0x80..0xC0, ..] => Some((bits(a, 0x1F, 6) | bits(b, 0x3F, 0), 2)),
        [a @ 0xE0..0xF0, b @ 0x80..0xC0, c @ 0x80..0xC0, ..] => {
            Some((bits(a, 0x0F, 12) | bits(b, 0x3F, 6) | bits(c, 0x3F, 0), 3))
        }
        _ => None,
    }
}
