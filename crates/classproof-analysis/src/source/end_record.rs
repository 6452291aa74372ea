//! Finding the record that ends a zip archive (APPNOTE 4.3.16), as the JVM finds it.
//!
//! Its signature may also occur in the comment after it, or in junk after that.

use std::io;

use rawzip::ReaderAt;

const SIZE: usize = 22;
/// The JVM finds no record that starts further from the end. It is a little over the longest comment.
const REACH: u64 = 65_636;
/// The record is nearly always in the last few bytes.
const FIRST_REACH: u64 = 1024;

#[derive(Clone, Copy, Debug)]
pub(crate) struct EndRecord {
    /// The offset after its fixed fields, where its comment starts.
    pub(crate) end: u64,
    /// Whether it ends an archive inside this one, which has lost its own record.
    pub(super) is_nested: bool,
}

impl EndRecord {
    /// The last record whose comment ends the file, or that leads to a directory and an entry.
    pub(crate) fn find(file: &impl ReaderAt, length: u64) -> io::Result<Option<Self>> {
        let has = |signature: &[u8; 4], offset: u64| {
            let mut bytes = [0; 4];
            file.read_exact_at(&mut bytes, offset).is_ok() && bytes == *signature
        };
        for reach in [FIRST_REACH, REACH] {
            let start = length.saturating_sub(reach);
            let mut tail = vec![0; (length - start) as usize];
            file.read_exact_at(&mut tail, start)?;
            for at in memchr::memmem::rfind_iter(&tail, b"PK\x05\x06") {
                let Some(&[.., s0, s1, s2, s3, o0, o1, o2, o3, c0, c1]) =
                    tail[at..].first_chunk::<SIZE>()
                else {
                    continue;
                };
                let end = start + (at + SIZE) as u64;
                if end + u64::from(u16::from_le_bytes([c0, c1])) == length {
                    return Ok(Some(Self { end, is_nested: false }));
                }
                let [size, offset] = [[s0, s1, s2, s3], [o0, o1, o2, o3]].map(u32::from_le_bytes);
                if let Some(directory) = (start + at as u64).checked_sub(size.into())
                    && let Some(first_entry) = directory.checked_sub(offset.into())
                    && has(b"PK\x01\x02", directory)
                    && has(b"PK\x03\x04", first_entry)
                {
                    let is_nested = first_entry > 0 && has(b"PK\x03\x04", 0);
                    return Ok(Some(Self { end, is_nested }));
                }
            }
        }
        Ok(None)
    }
}
