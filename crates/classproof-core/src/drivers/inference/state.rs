//! The semilattice that inference works in (Klein and Nipkow, 5.3).

use super::subroutines::Active;
use crate::dataflow::{Join, JoinResult, Registers, Stack};
use crate::environment::Environment;
use crate::rules::{FrameView, Mismatch};
use crate::types::Type;

#[derive(Clone, Debug)]
pub(super) struct State {
    pub(super) locals: Registers<Type>,
    pub(super) stack: Stack<Type>,
    this_uninitialized: bool,
    pub(super) subroutines: Active,
}

impl State {
    pub(super) fn new(frame: FrameView<'_>, subroutines: &Active) -> Self {
        Self {
            locals: Registers(frame.locals.into()),
            stack: Stack(frame.stack.into()),
            this_uninitialized: frame.this_uninitialized,
            subroutines: subroutines.clone(),
        }
    }

    pub(super) fn frame(&self) -> FrameView<'_> {
        FrameView {
            locals: &self.locals.0,
            stack: &self.stack.0,
            this_uninitialized: self.this_uninitialized,
        }
    }

    /// The memory that it holds, in slots.
    pub(super) fn size(&self) -> usize {
        self.frame().size() + self.subroutines.size()
    }

    /// Why the stack of `arriving` has no join with this one.
    pub(super) fn conflict(&self, arriving: &Self) -> Mismatch {
        let (mine, theirs) = (&self.stack.0, &arriving.stack.0);
        let clashes = |&(a, b): &(Type, Type)| a != b && !(a.is_object() && b.is_object());
        let mut pairs = theirs.iter().copied().zip(mine.iter().copied()).enumerate();
        match pairs.find(|(_, pair)| clashes(pair)).filter(|_| mine.len() == theirs.len()) {
            Some((index, (found, there))) => Mismatch::Stack { index: index as u16, found, there },
            None => Mismatch::Depth { found: theirs.len() as u16, there: mine.len() as u16 },
        }
    }
}

impl<'a> Join<Environment<'a>> for State {
    fn join(&mut self, other: &Self, env: &mut Environment<'a>) -> JoinResult<Environment<'a>> {
        Ok(self.locals.join(&other.locals, env)?
            | self.stack.join(&other.stack, env)?
            | self.this_uninitialized.join(&other.this_uninitialized, env)?
            | self.subroutines.join(&other.subroutines, env)?)
    }
}
