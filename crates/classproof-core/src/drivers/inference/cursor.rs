//! Applies the rules to a state of inference, which is a frame together with its history.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::renumbering::Renumbering;
use super::state::{History, State};
use crate::bytecode::{Instruction, Invoke, Local};
use crate::classfile::Pc;
use crate::rules::{Flow, Rules};
use crate::storage::Heap;
use crate::violation::{Check, Violation};

/// The steps that one instruction or one edge costs, apart from the slots that it handles.
pub(super) const STEPS_PER_INSTRUCTION: usize = 8;

pub(super) struct Cursor<'w, 'm, 'c> {
    pub(super) rules: &'w mut Rules<'m, 'c, Heap>,
    locals: &'w Renumbering,
    history: History,
    /// For the entry of each subroutine, the one `ret` that returns from it.
    rets: BTreeMap<Pc, Pc>,
}

impl<'w, 'm, 'c> Cursor<'w, 'm, 'c> {
    pub(super) fn new(rules: &'w mut Rules<'m, 'c, Heap>, locals: &'w Renumbering) -> Self {
        Self { rules, locals, history: History::default(), rets: BTreeMap::new() }
    }

    pub(super) fn resume(&mut self, state: &State) -> Check {
        self.rules.frame.assign(state.frame());
        self.history.clone_from(&state.history);
        self.rules.env.budget.spend_on_slots(state.size())
    }

    pub(super) fn capture(&mut self, state: &mut State) -> Check {
        state.assign(self.rules.frame.view(), &self.history);
        self.rules.env.budget.spend_on_slots(state.size())
    }

    pub(super) fn step(&mut self, instruction: Instruction) -> Check<Flow> {
        self.apply_rule(self.locals.apply(instruction)).map_err(|it| self.locals.undo(it))
    }

    /// Requires that a constructor does not return after `super()` or `this()` may have thrown.
    pub(super) fn check_exit(&self, instruction: Instruction) -> Check {
        if self.history.construction_failed && matches!(instruction, Instruction::Return(_)) {
            return Err(Violation::MissingSuperCall.into());
        }
        Ok(())
    }

    pub(super) fn ret_of(&self, entry: Pc) -> Option<Pc> {
        self.rets.get(&entry).copied()
    }

    pub(super) fn require_only_ret(&mut self, entry: Pc, ret: Pc) -> Check {
        if *self.rets.entry(entry).or_insert(ret) != ret {
            return Err(Violation::SecondRet(entry).into());
        }
        Ok(())
    }

    /// Applies the instruction's rule, and notes the locals that it touches in the active
    /// subroutines.
    fn apply_rule(&mut self, instruction: Instruction) -> Check<Flow> {
        let subroutines = &mut self.history.subroutines;
        let mut before = Vec::new();
        if subroutines.depth() > 0 && matches!(instruction, Instruction::Invoke(Invoke::Special, _))
        {
            before.extend_from_slice(self.rules.frame.view().locals);
        }
        let flow = instruction.accept(self.rules)?;
        self.rules.check_deferred_operands()?;
        if subroutines.depth() == 0 {
            return Ok(flow);
        }
        let (first, slots) = instruction.locals().unwrap_or((Local(0), 0));
        let constructed = (0..before.len()).filter(|&at| flow == Flow::Constructed(before[at]));
        for local in (first.as_usize()..).take(slots).chain(constructed) {
            self.rules.env.budget.spend(subroutines.depth())?;
            if subroutines.touch(local) {
                self.rules.frame.mark_changed();
            }
        }
        self.rules.env.budget.spend(before.len()).map(|()| flow)
    }
}
