//! The types that constants stand for, each worked out once.

use super::{Backend, CurrentClass, Environment};
use crate::classfile::descriptor::{FieldType, field_slots};
use crate::classfile::{Grammar, MemberRef, Padded, Pool, PoolIndex, Tag};
use crate::storage::{Full, Table};
use crate::types::{Name, Type};
use crate::violation::Check;

/// A method descriptor as types.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Signature {
    /// The index of the first parameter in [`Cache::parameters`].
    start: u32,
    pub(crate) slots: u32,
    /// The return type, or [`Type::TOP`] for `void`.
    result: Type,
}

impl Signature {
    pub(crate) fn result(self) -> Option<Type> {
        (self.result != Type::TOP).then_some(self.result)
    }
}

/// A method or a call site that code refers to.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Callee {
    pub(crate) signature: Signature,
    /// Whether the method is `<init>` or `<clinit>`.
    pub(crate) is_initializer: bool,
}

#[derive(Debug, Default)]
pub(super) struct Cache<B: Backend> {
    /// The type of each `Class` constant and field descriptor, by pool index. It is [`Type::TOP`]
    /// until it is known.
    types: B::Table<Type>,
    /// For each method descriptor or reference, by pool index, one more than its index in
    /// `callees`. It is zero until that is known.
    numbers: B::Table<u16>,
    callees: B::Table<Callee>,
    /// The parameters of all signatures, slot by slot.
    parameters: B::Table<Type>,
}

impl<B: Backend> Cache<B> {
    #[inline(always)]
    fn callee(&self, index: PoolIndex) -> Option<&Callee> {
        self.callees.get(usize::from(self.numbers[index.as_usize()]).wrapping_sub(1))
    }

    #[inline(always)]
    fn add(&mut self, index: PoolIndex, callee: Callee) -> Result<Callee, Full> {
        self.callees.add(callee)?;
        self.numbers[index.as_usize()] = self.callees.len() as u16;
        Ok(callee)
    }

    pub(super) fn reset(&mut self, pool: Pool<'_>) -> Result<(), Full> {
        self.types.keep_first(0);
        self.numbers.keep_first(0);
        self.callees.keep_first(0);
        self.parameters.keep_first(0);
        self.types.set_length(pool.count(), Type::TOP)?;
        self.numbers.set_length(pool.count(), 0)
    }
}

impl<B: Backend> Environment<'_, B> {
    /// The type that a `Class` constant names.
    #[inline(always)]
    pub(crate) fn class_type(&mut self, index: PoolIndex) -> Check<Type> {
        match self.tables.constants.types[index.as_usize()] {
            Type::TOP => self.resolve_class(index),
            known => Ok(known),
        }
    }

    /// The type that a field descriptor spells.
    #[inline(always)]
    pub(crate) fn field_type(&mut self, descriptor: PoolIndex) -> Check<Type> {
        match self.tables.constants.types[descriptor.as_usize()] {
            Type::TOP => self.resolve_field(descriptor),
            known => Ok(known),
        }
    }

    #[inline(always)]
    pub(crate) fn signature(&mut self, descriptor: PoolIndex) -> Check<Signature> {
        let cache = &self.tables.constants;
        match cache.callee(descriptor) {
            Some(callee) => Ok(callee.signature),
            None => self.resolve_signature(descriptor),
        }
    }

    #[inline(always)]
    pub(crate) fn callee(&mut self, reference: PoolIndex) -> Check<Callee> {
        match self.tables.constants.callee(reference) {
            Some(&callee) => Ok(callee),
            None => self.resolve_callee(reference),
        }
    }

    /// The type of a constant that can be loaded.
    #[inline(always)]
    pub(crate) fn constant_type(&mut self, index: PoolIndex) -> Check<Option<Type>> {
        Ok(Some(match self.pool.tag(index) {
            Some(Tag::Integer) => Type::INT,
            Some(Tag::Float) => Type::FLOAT,
            Some(Tag::Long) => Type::LONG,
            Some(Tag::Double) => Type::DOUBLE,
            Some(Tag::String) => Type::class(Name::STRING),
            Some(Tag::Class) => Type::class(Name::CLASS),
            Some(Tag::MethodType) => Type::class(Name::METHOD_TYPE),
            Some(Tag::MethodHandle) => Type::class(Name::METHOD_HANDLE),
            Some(Tag::Dynamic) => self.field_type(self.pool.member(index).descriptor)?,
            _ => return Ok(None),
        }))
    }

    /// The parameter types of a signature, slot by slot.
    #[inline(always)]
    pub(crate) fn parameters(&self, signature: Signature) -> &[Type] {
        &self.tables.constants.parameters[signature.start as usize..][..signature.slots as usize]
    }

    /// Whether the class itself declares a field of this name and type.
    pub(crate) fn declares_field(&mut self, field: MemberRef) -> Check<bool> {
        self.budget.spend(self.class.field_count())?;
        Ok(self.class.has_field(self.pool.utf8(field.name), self.pool.utf8(field.descriptor)))
    }

    #[inline(never)]
    fn resolve_class(&mut self, index: PoolIndex) -> Check<Type> {
        let ty = self.constant_named(self.pool.padded_class_name(index))?;
        self.tables.constants.types[index.as_usize()] = ty;
        Ok(ty)
    }

    /// The class or array whose descriptor `text` starts with, if it does.
    pub(crate) fn parse_object_descriptor(&mut self, text: &[u8]) -> Check<Option<Type>> {
        let dimensions = text.iter().take_while(|&&byte| byte == b'[').count();
        let length = match text.get(dimensions) {
            Some(b'L') => text.iter().position(|&byte| byte == b';').unwrap_or(0) + 1,
            _ => text.len().min(dimensions + 1),
        };
        let mut descriptor = Padded::new(text, length);
        let is_valid = field_slots(descriptor, Grammar::Unqualified).is_some();
        let ty = if is_valid { self.take_type(&mut descriptor)? } else { Type::TOP };
        Ok(ty.is_object().then_some(ty))
    }

    #[inline(always)]
    pub(super) fn constant_named(&mut self, mut name: Padded<'_>) -> Check<Type> {
        if name.get(0) == Some(b'[') {
            self.take_type(&mut name)
        } else {
            Ok(Type::class(self.tables.names.intern(name.bytes())?))
        }
    }

    #[inline(never)]
    fn resolve_field(&mut self, descriptor: PoolIndex) -> Check<Type> {
        let ty = self.take_type(&mut self.pool.padded(descriptor))?;
        self.tables.constants.types[descriptor.as_usize()] = ty;
        Ok(ty)
    }

    #[inline(never)]
    fn resolve_signature(&mut self, descriptor: PoolIndex) -> Check<Signature> {
        let start = self.tables.constants.parameters.len();
        let mut rest = self.pool.padded(descriptor).skip(1);
        while rest.get(0) != Some(b')') {
            let ty = self.take_type(&mut rest)?;
            self.tables.constants.parameters.add(ty)?;
            if ty.is_wide() {
                self.tables.constants.parameters.add(Type::HIGH)?;
            }
        }
        let result = self.take_type(&mut rest.skip(1))?;
        let cache = &mut self.tables.constants;
        let slots = (cache.parameters.len() - start) as u32;
        let signature = Signature { start: start as u32, slots, result };
        Ok(cache.add(descriptor, Callee { signature, is_initializer: false })?.signature)
    }

    #[inline(always)]
    fn resolve_callee(&mut self, reference: PoolIndex) -> Check<Callee> {
        let member = self.pool.member(reference);
        let signature = self.signature(member.descriptor)?;
        let is_initializer = self.pool.utf8(member.name).starts_with(b"<");
        Ok(self.tables.constants.add(reference, Callee { signature, is_initializer })?)
    }

    /// Takes a type off a descriptor that has passed the format checks. `V` gives [`Type::TOP`].
    #[inline(always)]
    fn take_type(&mut self, rest: &mut Padded<'_>) -> Check<Type> {
        Ok(match FieldType::take(rest) {
            Some(FieldType { dimensions, letter: b'L', class_name }) => {
                Type::named(self.tables.names.intern(class_name.bytes())?, dimensions)
            }
            Some(FieldType { dimensions, letter, .. }) => Type::primitive(letter, dimensions),
            None => Type::TOP,
        })
    }
}
