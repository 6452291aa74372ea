//! The transfer functions: the instruction rules, as functions from states to states.

use crate::bytecode::decode;
use crate::classfile::Pc;
use crate::dataflow::{Algebra, BitSet};
use crate::drivers::inference::cursor::{Cursor, STEPS_PER_INSTRUCTION};
use crate::drivers::inference::state::State;
use crate::drivers::inference::subroutines::locals_on_return;
use crate::environment::Environment;
use crate::rules::Flow;
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::Check;

#[derive(Clone, Copy, Debug)]
pub(super) enum Transfer {
    /// The constant state in which the method is entered.
    Entry,
    /// The instruction at this offset completes.
    Step(Pc),
    /// The instruction at this offset throws.
    Abandon(Pc),
    /// A handler takes this exception.
    Catch(Type),
    /// Combines the states at a `ret` and at a `jsr` to `entry` into the state after that `jsr`.
    Return { ret: Pc, entry: Pc },
}

pub(super) struct Transfers<'w, 'm, 'c> {
    cursor: Cursor<'w, 'm, 'c>,
    code: &'w [u8],
    /// The offsets whose states count against the limit on memory.
    counted: BitSet,
}

impl<'w, 'm, 'c> Transfers<'w, 'm, 'c> {
    pub(super) fn new(cursor: Cursor<'w, 'm, 'c>, code: &'w [u8]) -> Self {
        Self { cursor, code, counted: BitSet::default() }
    }

    fn step(&mut self, pc: Pc, before: &State, after: &mut State) -> Check<Flow> {
        if self.counted.insert(pc.as_usize()) {
            self.context().budget.reserve_slots(before.size())?;
        }
        self.context().location.pc = pc.0;
        let (instruction, _) = decode(self.code, pc)?;
        self.cursor.resume(before)?;
        let flow = self.cursor.step(instruction)?;
        self.cursor.check_exit(instruction)?;
        self.cursor.capture(after)?;
        match flow {
            Flow::Jsr(entry) => after.enter_subroutine(entry)?,
            Flow::Ret(entry) => self.cursor.require_only_ret(entry, pc)?,
            _ => {}
        }
        Ok(flow)
    }
}

impl<'c> Algebra for Transfers<'_, '_, 'c> {
    type Function = Transfer;
    type Context = Environment<'c, Heap>;
    type Value = State;

    fn apply(&mut self, function: &Transfer, arguments: &[&State]) -> Check<Option<State>> {
        let mut state = State::default();
        match *function {
            Transfer::Entry => {
                self.cursor.rules.restart();
                state = State::at_entry(self.cursor.rules);
            }
            Transfer::Step(pc) => _ = self.step(pc, arguments[0], &mut state)?,
            Transfer::Abandon(pc) => {
                let flow = self.step(pc, arguments[0], &mut state)?;
                state.clone_from(arguments[0]);
                state.abandon(flow);
            }
            Transfer::Catch(exception) => {
                state.clone_from(arguments[0]);
                state.catch(exception);
            }
            Transfer::Return { ret, entry } => {
                if self.step(ret, arguments[0], &mut state)? != Flow::Ret(entry) {
                    return Ok(None);
                }
                let touched = state.leave_subroutine(entry)?;
                state.locals.0 =
                    locals_on_return(&arguments[1].locals.0, &state.locals.0, &touched);
            }
        }
        self.context().budget.spend(4 * STEPS_PER_INSTRUCTION)?;
        self.context().budget.spend_on_slots(2 * state.size())?;
        Ok(Some(state))
    }

    fn context(&mut self) -> &mut Environment<'c, Heap> {
        self.cursor.rules.env
    }
}
