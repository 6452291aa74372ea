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

pub(super) fn check<'c>(
    rules: Rules<'_, 'c>,
    code: &Code<'c>,
    Scratch { layout, handlers, stack_map }: &mut Scratch,
) -> Result<(), Failure> {
    layout.scan(code.bytecode, &rules.env.policy)?;
    handlers.prepare(code, layout, rules.env)?;
    for (start, end) in code.variable_scopes() {
        layout.require_range(start, end, Boundary::Variable)?;
    }
    stack_map.decode(code, rules.frame.view(), layout, rules.env)?;
    let declared = Declared { stack_map, layout };
    Checker { rules, code: code.bytecode, handlers, declared }.run()
}

struct Checker<'m, 'c, 's> {
    rules: Rules<'m, 'c>,
    code: &'c [u8],
    handlers: &'s mut Handlers,
    declared: Declared<'s>,
}

impl Checker<'_, '_, '_> {
    fn run(mut self) -> Result<(), Failure> {
        let (mut pc, mut falls_in, mut frames_passed) = (Pc(0), true, 0);
        loop {
            let here = Failure::at(pc);
            if self.declared.stack_map.pc(frames_passed) == Some(pc) {
                self.enter_frame(pc, frames_passed, falls_in).map_err(&here)?;
                frames_passed += 1;
            } else if !falls_in {
                return Err(here(Violation::MissingFrame(Edge::AfterJump, pc)));
            }
            (pc, falls_in) = self.instruction(pc).map_err(&here)?;
            if pc.as_usize() == self.code.len() {
                return if falls_in { Err(here(Violation::FallsOffEnd)) } else { Ok(()) };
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

    /// Gives the offset of the next instruction, and whether control goes on to it.
    #[inline(always)]
    fn instruction(&mut self, pc: Pc) -> Check<(Pc, bool)> {
        let this_uninitialized = self.rules.frame.this_uninitialized;
        self.exception_edges(pc, this_uninitialized)?;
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

    fn follow_handlers(&mut self, pc: Pc, this_uninitialized: bool) -> Check {
        let Rules { env, frame, .. } = &mut self.rules;
        env.budget.spend(self.handlers.len())?;
        self.handlers.follow(pc, frame.revision(), |target, exception| {
            let thrown = FrameView { stack: &[exception], this_uninitialized, ..frame.view() };
            self.declared.arrive(Edge::Exception, target, thrown, env)
        })
    }
}

struct Declared<'s> {
    stack_map: &'s StackMap,
    layout: &'s Layout,
}

impl Declared<'_> {
    /// Requires that a frame is declared at `target`, and that `frame` is assignable to it.
    fn arrive(
        &self,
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
