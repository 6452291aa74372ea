//! What an instruction may name, whatever the frame holds: the static constraints (JVMS 4.9.1).

use super::Rules;
use crate::bytecode::{
    DecodeError, FieldAccess, Instruction, InstructionBuilder, Invoke, Switch, element_letter,
    internal_length, visit,
};
use crate::classfile::{CONSTRUCTOR, MemberRef, Pc, PoolIndex, Tag};
use crate::environment::{Backend, Callee, CurrentClass};
use crate::policy::SpecialOwners;
use crate::types::{Name, Type};
use crate::violation::{Check, ConstantUse, Violation};

impl<B: Backend> Rules<'_, '_, B> {
    /// Checks only the static constraints. Inference applies them even to code that it never
    /// reaches.
    pub(crate) fn check_operands(&mut self, instruction: Instruction) -> Check {
        use Instruction as I;
        if let Some((local, slots)) = instruction.locals() {
            self.frame.check_local_range(local, slots)?;
        }
        match instruction {
            I::Constant(index, wide) => self.constant_operand(index, wide).map(drop),
            I::Jsr(_) | I::Ret(_) => self.allow_subroutines(),
            I::Switch(at) => self.check_switch(at),
            I::Field(access, index) => self.field_operand(access, index).map(drop),
            I::Invoke(kind, index) => self.method_operand(kind, index).map(drop),
            I::New(_, index) => self.new_operand(index),
            I::NewPrimitiveArray(type_code) => primitive_array(type_code).map(drop),
            I::NewReferenceArray(index) => self.array_of_operand(index).map(drop),
            I::NewMultiArray(index, dimensions) => {
                self.multi_array_operand(index, dimensions).map(drop)
            }
            I::CheckCast(index) | I::InstanceOf(index) => self.require_class(index),
            _ => Ok(()),
        }
    }

    /// The offset after the instruction at `pc`. HotSpot measures all instructions before it checks
    /// any.
    #[inline]
    #[cfg_attr(not(feature = "alloc"), expect(dead_code))]
    pub(crate) fn next_instruction(&self, pc: Pc) -> Check<Pc> {
        match visit(self.code, pc, &mut InstructionBuilder) {
            Ok((Instruction::Switch(_), next)) => {
                self.check_switch_end(Switch::at(self.code, pc)?).map(|()| next)
            }
            Ok((_, next)) => Ok(next),
            Err(error @ DecodeError::Opcode(opcode))
                if self.env.policy.measures_internal_opcodes =>
            {
                let next = internal_length(opcode).map(|length| Pc(pc.0 + length));
                next.filter(|next| next.as_usize() <= self.code.len()).ok_or(error.into())
            }
            Err(error @ DecodeError::SwitchSize)
                if self.env.policy.measures_inverted_tableswitch =>
            {
                Switch::end_of_inverted(self.code, pc).ok_or(error.into())
            }
            Err(error) => Err(error.into()),
        }
    }

    fn check_switch_end(&self, switch: Switch<'_>) -> Check {
        let is_last = switch.end.as_usize() == self.code.len();
        if is_last && switch.has_no_cases() && !self.env.policy.empty_lookupswitch_ends_code {
            return Err(Violation::EmptySwitchAtEnd.into());
        }
        Ok(())
    }

    pub(super) fn allow_subroutines(&self) -> Check {
        if self.env.policy.subroutines {
            Ok(())
        } else {
            Err(Violation::SubroutinesForbidden.into())
        }
    }

    pub(super) fn check_switch(&self, pc: Pc) -> Check {
        let switch = Switch::at(self.code, pc)?;
        self.check_switch_end(switch)?;
        let policy = &self.env.policy;
        if policy.zero_padding && switch.padding.iter().any(|&byte| byte != 0) {
            Err(Violation::SwitchPadding.into())
        } else if !switch.keys_ascend() {
            Err(Violation::SwitchOrder.into())
        } else {
            Ok(())
        }
    }

    /// The type of the value that `ldc` pushes.
    #[inline(always)]
    pub(super) fn constant_operand(&mut self, index: PoolIndex, wide: bool) -> Check<Type> {
        if !self.env.policy.class_literals && self.env.pool.tag(index) == Some(Tag::Class) {
            return Err(Violation::ClassLiteralTooEarly.into());
        }
        let ty = self.env.constant_type(index)?;
        let needed = if wide { ConstantUse::WideValue } else { ConstantUse::Value };
        ty.filter(|ty| ty.is_wide() == wide)
            .ok_or_else(|| Violation::ConstantKind { index, needed }.into())
    }

    #[inline(always)]
    fn require_tag(&self, index: PoolIndex, tag: Tag) -> Check {
        if self.env.pool.tag(index) != Some(tag) {
            return Err(Violation::ConstantKind { index, needed: ConstantUse::Tag(tag) }.into());
        }
        Ok(())
    }

    #[inline(always)]
    pub(super) fn require_class(&self, index: PoolIndex) -> Check {
        self.require_tag(index, Tag::Class)
    }

    #[inline(always)]
    pub(super) fn class_operand(&mut self, index: PoolIndex) -> Check<Type> {
        self.require_class(index)?;
        self.env.class_type(index)
    }

    pub(super) fn new_operand(&mut self, index: PoolIndex) -> Check {
        match self.class_operand(index)? {
            array if array.is_array() => Err(Violation::ArrayAsClass(array).into()),
            _ => Ok(()),
        }
    }

    pub(super) fn array_of_operand(&mut self, index: PoolIndex) -> Check<Type> {
        match self.class_operand(index)?.array() {
            Some(array) => Ok(array),
            // No descriptor can name that type, so its nearest supertype stands in.
            None if self.env.policy.unlimited_dimensions => Ok(Type::named(Name::OBJECT, u8::MAX)),
            None => Err(Violation::TooManyDimensions.into()),
        }
    }

    pub(super) fn multi_array_operand(&mut self, index: PoolIndex, dimensions: u8) -> Check<Type> {
        match self.class_operand(index)? {
            array if (1..=array.dimensions()).contains(&dimensions) => Ok(array),
            array => Err(Violation::Dimensions { array, dimensions }.into()),
        }
    }

    #[inline(always)]
    pub(super) fn field_operand(
        &mut self,
        access: FieldAccess,
        index: PoolIndex,
    ) -> Check<MemberRef> {
        self.require_tag(index, Tag::Fieldref)?;
        let field = self.env.pool.member(index);
        let may_be_array = match access {
            FieldAccess::GetField | FieldAccess::PutField => self.env.policy.array_field_owners,
            FieldAccess::GetStatic | FieldAccess::PutStatic => self.env.policy.array_static_owners,
        };
        if !may_be_array {
            let owner = self.env.class_type(field.class)?;
            if owner.is_array() {
                return Err(Violation::ArrayAsClass(owner).into());
            }
        }
        Ok(field)
    }

    #[inline(always)]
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
        let callee @ Callee { signature, is_initializer } = self.env.callee(index)?;
        if is_initializer {
            let name = self.env.pool.member(index).name;
            if kind != Invoke::Special
                || self.env.pool.utf8(name) != CONSTRUCTOR
                || signature.result().is_some()
            {
                return Err(Violation::InitializerCall(name).into());
            }
        }
        match kind {
            Invoke::Interface { count, .. } if u32::from(count) != signature.slots + 1 => {
                return Err(Violation::InterfaceCount { count, needed: signature.slots + 1 }.into());
            }
            Invoke::Interface { reserved: 1.., .. } | Invoke::Dynamic { reserved: 1.. } => {
                return Err(Violation::ReservedOperand.into());
            }
            Invoke::Special if !is_initializer => {
                self.check_special_owner(self.env.pool.member(index), of_interface)?;
            }
            _ => {}
        }
        Ok(callee)
    }

    /// Requires that `invokespecial` names one of the class's own supertypes, since it bypasses
    /// dispatch.
    fn check_special_owner(&mut self, method: MemberRef, of_interface: bool) -> Check {
        let env = &mut *self.env;
        let owner = env.class_type(method.class)?;
        let name = env.pool.class_name(method.class);
        env.budget.spend(env.class.interface_count())?;
        let is_allowed = match env.policy.special_owners {
            _ if owner == env.this => true,
            SpecialOwners::SuperclassNames => env.may_be_superclass(owner)?,
            _ if env.class.super_name() == Some(name) => true,
            _ if env.class.implements(name) => true,
            SpecialOwners::AssignableByMethodref => {
                env.is_assignable(env.this, owner)? && !of_interface
            }
            SpecialOwners::AssignableClasses => {
                env.is_assignable(env.this, owner)? && env.may_be_superclass(owner)?
            }
        };
        if is_allowed { Ok(()) } else { Err(Violation::SpecialOwner(owner).into()) }
    }
}

/// The array that `newarray` makes.
pub(super) fn primitive_array(type_code: u8) -> Check<Type> {
    element_letter(type_code)
        .map(|letter| Type::primitive(letter, 1))
        .ok_or_else(|| Violation::ArrayTypeCode(type_code).into())
}
