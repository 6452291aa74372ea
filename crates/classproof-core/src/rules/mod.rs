//! The rule of each instruction, written once: what it needs of a frame, and what it leaves.
//!
//! These are Klein and Nipkow's `app` and `eff` in one. A driver supplies the frame, and decides
//! what to do with the [`Flow`] that comes out.

mod arrays;
mod control;
mod fields;
mod frame;
mod invocation;
mod locals;
mod objects;
mod operands;
mod stack;
mod violation;

pub(crate) use frame::{Frame, FrameView};
pub(crate) use violation::{
    Boundary, ConstantUse, Edge, Expected, FrameError, Limit, Mismatch, Violation,
};

use crate::bytecode::{Instruction, Pc};
use crate::classfile::{CONSTRUCTOR, Code, Flags, Member};
use crate::environment::{Environment, Signature};
use crate::types::Type;

pub(crate) type Check<T = ()> = Result<T, Violation>;

/// Where control goes after an instruction, exceptions aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flow {
    Next,
    /// To the next instruction, after a constructor has initialised a value of this type.
    Constructed(Type),
    /// To the next instruction, or the target.
    Branch(Pc),
    Goto(Pc),
    /// To any of [`Instruction::targets`].
    Switch,
    /// Into the subroutine with this entry.
    Jsr(Pc),
    /// Out of the subroutine with this entry.
    Ret(Pc),
    /// Out of the method.
    Exit,
}

/// The rules, applied to one frame of one method.
pub(crate) struct Rules<'m, 'c> {
    pub(crate) env: &'m mut Environment<'c>,
    pub(crate) frame: Frame<'m>,
    code: &'c [u8],
    signature: Signature,
    is_static: bool,
    is_constructor: bool,
}

impl<'m, 'c> Rules<'m, 'c> {
    /// Starts with the frame in which the method is entered (JVMS 4.10.1.6).
    pub(crate) fn enter(
        env: &'m mut Environment<'c>,
        method: Member<'c>,
        code: &Code<'c>,
        slots: &'m mut [Type],
    ) -> Check<Self> {
        env.budget.start_method();
        env.deferred_operands.clear();
        let mut rules = Self {
            signature: env.signature(method.descriptor_index())?,
            env,
            frame: Frame::new(slots, code.max_locals, code.max_stack),
            code: code.bytecode,
            is_static: method.flags().has(Flags::STATIC),
            is_constructor: method.name() == CONSTRUCTOR,
        };
        rules.restart();
        Ok(rules)
    }

    /// Goes back to that frame.
    #[inline]
    pub(crate) fn restart(&mut self) {
        let this_uninitialized = self.is_constructor && self.env.this != Type::OBJECT;
        let this = if this_uninitialized { Type::UNINITIALIZED_THIS } else { self.env.this };
        self.frame.reset((!self.is_static).then_some(this), self.env.parameters(self.signature));
    }

    /// Turns the frame before `instruction` into the frame after it.
    #[inline(always)]
    pub(crate) fn step(&mut self, pc: Pc, instruction: Instruction) -> Check<Flow> {
        use Instruction as I;
        match instruction {
            I::Nop => {}
            I::PushNull => self.frame.push(Type::NULL)?,
            I::Push(kind) => self.push_value(Type::of(kind))?,
            I::Constant { index, wide } => {
                let ty = self.constant_operand(index, wide)?;
                self.push_value(ty)?;
            }
            I::Load(kind, local) => self.load(kind, local)?,
            I::Store(kind, local) => self.store(kind, local)?,
            I::Increment(local) => self.increment(local)?,
            I::ArrayLoad(element) => self.array_load(element)?,
            I::ArrayStore(element) => self.array_store(element)?,
            I::Pop { slots } => self.discard(slots.into())?,
            I::Dup { slots, under } => self.duplicate(slots.into(), under.into())?,
            I::Swap => self.swap()?,
            I::Unary { operand, result } => {
                self.pop_value(Type::of(operand))?;
                self.push_value(Type::of(result))?;
            }
            I::Binary { left, right, result } => {
                self.pop_value(Type::of(right))?;
                self.pop_value(Type::of(left))?;
                self.push_value(Type::of(result))?;
            }
            I::If(test, target) => return self.test(test).map(|()| Flow::Branch(target)),
            I::Goto(target) => return Ok(Flow::Goto(target)),
            I::Jsr(entry) => return self.jsr(entry),
            I::Ret(local) => return self.ret(local),
            I::Switch => return self.switch(pc),
            I::Return(kind) => return self.leave(kind),
            I::Throw => return self.throw(),
            I::Field(access, index) => self.field(access, index)?,
            I::Invoke(kind, index) => return self.invoke(kind, index),
            I::New(index) => self.allocate(pc, index)?,
            I::NewPrimitiveArray { type_code } => {
                self.new_array(operands::primitive_array(type_code)?, 1)?;
            }
            I::NewReferenceArray(index) => {
                let array = self.array_of_operand(index)?;
                self.new_array(array, 1)?;
            }
            I::NewMultiArray { index, dimensions } => {
                let array = self.multi_array_operand(index, dimensions)?;
                self.new_array(array, dimensions)?;
            }
            I::ArrayLength => self.array_length()?,
            I::CheckCast(index) => self.check_cast(index)?,
            I::InstanceOf(index) => self.instance_of(index)?,
            I::Monitor => self.pop_reference(self.env.policy.uninitialized_monitor)?,
        }
        Ok(Flow::Next)
    }
}
