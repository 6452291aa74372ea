//! Big-endian output.

use crate::error::Result;
use crate::statement::Statement;

/// The size of a number in a class file.
#[derive(Clone, Copy)]
pub(crate) enum Width {
    U1 = 1,
    U2 = 2,
    U4 = 4,
}

impl Width {
    /// Whether `value` fits, read as either signed or unsigned.
    pub(crate) fn holds(self, value: i64) -> bool {
        self.holds_signed(value) || value >> self.bits() == 0
    }

    pub(crate) fn holds_signed(self, value: i64) -> bool {
        matches!(value >> (self.bits() - 1), 0 | -1)
    }

    /// Overwrites the start of `place` with the low bytes of `value`.
    pub(crate) fn store(self, value: i64, place: &mut [u8]) {
        let size = self as usize;
        place[..size].copy_from_slice(&value.to_be_bytes()[8 - size..]);
    }

    fn bits(self) -> u32 {
        8 * self as u32
    }
}

pub(crate) trait Put {
    /// Appends the low bytes of `value`.
    fn put(&mut self, width: Width, value: i64);

    fn put_u2(&mut self, value: u16) {
        self.put(Width::U2, value.into());
    }

    /// Appends a `u4` length and then `contents`.
    fn put_sized(&mut self, contents: &[u8]);
}

impl Put for Vec<u8> {
    fn put(&mut self, width: Width, value: i64) {
        self.extend_from_slice(&value.to_be_bytes()[8 - width as usize..]);
    }

    fn put_sized(&mut self, contents: &[u8]) {
        self.put(Width::U4, contents.len() as i64);
        self.extend_from_slice(contents);
    }
}

/// Rows that a `u2` count precedes.
#[derive(Default)]
pub(crate) struct Table {
    count: u16,
    rows: Vec<u8>,
}

impl Table {
    /// Counts one more row, which `cause` asked for, and returns the place to append it to.
    pub(crate) fn new_row(&mut self, cause: &Statement) -> Result<&mut Vec<u8>> {
        self.count = self.count.checked_add(1).ok_or_else(|| cause.error("too many rows"))?;
        Ok(&mut self.rows)
    }

    pub(crate) fn len(&self) -> u16 {
        self.count
    }

    pub(crate) fn rows(&self) -> &[u8] {
        &self.rows
    }

    pub(crate) fn write(&self, out: &mut Vec<u8>) {
        out.put_u2(self.count);
        out.extend_from_slice(&self.rows);
    }

    /// Writes an attribute that holds just this table.
    pub(crate) fn write_as_attribute(&self, name: u16, out: &mut Vec<u8>) {
        out.put_u2(name);
        out.put(Width::U4, self.rows.len() as i64 + 2);
        self.write(out);
    }
}
