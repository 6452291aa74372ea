//! Checks of the constants, and of the names and descriptors that refer to them (JVMS 4.4).

use alloc::vec::Vec;

use super::mutf8::Text;
use super::names::Grammar;
use super::{CLASS_INITIALIZER, CONSTRUCTOR, Pool, PoolIndex, Tag, Version, descriptor};
use crate::fault::Fault;
use crate::policy::FormatPolicy;
use crate::{fault, require};

/// What a `Utf8` constant is used as.
#[derive(Clone, Copy, Debug)]
pub(super) enum Role {
    ClassName = 1,
    FieldName = 2,
    MethodName = 4,
    FieldDescriptor = 8,
    MethodDescriptor = 16,
}

/// What has been found out about a `Utf8` constant, so that each is checked once.
#[derive(Clone, Copy, Debug, Default)]
struct Checked {
    roles: u8,
    /// Saturated, since any count above 255 is as bad as another.
    parameter_slots: u16,
}

pub(super) struct PoolChecker<'a> {
    pub(super) pool: Pool<'a>,
    pub(super) version: Version,
    policy: FormatPolicy,
    grammar: Grammar,
    checked: Vec<Checked>,
    /// How many bootstrap methods the constants need.
    pub(super) bootstrap_methods_needed: usize,
}

impl<'a> PoolChecker<'a> {
    pub(super) fn new(pool: Pool<'a>, version: Version, policy: FormatPolicy) -> Self {
        let checked = alloc::vec![Checked::default(); pool.count()];
        let grammar = Grammar::of(version);
        Self { pool, version, policy, grammar, checked, bootstrap_methods_needed: 0 }
    }

    /// Requires a `Utf8` constant that is fit for `role`.
    #[inline]
    pub(super) fn text(&mut self, index: PoolIndex, role: Role) -> Result<&'a [u8], Fault> {
        let text = self.pool.checked_utf8(index)?;
        if self.checked[index.as_usize()].roles & role as u8 == 0 {
            self.check_role(index, text, role)?;
        }
        Ok(text)
    }

    /// The slots of a method descriptor that [`Self::text`] has passed.
    pub(super) fn parameter_slots(&self, descriptor: PoolIndex) -> usize {
        self.checked[descriptor.as_usize()].parameter_slots.into()
    }

    fn check_role(&mut self, index: PoolIndex, text: &[u8], role: Role) -> Result<(), Fault> {
        let grammar = self.grammar;
        let checked = &mut self.checked[index.as_usize()];
        checked.roles |= role as u8;
        let fits = match role {
            Role::ClassName if text.starts_with(b"[") => {
                descriptor::is_field_descriptor(text, grammar)
            }
            Role::ClassName => {
                grammar.is_class_name(text)
                    && (self.policy.old_names_may_end_in_slash || !text.ends_with(b"/"))
            }
            Role::FieldName => grammar.is_field_name(text),
            Role::MethodName => grammar.is_method_name(text),
            Role::FieldDescriptor => descriptor::is_field_descriptor(text, grammar),
            Role::MethodDescriptor => descriptor::parameter_slots(text, grammar)
                .map(|slots| checked.parameter_slots = slots.try_into().unwrap_or(u16::MAX))
                .is_some(),
        };
        if fits { Ok(()) } else { Err(unfit(text, role, grammar)) }
    }

    /// Requires that `<init>` and `<clinit>` return nothing, and `<clinit>` takes nothing.
    pub(super) fn check_initializer(&self, name: &[u8], descriptor: &[u8]) -> Result<(), Fault> {
        let fits = if name == CLASS_INITIALIZER && self.version.major >= 51 {
            descriptor == b"()V"
        } else {
            !name.starts_with(b"<") || descriptor.ends_with(b"V")
        };
        let (name, descriptor) = (Text(name), Text(descriptor));
        require!(fits, IllegalDescriptor, "{name} cannot have the descriptor {descriptor}");
        Ok(())
    }

    /// Checks every constant, used or not.
    pub(super) fn check_constants(&mut self) -> Result<(), Fault> {
        for (index, tag) in self.pool.entries() {
            self.check_constant(index, tag)
                .map_err(|fault| fault.within(format_args!("constant {index} ({tag:?})")))?;
        }
        Ok(())
    }

    fn check_constant(&mut self, index: PoolIndex, tag: Tag) -> Result<(), Fault> {
        let pool = self.pool;
        match tag {
            Tag::Utf8 | Tag::Integer | Tag::Float | Tag::Long | Tag::Double => {}
            Tag::String => _ = pool.expect(pool.operand(index, 0), Tag::Utf8)?,
            Tag::Class => _ = self.text(pool.operand(index, 0), Role::ClassName)?,
            Tag::MethodType => _ = self.text(pool.operand(index, 0), Role::MethodDescriptor)?,
            Tag::NameAndType => self.check_name_and_type(index)?,
            Tag::Fieldref | Tag::Methodref | Tag::InterfaceMethodref => {
                pool.expect(pool.operand(index, 0), Tag::Class)?;
                self.check_member(index, tag)?;
            }
            Tag::Dynamic | Tag::InvokeDynamic => {
                let needed = pool.operand(index, 0).as_usize() + 1;
                self.bootstrap_methods_needed = self.bootstrap_methods_needed.max(needed);
                self.check_member(index, tag)?;
            }
            Tag::MethodHandle => self.check_method_handle(index)?,
            Tag::Module | Tag::Package => {
                return Err(fault!(ConstantTag, "only a module descriptor may have it"));
            }
        }
        Ok(())
    }

    fn check_name_and_type(&mut self, index: PoolIndex) -> Result<(), Fault> {
        let (name, descriptor) = (self.pool.operand(index, 0), self.pool.operand(index, 2));
        if !self.pool.checked_utf8(descriptor)?.starts_with(b"(") {
            self.text(name, Role::FieldName)?;
            return self.text(descriptor, Role::FieldDescriptor).map(drop);
        }
        let name = self.text(name, Role::MethodName)?;
        let descriptor = self.text(descriptor, Role::MethodDescriptor)?;
        if self.policy.checks_unused_initializer_descriptors {
            self.check_initializer(name, descriptor)?;
        }
        Ok(())
    }

    /// The name and descriptor of a reference, which may come before them in the pool.
    fn name_and_type(&self, reference: PoolIndex) -> Result<(&'a [u8], &'a [u8]), Fault> {
        let pool = self.pool;
        pool.expect(pool.operand(reference, 2), Tag::NameAndType)?;
        let member = pool.member(reference);
        Ok((pool.checked_utf8(member.name)?, pool.checked_utf8(member.descriptor)?))
    }

    fn check_member(&self, index: PoolIndex, tag: Tag) -> Result<(), Fault> {
        let (name, descriptor) = self.name_and_type(index)?;
        let is_field = matches!(tag, Tag::Fieldref | Tag::Dynamic);
        if descriptor.starts_with(b"(") == is_field {
            let role = if is_field { Role::FieldDescriptor } else { Role::MethodDescriptor };
            return Err(unfit(descriptor, role, Grammar::Unqualified));
        }
        if tag == Tag::Methodref && name.starts_with(b"<") {
            require!(name == CONSTRUCTOR, IllegalName, "no code may refer to {}", Text(name));
            self.check_initializer(name, descriptor)?;
        }
        Ok(())
    }

    fn check_method_handle(&self, index: PoolIndex) -> Result<(), Fault> {
        let (kind, member) = self.pool.method_handle(index);
        let is_interface_method = self.pool.tag(member) == Some(Tag::InterfaceMethodref);
        let expected = match kind {
            1..=4 => Tag::Fieldref,
            6 | 7 if is_interface_method && self.version.major >= 52 => Tag::InterfaceMethodref,
            5..=8 => Tag::Methodref,
            9 => Tag::InterfaceMethodref,
            _ => return Err(fault!(ConstantReference, "there is no reference kind {kind}")),
        };
        self.pool.expect(member, expected)?;
        let (name, _) = self.name_and_type(member)?;
        let fits = match kind {
            5..=7 => name != CONSTRUCTOR,
            8 => name == CONSTRUCTOR,
            _ => true,
        };
        require!(fits, IllegalName, "reference kind {kind} cannot name {}", Text(name));
        Ok(())
    }
}

#[cold]
fn unfit(text: &[u8], role: Role, grammar: Grammar) -> Fault {
    let text = Text(text);
    let hint = match grammar {
        Grammar::Identifiers => " before version 49, where names are Java identifiers",
        Grammar::Unqualified => "",
    };
    match role {
        Role::ClassName => fault!(IllegalName, "\"{text}\" is no class name{hint}"),
        Role::FieldName => fault!(IllegalName, "\"{text}\" is no field name{hint}"),
        Role::MethodName => fault!(IllegalName, "\"{text}\" is no method name{hint}"),
        Role::FieldDescriptor => fault!(IllegalDescriptor, "\"{text}\" is no field descriptor"),
        Role::MethodDescriptor => fault!(IllegalDescriptor, "\"{text}\" is no method descriptor"),
    }
}
