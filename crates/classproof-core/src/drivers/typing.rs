//! The frames before and after each instruction, as far as a driver got.

use super::Engine;
use crate::markup::Markup;
use crate::storage::Heap;
use crate::violation::Check;

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use crate::bytecode::{Instruction, decode};
use crate::classfile::{Code, Pc};
use crate::rules::{FrameView, Rules};
use crate::types::Type;

/// A copy of a frame that owns its slots.
#[derive(Clone, Debug)]
pub(crate) struct OwnedFrame {
    pub(crate) locals: Vec<Type>,
    pub(crate) stack: Vec<Type>,
    pub(crate) this_uninitialized: bool,
    pub(crate) is_declared: bool,
}

impl OwnedFrame {
    pub(crate) fn of(frame: FrameView<'_>, is_declared: bool) -> Self {
        let FrameView { locals, stack, this_uninitialized } = frame;
        Self { locals: locals.into(), stack: stack.into(), this_uninitialized, is_declared }
    }

    pub(crate) fn view(&self) -> FrameView<'_> {
        let Self { locals, stack, this_uninitialized, .. } = self;
        FrameView { locals, stack, this_uninitialized: *this_uninitialized }
    }
}

#[derive(Debug)]
pub(crate) struct TypedInstruction {
    pub(crate) instruction: Instruction,
    pub(crate) before: OwnedFrame,
    /// The frame after the instruction. If its rule fails, this is the frame as the rule left it.
    pub(crate) after: OwnedFrame,
    pub(crate) passes: bool,
    pub(crate) next: Pc,
}

/// The frames that a driver has found for each instruction of a method.
#[derive(Debug)]
pub(crate) struct Typing {
    pub(crate) engine: Engine,
    pub(crate) entry: OwnedFrame,
    pub(crate) steps: BTreeMap<Pc, TypedInstruction>,
    /// The inequalities that this typing solves, if the constraint engine has made it.
    pub(crate) inequalities: Vec<Markup>,
}

impl Typing {
    /// An empty typing. `rules` must be at the entry of the method.
    pub(crate) fn new(engine: Engine, rules: &Rules<'_, '_, Heap>) -> Self {
        let entry = OwnedFrame::of(rules.frame.view(), false);
        Self { engine, entry, steps: BTreeMap::new(), inequalities: Vec::new() }
    }

    /// Notes the frame before an instruction. Gives the frame after it, if the rule passes and
    /// control goes on to the next.
    pub(crate) fn record(
        &mut self,
        pc: Pc,
        before: OwnedFrame,
        code: &[u8],
        rules: &mut Rules<'_, '_, Heap>,
    ) -> Check<Option<OwnedFrame>> {
        let Ok((instruction, next)) = decode(code, pc) else { return Ok(None) };
        rules.env.budget.reserve_slots(3 * before.view().size())?;
        rules.env.location.pc = pc.0;
        rules.frame.assign(before.view());
        // An instruction that failed, here or in the driver, may have left some behind.
        rules.env.deferred_operands.clear();
        let outcome = instruction.accept(rules);
        let passes = rules.check_deferred_operands().and(outcome).is_ok();
        let after = OwnedFrame::of(rules.frame.view(), false);
        let onward = (passes && instruction.falls_through()).then(|| after.clone());
        self.steps.insert(pc, TypedInstruction { instruction, before, after, passes, next });
        Ok(onward)
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.steps.is_empty()
    }

    pub(crate) fn before(&self, pc: Pc) -> Option<&OwnedFrame> {
        self.steps.get(&pc).map(|step| &step.before)
    }

    /// For each offset, the instructions that pass and lead straight to it.
    pub(crate) fn predecessors(&self, code: &Code<'_>) -> BTreeMap<Pc, Vec<Pc>> {
        let mut predecessors: BTreeMap<Pc, Vec<Pc>> = BTreeMap::new();
        for (&pc, step) in self.steps.iter().filter(|(_, step)| step.passes) {
            if step.instruction.falls_through() {
                predecessors.entry(step.next).or_default().push(pc);
            }
            let _decodes = step.instruction.try_for_each_target(code.bytecode, |target| -> Check {
                predecessors.entry(target).or_default().push(pc);
                Ok(())
            });
        }
        predecessors
    }
}
