//! What a compiler has recorded of the source, read only when something is to be shown.

use alloc::vec::Vec;

use super::{Code, Pc, Pool, PoolIndex, Reader, column, variable_scope};

/// The rows of `LineNumberTable`, in order of offset.
#[derive(Debug)]
pub(crate) struct SourceLines(Vec<(Pc, u16)>);

impl SourceLines {
    pub(crate) fn of(code: &Code<'_>, pool: Pool<'_>) -> Self {
        let rows = tables::<4>(code, pool, b"LineNumberTable").flatten();
        let mut rows: Vec<_> =
            rows.map(|row| (Pc(column(row, 0).into()), column(row, 1))).collect();
        rows.sort_by_key(|&(start, _)| start);
        Self(rows)
    }

    pub(crate) fn line_at(&self, pc: Pc) -> Option<u16> {
        self.0[..self.0.partition_point(|&(start, _)| start <= pc)].last().map(|&(_, line)| line)
    }
}

/// The name that a local has in the source at `pc`.
pub(crate) fn variable_name<'a>(
    code: &Code<'a>,
    pool: Pool<'a>,
    local: u16,
    pc: Pc,
) -> Option<&'a [u8]> {
    let row = tables::<10>(code, pool, b"LocalVariableTable").flatten().find(|row| {
        let (start, end) = variable_scope(row);
        column(row, 4) == local && (start..end).contains(&pc)
    })?;
    Some(pool.utf8(PoolIndex(column(row, 2))))
}

fn tables<'a, const WIDTH: usize>(
    code: &Code<'a>,
    pool: Pool<'a>,
    name: &'static [u8],
) -> impl Iterator<Item = &'a [[u8; WIDTH]]> + use<'a, WIDTH> {
    let named = code.attributes().filter(move |&(index, _)| pool.utf8(index) == name);
    named.filter_map(|(_, content)| Reader::new(content).table().ok())
}
