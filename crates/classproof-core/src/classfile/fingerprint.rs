//! A quick hash of names and descriptors.

/// Hashes the length and the last sixteen bytes, which is where names differ. Strings can be made
/// to collide, so whoever uses it must bound what that costs.
#[inline(always)]
pub(crate) fn fingerprint(text: &[u8]) -> u32 {
    let (a, b) = if let Some(last) = text.last_chunk::<16>() {
        let last = u128::from_le_bytes(*last);
        (last as u64, (last >> 64) as u64)
    } else if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
        (u64::from_le_bytes(*first), u64::from_le_bytes(*last))
    } else if let (Some(first), Some(last)) = (text.first_chunk(), text.last_chunk()) {
        (u32::from_le_bytes(*first).into(), u32::from_le_bytes(*last).into())
    } else {
        (text.iter().fold(0, |all, &byte| all << 8 | u64::from(byte)), 0)
    };
    // The constants are digits of pi.
    let a = a.wrapping_add(text.len() as u64) ^ 0x243F_6A88_85A3_08D3;
    let product = u128::from(a) * u128::from(b ^ 0x1319_8A2E_0370_7344);
    ((product ^ product >> 64) as u64 >> 24) as u32
}
