//! What an instruction may name, whatever the frame holds: the static constraints (JVMS 4.9.1).

use super::invocation::Callee;
use super::{Check, ConstantUse, Rules, Violation};
use crate::bytecode::{Access, Instruction, Invoke, Pc, Switch};
use crate::classfile::{CONSTRUCTOR, MemberRef, PoolIndex, Tag};
use crate::policy::SpecialOwners;
use crate::types::{Name, Type};

impl Rules<'_, '_> {
    /// The static constraints alone, which inference applies even to code that it never reaches.
    pub(crate) fn check_operands(&mut self, pc: Pc, instruction: Instruction) -> Check {
        use Instruction as I;
        if let Some((local, slots)) = instruction.locals() {
            self.frame.check_local_range(local, slots)?;
        }
        match instruction {
            I::Constant { index, wide } => self.constant_operand(index, wide).map(drop),
            I::Jsr(_) | I::Ret(_) => self.allow_subroutines(),
            I::Switch => self.check_switch(pc),
            I::Field(access, index) => self.field_operand(access, index).map(drop),
            I::Invoke(kind, index) => self.method_operand(kind, index).map(drop),
            I::New(index) => self.new_operand(index),
            I::NewPrimitiveArray { type_code } => primitive_array(type_code).map(drop),
            I::NewReferenceArray(index) => self.array_of_operand(index).map(drop),
            I::NewMultiArray { index, dimensions } => {
                self.multi_array_operand(index, dimensions).map(drop)
            }
            I::CheckCast(index) | I::InstanceOf(index) => self.require_class(index),
            _ => Ok(()),
        }
    }

    pub(super) fn allow_subroutines(&self) -> Check {
        if self.env.policy.subroutines { Ok(()) } else { Err(Violation::SubroutinesForbidden) }
    }

    pub(super) fn check_switch(&self, pc: Pc) -> Check {
        let switch = Switch::at(self.code, pc)?;
        let policy = &self.env.policy;
        if policy.zero_padding && switch.padding.iter().any(|&byte| byte != 0) {
            Err(Violation::SwitchPadding)
        } else if !switch.keys_ascend() {
            Err(Violation::SwitchOrder)
        } else {
            Ok(())
        }
    }

    /// The type of the value that `ldc` pushes.
    #[inline]
    pub(super) fn constant_operand(&mut self, index: PoolIndex, wide: bool) -> Check<Type> {
        let ty = match self.env.pool.tag(index) {
            Some(Tag::Integer) => Some(Type::INT),
            Some(Tag::Float) => Some(Type::FLOAT),
            Some(Tag::Long) => Some(Type::LONG),
            Some(Tag::Double) => Some(Type::DOUBLE),
            Some(Tag::String) => Some(Type::class(Name::STRING)),
            Some(Tag::Class) if !self.env.policy.class_literals => {
                return Err(Violation::ClassLiteralTooEarly);
            }
            Some(Tag::Class) => Some(Type::class(Name::CLASS)),
            Some(Tag::MethodType) => Some(Type::class(Name::METHOD_TYPE)),
            Some(Tag::MethodHandle) => Some(Type::class(Name::METHOD_HANDLE)),
            Some(Tag::Dynamic) => {
                Some(self.env.field_type(self.env.pool.member(index).descriptor)?)
            }
            _ => None,
        };
        let needed = if wide { ConstantUse::WideValue } else { ConstantUse::Value };
        ty.filter(|ty| ty.is_wide() == wide).ok_or(Violation::ConstantKind { index, needed })
    }

    #[inline]
    fn require_tag(&self, index: PoolIndex, tag: Tag) -> Check {
        if self.env.pool.tag(index) != Some(tag) {
            return Err(Violation::ConstantKind { index, needed: ConstantUse::Tag(tag) });
        }
        Ok(())
    }

    #[inline]
    pub(super) fn require_class(&self, index: PoolIndex) -> Check {
        self.require_tag(index, Tag::Class)
    }

    #[inline]
    pub(super) fn class_operand(&mut self, index: PoolIndex) -> Check<Type> {
        self.require_class(index)?;
        self.env.class_type(index)
    }

    pub(super) fn new_operand(&mut self, index: PoolIndex) -> Check {
        match self.class_operand(index)? {
            array if array.is_array() => Err(Violation::ArrayAsClass(array)),
            _ => Ok(()),
        }
    }

    pub(super) fn array_of_operand(&mut self, index: PoolIndex) -> Check<Type> {
        self.class_operand(index)?.array().ok_or(Violation::TooManyDimensions)
    }

    pub(super) fn multi_array_operand(&mut self, index: PoolIndex, dimensions: u8) -> Check<Type> {
        match self.class_operand(index)? {
            array if (1..=array.dimensions()).contains(&dimensions) => Ok(array),
            array => Err(Violation::Dimensions { array, dimensions }),
        }
    }

    #[inline]
    pub(super) fn field_operand(&mut self, access: Access, index: PoolIndex) -> Check<MemberRef> {
        self.require_tag(index, Tag::Fieldref)?;
        let field = self.env.pool.member(index);
        if matches!(access, Access::GetField | Access::PutField) {
            let owner = self.env.class_type(field.class)?;
            if owner.is_array() && !self.env.policy.array_field_owners {
                return Err(Violation::ArrayAsClass(owner));
            }
        }
        Ok(field)
    }

    #[inline]
    pub(super) fn method_operand(&mut self, kind: Invoke, index: PoolIndex) -> Check<Callee> {
        let of_interface = self.env.pool.tag(index) == Some(Tag::InterfaceMethodref);
        let tag = match kind {
            Invoke::Dynamic { .. } => Tag::InvokeDynamic,
            Invoke::Interface { .. } => Tag::InterfaceMethodref,
            Invoke::Static | Invoke::Special
                if of_interface && self.env.policy.direct_interface_calls =>
            {
                Tag::InterfaceMethodref
            }
            _ => Tag::Methodref,
        };
        self.require_tag(index, tag)?;
        let method = self.env.pool.member(index);
        let signature = self.env.signature(method.descriptor)?;
        let name = self.env.pool.utf8(method.name);
        let is_constructor = name.starts_with(b"<");
        if is_constructor
            && (kind != Invoke::Special || name != CONSTRUCTOR || signature.result().is_some())
        {
            return Err(Violation::InitializerCall(method.name));
        }
        match kind {
            Invoke::Interface { count, .. } if u32::from(count) != signature.slots + 1 => {
                return Err(Violation::InterfaceCount { count, needed: signature.slots + 1 });
            }
            Invoke::Interface { reserved: 1.., .. } | Invoke::Dynamic { reserved: 1.. } => {
                return Err(Violation::ReservedOperand);
            }
            Invoke::Special if !is_constructor => self.check_special_owner(method, of_interface)?,
            _ => {}
        }
        Ok(Callee { method, signature, is_constructor })
    }

    /// `invokespecial` bypasses dispatch, so it may reach only the class's own supertypes.
    fn check_special_owner(&mut self, method: MemberRef, of_interface: bool) -> Check {
        let env = &mut *self.env;
        let owner = env.class_type(method.class)?;
        let name = env.pool.class_name(method.class);
        let is_allowed = match env.policy.special_owners {
            _ if owner == env.this || env.class.super_name() == Some(name) => true,
            SpecialOwners::SuperclassNames => env.may_be_superclass(owner)?,
            _ if env.class.interface_names().any(|interface| interface == name) => true,
            SpecialOwners::AssignableByMethodref => {
                env.is_assignable(env.this, owner)? && !of_interface
            }
            SpecialOwners::AssignableClasses => {
                env.is_assignable(env.this, owner)? && env.may_be_superclass(owner)?
            }
        };
        if is_allowed { Ok(()) } else { Err(Violation::SpecialOwner(owner)) }
    }
}

/// The array that `newarray` makes.
pub(super) fn primitive_array(type_code: u8) -> Check<Type> {
    let letter = b"ZCFDBSIJ".get(usize::from(type_code.wrapping_sub(4)));
    letter.map(|&letter| Type::primitive(letter, 1)).ok_or(Violation::ArrayTypeCode(type_code))
}
