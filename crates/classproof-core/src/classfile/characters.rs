//! Whether a `Utf8` constant is well formed (JVMS 4.4.7).

use super::Padded;
use crate::mutf8::first_unit;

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
