//! The class names that the code of one class mentions, interned.

use alloc::vec::Vec;
use core::fmt;
use core::hash::BuildHasher;

use foldhash::fast::FixedState;
use hashbrown::hash_table::{Entry, HashTable};

use crate::classfile::mutf8::Text;
use crate::limits::{CLASS_BYTES, NAMES_PER_CLASS};

/// A class name, or a set of them that stands for their nearest common superclass.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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

    /// Whether every array is one.
    pub(crate) fn is_supertype_of_arrays(self) -> bool {
        matches!(self, Self::OBJECT | Self::CLONEABLE | Self::SERIALIZABLE)
    }
}

/// No class name holds it, so a set is spelled as its sorted members with this in between.
const SET_SEPARATOR: u8 = b';';

#[derive(Clone, Copy, Debug)]
pub(crate) struct NamesFull;

#[derive(Debug, Default)]
pub(crate) struct Names {
    text: Vec<u8>,
    spans: Vec<(u32, u32)>,
    table: HashTable<Name>,
}

impl Names {
    /// Forgets all but the well-known names.
    pub(crate) fn reset(&mut self) {
        self.text.clear();
        self.spans.clear();
        self.table.clear();
        for text in WELL_KNOWN {
            let _has_room = self.intern(text);
        }
    }

    pub(crate) fn intern(&mut self, text: &[u8]) -> Result<Name, NamesFull> {
        let Self { text: all, spans, table } = self;
        let text_of = |name: &Name| slice(all, spans[name.as_usize()]);
        let hash = |text: &[u8]| FixedState::default().hash_one(text);
        match table.entry(hash(text), |name| text_of(name) == text, |name| hash(text_of(name))) {
            Entry::Occupied(entry) => Ok(*entry.get()),
            Entry::Vacant(_) if spans.len() == NAMES_PER_CLASS => Err(NamesFull),
            Entry::Vacant(_) if all.len() as u64 > CLASS_BYTES => Err(NamesFull),
            Entry::Vacant(entry) => {
                let name = *entry.insert(Name(spans.len() as u32)).get();
                spans.push((all.len() as u32, text.len() as u32));
                all.extend_from_slice(text);
                Ok(name)
            }
        }
    }

    pub(crate) fn text(&self, name: Name) -> &[u8] {
        slice(&self.text, self.spans[name.as_usize()])
    }

    pub(crate) fn is_set(&self, name: Name) -> bool {
        self.text(name).contains(&SET_SEPARATOR)
    }

    /// The set of the members of both.
    pub(crate) fn union(&mut self, a: Name, b: Name) -> Result<Name, NamesFull> {
        let mut members: Vec<&[u8]> = self.member_texts(a).chain(self.member_texts(b)).collect();
        members.sort();
        members.dedup();
        self.intern(&members.join(&SET_SEPARATOR))
    }

    pub(crate) fn members(&mut self, set: Name) -> Result<Vec<Name>, NamesFull> {
        let members: Vec<Vec<u8>> = self.member_texts(set).map(Vec::from).collect();
        members.iter().map(|member| self.intern(member)).collect()
    }

    fn member_texts(&self, name: Name) -> impl Iterator<Item = &[u8]> {
        self.text(name).split(|&byte| byte == SET_SEPARATOR)
    }

    pub(crate) fn display(&self, name: Name) -> impl fmt::Display {
        Spelled(self, name)
    }
}

fn slice(text: &[u8], (start, length): (u32, u32)) -> &[u8] {
    &text[start as usize..][..length as usize]
}

struct Spelled<'a>(&'a Names, Name);

impl fmt::Display for Spelled<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for (at, member) in self.0.member_texts(self.1).enumerate() {
            write!(f, "{}{}", if at == 0 { "" } else { " or " }, Text(member))?;
        }
        Ok(())
    }
}
