//! The types that constants stand for, each worked out once.

use alloc::vec::Vec;

use super::Environment;
use crate::classfile::descriptor::FieldType;
use crate::classfile::{MemberKey, MemberRef, Pool, PoolIndex};
use crate::rules::Violation;
use crate::types::Type;

/// A method descriptor as types.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Signature {
    /// Where its parameters are in [`Cache::parameters`].
    start: u32,
    pub(crate) slots: u32,
    /// [`Type::TOP`] for `void`.
    result: Type,
}

impl Signature {
    pub(crate) fn result(self) -> Option<Type> {
        (self.result != Type::TOP).then_some(self.result)
    }
}

#[derive(Debug, Default)]
pub(super) struct Cache {
    /// By index of a `Class` or of a field descriptor. [`Type::TOP`] until it is known.
    types: Vec<Type>,
    /// By index of a method descriptor: one more than its place in `signatures`, or zero.
    signature_numbers: Vec<u16>,
    signatures: Vec<Signature>,
    /// The parameters of all signatures, slot by slot.
    parameters: Vec<Type>,
}

impl Cache {
    pub(super) fn reset(&mut self, pool: Pool<'_>) {
        self.types.clear();
        self.types.resize(pool.count(), Type::TOP);
        self.signature_numbers.clear();
        self.signature_numbers.resize(pool.count(), 0);
        self.signatures.clear();
        self.parameters.clear();
    }
}

impl Environment<'_> {
    /// The type that a `Class` constant names.
    #[inline]
    pub(crate) fn class_type(&mut self, index: PoolIndex) -> Result<Type, Violation> {
        match self.tables.constants.types[index.as_usize()] {
            Type::TOP => self.resolve_class(index),
            known => Ok(known),
        }
    }

    /// The type that a field descriptor spells.
    #[inline]
    pub(crate) fn field_type(&mut self, descriptor: PoolIndex) -> Result<Type, Violation> {
        match self.tables.constants.types[descriptor.as_usize()] {
            Type::TOP => self.resolve_field(descriptor),
            known => Ok(known),
        }
    }

    #[inline]
    pub(crate) fn signature(&mut self, descriptor: PoolIndex) -> Result<Signature, Violation> {
        let cache = &self.tables.constants;
        match cache.signature_numbers[descriptor.as_usize()] {
            0 => self.resolve_signature(descriptor),
            number => Ok(cache.signatures[usize::from(number) - 1]),
        }
    }

    /// The parameters, slot by slot.
    #[inline]
    pub(crate) fn parameters(&self, signature: Signature) -> &[Type] {
        &self.tables.constants.parameters[signature.start as usize..][..signature.slots as usize]
    }

    /// Whether the class itself declares a field of this name and type.
    pub(crate) fn declares_field(&mut self, field: MemberRef) -> Result<bool, Violation> {
        self.budget.spend(self.class.fields().len())?;
        let (name, descriptor) = (self.pool.utf8(field.name), self.pool.utf8(field.descriptor));
        let key = MemberKey::new(name, descriptor);
        let mut suspects = self.class.fields().filter(|own| own.key() == key);
        Ok(suspects.any(|own| own.name() == name && own.descriptor() == descriptor))
    }

    fn resolve_class(&mut self, index: PoolIndex) -> Result<Type, Violation> {
        let mut name = self.pool.class_name(index);
        let ty = if name.starts_with(b"[") {
            self.take_type(&mut name)?
        } else {
            Type::class(self.tables.names.intern(name)?)
        };
        self.tables.constants.types[index.as_usize()] = ty;
        Ok(ty)
    }

    fn resolve_field(&mut self, descriptor: PoolIndex) -> Result<Type, Violation> {
        let ty = self.take_type(&mut self.pool.utf8(descriptor))?;
        self.tables.constants.types[descriptor.as_usize()] = ty;
        Ok(ty)
    }

    fn resolve_signature(&mut self, descriptor: PoolIndex) -> Result<Signature, Violation> {
        let start = self.tables.constants.parameters.len();
        let mut rest = &self.pool.utf8(descriptor)[1..];
        while !rest.starts_with(b")") {
            let ty = self.take_type(&mut rest)?;
            self.tables.constants.parameters.push(ty);
            if ty.is_wide() {
                self.tables.constants.parameters.push(Type::HIGH);
            }
        }
        let result = self.take_type(&mut &rest[1..])?;
        let cache = &mut self.tables.constants;
        let slots = (cache.parameters.len() - start) as u32;
        let signature = Signature { start: start as u32, slots, result };
        cache.signatures.push(signature);
        cache.signature_numbers[descriptor.as_usize()] = cache.signatures.len() as u16;
        Ok(signature)
    }

    /// Takes a type off a descriptor that has passed the format checks. `V` gives [`Type::TOP`].
    #[inline]
    fn take_type(&mut self, rest: &mut &[u8]) -> Result<Type, Violation> {
        Ok(match FieldType::take(rest) {
            Some(FieldType { dimensions, letter: b'L', class_name }) => {
                Type::named(self.tables.names.intern(class_name)?, dimensions)
            }
            Some(FieldType { dimensions, letter, .. }) => Type::primitive(letter, dimensions),
            None => Type::TOP,
        })
    }
}
