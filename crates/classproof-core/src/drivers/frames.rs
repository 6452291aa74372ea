//! Verification by type checking (JVMS 4.10.1): one pass, against the declared frames.

use super::handlers::Handlers;
use super::layout::Layout;
use super::stack_map::StackMap;
use super::{Failure, Scratch};
use crate::bytecode::{Pc, decode};
use crate::classfile::Code;
use crate::environment::Environment;
use crate::rules::{Boundary, Check, Edge, Flow, FrameView, Mismatch, Rules, Violation};
use crate::types::Type;

/// HotSpot first finds where the instructions start, which for code that passes makes no
/// difference. So that scan is made only after a failure, to find the one that HotSpot meets first.
pub(super) fn check<'c>(
    rules: &mut Rules<'_, 'c>,
    code: &Code<'c>,
    scratch: &mut Scratch,
) -> Result<(), Failure> {
    scratch.layout.start_trusting(code.bytecode);
    match pass(rules, code, scratch) {
        Ok(()) if scratch.layout.was_trust_kept() => Ok(()),
        Err(failure @ Failure { violation: Violation::Limit(_), .. }) => Err(failure),
        _ => {
            rules.restart();
            scratch.layout.scan(code.bytecode, rules)?;
            pass(rules, code, scratch)
        }
    }
}

fn pass<'c>(
    rules: &mut Rules<'_, 'c>,
    code: &Code<'c>,
    Scratch { layout, handlers, stack_map }: &mut Scratch,
) -> Result<(), Failure> {
    handlers.prepare(code, layout, rules.env)?;
    code.variable_scopes()
        .try_for_each(|(from, to)| layout.require_range(from, to, Boundary::Variable))?;
    stack_map.decode(code, rules.frame.view(), layout, rules.env)?;
    let declared = Declared { stack_map, layout };
    let mut checker = Checker { rules, code: code.bytecode, handlers, declared, pc: Pc(0) };
    checker.run().map_err(Failure::at(checker.pc))
}

struct Checker<'s, 'm, 'c> {
    rules: &'s mut Rules<'m, 'c>,
    code: &'c [u8],
    handlers: &'s mut Handlers,
    declared: Declared<'s>,
    /// Of the instruction that is being checked.
    pc: Pc,
}

impl Checker<'_, '_, '_> {
    fn run(&mut self) -> Check {
        let end = Pc(self.code.len() as u32);
        let (mut pc, mut falls_in, mut frames_passed) = (Pc(0), true, 0);
        while pc < end {
            self.pc = pc;
            if self.declared.stack_map.pc(frames_passed) == Some(pc) {
                self.enter_frame(pc, frames_passed, falls_in)?;
                frames_passed += 1;
            } else if !falls_in {
                return Err(Violation::MissingFrame(Edge::AfterJump, pc));
            }
            let next_frame = self.declared.stack_map.pc(frames_passed).unwrap_or(end);
            (pc, falls_in) = self.straight_line(pc, next_frame)?;
        }
        if falls_in { Err(Violation::FallsOffEnd) } else { Ok(()) }
    }

    /// Goes on until `stop` or a jump. Gives the next offset, and whether control goes on to it.
    #[inline(always)]
    fn straight_line(&mut self, mut pc: Pc, stop: Pc) -> Check<(Pc, bool)> {
        loop {
            self.pc = pc;
            self.declared.layout.note_start(pc);
            self.exception_edges(pc, self.rules.frame.this_uninitialized)?;
            let (next, falls_through) = self.instruction(pc)?;
            pc = next;
            if !falls_through || pc >= stop {
                return Ok((pc, falls_through));
            }
        }
    }

    fn enter_frame(&mut self, pc: Pc, number: usize, falls_in: bool) -> Check {
        let (current, there) = (self.rules.frame.view(), self.declared.stack_map.frame(number));
        self.rules.env.budget.sweep(current.size() + there.size())?;
        if falls_in && let Some(mismatch) = first_mismatch(current, there, self.rules.env)? {
            return Err(Violation::FrameMismatch(Edge::FallThrough, pc, mismatch));
        }
        self.rules.frame.assign(there);
        Ok(())
    }

    #[inline(always)]
    fn instruction(&mut self, pc: Pc) -> Check<(Pc, bool)> {
        let this_uninitialized = self.rules.frame.this_uninitialized;
        let (instruction, next) = decode(self.code, pc)?;
        let falls_through = match self.rules.step(pc, instruction)? {
            Flow::Next => true,
            Flow::Constructed(receiver) => {
                // A constructor may throw when its object is half made. So a handler must fit the
                // frame after the call too, and must not take `this` for initialised.
                self.exception_edges(
                    pc,
                    this_uninitialized || receiver == Type::UNINITIALIZED_THIS,
                )?;
                true
            }
            Flow::Branch(target) => self.branch(target).map(|()| true)?,
            Flow::Goto(target) => self.branch(target).map(|()| false)?,
            Flow::Switch => {
                instruction.targets(self.code, pc).try_for_each(|target| self.branch(target))?;
                false
            }
            Flow::Jsr(_) | Flow::Ret(_) => return Err(Violation::SubroutinesForbidden),
            Flow::Exit => false,
        };
        Ok((next, falls_through))
    }

    #[inline(never)]
    fn branch(&mut self, target: Pc) -> Check {
        self.declared.arrive(Edge::Branch, target, self.rules.frame.view(), self.rules.env)
    }

    #[inline(always)]
    fn exception_edges(&mut self, pc: Pc, this_uninitialized: bool) -> Check {
        if self.handlers.may_be_due(pc, self.rules.frame.revision()) {
            self.follow_handlers(pc, this_uninitialized)?;
        }
        Ok(())
    }

    #[inline(never)]
    fn follow_handlers(&mut self, pc: Pc, this_uninitialized: bool) -> Check {
        let Rules { env, frame, .. } = self.rules;
        env.budget.spend(self.handlers.len())?;
        self.handlers.follow(pc, frame.revision(), |target, exception| {
            let thrown = FrameView { stack: &[exception], this_uninitialized, ..frame.view() };
            self.declared.arrive(Edge::Exception, target, thrown, env)
        })
    }
}

struct Declared<'s> {
    stack_map: &'s StackMap,
    layout: &'s mut Layout,
}

impl Declared<'_> {
    /// Requires that a frame is declared at `target`, and that `frame` is assignable to it.
    fn arrive(
        &mut self,
        edge: Edge,
        target: Pc,
        frame: FrameView<'_>,
        env: &mut Environment<'_>,
    ) -> Check {
        let Some(there) = self.stack_map.frame_at(target) else {
            self.layout.require_start(target, Boundary::Branch)?;
            return Err(Violation::MissingFrame(edge, target));
        };
        match first_mismatch(frame, there, env)? {
            Some(mismatch) => Err(Violation::FrameMismatch(edge, target, mismatch)),
            None => Ok(()),
        }
    }
}

/// The JVMS's `frameIsAssignable`.
fn first_mismatch(
    frame: FrameView<'_>,
    declared: FrameView<'_>,
    env: &mut Environment<'_>,
) -> Check<Option<Mismatch>> {
    if frame.stack.len() != declared.stack.len() {
        let (found, there) = (frame.stack.len() as u16, declared.stack.len() as u16);
        return Ok(Some(Mismatch::Depth { found, there }));
    }
    env.budget.sweep(declared.size())?;
    if let Some((index, found, there)) = first_unassignable(frame.locals, declared.locals, env)? {
        return Ok(Some(Mismatch::Local { index, found, there }));
    }
    if let Some((index, found, there)) = first_unassignable(frame.stack, declared.stack, env)? {
        return Ok(Some(Mismatch::Stack { index, found, there }));
    }
    let forgets_this = frame.this_uninitialized && !declared.this_uninitialized;
    Ok(forgets_this.then_some(Mismatch::ThisUninitialized))
}

#[inline]
fn first_unassignable(
    slots: &[Type],
    declared: &[Type],
    env: &mut Environment<'_>,
) -> Check<Option<(u16, Type, Type)>> {
    const RUN: usize = 64;
    for (start, run) in (0..).step_by(RUN).zip(declared.chunks(RUN)) {
        // Most runs are settled without a branch for each slot.
        let found = slots.get(start..).unwrap_or_default();
        let (matched, beyond) = run.split_at(run.len().min(found.len()));
        let is_plain =
            |plain: bool, (&a, &b): (&Type, &Type)| plain & ((a == b) | (b == Type::TOP));
        if found.iter().zip(matched).fold(true, is_plain)
            && beyond.iter().all(|&there| there == Type::TOP)
        {
            continue;
        }
        env.budget.spend(run.len())?;
        for (offset, &there) in run.iter().enumerate() {
            let found = found.get(offset).copied().unwrap_or(Type::TOP);
            if !env.is_assignable(found, there)? {
                return Ok(Some(((start + offset) as u16, found, there)));
            }
        }
    }
    Ok(None)
}
