//! The access flags that old JVMs ignore and later ones refuse (JVMS 4.1, 4.5 and 4.6).

use alloc::collections::BTreeSet;

use super::{Raising, named};
use crate::classfile::{CLASS_INITIALIZER, CONSTRUCTOR, ClassFile, Flags, Member};
use crate::fault::Fault;
use crate::hierarchy::{Hierarchy, Superclass};
use crate::markup::Markup;
use crate::reference::Interest;
use crate::{markup, require};

/// The names of the flags that may change. A bit has another meaning in each kind of declaration.
type FlagNames = &'static [(Flags, &'static str)];

const CLASS_FLAGS: FlagNames = &[
    (Flags::SUPER, "ACC_SUPER"),
    (Flags::ABSTRACT, "ACC_ABSTRACT"),
    (Flags::ANNOTATION, "ACC_ANNOTATION"),
    (Flags::ENUM, "ACC_ENUM"),
    (Flags::MODULE, "ACC_MODULE"),
];
const FIELD_FLAGS: FlagNames = &[(Flags::FINAL, "ACC_FINAL"), (Flags::ENUM, "ACC_ENUM")];
const METHOD_FLAGS: FlagNames = &[
    (Flags::PRIVATE, "ACC_PRIVATE"),
    (Flags::PROTECTED, "ACC_PROTECTED"),
    (Flags::STATIC, "ACC_STATIC"),
    (Flags::SYNCHRONIZED, "ACC_SYNCHRONIZED"),
    (Flags::BRIDGE, "ACC_BRIDGE"),
    (Flags::STRICT, "ACC_STRICT"),
];

impl<'c> Raising<'c> {
    /// Returns whether any flag has changed that counts towards a default `serialVersionUID`.
    pub(super) fn mend_flags(
        &mut self,
        methods: &[Member<'c>],
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
    ) -> Result<bool, Fault> {
        let (class, mut changes_members) = (self.class, false);
        let flags = self.class_flags(self.written_flags(class.flags_offset()));
        self.set_flags(class.flags_offset(), flags, CLASS_FLAGS, || "the class".into());

        let in_interface = class.flags().has(Flags::INTERFACE);
        let written_late =
            if self.reaches(53) { written_late(class, hierarchy)? } else { BTreeSet::new() };
        for field in class.fields() {
            let is_written_late = written_late.contains(&[field.name(), field.descriptor()]);
            require!(
                !(is_written_late && in_interface),
                CannotRaise,
                "{} is written outside <clinit>, and a field of an interface must stay final",
                named(class, field)
            );
            let forbidden = Flags::FINAL.when(is_written_late)
                | Flags::ENUM.when(in_interface && self.reaches(49));
            let flags = field.flags().without(forbidden);
            changes_members |=
                self.set_flags(field.offset(), flags, FIELD_FLAGS, || named(class, field));
        }
        for &method in methods {
            let flags = self.method_flags(method);
            let is_new =
                self.set_flags(method.offset(), flags, METHOD_FLAGS, || named(class, method));
            changes_members |= is_new && method.flags().has(Flags::ABSTRACT);
        }
        Ok(changes_members)
    }

    /// The new flags of a class, or of a row of `InnerClasses`.
    pub(super) fn class_flags(&self, flags: Flags) -> Flags {
        let flags = flags.without(Flags::MODULE.when(self.reaches(53)));
        if flags.has(Flags::INTERFACE) {
            flags.without((Flags::SUPER | Flags::ENUM).when(self.reaches(49)))
                | Flags::ABSTRACT.when(self.reaches(50))
        } else {
            flags.without(Flags::ANNOTATION.when(self.reaches(49)))
        }
    }

    fn method_flags(&self, method: Member<'_>) -> Flags {
        let flags = self.written_flags(method.offset());
        match method.name() {
            CLASS_INITIALIZER => flags | Flags::STATIC.when(self.reaches(51)),
            _ if !self.reaches(49) => flags,
            CONSTRUCTOR => flags.without(Flags::BRIDGE),
            _ if flags.has(Flags::ABSTRACT) => {
                let in_interface = self.class.flags().has(Flags::INTERFACE);
                let hidden = (Flags::PRIVATE | Flags::PROTECTED).when(in_interface);
                flags.without(Flags::SYNCHRONIZED | Flags::STRICT.when(self.to < 61) | hidden)
            }
            _ => flags,
        }
    }

    /// The flags as the file has them. The parser has kept them as the JVM takes them.
    fn written_flags(&self, offset: usize) -> Flags {
        let word = self.class.bytes()[offset..].first_chunk().copied();
        Flags(u16::from_be_bytes(word.unwrap_or_default()))
    }

    /// Returns whether the flags are new.
    fn set_flags(
        &mut self,
        offset: usize,
        flags: Flags,
        names: FlagNames,
        owner: impl Fn() -> Markup,
    ) -> bool {
        let old = self.written_flags(offset);
        for &(flag, name) in names.iter().filter(|&&(it, _)| old.has(it) != flags.has(it)) {
            let [verb, place] = if flags.has(flag) { ["adds", "to"] } else { ["drops", "from"] };
            self.changes.add(|| markup!("{verb} {name} {place} {}", owner()));
        }
        self.splice.set_word(offset, flags.0);
        flags != old
    }
}

/// The final fields that the class writes outside their initializers, by name and descriptor. From
/// version 53 on, such a write throws.
fn written_late<'c>(
    class: &'c ClassFile,
    hierarchy: &mut dyn Hierarchy<Error = Fault>,
) -> Result<BTreeSet<[&'c [u8]; 2]>, Fault> {
    let finals = class.fields().filter(|field| field.flags().has(Flags::FINAL));
    let finals: BTreeSet<_> = finals.map(|field| [field.name(), field.descriptor()]).collect();
    let mut written = BTreeSet::new();
    class.for_each_reference(|reference, method, _| {
        let field = [reference.name, reference.descriptor];
        if !reference.usage.writes() || reference.by_handle || !finals.contains(&field) {
            return Interest::Settled;
        } else if method.name() == reference.usage.initializer() {
            return Interest::Remains;
        }
        written.extend(may_have_fields_of(class, reference.class, hierarchy).then_some(field));
        Interest::Settled
    })?;
    Ok(written)
}

/// Whether `owner` is the class, or may inherit its fields.
fn may_have_fields_of(
    class: &ClassFile,
    owner: &[u8],
    hierarchy: &mut dyn Hierarchy<Error = Fault>,
) -> bool {
    if owner.starts_with(b"[") || class.flags().has(Flags::FINAL) {
        return owner == class.name();
    } else if owner == class.name() || class.flags().has(Flags::INTERFACE) {
        return true;
    }
    let Ok(Some(mut ancestor)) = hierarchy.load(owner) else { return true };
    while ancestor != hierarchy.current() {
        match hierarchy.superclass(ancestor) {
            Superclass::Loaded(superclass) => ancestor = superclass,
            Superclass::Absent(_) => return true,
            Superclass::None => return false,
        }
    }
    true
}
