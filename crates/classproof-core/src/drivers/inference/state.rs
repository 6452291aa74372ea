//! The semilattice that inference works in (Klein and Nipkow, 5.3).

use alloc::borrow::ToOwned;

use super::subroutines::{ActiveSubroutines, forget_uninitialized};
use crate::classfile::Pc;
use crate::dataflow::{BitSet, Context, Join, JoinError, JoinResult, Registers, Stack, Top};
use crate::environment::Environment;
use crate::rules::{Flow, FrameView, Rules};
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::{Check, Mismatch, RuleError};

#[derive(Clone, Debug, Default)]
pub(super) struct State {
    pub(super) locals: Registers<Type>,
    pub(super) stack: Stack<Type>,
    this_uninitialized: bool,
    pub(super) history: History,
}

/// What a state knows of the paths to it, beyond the frame.
#[derive(Clone, Debug, Default)]
pub(super) struct History {
    pub(super) subroutines: ActiveSubroutines,
    /// `super()` or `this()` may have thrown, after which a constructor must not return.
    pub(super) construction_failed: bool,
}

impl State {
    /// The state in which the method is entered. `rules` must be at its entry.
    pub(super) fn at_entry(rules: &Rules<'_, '_, Heap>) -> Self {
        let mut entry = Self::default();
        entry.assign(rules.frame.view(), &History::default());
        entry
    }

    /// Overwrites the state, and reuses its memory.
    pub(super) fn assign(&mut self, frame: FrameView<'_>, history: &History) {
        frame.locals.clone_into(&mut self.locals.0);
        frame.stack.clone_into(&mut self.stack.0);
        self.this_uninitialized = frame.this_uninitialized;
        self.history.clone_from(history);
    }

    pub(super) fn frame(&self) -> FrameView<'_> {
        FrameView {
            locals: &self.locals.0,
            stack: &self.stack.0,
            this_uninitialized: self.this_uninitialized,
        }
    }

    /// Turns the state before an instruction with this flow into the state in which it throws.
    pub(super) fn abandon(&mut self, flow: Flow) {
        self.history.construction_failed |= flow == Flow::Constructed(Type::UNINITIALIZED_THIS);
        if let Flow::Jsr(_) | Flow::Ret(_) = flow {
            forget_uninitialized(&mut self.locals.0);
        }
    }

    pub(super) fn catch(&mut self, exception: Type) {
        [exception].as_slice().clone_into(&mut self.stack.0);
    }

    pub(super) fn enter_subroutine(&mut self, entry: Pc) -> Check {
        self.forget_uninitialized();
        self.history.subroutines.enter(entry)
    }

    /// Leaves a subroutine, and returns the locals that it has touched.
    pub(super) fn leave_subroutine(&mut self, entry: Pc) -> Check<BitSet> {
        self.forget_uninitialized();
        self.history.subroutines.leave(entry)
    }

    fn forget_uninitialized(&mut self) {
        forget_uninitialized(&mut self.locals.0);
        forget_uninitialized(&mut self.stack.0);
    }

    /// The memory that the state holds, in slots.
    pub(super) fn size(&self) -> usize {
        self.frame().size() + self.history.subroutines.size()
    }

    /// Why the stack of `arriving` has no join with this one.
    pub(super) fn conflict(&self, arriving: &Self) -> Mismatch {
        let (mine, theirs) = (&self.stack.0, &arriving.stack.0);
        let clashes =
            |&(a, b): &(Type, Type)| !(a.is_object() && b.is_object() || a == b && a != Type::TOP);
        let mut pairs = theirs.iter().copied().zip(mine.iter().copied()).enumerate();
        match pairs.find(|(_, pair)| clashes(pair)).filter(|_| mine.len() == theirs.len()) {
            Some((index, (found, there))) => Mismatch::Stack { index: index as u16, found, there },
            None => Mismatch::Depth { found: theirs.len() as u16, there: mine.len() as u16 },
        }
    }

    fn join_stack<'a>(
        &mut self,
        other: &Self,
        env: &mut Environment<'a, Heap>,
    ) -> JoinResult<Environment<'a, Heap>> {
        let pairs = self.stack.0.iter().zip(&other.stack.0).rev();
        if self.stack.0.len() == other.stack.0.len() && first_uncovered(pairs, env)?.is_none() {
            return Ok(false);
        }
        let mut joined = other.stack.clone();
        joined.join(&self.stack, env)?;
        if joined.0.contains(&Type::TOP) {
            return Err(JoinError::Incompatible);
        }
        Ok(core::mem::replace(&mut self.stack, joined) != self.stack)
    }

    fn join_locals<'a>(
        &mut self,
        other: &Self,
        env: &mut Environment<'a, Heap>,
    ) -> JoinResult<Environment<'a, Heap>> {
        if self.locals.0 == other.locals.0 {
            return Ok(false);
        }
        env.budget.spend(self.locals.0.len())?;
        let start = first_uncovered(self.locals.0.iter().zip(&other.locals.0), env)?;
        self.locals.join_from(start.unwrap_or(usize::MAX), &other.locals, env)
    }
}

impl Context for Environment<'_, Heap> {
    type Error = RuleError;
}

impl From<RuleError> for JoinError<RuleError> {
    fn from(violation: RuleError) -> Self {
        Self::Context(violation)
    }
}

impl Top for Type {
    const TOP: Self = Self::TOP;
}

impl<'a> Join<Environment<'a, Heap>> for Type {
    fn join(
        &mut self,
        &other: &Self,
        env: &mut Environment<'a, Heap>,
    ) -> JoinResult<Environment<'a, Heap>> {
        let joined = env.join(*self, other)?.ok_or(JoinError::Incompatible)?;
        Ok(core::mem::replace(self, joined) != joined)
    }
}

/// The index of the first pair whose second type, which arrives, is not known to be assignable to
/// its first.
fn first_uncovered<'t>(
    pairs: impl Iterator<Item = (&'t Type, &'t Type)>,
    env: &mut Environment<'_, Heap>,
) -> Check<Option<usize>> {
    for (at, (&there, &arriving)) in pairs.enumerate() {
        if there != arriving && there != Type::TOP && !env.is_known_assignable(arriving, there)? {
            return Ok(Some(at));
        }
    }
    Ok(None)
}

/// HotSpot asks first whether what arrives is assignable to what is there, and joins only if not.
/// The order of all this shows in which absent class is missed, and whether any is.
impl<'a> Join<Environment<'a, Heap>> for State {
    fn join(
        &mut self,
        other: &Self,
        env: &mut Environment<'a, Heap>,
    ) -> JoinResult<Environment<'a, Heap>> {
        let (mine, theirs) = (&self.history.subroutines, &other.history.subroutines);
        env.budget.spend(mine.join_cost(theirs) + self.stack.0.len())?;
        Ok(self.join_stack(other, env)?
            | self.join_locals(other, env)?
            | self.this_uninitialized.join(&other.this_uninitialized, env)?
            | self.history.construction_failed.join(&other.history.construction_failed, env)?
            | self.history.subroutines.join(&other.history.subroutines, env)?)
    }
}
