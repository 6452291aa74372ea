//! State types and their semilattice (Klein and Nipkow, 4.3 and 5.3).

use std::convert::Infallible;

use classproof_core::dataflow::{Context, Join, JoinError, JoinResult, Registers, Stack, Top};

use super::Program;
use crate::program::{OBJECT, Type};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Slot<'a> {
    Init(Type<'a>),
    /// An uninitialised object, made by the `New` at this address.
    UnInit(&'a str, usize),
    /// The type of `this` in a constructor, until it has called another constructor.
    PartInit(&'a str),
    /// An unusable local. This type is never on the stack.
    Err,
}

#[derive(Clone)]
pub(crate) struct StateType<'a> {
    pub(crate) stack: Stack<Slot<'a>>,
    pub(crate) locals: Registers<Slot<'a>>,
    /// Whether this constructor has called another one, of its own class or of its superclass.
    pub(crate) has_delegated: bool,
}

impl Context for &Program<'_> {
    type Error = Infallible;
}

impl Top for Slot<'_> {
    const TOP: Self = Self::Err;
}

impl<'p, 'a> Join<&'p Program<'a>> for Slot<'a> {
    fn join(&mut self, other: &Self, program: &mut &'p Program<'a>) -> JoinResult<&'p Program<'a>> {
        let joined = match (*self, *other) {
            (mine, theirs) if mine == theirs => return Ok(false),
            (Self::Init(Type::Null), Self::Init(class @ Type::Class(_))) => class,
            (Self::Init(Type::Class(mine)), Self::Init(theirs)) if theirs.is_reference() => {
                let mut ancestors =
                    program.superclass_chain(mine).map(|class| Type::Class(class.name));
                ancestors.find(|&it| program.widens(theirs, it)).unwrap_or(Type::Class(OBJECT))
            }
            _ => return Err(JoinError::Incompatible),
        };
        Ok(std::mem::replace(self, Self::Init(joined)) != *self)
    }
}

impl<'p, 'a> Join<&'p Program<'a>> for StateType<'a> {
    fn join(&mut self, other: &Self, program: &mut &'p Program<'a>) -> JoinResult<&'p Program<'a>> {
        if self.has_delegated != other.has_delegated {
            return Err(JoinError::Incompatible);
        }
        Ok(self.stack.join(&other.stack, program)? | self.locals.join(&other.locals, program)?)
    }
}
