//! Tables that either grow on the heap or have a fixed capacity.

use core::fmt::Debug;
use core::ops::DerefMut;

use arrayvec::ArrayVec;

/// Where the verifier keeps its tables.
pub(crate) trait Storage: Debug + Default {
    type Table<T: Copy + Debug>: Table<T>;
    /// The table that holds the text of class names.
    type TextTable: Table<u8>;

    /// The size that the hash table of names starts with. It is a power of two.
    const NAME_SLOTS: usize;
}

/// The storage in which tables grow on the heap.
#[cfg(feature = "alloc")]
#[derive(Debug, Default)]
pub(crate) struct Heap;

#[cfg(feature = "alloc")]
impl Storage for Heap {
    type Table<T: Copy + Debug> = alloc::vec::Vec<T>;
    type TextTable = alloc::vec::Vec<u8>;

    const NAME_SLOTS: usize = 256;
}

/// The storage in which each table has room for `ROWS` rows, and class names for `TEXT` bytes.
#[derive(Debug, Default)]
pub(crate) struct Fixed<const ROWS: usize, const TEXT: usize>;

impl<const ROWS: usize, const TEXT: usize> Storage for Fixed<ROWS, TEXT> {
    type Table<T: Copy + Debug> = ArrayVec<T, ROWS>;
    type TextTable = ArrayVec<u8, TEXT>;

    const NAME_SLOTS: usize = 32;
}

/// A table has no more room, or has reached a limit.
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
