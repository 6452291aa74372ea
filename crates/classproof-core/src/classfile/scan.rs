//! Searching short strings 64 bytes at a time, so that their length costs no branch.
//!
//! A string is searched where it lies in the file, and the bytes after it are read and ignored.

use wide::i8x16;

pub(super) const WINDOW: usize = 64;

/// A string, and whatever follows it in its buffer.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Padded<'a> {
    with_tail: &'a [u8],
    length: usize,
}

/// Sixteen bytes, and the sixteen that start one later.
#[derive(Clone, Copy)]
pub(super) struct Lanes {
    pub(super) bytes: i8x16,
    pub(super) next: i8x16,
}

/// Marks the lanes that hold `byte`.
#[inline(always)]
pub(super) fn is(lanes: i8x16, byte: u8) -> i8x16 {
    lanes.simd_eq(i8x16::splat(byte.cast_signed()))
}

impl<'a> Padded<'a> {
    /// The first `length` bytes of `with_tail`.
    #[inline(always)]
    pub(crate) fn new(with_tail: &'a [u8], length: usize) -> Self {
        Self { with_tail, length }
    }

    #[inline(always)]
    pub(crate) fn bytes(self) -> &'a [u8] {
        &self.with_tail[..self.length]
    }

    /// The first `count` bytes of the string, which must be at least that long.
    #[inline(always)]
    pub(super) fn first(self, count: usize) -> Self {
        Self { length: count, ..self }
    }

    /// The string without its first `count` bytes. It must be at least that long.
    #[inline(always)]
    pub(crate) fn skip(self, count: usize) -> Self {
        Self { with_tail: &self.with_tail[count..], length: self.length - count }
    }

    #[inline(always)]
    pub(crate) fn get(self, at: usize) -> Option<u8> {
        (at < self.length).then(|| self.with_tail[at])
    }

    /// The position of the first byte that `select` marks, or else the length. The string is
    /// searched `16 * VECTORS` bytes at a time.
    #[inline(always)]
    pub(super) fn find<const VECTORS: usize>(self, select: impl Fn(Lanes) -> i8x16) -> usize {
        let mut at = 0;
        loop {
            let marks = marks::<VECTORS>(&self.with_tail[at..], &select);
            let found = at + marks.trailing_zeros() as usize;
            at += 16 * VECTORS;
            if (marks != 0) | (at >= self.length) {
                return found.min(self.length);
            }
        }
    }

    #[inline(always)]
    pub(super) fn has<const VECTORS: usize>(self, select: impl Fn(Lanes) -> i8x16) -> bool {
        self.find::<VECTORS>(select) < self.length
    }
}

/// One bit for each of the first `16 * VECTORS` bytes. Those past the end count as zero bytes.
#[inline(always)]
pub(super) fn marks<const VECTORS: usize>(bytes: &[u8], select: impl Fn(Lanes) -> i8x16) -> u64 {
    let copy;
    let window = match bytes.first_chunk() {
        Some(window) => window,
        None => {
            copy = zero_extended(bytes);
            &copy
        }
    };
    let load =
        |at: usize| i8x16::from_array(core::array::from_fn(|lane| window[at + lane].cast_signed()));
    let mut marks = 0;
    for at in (0..VECTORS).map(|vector| 16 * vector) {
        marks |=
            u64::from(select(Lanes { bytes: load(at), next: load(at + 1) }).to_bitmask()) << at;
    }
    marks
}

#[cold]
fn zero_extended(bytes: &[u8]) -> [u8; WINDOW + 1] {
    let mut window = [0; WINDOW + 1];
    window[..bytes.len()].copy_from_slice(bytes);
    window
}
