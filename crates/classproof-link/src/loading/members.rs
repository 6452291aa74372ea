//! The members that a loaded class declares, as resolution asks for them.

use alloc::boxed::Box;
use alloc::vec::Vec;
use core::hash::{BuildHasher, Hash};

use classproof_core::classfile::{ClassFile, Flags, Member};
use foldhash::quality::RandomState;
use once_cell::race::OnceBox;

/// Stands for a name and a descriptor, which would take ten times the memory. It is 64 bits of a
/// hash that each run seeds anew, so no class can be made to collide, and its order means nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct NameAndType(u64);

impl NameAndType {
    pub fn new(name: &[u8], descriptor: &[u8]) -> Self {
        Self::digest((name, descriptor))
    }

    pub fn of(member: Member<'_>) -> Self {
        Self::new(member.name(), member.descriptor())
    }

    fn digest(value: impl Hash) -> Self {
        static SEED: OnceBox<RandomState> = OnceBox::new();
        Self(SEED.get_or_init(Box::default).hash_one(value))
    }
}

#[derive(Debug)]
pub(crate) struct Members {
    pub(crate) fields: MemberTable,
    pub(crate) methods: MemberTable,
    pub(crate) has_abstract_methods: bool,
    pub(crate) nest_host: Option<Box<[u8]>>,
    /// The names of the members of its nest, hashed and sorted.
    nest_members: Box<[NameAndType]>,
}

impl Members {
    pub(super) fn of(file: &ClassFile) -> Self {
        let mut nest_members: Box<[NameAndType]> =
            file.nest_members().map(NameAndType::digest).collect();
        nest_members.sort_unstable();
        Self {
            fields: MemberTable::of(file.fields()),
            methods: MemberTable::of(file.methods()),
            has_abstract_methods: file.methods().any(|it| it.flags().has(Flags::ABSTRACT)),
            nest_host: file.nest_host().map(Box::from),
            nest_members,
        }
    }

    /// The flags of a field or a method. The descriptor tells which of the two it is.
    pub(crate) fn flags(&self, name: &[u8], descriptor: &[u8]) -> Option<Flags> {
        let table = if descriptor.starts_with(b"(") { &self.methods } else { &self.fields };
        table.get(NameAndType::new(name, descriptor))
    }

    pub(crate) fn lists_in_nest(&self, class: &[u8]) -> bool {
        self.nest_members.binary_search(&NameAndType::digest(class)).is_ok()
    }
}

#[derive(Debug)]
pub(crate) struct MemberTable {
    /// The keys are sorted, and the rows are in the same order.
    keys: Box<[NameAndType]>,
    /// The flags of each member, and its number in its class.
    rows: Box<[(Flags, u16)]>,
}

impl MemberTable {
    fn of<'a>(members: impl Iterator<Item = Member<'a>>) -> Self {
        let mut rows: Vec<(NameAndType, (Flags, u16))> =
            members.map(|it| (NameAndType::of(it), (it.flags(), it.number()))).collect();
        rows.sort_unstable_by_key(|&(key, _)| key);
        let keys = rows.iter().map(|&(key, _)| key).collect();
        Self { keys, rows: rows.iter().map(|&(_, row)| row).collect() }
    }

    pub(crate) fn get(&self, key: NameAndType) -> Option<Flags> {
        self.keys.binary_search(&key).ok().map(|row| self.rows[row].0)
    }

    /// The order differs from run to run.
    pub(crate) fn iter(&self) -> impl Iterator<Item = (NameAndType, Flags)> {
        self.keys.iter().copied().zip(self.rows.iter().map(|&(flags, _)| flags))
    }

    /// Those whose flags are `wanted`, in the order of the class file.
    pub(crate) fn in_order(&self, wanted: impl Fn(Flags) -> bool) -> Vec<NameAndType> {
        let rows = self.keys.iter().zip(&self.rows).filter(|(_, (flags, _))| wanted(*flags));
        let mut rows: Vec<(u16, NameAndType)> =
            rows.map(|(&key, &(_, number))| (number, key)).collect();
        rows.sort_unstable();
        rows.into_iter().map(|(_, key)| key).collect()
    }
}
