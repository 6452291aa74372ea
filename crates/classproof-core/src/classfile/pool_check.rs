//! Checks of the constants, and of the names and descriptors that refer to them (JVMS 4.4).

use alloc::vec::Vec;

use super::attributes::AttributeKind;
use super::names::Grammar;
use super::pool_scan::ScannedPool;
use super::{
    CLASS_INITIALIZER, CONSTRUCTOR, MemberRef, Padded, Pool, PoolIndex, Tag, Version, descriptor,
};
use crate::fault::Fault;
use crate::mutf8::Text;
use crate::policy::FormatPolicy;
use crate::{fault, require};

/// What a `Utf8` constant is used as.
#[derive(Clone, Copy, Debug)]
pub(super) enum Utf8Role {
    ClassName = 1,
    FieldName = 2,
    MethodName = 4,
    FieldDescriptor = 8,
    MethodDescriptor = 16,
}

/// What has been found out about a constant, so that each is checked once.
#[derive(Clone, Copy, Debug, Default)]
struct ConstantFacts {
    /// A bit for each [`Utf8Role`] that the constant fits, and [`IS_INITIALIZER`],
    /// [`OF_METHOD`] and [`HAS_ILLEGAL_NAME`].
    bits: u8,
    /// `Some(None)` if it is the name of an attribute that the JVM does not know.
    attribute: Option<Option<AttributeKind>>,
    /// The slots that a descriptor's field type or parameters take, saturated at `u16::MAX`.
    slots: u16,
}

/// Set for a method name or a `NameAndType` that is `<init>` or `<clinit>`.
const IS_INITIALIZER: u8 = 32;
/// Set for a `NameAndType` that has a method descriptor.
const OF_METHOD: u8 = 64;
/// Set for a `NameAndType` whose name is illegal, where that matters only once it is used.
const HAS_ILLEGAL_NAME: u8 = 128;

pub(super) struct FormatChecker<'a> {
    pub(super) pool: Pool<'a>,
    pub(super) version: Version,
    pub(super) policy: FormatPolicy,
    grammar: Grammar,
    checked: Vec<ConstantFacts>,
    /// How many bootstrap methods the constants need.
    pub(super) bootstrap_methods_needed: usize,
    /// Memory for matching the local variables of one method.
    pub(super) plain_variables: Vec<u64>,
    pub(super) generic_variables: Vec<u64>,
}

impl<'a> FormatChecker<'a> {
    pub(super) fn new(pool: Pool<'a>, version: Version, policy: FormatPolicy) -> Self {
        let checked = alloc::vec![ConstantFacts::default(); pool.count()];
        let grammar = match Grammar::of(version) {
            Grammar::Unqualified if policy.names_may_have_empty_parts => Grammar::EmptyParts,
            grammar => grammar,
        };
        Self {
            pool,
            version,
            policy,
            grammar,
            checked,
            bootstrap_methods_needed: 0,
            plain_variables: Vec::new(),
            generic_variables: Vec::new(),
        }
    }

    /// Requires a `Utf8` constant that is fit for `role`.
    #[inline(always)]
    pub(super) fn require(&mut self, index: PoolIndex, role: Utf8Role) -> Result<(), Fault> {
        match self.checked.get(index.as_usize()) {
            Some(checked) if checked.bits & role as u8 != 0 => Ok(()),
            _ => match role {
                Utf8Role::ClassName => self.check_role(index, role, Self::is_class_or_array_name),
                Utf8Role::FieldName => self.check_role(index, role, Self::is_field_name),
                Utf8Role::MethodName => self.check_role(index, role, Self::is_method_name),
                Utf8Role::FieldDescriptor => {
                    self.check_role(index, role, Self::is_field_descriptor)
                }
                Utf8Role::MethodDescriptor => {
                    self.check_role(index, role, Self::is_method_descriptor)
                }
            },
        }
    }

    /// The slots that the field type or the parameters of a checked descriptor take.
    #[inline(always)]
    pub(super) fn slots(&self, descriptor: PoolIndex) -> u16 {
        self.checked[descriptor.as_usize()].slots
    }

    /// Whether a checked method name is `<init>` or `<clinit>`.
    #[inline(always)]
    pub(super) fn is_initializer(&self, name: PoolIndex) -> bool {
        self.checked[name.as_usize()].bits & IS_INITIALIZER != 0
    }

    #[inline(never)]
    fn check_role(
        &mut self,
        index: PoolIndex,
        role: Utf8Role,
        fits: impl Fn(&Self, Padded<'_>, &mut ConstantFacts) -> bool,
    ) -> Result<(), Fault> {
        let text = self.pool.padded(self.pool.expect(index, Tag::Utf8)?);
        let mut checked = self.checked[index.as_usize()];
        if !fits(self, text, &mut checked) {
            return Err(unfit(text.bytes(), role, self.grammar));
        }
        checked.bits |= role as u8;
        self.checked[index.as_usize()] = checked;
        Ok(())
    }

    #[inline(always)]
    fn is_class_or_array_name(&self, text: Padded<'_>, checked: &mut ConstantFacts) -> bool {
        match text.get(0) {
            None => false,
            Some(b'[') => self.is_field_descriptor(text, checked),
            Some(_) => {
                self.grammar.class_name_length(text) == Some(text.bytes().len())
                    && (self.policy.names_may_end_in_slash || !text.bytes().ends_with(b"/"))
            }
        }
    }

    #[inline(always)]
    fn is_field_name(&self, text: Padded<'_>, _: &mut ConstantFacts) -> bool {
        self.grammar.is_field_name(text)
    }

    #[inline(always)]
    fn is_method_name(&self, text: Padded<'_>, checked: &mut ConstantFacts) -> bool {
        if text.get(0) == Some(b'<') {
            checked.bits |= IS_INITIALIZER;
        }
        self.grammar.is_method_name(text)
    }

    #[inline(always)]
    fn is_field_descriptor(&self, text: Padded<'_>, checked: &mut ConstantFacts) -> bool {
        descriptor::field_slots(text, self.grammar)
            .map(|slots| checked.slots = slots as u16)
            .is_some()
    }

    #[inline(always)]
    fn is_method_descriptor(&self, text: Padded<'_>, checked: &mut ConstantFacts) -> bool {
        let slots = descriptor::parameter_slots(text, self.grammar);
        slots.map(|slots| checked.slots = slots.try_into().unwrap_or(u16::MAX)).is_some()
    }

    /// The attribute that a `Utf8` constant names, if the JVM knows it.
    #[inline(always)]
    pub(super) fn attribute_named(
        &mut self,
        index: PoolIndex,
    ) -> Result<Option<AttributeKind>, Fault> {
        if let Some(&ConstantFacts { attribute: Some(known), .. }) =
            self.checked.get(index.as_usize())
        {
            return Ok(known);
        }
        let attribute = AttributeKind::named(self.pool.checked_utf8(index)?);
        Ok(*self.checked[index.as_usize()].attribute.insert(attribute))
    }

    /// Requires that `<init>` and `<clinit>` return nothing, and `<clinit>` takes nothing.
    pub(super) fn check_initializer(
        &self,
        name: PoolIndex,
        descriptor: PoolIndex,
    ) -> Result<(), Fault> {
        let (name, descriptor) = (self.pool.utf8(name), self.pool.utf8(descriptor));
        let takes_nothing =
            name == CLASS_INITIALIZER && !self.policy.class_initializer_may_have_parameters;
        let fits = if takes_nothing { descriptor == b"()V" } else { descriptor.ends_with(b"V") };
        let (name, descriptor) = (Text(name), Text(descriptor));
        require!(fits, IllegalDescriptor, "{name} cannot have the descriptor {descriptor}");
        Ok(())
    }

    /// Checks every constant, used or not.
    pub(super) fn check_constants(&mut self, index: &ScannedPool) -> Result<(), Fault> {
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
    fn check_kinds<const N: usize>(
        &mut self,
        index: &ScannedPool,
        kinds: [Tag; N],
    ) -> Result<(), Fault> {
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
            Tag::Class => self.require(pool.first(index), Utf8Role::ClassName)?,
            Tag::MethodType => self.require(pool.first(index), Utf8Role::MethodDescriptor)?,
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
        let mut bits;
        if self.pool.padded(self.pool.expect(descriptor, Tag::Utf8)?).get(0) == Some(b'(') {
            bits = self.check_name(name, Utf8Role::MethodName)?;
            self.require(descriptor, Utf8Role::MethodDescriptor)?;
            bits |= OF_METHOD | self.checked[name.as_usize()].bits & IS_INITIALIZER;
        } else {
            bits = self.check_name(name, Utf8Role::FieldName)?;
            self.require(descriptor, Utf8Role::FieldDescriptor)?;
        }
        if bits & IS_INITIALIZER != 0 && self.policy.checks_unused_initializer_descriptors {
            self.check_initializer(name, descriptor)?;
        }
        self.checked[index.as_usize()].bits = bits;
        Ok(())
    }

    /// Checks the name of a `NameAndType`. Returns [`HAS_ILLEGAL_NAME`] if a fault is put off.
    #[inline(always)]
    fn check_name(&mut self, name: PoolIndex, role: Utf8Role) -> Result<u8, Fault> {
        match self.require(name, role) {
            Ok(()) => Ok(0),
            Err(fault) if self.policy.checks_unused_names => Err(fault),
            Err(_) => self.pool.expect(name, Tag::Utf8).map(|_| HAS_ILLEGAL_NAME),
        }
    }

    /// Checks that a reference has the right kind of name and descriptor. Every `NameAndType` must
    /// have been checked first.
    #[inline(always)]
    fn check_member(&self, index: PoolIndex, tag: Tag) -> Result<(), Fault> {
        let pool = self.pool;
        let bits = self.checked[pool.expect(pool.second(index), Tag::NameAndType)?.as_usize()].bits;
        let is_field = matches!(tag, Tag::Fieldref | Tag::Dynamic);
        if bits & (OF_METHOD | HAS_ILLEGAL_NAME) != if is_field { 0 } else { OF_METHOD } {
            let MemberRef { name, descriptor, .. } = pool.member(index);
            let (text, role) = match (bits & HAS_ILLEGAL_NAME != 0, is_field) {
                (true, true) => (name, Utf8Role::FieldName),
                (true, false) => (name, Utf8Role::MethodName),
                (false, true) => (descriptor, Utf8Role::FieldDescriptor),
                (false, false) => (descriptor, Utf8Role::MethodDescriptor),
            };
            return Err(unfit(pool.utf8(text), role, self.grammar));
        }
        if tag == Tag::Methodref && bits & IS_INITIALIZER != 0 {
            let MemberRef { name, descriptor, .. } = pool.member(index);
            require!(pool.utf8(name) == CONSTRUCTOR, IllegalName, "no code may refer to <clinit>");
            self.check_initializer(name, descriptor)?;
        }
        Ok(())
    }

    /// Checks a `MethodHandle`. Every field and method reference must have been checked first.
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
        let name = self.pool.utf8(self.pool.member(member).name);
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
fn unfit(text: &[u8], role: Utf8Role, grammar: Grammar) -> Fault {
    let text = Text(text);
    let hint = match grammar {
        Grammar::Identifiers => " before version 49, where names are Java identifiers",
        Grammar::Unqualified | Grammar::EmptyParts => "",
    };
    match role {
        Utf8Role::ClassName => fault!(IllegalName, "\"{text}\" is no class name{hint}"),
        Utf8Role::FieldName => fault!(IllegalName, "\"{text}\" is no field name{hint}"),
        Utf8Role::MethodName => fault!(IllegalName, "\"{text}\" is no method name{hint}"),
        Utf8Role::FieldDescriptor => fault!(IllegalDescriptor, "\"{text}\" is no field descriptor"),
        Utf8Role::MethodDescriptor => {
            fault!(IllegalDescriptor, "\"{text}\" is no method descriptor")
        }
    }
}
