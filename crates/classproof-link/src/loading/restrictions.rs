//! The members of a loaded class that the verification of other classes depends on.

use alloc::boxed::Box;

use classproof_core::classfile::{ClassFile, Flags, Member, MemberKey};

/// What restricts the subclasses of a class: its final methods, its protected members and its list
/// of permitted subclasses.
///
/// Members are kept as keys alone, which is small. A key that matches is only a suspicion, to be
/// confirmed in [`super::members::Members`].
#[derive(Debug)]
pub(crate) struct Restrictions {
    /// Both lists are sorted.
    final_methods: Box<[MemberKey]>,
    protected_members: Box<[MemberKey]>,
    pub(super) permitted_subclasses: Option<Box<[Box<[u8]>]>>,
}

impl Restrictions {
    pub(super) fn of(file: &ClassFile) -> Option<Box<Self>> {
        if file.flags().has(Flags::FINAL) {
            return None;
        }
        let is_final = |it: &Member<'_>| it.flags().has(Flags::FINAL) && is_virtual(it.flags());
        let is_protected = |member: &Member<'_>| member.flags().has(Flags::PROTECTED);
        let may_be_protected =
            |it: &Member<'_>| it.flags().has(Flags::PROTECTED | Flags::READ_PROTECTED);
        let restrictions = Self {
            final_methods: sorted_keys(file.methods().filter(is_final)),
            protected_members: sorted_keys(
                file.methods().filter(is_protected).chain(file.fields().filter(may_be_protected)),
            ),
            permitted_subclasses: file.permitted_subclasses().map(|it| it.map(Box::from).collect()),
        };
        let is_empty = restrictions.final_methods.is_empty()
            && restrictions.protected_members.is_empty()
            && restrictions.permitted_subclasses.is_none();
        (!is_empty).then(|| Box::new(restrictions))
    }

    pub(super) fn final_method_filter(&self) -> u128 {
        self.final_methods.iter().fold(0, |filter, &key| filter | filter_bit(key))
    }

    pub(super) fn may_have_final_method(&self, key: MemberKey) -> bool {
        self.final_methods.binary_search(&key).is_ok()
    }

    pub(crate) fn may_have_protected_member(&self, key: MemberKey) -> bool {
        self.protected_members.binary_search(&key).is_ok()
    }
}

/// Whether a method with these flags can override, or be overridden.
pub(crate) fn is_virtual(flags: Flags) -> bool {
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
