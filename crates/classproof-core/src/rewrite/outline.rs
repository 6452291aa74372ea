//! The shape of a method's code, without its types: where control goes, and which locals it uses.

use alloc::vec::Vec;
use core::ops::Range;

use crate::bytecode::{Instruction, InstructionBuilder, Local, visit};
use crate::classfile::{Code, Pc};
use crate::drivers::Failure;
use crate::drivers::boundaries::InstructionBoundaries;
use crate::violation::{Check, RuleError};

#[derive(Clone, Copy, Debug)]
pub(super) enum Event {
    Read(Local, u8),
    Write(Local, u8),
    Jump(Pc),
    /// Control does not go on to the next instruction, which is at this offset.
    Stop(Pc),
}

#[derive(Debug, Default)]
pub(super) struct Outline {
    /// The events with the offsets of their instructions, in ascending order.
    pub(super) events: Vec<(Pc, Event)>,
    /// How many locals the instructions use.
    pub(super) locals: usize,
    pub(super) has_subroutines: bool,
    length: usize,
}

pub(super) fn has_subroutines(code: &Code<'_>) -> bool {
    let mut outline = Outline::default();
    outline.scan(code, &mut InstructionBoundaries::default()).is_ok() && outline.has_subroutines
}

impl Outline {
    /// Reads the outline of `code`, and fills `boundaries` on the way.
    pub(super) fn scan(
        &mut self,
        code: &Code<'_>,
        boundaries: &mut InstructionBoundaries,
    ) -> Result<(), Failure> {
        self.events.clear();
        (self.locals, self.has_subroutines, self.length) = (0, false, code.bytecode.len());
        boundaries.start_unconfirmed(code.bytecode);
        let mut pc = Pc(0);
        while pc.as_usize() < code.bytecode.len() {
            boundaries.note_start(pc);
            pc = self.add(code.bytecode, pc).map_err(Failure::at(pc))?;
        }
        boundaries.confirm();
        Ok(())
    }

    #[inline(always)]
    fn add(&mut self, code: &[u8], pc: Pc) -> Check<Pc> {
        let (instruction, next) = visit(code, pc, &mut InstructionBuilder)?;
        if let Some((local, slots)) = instruction.locals() {
            self.locals = self.locals.max(local.as_usize() + slots);
            let event =
                if let Instruction::Store(..) = instruction { Event::Write } else { Event::Read };
            self.events.push((pc, event(local, slots as u8)));
        }
        instruction.try_for_each_target(code, |target| {
            self.events.push((pc, Event::Jump(target)));
            Ok::<(), RuleError>(())
        })?;
        self.has_subroutines |= matches!(instruction, Instruction::Jsr(_) | Instruction::Ret(_));
        if !instruction.falls_through() {
            self.events.push((pc, Event::Stop(next)));
        }
        Ok(next)
    }

    /// The offset and the target of each jump.
    pub(super) fn jumps(&self) -> impl Iterator<Item = (Pc, Pc)> {
        self.events.iter().filter_map(|&(pc, event)| match event {
            Event::Jump(target) => Some((pc, target)),
            _ => None,
        })
    }

    /// The ranges that control never reaches, in order. The code must have no subroutine.
    pub(super) fn dead_code(&self, code: &Code<'_>) -> Vec<Range<Pc>> {
        // A stretch runs from one stop to the next, and is live from its first live target on.
        let stops = self.events.iter().filter_map(|&(_, event)| match event {
            Event::Stop(next) => Some(next),
            _ => None,
        });
        let mut ends: Vec<Pc> = stops.chain([Pc(self.length as u32)]).collect();
        ends.dedup();
        let (mut live_from, mut pending) = (ends.clone(), alloc::vec![Pc(0)]);
        let mut waiting: Vec<_> = code.handlers().collect();
        while let Some(target) = pending.pop() {
            let stretch = ends.partition_point(|&end| end <= target);
            let Some(from) = live_from.get_mut(stretch).filter(|from| target < **from) else {
                continue;
            };
            let (start, end) = (target, core::mem::replace(from, target));
            let events = &self.events[self.events.partition_point(|&(pc, _)| pc < start)..];
            for &(_, event) in events.iter().take_while(|&&(pc, _)| pc < end) {
                if let Event::Jump(target) = event {
                    pending.push(target);
                }
            }
            let covering = waiting.extract_if(.., |it| it.start < end && start < it.end);
            pending.extend(covering.map(|it| it.target));
        }

        let mut dead: Vec<Range<Pc>> = Vec::new();
        let starts = core::iter::once(Pc(0)).chain(ends.iter().copied());
        for (start, end) in starts.zip(live_from).filter(|(start, end)| start < end) {
            match dead.last_mut() {
                Some(last) if last.end == start => last.end = end,
                _ => dead.push(start..end),
            }
        }
        dead
    }
}
