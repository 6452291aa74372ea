//! The tables of a class file (JVMS 4), such as those of fields, attributes and handlers.

use crate::bytes::{Put, Width};
use crate::error::Result;
use crate::statement::Statement;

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
