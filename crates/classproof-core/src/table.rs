//! Rows that grow, on the heap or in a space of fixed size.

use core::fmt::Debug;
use core::ops::DerefMut;

use arrayvec::ArrayVec;

/// A table has no more room, or may take no more.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Full;

pub(crate) trait Table<T: Copy>: DerefMut<Target = [T]> + Default + Debug {
    fn add(&mut self, row: T) -> Result<(), Full>;

    fn add_all(&mut self, rows: &[T]) -> Result<(), Full>;

    /// Drops the rows from `length` on, or adds `filler`s up to there.
    fn set_length(&mut self, length: usize, filler: T) -> Result<(), Full>;

    fn keep_first(&mut self, count: usize);
}

#[cfg(feature = "alloc")]
impl<T: Copy + Debug> Table<T> for alloc::vec::Vec<T> {
    #[inline(always)]
    fn add(&mut self, row: T) -> Result<(), Full> {
        self.push(row);
        Ok(())
    }

    #[inline(always)]
    fn add_all(&mut self, rows: &[T]) -> Result<(), Full> {
        self.extend_from_slice(rows);
        Ok(())
    }

    #[inline(always)]
    fn set_length(&mut self, length: usize, filler: T) -> Result<(), Full> {
        self.resize(length, filler);
        Ok(())
    }

    #[inline(always)]
    fn keep_first(&mut self, count: usize) {
        self.truncate(count);
    }
}

impl<T: Copy + Debug, const ROWS: usize> Table<T> for ArrayVec<T, ROWS> {
    fn add(&mut self, row: T) -> Result<(), Full> {
        self.try_push(row).map_err(|_| Full)
    }

    fn add_all(&mut self, rows: &[T]) -> Result<(), Full> {
        self.try_extend_from_slice(rows).map_err(|_| Full)
    }

    fn set_length(&mut self, length: usize, filler: T) -> Result<(), Full> {
        self.truncate(length);
        (self.len()..length).try_for_each(|_| self.add(filler))
    }

    fn keep_first(&mut self, count: usize) {
        self.truncate(count);
    }
}
