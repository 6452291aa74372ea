//! Checks of the constants, and of the names and descriptors that refer to them (JVMS 4.4).

use alloc::vec::Vec;

use super::attributes::Attribute;
use super::mutf8::Text;
use super::names::Grammar;
use super::pool_index::Index;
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
    /// `Some(None)` if it is the name of an attribute that the JVM does not know.
    attribute: Option<Option<Attribute>>,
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
    /// Memory for matching the local variables of one method.
    pub(super) variable_keys: Vec<(u64, bool)>,
}

impl<'a> PoolChecker<'a> {
    pub(super) fn new(pool: Pool<'a>, version: Version, policy: FormatPolicy) -> Self {
        let checked = alloc::vec![Checked::default(); pool.count()];
        let grammar = Grammar::of(version);
        Self {
            pool,
            version,
            policy,
            grammar,
            checked,
            bootstrap_methods_needed: 0,
            variable_keys: Vec::new(),
        }
    }

    /// Requires a `Utf8` constant that is fit for `role`.
    #[inline(always)]
    pub(super) fn text(&mut self, index: PoolIndex, role: Role) -> Result<&'a [u8], Fault> {
        let text = self.pool.checked_utf8(index)?;
        if self.checked[index.as_usize()].roles & role as u8 == 0 {
            self.check_role(index, role)?;
        }
        Ok(text)
    }

    /// The slots of a method descriptor that [`Self::text`] has passed.
    pub(super) fn parameter_slots(&self, descriptor: PoolIndex) -> usize {
        self.checked[descriptor.as_usize()].parameter_slots.into()
    }

    #[inline(always)]
    fn check_role(&mut self, index: PoolIndex, role: Role) -> Result<(), Fault> {
        let (text, grammar) = (self.pool.padded(index), self.grammar);
        let checked = &mut self.checked[index.as_usize()];
        checked.roles |= role as u8;
        let fits = match role {
            Role::ClassName if text.get(0) == Some(b'[') => {
                descriptor::is_field_descriptor(text, grammar)
            }
            Role::ClassName => {
                grammar.class_name_length(text) == Some(text.bytes().len())
                    && (self.policy.old_names_may_end_in_slash || !text.bytes().ends_with(b"/"))
            }
            Role::FieldName => grammar.is_field_name(text),
            Role::MethodName => grammar.is_method_name(text),
            Role::FieldDescriptor => descriptor::is_field_descriptor(text, grammar),
            Role::MethodDescriptor => descriptor::parameter_slots(text, grammar)
                .map(|slots| checked.parameter_slots = slots.try_into().unwrap_or(u16::MAX))
                .is_some(),
        };
        if fits { Ok(()) } else { Err(unfit(text.bytes(), role, grammar)) }
    }

    /// The attribute that a `Utf8` constant names, if the JVM knows it.
    #[inline(always)]
    pub(super) fn attribute_named(&mut self, index: PoolIndex) -> Result<Option<Attribute>, Fault> {
        let pool = self.pool;
        let known = &mut self.checked[pool.expect(index, Tag::Utf8)?.as_usize()].attribute;
        Ok(*known.get_or_insert_with(|| Attribute::named(pool.utf8(index))))
    }

    /// Requires that `<init>` and `<clinit>` return nothing, and `<clinit>` takes nothing.
    #[inline(always)]
    pub(super) fn check_initializer(&self, name: &[u8], descriptor: &[u8]) -> Result<(), Fault> {
        if !name.starts_with(b"<") {
            return Ok(());
        }
        let takes_nothing = name == CLASS_INITIALIZER && self.version.major >= 51;
        let fits = if takes_nothing { descriptor == b"()V" } else { descriptor.ends_with(b"V") };
        let (name, descriptor) = (Text(name), Text(descriptor));
        require!(fits, IllegalDescriptor, "{name} cannot have the descriptor {descriptor}");
        Ok(())
    }

    /// Checks every constant, used or not.
    pub(super) fn check_constants(&mut self, index: &Index) -> Result<(), Fault> {
        use Tag::{Dynamic, InvokeDynamic, MethodHandle, MethodType, Module, Package};
        self.check_kinds(index, [Tag::Class])?;
        self.check_kinds(index, [Tag::NameAndType])?;
        self.check_kinds(index, [Tag::Fieldref])?;
        self.check_kinds(index, [Tag::Methodref])?;
        self.check_kinds(index, [Tag::InterfaceMethodref])?;
        self.check_kinds(index, [Tag::String])?;
        self.check_kinds(index, [MethodHandle, MethodType, Dynamic, InvokeDynamic, Module, Package])
    }

    #[inline(always)]
    fn check_kinds<const N: usize>(&mut self, index: &Index, kinds: [Tag; N]) -> Result<(), Fault> {
        for index in index.of_kinds(kinds) {
            let tag = if N == 1 { kinds[0] } else { self.pool.tag(index).unwrap_or(kinds[0]) };
            self.check_constant(index, tag)
                .map_err(|fault| fault.within(format_args!("constant {index} ({tag:?})")))?;
        }
        Ok(())
    }

    #[inline(always)]
    fn check_constant(&mut self, index: PoolIndex, tag: Tag) -> Result<(), Fault> {
        let pool = self.pool;
        match tag {
            Tag::Utf8 | Tag::Integer | Tag::Float | Tag::Long | Tag::Double => {}
            Tag::String => _ = pool.expect(pool.first(index), Tag::Utf8)?,
            Tag::Class => _ = self.text(pool.first(index), Role::ClassName)?,
            Tag::MethodType => _ = self.text(pool.first(index), Role::MethodDescriptor)?,
            Tag::NameAndType => self.check_name_and_type(index)?,
            Tag::Fieldref | Tag::Methodref | Tag::InterfaceMethodref => {
                pool.expect(pool.first(index), Tag::Class)?;
                self.check_member(index, tag)?;
            }
            Tag::Dynamic | Tag::InvokeDynamic => {
                let needed = pool.first(index).as_usize() + 1;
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

    #[inline(always)]
    fn check_name_and_type(&mut self, index: PoolIndex) -> Result<(), Fault> {
        let (name, descriptor) = (self.pool.first(index), self.pool.second(index));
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
    #[inline(always)]
    fn name_and_type(&self, reference: PoolIndex) -> Result<(&'a [u8], &'a [u8]), Fault> {
        let pool = self.pool;
        pool.expect(pool.second(reference), Tag::NameAndType)?;
        let member = pool.member(reference);
        Ok((pool.checked_utf8(member.name)?, pool.checked_utf8(member.descriptor)?))
    }

    #[inline(always)]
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
