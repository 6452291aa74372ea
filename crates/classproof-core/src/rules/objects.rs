//! Creating and initialising objects (JVMS 4.10.2.4; Klein and Nipkow, 5).

use super::{Flow, Rules};
use crate::bytecode::{Instruction, decode};
use crate::classfile::{Pc, PoolIndex};
use crate::environment::{Backend, CurrentClass};
use crate::hierarchy::Lookup;
use crate::types::Type;
use crate::violation::{Check, Expected, Violation};

impl<B: Backend> Rules<'_, '_, B> {
    /// The rule of `new`. Unlike the JVMS, HotSpot does not look for an earlier result of the same
    /// `new` in the frame.
    pub(super) fn allocate(&mut self, pc: Pc, index: PoolIndex) -> Check {
        self.new_operand(index)?;
        self.frame.push(Type::uninitialized(pc))
    }

    /// Ends a constructor call whose arguments have been popped. Every copy of the receiver becomes
    /// initialised.
    pub(super) fn construct(&mut self, constructor: PoolIndex) -> Check<Flow> {
        let owner = self.env.class_type(self.env.pool.owner(constructor))?;
        let receiver = self.frame.pop()?;
        let constructed = if receiver == Type::UNINITIALIZED_THIS {
            let is_super = self.env.class.super_name()
                == Some(self.env.pool.class_name(self.env.pool.owner(constructor)));
            if owner != self.env.this && !is_super {
                return Err(Violation::ForeignConstructor { owner }.into());
            }
            self.frame.this_uninitialized = false;
            self.env.this
        } else {
            let created = self.class_created_by(receiver)?;
            if owner != created {
                return Err(Violation::WrongConstructor { created, owner }.into());
            }
            if self.env.policy.checks_protected_constructors {
                self.env.check_protected(Lookup::Method, constructor, owner, created)?;
            }
            created
        };
        self.env.budget.spend_on_slots(self.frame.view().size())?;
        self.frame.substitute(receiver, constructed);
        Ok(Flow::Constructed(receiver))
    }

    fn class_created_by(&mut self, receiver: Type) -> Check<Type> {
        // A certificate can name any offset.
        let pc = receiver.allocated_at().filter(|pc| pc.as_usize() < self.code.len());
        match pc.map(|pc| decode(self.code, pc)) {
            Some(Ok((Instruction::New(_, index), _))) => self.class_operand(index),
            _ => Err(self.wrong_operand(Expected::Uninitialized, receiver)),
        }
    }
}
