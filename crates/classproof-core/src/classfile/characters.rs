//! The characters of modified UTF-8 (JVMS 4.4.7).

use super::Padded;

#[inline(always)]
pub(super) fn is_valid(text: Padded<'_>, allow_overlong: bool) -> bool {
    let plain = text.find::<4>(|lanes| lanes.bytes.simd_lt(wide::i8x16::ONE));
    text.get(plain).is_none() || is_valid_beyond_ascii(text.skip(plain).bytes(), allow_overlong)
}

#[inline(never)]
fn is_valid_beyond_ascii(mut bytes: &[u8], allow_overlong: bool) -> bool {
    while let Some(start) = bytes.iter().position(|byte| byte.cast_signed() < 1) {
        bytes = &bytes[start..];
        let Some((unit, length)) = first_unit(bytes) else { return false };
        let shortest = match unit {
            1..0x80 => 1,
            0 | 0x80..0x800 => 2,
            _ => 3,
        };
        if length != shortest && !allow_overlong {
            return false;
        }
        bytes = &bytes[length..];
    }
    true
}

/// The first character, and how many bytes spell it. `bytes` must not be empty.
pub(super) fn first_char(bytes: &[u8]) -> (char, usize) {
    let Some((unit, length)) = first_unit(bytes) else { return (char::REPLACEMENT_CHARACTER, 1) };
    let next = first_unit(&bytes[length..]).map(|(unit, _)| unit);
    match char::decode_utf16([unit].into_iter().chain(next)).next() {
        Some(Ok(c)) => (c, length * c.len_utf16()),
        _ => (char::REPLACEMENT_CHARACTER, length),
    }
}

/// The first UTF-16 code unit, and how many bytes spell it.
fn first_unit(bytes: &[u8]) -> Option<(u16, usize)> {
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
