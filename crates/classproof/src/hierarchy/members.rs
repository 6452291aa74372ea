//! The members of a loaded class that other classes' verdicts depend on.

use classproof_core::classfile::{ClassFile, Flags, Member, MemberKey};
use foldhash::HashMap;

/// What restricts the subclasses of a class.
///
/// Members are kept as keys alone, which is small. A key that matches is only a suspicion, to be
/// confirmed in [`Members`].
#[derive(Debug)]
pub(super) struct Guarded {
    /// Both sorted.
    final_methods: Box<[MemberKey]>,
    protected_members: Box<[MemberKey]>,
    pub(super) permitted_subclasses: Option<Box<[Box<[u8]>]>>,
}

impl Guarded {
    pub(super) fn of(file: &ClassFile) -> Option<Box<Self>> {
        if file.flags().has(Flags::FINAL) {
            return None;
        }
        let is_final = |it: &Member<'_>| it.flags().has(Flags::FINAL) && is_virtual(it.flags());
        let is_protected = |member: &Member<'_>| member.flags().has(Flags::PROTECTED);
        let guarded = Self {
            final_methods: sorted_keys(file.methods().filter(is_final)),
            protected_members: sorted_keys(
                file.methods().chain(file.fields()).filter(is_protected),
            ),
            permitted_subclasses: file.permitted_subclasses().map(|it| it.map(Box::from).collect()),
        };
        let is_empty = guarded.final_methods.is_empty()
            && guarded.protected_members.is_empty()
            && guarded.permitted_subclasses.is_none();
        (!is_empty).then(|| Box::new(guarded))
    }

    pub(super) fn final_method_filter(&self) -> u128 {
        self.final_methods.iter().fold(0, |filter, &key| filter | filter_bit(key))
    }

    pub(super) fn may_have_final_method(&self, key: MemberKey) -> bool {
        self.final_methods.binary_search(&key).is_ok()
    }

    pub(super) fn may_have_protected_member(&self, key: MemberKey) -> bool {
        self.protected_members.binary_search(&key).is_ok()
    }
}

/// Whether a method with these flags can override, or be overridden.
pub(super) fn is_virtual(flags: Flags) -> bool {
    !flags.has(Flags::PRIVATE | Flags::STATIC)
}

pub(super) fn filter_bit(key: MemberKey) -> u128 {
    1 << (key.0 % u128::BITS)
}

fn sorted_keys<'a>(members: impl Iterator<Item = Member<'a>>) -> Box<[MemberKey]> {
    let mut keys: Box<[MemberKey]> = members.map(Member::key).collect();
    keys.sort_unstable();
    keys
}

/// The flags of every field and method of a class. Their descriptors tell the two apart.
#[derive(Debug)]
pub(super) struct Members(HashMap<Box<[u8]>, Flags>);

impl Members {
    pub(super) fn of(file: &ClassFile) -> Self {
        let members = file.fields().chain(file.methods());
        Self(members.map(|it| (spelling(it.name(), it.descriptor()), it.flags())).collect())
    }

    pub(super) fn flags(&self, name: &[u8], descriptor: &[u8]) -> Option<Flags> {
        self.0.get(&spelling(name, descriptor)).copied()
    }
}

/// No name holds a dot.
fn spelling(name: &[u8], descriptor: &[u8]) -> Box<[u8]> {
    [name, descriptor].join(&b'.').into()
}
