//! Which rule each form of instruction has. A visit turns the frame before the instruction into
//! the frame after it.

use super::{Flow, Rules, operands};
use crate::bytecode::{Condition, Element, FieldAccess, Invoke, Kind, Local, Visitor};
use crate::classfile::{Pc, PoolIndex};
use crate::environment::Backend;
use crate::types::Type;
use crate::violation::Check;

#[inline(always)]
fn next(outcome: Check) -> Check<Flow> {
    outcome.map(|()| Flow::Next)
}

impl<B: Backend> Visitor for Rules<'_, '_, B> {
    type Output = Check<Flow>;

    #[inline(always)]
    fn nop(&mut self) -> Check<Flow> {
        Ok(Flow::Next)
    }

    #[inline(always)]
    fn push_null(&mut self) -> Check<Flow> {
        next(self.frame.push(Type::NULL))
    }

    #[inline(always)]
    fn push(&mut self, kind: Kind) -> Check<Flow> {
        next(self.push_value(Type::of(kind)))
    }

    #[inline(always)]
    fn constant(&mut self, index: PoolIndex, wide: bool) -> Check<Flow> {
        let ty = self.constant_operand(index, wide)?;
        next(self.push_value(ty))
    }

    #[inline(always)]
    fn load(&mut self, kind: Kind, local: Local) -> Check<Flow> {
        let ty = self.read_local(kind, local)?;
        next(if kind == Kind::Reference { self.frame.push(ty) } else { self.push_value(ty) })
    }

    #[inline(always)]
    fn store(&mut self, kind: Kind, local: Local) -> Check<Flow> {
        next(self.store_local(kind, local))
    }

    #[inline(always)]
    fn increment(&mut self, local: Local) -> Check<Flow> {
        self.read_local(Kind::Int, local).map(|_| Flow::Next)
    }

    #[inline(always)]
    fn array_load(&mut self, element: Element) -> Check<Flow> {
        next(self.load_element(element))
    }

    #[inline(always)]
    fn array_store(&mut self, element: Element) -> Check<Flow> {
        next(self.store_element(element))
    }

    #[inline(always)]
    fn pop(&mut self, slots: u8) -> Check<Flow> {
        next(self.discard(slots.into()))
    }

    #[inline(always)]
    fn dup(&mut self, slots: u8, under: u8) -> Check<Flow> {
        next(self.duplicate(slots.into(), under.into()))
    }

    fn swap(&mut self) -> Check<Flow> {
        next(self.exchange())
    }

    fn unary(&mut self, operand: Kind, result: Kind) -> Check<Flow> {
        self.pop_value(Type::of(operand))?;
        next(self.push_value(Type::of(result)))
    }

    fn binary(&mut self, left: Kind, right: Kind, result: Kind) -> Check<Flow> {
        self.pop_value(Type::of(right))?;
        self.pop_value(Type::of(left))?;
        next(self.push_value(Type::of(result)))
    }

    #[inline(always)]
    fn branch(&mut self, test: Condition, target: Pc) -> Check<Flow> {
        self.test(test).map(|()| Flow::Branch(target))
    }

    #[inline(always)]
    fn goto(&mut self, target: Pc) -> Check<Flow> {
        Ok(Flow::Goto(target))
    }

    fn jsr(&mut self, entry: Pc) -> Check<Flow> {
        self.allow_subroutines()?;
        self.frame.push(Type::return_address(entry)).map(|()| Flow::Jsr(entry))
    }

    fn ret(&mut self, local: Local) -> Check<Flow> {
        self.allow_subroutines()?;
        self.read_return_address(local).map(Flow::Ret)
    }

    fn switch(&mut self, at: Pc) -> Check<Flow> {
        self.check_switch(at)?;
        self.pop_value(Type::INT).map(|_| Flow::Switch(at))
    }

    #[inline(always)]
    fn method_return(&mut self, kind: Option<Kind>) -> Check<Flow> {
        self.check_return(kind).map(|()| Flow::Exit)
    }

    #[inline(always)]
    fn field(&mut self, access: FieldAccess, index: PoolIndex) -> Check<Flow> {
        next(self.access_field(access, index))
    }

    #[inline(always)]
    fn invoke(&mut self, kind: Invoke, index: PoolIndex) -> Check<Flow> {
        self.call(kind, index)
    }

    #[inline(always)]
    fn new_object(&mut self, at: Pc, index: PoolIndex) -> Check<Flow> {
        next(self.allocate(at, index))
    }

    fn new_primitive_array(&mut self, type_code: u8) -> Check<Flow> {
        next(self.new_array(operands::primitive_array(type_code)?, 1))
    }

    fn new_reference_array(&mut self, index: PoolIndex) -> Check<Flow> {
        let array = self.array_of_operand(index)?;
        next(self.new_array(array, 1))
    }

    fn new_multi_array(&mut self, index: PoolIndex, dimensions: u8) -> Check<Flow> {
        let array = self.multi_array_operand(index, dimensions)?;
        next(self.new_array(array, dimensions))
    }

    fn array_length(&mut self) -> Check<Flow> {
        self.pop_array()?;
        next(self.frame.push(Type::INT))
    }

    fn throw(&mut self) -> Check<Flow> {
        self.pop_value(Type::THROWABLE).map(|_| Flow::Exit)
    }

    #[inline(always)]
    fn check_cast(&mut self, index: PoolIndex) -> Check<Flow> {
        let target = self.class_operand(index)?;
        self.pop_reference(false)?;
        next(self.frame.push(target))
    }

    fn instance_of(&mut self, index: PoolIndex) -> Check<Flow> {
        self.require_class(index)?;
        self.pop_reference(false)?;
        next(self.frame.push(Type::INT))
    }

    fn monitor(&mut self) -> Check<Flow> {
        next(self.pop_reference(self.env.policy.uninitialized_monitor))
    }
}
