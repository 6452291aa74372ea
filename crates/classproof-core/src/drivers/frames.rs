//! Verification by type checking (JVMS 4.10.1): one pass, against the declared frames.

use super::boundaries::InstructionBoundaries;
use super::handlers::Handlers;
use super::stack_map::StackMap;
use super::{Failure, OwnedFrame, Scratch, Typing};
use crate::bytecode::{Instruction, Switch, decode, visit};
use crate::classfile::{Code, Pc};
use crate::environment::Environment;
use crate::rules::{Flow, FrameView, Rules};
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::{Check, Edge, Mismatch, OffsetSource, RuleError, Violation};

/// Checks a method against its declared frames. HotSpot first scans for the starts of instructions,
/// which makes no difference to code that passes. So that scan is made only after a failure, to
/// find the fault that HotSpot meets first.
pub(super) fn check(
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    scratch: &mut Scratch,
) -> Result<(), Failure> {
    scratch.boundaries.start_unconfirmed(code.bytecode);
    match pass(rules, code, scratch) {
        Ok(())
            if scratch.boundaries.confirm()
                && check_variables(code, &mut scratch.boundaries).is_ok() =>
        {
            Ok(())
        }
        Err(failure) if matches!(*failure.violation, Violation::Limit(_)) => Err(failure),
        _ => {
            rules.restart();
            scratch.boundaries.scan(code.bytecode, rules)?;
            scratch.handlers.prepare(code, &mut scratch.boundaries, rules.env)?;
            check_variables(code, &mut scratch.boundaries)?;
            pass(rules, code, scratch)
        }
    }
}

#[inline(always)]
fn check_variables(code: &Code<'_>, boundaries: &mut InstructionBoundaries) -> Check {
    code.try_for_each_scope(|start, end| {
        boundaries.require_range(start, end, OffsetSource::Variable)
    })
}

fn pass(
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    Scratch { boundaries, handlers, stack_map }: &mut Scratch,
) -> Result<(), Failure> {
    handlers.prepare(code, boundaries, rules.env)?;
    stack_map.decode(code, rules.frame.view(), boundaries, rules.env)?;

    let (code, mut declared) = (code.bytecode, DeclaredFrames { stack_map, boundaries });
    let end = Pc(code.len() as u32);
    let (mut pc, mut falls_in, mut frames_passed) = (Pc(0), true, 0);
    loop {
        if stack_map.pc(frames_passed) == Some(pc) {
            enter(stack_map.frame(frames_passed), pc, falls_in, rules).map_err(Failure::at(pc))?;
            frames_passed += 1;
        } else if !falls_in {
            return Err(Failure::at(pc)(Violation::MissingFrame(Edge::AfterJump, pc).into()));
        }
        let stop = stack_map.pc(frames_passed).unwrap_or(end);
        let (last, next, flow) = straight_line(rules, code, pc, stop, handlers, &mut declared)?;
        (pc, falls_in) = (next, flow);
        if pc == end {
            return if falls_in {
                Err(Failure::at(last)(Violation::FallsOffEnd.into()))
            } else {
                Ok(())
            };
        }
    }
}

/// Notes the frame before each instruction. After a failure it goes on at the next declared frame.
pub(super) fn record(
    typing: &mut Typing,
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    Scratch { boundaries, stack_map, .. }: &mut Scratch,
) -> Result<(), Failure> {
    boundaries.scan(code.bytecode, rules)?;
    stack_map.decode(code, rules.frame.view(), boundaries, rules.env)?;
    let mut onward = Some(OwnedFrame::of(rules.frame.view(), false));
    for pc in boundaries.starts() {
        let declared = stack_map.frame_at(pc).map(|frame| OwnedFrame::of(frame, true));
        if let Some(before) = declared.or(onward.take()) {
            onward = typing.record(pc, before, code.bytecode, rules)?;
        }
    }
    Ok(())
}

/// Makes the frame that is declared at `pc` the current one. If control falls in, the old one must
/// be assignable to it.
fn enter(there: FrameView<'_>, pc: Pc, falls_in: bool, rules: &mut Rules<'_, '_, Heap>) -> Check {
    let current = rules.frame.view();
    rules.env.budget.spend_on_slots(current.size() + there.size())?;
    if falls_in {
        rules.env.location.pc = pc.0;
        require_frame_assignable(Edge::FallThrough, pc, current, there, rules.env)?;
    }
    rules.frame.assign(there);
    Ok(())
}

/// Checks instructions up to `stop` or an unconditional jump. Returns the offsets of the last
/// instruction and of the next, and whether control falls through to the next.
#[inline(always)]
fn straight_line(
    rules: &mut Rules<'_, '_, Heap>,
    code: &[u8],
    mut pc: Pc,
    stop: Pc,
    handlers: &mut Handlers,
    declared: &mut DeclaredFrames<'_>,
) -> Result<(Pc, Pc, bool), Failure> {
    loop {
        let here = Failure::at(pc);
        declared.boundaries.note_start(pc);
        rules.env.location.pc = pc.0;
        if handlers.may_be_due(pc, rules.frame.revision())
            && let Err(of_handler) = declared.throw(pc, false, handlers, rules)
        {
            return Err(here(declared.first_fault(of_handler, pc, code, handlers, rules)));
        }
        let (flow, next) = visit(code, pc, rules).map_err(|error| here(error.into()))?;
        let flow = flow.map_err(&here)?;
        let falls_through = flow == Flow::Next
            || declared.follow(flow, pc, code, handlers, rules).map_err(&here)?;
        if !falls_through || next >= stop {
            return Ok((pc, next, falls_through));
        }
        pc = next;
    }
}

struct DeclaredFrames<'s> {
    stack_map: &'s StackMap,
    boundaries: &'s mut InstructionBoundaries,
}

impl DeclaredFrames<'_> {
    /// Checks the edges that leave the instruction at `pc`, and says whether one goes to the next.
    #[inline(always)]
    fn follow(
        &mut self,
        flow: Flow,
        pc: Pc,
        code: &[u8],
        handlers: &mut Handlers,
        rules: &mut Rules<'_, '_, Heap>,
    ) -> Check<bool> {
        let mut branch =
            |target: Pc| self.arrive(Edge::Branch, target, rules.frame.view(), rules.env);
        match flow {
            Flow::Next => Ok(true),
            Flow::Branch(target) => branch(target).map(|()| true),
            Flow::Goto(target) => branch(target).map(|()| false),
            Flow::Switch(at) => {
                Switch::at(code, at)?.targets().try_for_each(branch).map(|()| false)
            }
            Flow::Jsr(_) | Flow::Ret(_) => Err(Violation::SubroutinesForbidden.into()),
            Flow::Exit => Ok(false),
            // A constructor may throw when its object is half made. So a handler must fit the
            // frame after the call too, and must not take `this` for initialised.
            Flow::Constructed(receiver) if handlers.len() > 0 => {
                self.throw(pc, receiver == Type::UNINITIALIZED_THIS, handlers, rules).map(|()| true)
            }
            Flow::Constructed(_) => Ok(true),
        }
    }

    #[inline(never)]
    fn throw(
        &mut self,
        pc: Pc,
        in_super_call: bool,
        handlers: &mut Handlers,
        rules: &mut Rules<'_, '_, Heap>,
    ) -> Check {
        let Rules { env, frame, .. } = rules;
        let this_uninitialized = frame.this_uninitialized || in_super_call;
        env.budget.spend(handlers.len())?;
        handlers.follow(pc, frame.revision(), |target, exception| {
            let thrown = FrameView { stack: &[exception], this_uninitialized, ..frame.view() };
            self.arrive(Edge::Exception, target, thrown, env)
        })
    }

    /// The fault that HotSpot meets first, given that a handler does not fit the instruction at
    /// `pc`. It checks the instruction before its handlers, unless that stores to a local.
    #[cold]
    fn first_fault(
        &mut self,
        of_handler: RuleError,
        pc: Pc,
        code: &[u8],
        handlers: &mut Handlers,
        rules: &mut Rules<'_, '_, Heap>,
    ) -> RuleError {
        if matches!(decode(code, pc), Ok((Instruction::Store(..), _))) {
            return of_handler;
        }
        let of_instruction = match visit(code, pc, rules) {
            Ok((Ok(Flow::Constructed(_)), _)) => None,
            Ok((flow, _)) => flow.and_then(|it| self.follow(it, pc, code, handlers, rules)).err(),
            Err(error) => Some(error.into()),
        };
        of_instruction.unwrap_or(of_handler)
    }

    /// Requires that a frame is declared at `target`, and that `frame` is assignable to it.
    #[inline(never)]
    fn arrive(
        &mut self,
        edge: Edge,
        target: Pc,
        frame: FrameView<'_>,
        env: &mut Environment<'_, Heap>,
    ) -> Check {
        let Some(there) = self.stack_map.frame_at(target) else {
            self.boundaries.require_start(target, OffsetSource::Branch)?;
            return Err(Violation::MissingFrame(edge, target).into());
        };
        require_frame_assignable(edge, target, frame, there, env)
    }
}

/// Requires that `frame` is assignable to `declared`. This is the JVMS's `frameIsAssignable`.
#[inline(always)]
fn require_frame_assignable(
    edge: Edge,
    pc: Pc,
    frame: FrameView<'_>,
    declared: FrameView<'_>,
    env: &mut Environment<'_, Heap>,
) -> Check {
    let mismatch = |mismatch: Mismatch| Err(Violation::FrameMismatch(edge, pc, mismatch).into());
    if frame.stack.len() != declared.stack.len() {
        let (found, there) = (frame.stack.len() as u16, declared.stack.len() as u16);
        return mismatch(Mismatch::Depth { found, there });
    }
    env.budget.spend_on_slots(declared.size())?;
    if !is_trivially_assignable(frame.locals, declared.locals)
        && let Some((index, found, there)) = first_unassignable(frame.locals, declared.locals, env)?
    {
        return mismatch(Mismatch::Local { index, found, there });
    }
    if !declared.stack.is_empty()
        && let Some((index, found, there)) = first_unassignable(frame.stack, declared.stack, env)?
    {
        return mismatch(Mismatch::Stack { index, found, there });
    }
    if frame.this_uninitialized && !declared.this_uninitialized {
        return mismatch(Mismatch::ThisUninitialized);
    }
    Ok(())
}

/// Whether each declared slot is unusable or has the very type that arrives. That is the usual
/// case, and takes no branch for each slot.
#[inline(always)]
fn is_trivially_assignable(slots: &[Type], declared: &[Type]) -> bool {
    let is_plain = |plain: bool, (&a, &b): (&Type, &Type)| plain & ((a == b) | (b == Type::TOP));
    slots.len() >= declared.len() && slots.iter().zip(declared).fold(true, is_plain)
}

fn first_unassignable(
    slots: &[Type],
    declared: &[Type],
    env: &mut Environment<'_, Heap>,
) -> Check<Option<(u16, Type, Type)>> {
    env.budget.spend(declared.len() / 4)?;
    for (index, &there) in declared.iter().enumerate() {
        let found = slots.get(index).copied().unwrap_or(Type::TOP);
        if there != Type::TOP && !env.is_assignable(found, there)? {
            return Ok(Some((index as u16, found, there)));
        }
    }
    Ok(None)
}
