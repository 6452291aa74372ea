//! The `InnerClasses` attribute (JVMS 4.7.6).

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::pool_check::FormatChecker;
use super::{Flags, Pool, PoolIndex, Reader, Tag, column};
use crate::fault::Fault;
use crate::require;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Row {
    inner: PoolIndex,
    outer: PoolIndex,
    name: PoolIndex,
    /// The flags, without the bits that have no meaning for a class.
    flags: u16,
}

const MEANINGFUL_FLAGS: u16 = 0x763F;

impl<'a> FormatChecker<'a> {
    pub(super) fn inner_classes(&self, mut body: Reader<'a>) -> Result<(), Fault> {
        let is_lax = self.version.major < 49;
        if is_lax {
            // The rows are read without regard to the attribute's length.
            body = Reader::new(&self.pool.file()[body.offset()..]);
        }
        let table = body.table::<8>()?;
        let mut rows = Vec::with_capacity(table.len());
        for row in table {
            rows.push(self.inner_class(row)?);
        }
        if is_lax {
            return Ok(());
        }
        let has_repeat = if self.policy.notices_every_repeated_row {
            rows.sort_unstable();
            rows.windows(2).any(|pair| pair[0] == pair[1])
        } else {
            has_noticed_repeat(self.pool, &rows)
        };
        require!(!has_repeat, AttributeContent, "a row is repeated");
        body.finish()
    }

    #[inline(always)]
    fn inner_class(&self, row: &[u8; 8]) -> Result<Row, Fault> {
        let pool = self.pool;
        let [inner, outer, name] = [0, 1, 2].map(|at| PoolIndex(column(row, at)));
        let is_lax = self.policy.lax_inner_class_rows;
        if inner.non_zero().is_some() || !is_lax {
            pool.expect(inner, Tag::Class)?;
        }
        if let Some(outer) = outer.non_zero() {
            let is_array = pool.class_name(pool.expect(outer, Tag::Class)?).starts_with(b"[");
            require!(
                !is_array || is_lax,
                AttributeContent,
                "the outer class {outer} is an array type"
            );
        }
        if let Some(name) = name.non_zero() {
            pool.expect(name, Tag::Utf8)?;
        }
        require!(inner != outer, AttributeContent, "the class {inner} is its own outer class");
        let flags = Flags(column(row, 3)).check_class(self.version)?.0 & MEANINGFUL_FLAGS;
        Ok(Row { inner, outer, name, flags })
    }
}

/// Whether HotSpot refuses the table for a repeated row. HotSpot goes through the rows in order. At
/// the first whose class is listed again it looks whether the two are the same. It ignores the
/// attribute if not, or if it has met a cycle of outer classes by then.
fn has_noticed_repeat(pool: Pool<'_>, rows: &[Row]) -> bool {
    if rows.len() < 2 {
        return false;
    }
    let mut by_class: Vec<u32> =
        rows.iter().zip(0..).map(|(row, at)| u32::from(row.inner.0) << 16 | at).collect();
    by_class.sort_unstable();
    let twins = by_class.windows(2).filter(|pair| pair[0] >> 16 == pair[1] >> 16);
    let first = twins.map(|pair| [pair[0], pair[1]].map(|key| usize::from(key as u16))).min();
    first.is_some_and(|[a, b]| rows[a] == rows[b] && !leads_into_cycle(pool, rows, &rows[..=a]))
}

#[cold]
fn leads_into_cycle(pool: Pool<'_>, rows: &[Row], starts: &[Row]) -> bool {
    let outer_of = |row: &Row| row.outer.non_zero().map(|outer| pool.class_name(outer));
    // The first row of a class counts. With it goes the number of the walk that has passed it.
    let mut outers: BTreeMap<&[u8], _> =
        rows.iter().rev().map(|row| (pool.class_name(row.inner), (outer_of(row), None))).collect();
    starts.iter().enumerate().any(|(walk, row)| {
        let mut next = outer_of(row);
        while let Some((outer, passed)) = next.and_then(|class| outers.get_mut(class)) {
            match *passed {
                Some(earlier) => return earlier == walk,
                None => (next, *passed) = (*outer, Some(walk)),
            }
        }
        false
    })
}
