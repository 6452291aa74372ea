//! The members that a loaded class declares, as resolution asks for them.

use std::hash::{BuildHasher, Hash};
use std::sync::LazyLock;

use classproof_core::classfile::{ClassFile, Flags, Member};
use foldhash::quality::RandomState;

/// Stands for a name and a descriptor, which would take ten times the memory. It is 64 bits of a
/// hash that each run seeds anew, so no class can be made to collide, and its order means nothing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Selector(u64);

impl Selector {
    pub(crate) fn new(name: &[u8], descriptor: &[u8]) -> Self {
        Self::digest((name, descriptor))
    }

    pub(crate) fn of(member: Member<'_>) -> Self {
        Self::new(member.name(), member.descriptor())
    }

    fn digest(value: impl Hash) -> Self {
        static SEED: LazyLock<RandomState> = LazyLock::new(RandomState::default);
        Self(SEED.hash_one(value))
    }
}

#[derive(Debug)]
pub(crate) struct Members {
    pub(crate) fields: Table,
    pub(crate) methods: Table,
    pub(crate) has_abstract_methods: bool,
    pub(crate) nest_host: Option<Box<[u8]>>,
    /// Sorted.
    nest_members: Box<[Selector]>,
}

impl Members {
    pub(super) fn of(file: &ClassFile) -> Self {
        let mut nest_members: Box<[Selector]> = file.nest_members().map(Selector::digest).collect();
        nest_members.sort_unstable();
        Self {
            fields: Table::of(file.fields()),
            methods: Table::of(file.methods()),
            has_abstract_methods: file.methods().any(|it| it.flags().has(Flags::ABSTRACT)),
            nest_host: file.nest_host().map(Box::from),
            nest_members,
        }
    }

    /// Of a field or a method. Their descriptors tell the two apart.
    pub(super) fn flags(&self, name: &[u8], descriptor: &[u8]) -> Option<Flags> {
        let table = if descriptor.starts_with(b"(") { &self.methods } else { &self.fields };
        table.get(Selector::new(name, descriptor))
    }

    pub(crate) fn lists_in_nest(&self, class: &[u8]) -> bool {
        self.nest_members.binary_search(&Selector::digest(class)).is_ok()
    }
}

#[derive(Debug)]
pub(crate) struct Table {
    /// Sorted.
    selectors: Box<[Selector]>,
    flags: Box<[Flags]>,
}

impl Table {
    fn of<'a>(members: impl Iterator<Item = Member<'a>>) -> Self {
        let mut rows: Vec<(Selector, Flags)> =
            members.map(|member| (Selector::of(member), member.flags())).collect();
        rows.sort_unstable_by_key(|&(selector, _)| selector);
        let selectors = rows.iter().map(|&(selector, _)| selector).collect();
        Self { selectors, flags: rows.iter().map(|&(_, flags)| flags).collect() }
    }

    pub(crate) fn get(&self, selector: Selector) -> Option<Flags> {
        self.selectors.binary_search(&selector).ok().map(|row| self.flags[row])
    }

    pub(crate) fn iter(&self) -> impl Iterator<Item = (Selector, Flags)> {
        self.selectors.iter().copied().zip(self.flags.iter().copied())
    }
}
