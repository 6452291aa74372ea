//! The class names that the code of one class mentions, interned.

use crate::classfile::fingerprint;
use crate::limits::{CLASS_BYTES, COLLISIONS_PER_CLASS, NAMES_PER_CLASS};
use crate::storage::{Full, Storage, Table};

/// A class name, or a set of them that stands for their nearest common superclass.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Name(pub(super) u32);

macro_rules! well_known {
    ($($name:ident = $number:literal $text:literal,)*) => {
        impl Name {
            $(pub(crate) const $name: Self = Self($number);)*
        }

        const WELL_KNOWN: &[&[u8]] = &[$($text),*];
    };
}

well_known! {
    OBJECT = 0 b"java/lang/Object",
    CLONEABLE = 1 b"java/lang/Cloneable",
    SERIALIZABLE = 2 b"java/io/Serializable",
    THROWABLE = 3 b"java/lang/Throwable",
    STRING = 4 b"java/lang/String",
    CLASS = 5 b"java/lang/Class",
    METHOD_TYPE = 6 b"java/lang/invoke/MethodType",
    METHOD_HANDLE = 7 b"java/lang/invoke/MethodHandle",
}

impl Name {
    pub(crate) fn as_usize(self) -> usize {
        self.0 as usize
    }

    /// Whether every array is assignable to this class.
    pub(crate) fn is_supertype_of_arrays(self) -> bool {
        matches!(self, Self::OBJECT | Self::CLONEABLE | Self::SERIALIZABLE)
    }
}

/// A set is written as its sorted members with this byte between them. No class name contains it.
pub(super) const SET_SEPARATOR: u8 = b';';

#[derive(Debug, Default)]
pub(crate) struct Names<S: Storage> {
    text: S::TextTable,
    spans: S::Table<NameSpan>,
    /// A hash table with open addressing, at most half full. An entry is one more than a name's
    /// number, or zero.
    table: S::Table<u32>,
    /// The probes wasted so far. They are limited, since names can be chosen to collide.
    collisions: u64,
    pub(super) has_sets: bool,
}

#[derive(Clone, Copy, Debug)]
struct NameSpan {
    fingerprint: u32,
    start: u32,
    end: u32,
}

impl<S: Storage> Names<S> {
    /// Forgets all but the well-known names.
    pub(crate) fn reset(&mut self) -> Result<(), Full> {
        (self.collisions, self.has_sets) = (0, false);
        self.spans.keep_first(WELL_KNOWN.len());
        self.text.keep_first(self.spans.last().map_or(0, |span| span.end as usize));
        self.rebuild_table(S::NAME_SLOTS)?;
        WELL_KNOWN[self.spans.len()..].iter().try_for_each(|text| self.intern(text).map(drop))
    }

    /// The number of a name. It fails if the names are too many or too long, or collide too often.
    #[inline]
    pub(crate) fn intern(&mut self, text: &[u8]) -> Result<Name, Full> {
        let fingerprint = fingerprint(text);
        let mut slot = fingerprint as usize;
        loop {
            slot &= self.table.len() - 1;
            let Some(number) = self.table[slot].checked_sub(1) else {
                return self.add(text, fingerprint, slot);
            };
            let span = self.spans[number as usize];
            if span.fingerprint == fingerprint
                && self.text[span.start as usize..span.end as usize] == *text
            {
                return Ok(Name(number));
            }
            (slot, self.collisions) = (slot + 1, self.collisions + 1);
            if self.collisions > COLLISIONS_PER_CLASS {
                return Err(Full);
            }
        }
    }

    #[inline(never)]
    fn add(&mut self, text: &[u8], fingerprint: u32, slot: usize) -> Result<Name, Full> {
        let (number, start) = (self.spans.len(), self.text.len());
        if number == NAMES_PER_CLASS || start as u64 > CLASS_BYTES {
            return Err(Full);
        }
        self.text.add_all(text)?;
        self.spans.add(NameSpan {
            fingerprint,
            start: start as u32,
            end: self.text.len() as u32,
        })?;
        self.table[slot] = number as u32 + 1;
        if 2 * self.spans.len() > self.table.len() {
            self.rebuild_table(4 * self.table.len())?;
        }
        Ok(Name(number as u32))
    }

    fn rebuild_table(&mut self, size: usize) -> Result<(), Full> {
        self.table.keep_first(0);
        self.table.set_length(size, 0)?;
        for (span, entry) in self.spans.iter().zip(1..) {
            let mut slot = span.fingerprint as usize & (size - 1);
            while self.table[slot] != 0 {
                slot = (slot + 1) & (size - 1);
            }
            self.table[slot] = entry;
        }
        Ok(())
    }

    pub(crate) fn text(&self, name: Name) -> &[u8] {
        let span = self.spans[name.as_usize()];
        &self.text[span.start as usize..span.end as usize]
    }

    pub(crate) fn is_set(&self, name: Name) -> bool {
        self.has_sets && self.text(name).contains(&SET_SEPARATOR)
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::storage::Heap;

    /// How many of the first 30,000 names that `is_chosen` one class may mention.
    fn names_admitted(is_chosen: impl Fn(&[u8]) -> bool) -> usize {
        let mut names = Names::<Heap>::default();
        names.reset().unwrap();
        let texts = (0u32..).map(|number| alloc::format!("C{number}").into_bytes());
        let chosen = texts.filter(|text| is_chosen(text)).take(30_000);
        chosen.take_while(|text| names.intern(text).is_ok()).count()
    }

    #[test]
    fn only_names_that_are_made_to_collide_reach_the_limit() {
        assert_eq!(names_admitted(|_| true), 30_000);
        // n names that want the same few slots cost about n² / 2 collisions.
        let admitted = names_admitted(|text| fingerprint(text) & 0xFF00 == 0);
        assert!((20_000..25_000).contains(&admitted), "{admitted}");
    }
}
