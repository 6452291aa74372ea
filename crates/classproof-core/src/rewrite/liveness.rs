//! Which locals a frame must have: those that may be read before they are written again.

use alloc::vec::Vec;

use super::outline::{Event, Outline};
use crate::classfile::{Code, Pc};
use crate::environment::Environment;
use crate::storage::Heap;
use crate::violation::Check;

const BITS: usize = u64::BITS as usize;

#[derive(Clone, Copy, Debug)]
enum LivenessStep {
    Read(usize),
    Write(usize),
    /// Control may jump to the frame with this number.
    Jump(usize),
    Stop,
    Frame(usize),
}

/// The live locals at each frame.
#[derive(Debug)]
pub(super) struct Liveness {
    steps: Vec<LivenessStep>,
    words: usize,
    bits: Vec<u64>,
}

impl Liveness {
    /// All sets are empty at first. `frames` must have every offset that is jumped to.
    pub(super) fn new(
        outline: &Outline,
        code: &Code<'_>,
        frames: &[Pc],
        env: &mut Environment<'_, Heap>,
    ) -> Check<Self> {
        let number = |pc: Pc| frames.partition_point(|&frame| frame < pc);
        // What is at an offset comes before what its instruction does.
        let mut steps: Vec<(Pc, LivenessStep)> =
            frames.iter().zip(0..).map(|(&pc, at)| (pc, LivenessStep::Frame(at))).collect();
        for handler in code.handlers() {
            // A write in the range hides nothing from a handler that was in reach before it.
            let inside = &frames[number(handler.start)..number(handler.end)];
            env.budget.reserve_slots(8 * inside.len())?;
            let jump = LivenessStep::Jump(number(handler.target));
            steps.extend(inside.iter().chain([&handler.start]).map(|&pc| (pc, jump)));
        }
        for &(pc, event) in &outline.events {
            match event {
                Event::Read(local, slots) => {
                    steps.extend(
                        (local.as_usize()..)
                            .take(slots.into())
                            .map(|it| (pc, LivenessStep::Read(it))),
                    );
                }
                Event::Write(local, slots) => {
                    steps.extend(
                        (local.as_usize()..)
                            .take(slots.into())
                            .map(|it| (pc, LivenessStep::Write(it))),
                    );
                }
                Event::Jump(target) => steps.push((pc, LivenessStep::Jump(number(target)))),
                Event::Stop(_) => steps.push((pc, LivenessStep::Stop)),
            }
        }
        steps.sort_by_key(|&(pc, _)| pc);
        let words = code.max_locals.div_ceil(BITS);
        env.budget.reserve_slots(2 * words * frames.len())?;
        let steps = steps.into_iter().map(|(_, step)| step).collect();
        Ok(Self { steps, words, bits: alloc::vec![0; words * frames.len()] })
    }

    pub(super) fn has(&self, frame: usize, local: usize) -> bool {
        self.bits[frame * self.words + local / BITS] >> (local % BITS) & 1 != 0
    }

    /// Marks a local as live at a frame, and returns whether that is new. If so,
    /// [`Self::propagate`] must follow.
    pub(super) fn add(&mut self, frame: usize, local: usize) -> bool {
        let is_new = !self.has(frame, local);
        self.bits[frame * self.words + local / BITS] |= 1 << (local % BITS);
        is_new
    }

    /// Gives each frame the locals that are read after it, or that a later frame has.
    pub(super) fn propagate(&mut self, env: &mut Environment<'_, Heap>) -> Check {
        let (words, mut is_stable) = (self.words, false);
        let mut live: Vec<u64> = alloc::vec![0; words];
        while !core::mem::replace(&mut is_stable, true) {
            env.budget.spend(self.steps.len() * (1 + words))?;
            for &step in self.steps.iter().rev() {
                match step {
                    LivenessStep::Read(local) => live[local / BITS] |= 1 << (local % BITS),
                    LivenessStep::Write(local) => live[local / BITS] &= !(1 << (local % BITS)),
                    LivenessStep::Stop => live.fill(0),
                    LivenessStep::Jump(frame) => {
                        let there = &self.bits[frame * words..][..words];
                        live.iter_mut().zip(there).for_each(|(live, there)| *live |= there);
                    }
                    LivenessStep::Frame(frame) => {
                        for (live, here) in live.iter_mut().zip(&mut self.bits[frame * words..]) {
                            *live |= *here;
                            is_stable &= core::mem::replace(here, *live) == *live;
                        }
                    }
                }
            }
        }
        Ok(())
    }
}
