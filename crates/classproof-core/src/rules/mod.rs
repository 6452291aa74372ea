//! The rule of each instruction, written once: what it needs of a frame, and what it leaves.
//!
//! These are Klein and Nipkow's `app` and `eff` in one. A driver supplies the frame, and decides
//! what to do with the [`Flow`] that comes out.

mod arrays;
mod control;
mod exceptions;
mod fields;
mod frame;
mod invocation;
mod locals;
mod objects;
mod operands;
mod stack;
mod step;

pub(crate) use exceptions::{check_catch_type, exception_of};
pub(crate) use frame::{Frame, FrameView};

#[cfg(feature = "alloc")]
use crate::classfile::{Code, Member};
use crate::classfile::{Location, MethodBody, Pc};
use crate::environment::{Backend, Environment, Signature};
#[cfg(feature = "alloc")]
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::Check;

/// Where control goes after an instruction, exceptions aside.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Flow {
    Next,
    /// Control goes to the next instruction, and a constructor has initialised the value of this
    /// type.
    Constructed(Type),
    /// Control goes to the next instruction or to the target.
    Branch(Pc),
    Goto(Pc),
    /// Control goes to any target of the switch at this offset.
    Switch(Pc),
    /// Control enters the subroutine with this entry.
    Jsr(Pc),
    /// Control leaves the subroutine with this entry.
    Ret(Pc),
    /// Control leaves the method.
    Exit,
}

/// The rules, applied to one frame of one method.
pub(crate) struct Rules<'m, 'c, B: Backend> {
    pub(crate) env: &'m mut Environment<'c, B>,
    pub(crate) frame: Frame<'m>,
    code: &'m [u8],
    signature: Signature,
    is_static: bool,
    is_constructor: bool,
}

#[cfg(feature = "alloc")]
impl<'m, 'c> Rules<'m, 'c, Heap> {
    /// Starts at the entry of a method. `slots` grows to hold the frame.
    pub(crate) fn enter(
        env: &'m mut Environment<'c, Heap>,
        method: Member<'c>,
        code: &Code<'m>,
        slots: &'m mut alloc::vec::Vec<Type>,
    ) -> Check<Self> {
        let body = method.body(code);
        if slots.len() < body.frame_size() {
            slots.resize(body.frame_size(), Type::TOP);
        }
        env.deferred_operands.clear();
        env.refutation = None;
        Self::start(env, &body, slots)
    }
}

impl<'m, 'c, B: Backend> Rules<'m, 'c, B> {
    /// Starts with the frame in which the method is entered (JVMS 4.10.1.6).
    #[inline(always)]
    pub(crate) fn start(
        env: &'m mut Environment<'c, B>,
        method: &MethodBody<'m>,
        slots: &'m mut [Type],
    ) -> Check<Self> {
        env.budget.start_method();
        env.location = Location { method: method.number, pc: 0 };
        let mut rules = Self {
            signature: env.signature(method.descriptor)?,
            env,
            frame: Frame::new(slots, method.max_locals, method.max_stack),
            code: method.bytecode,
            is_static: method.is_static,
            is_constructor: method.is_constructor,
        };
        rules.restart();
        Ok(rules)
    }

    /// Resets the frame to the one in which the method is entered.
    #[inline]
    pub(crate) fn restart(&mut self) {
        let this_uninitialized = self.is_constructor && self.env.this != Type::OBJECT;
        let this = if this_uninitialized { Type::UNINITIALIZED_THIS } else { self.env.this };
        self.frame.reset((!self.is_static).then_some(this), self.env.parameters(self.signature));
    }
}
