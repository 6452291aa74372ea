//! The check of one method: one pass from its first instruction to its last (Rose, 5.2 to 5.4).
//!
//! All that it remembers is in the scratch memory that it is given.

use super::edges::{Edges, require_frame_assignable};
use super::entries::{Entries, Entry, Parameters, SlotReader};
use super::store::{FrameStore, Peak};
use crate::bytecode::{Instruction, decode};
use crate::classfile::{Bytes, MethodBody, Pc};
use crate::environment::{Backend, Environment};
use crate::rules::{Flow, FrameView, Rules, check_catch_type, exception_of};
use crate::types::Type;
use crate::violation::{CertificateError, Check, Edge, Limit, OffsetSource, Violation};

/// Is shown the frame before each instruction, after the frames from earlier jumps have been joined
/// into it.
pub(crate) trait Observer<B: Backend> {
    /// The frame is valid only if `is_reached` is set. The certifier may change both.
    fn before(&mut self, pc: Pc, is_reached: &mut bool, rules: &mut Rules<'_, '_, B>) -> Check;
}

impl<B: Backend> Observer<B> for () {
    fn before(&mut self, _: Pc, _: &mut bool, _: &mut Rules<'_, '_, B>) -> Check {
        Ok(())
    }
}

/// Checks one method, and returns the most scratch memory used beside the current frame. After a
/// failure, `env.location` says where it happened.
pub(crate) fn check<B: Backend>(
    env: &mut Environment<'_, B>,
    method: &MethodBody<'_>,
    certificate: Entries<'_>,
    scratch: &mut [Type],
    observer: &mut impl Observer<B>,
) -> Check<Peak> {
    env.location.pc = 0;
    let (current, rest) = scratch
        .split_at_mut_checked(method.frame_size())
        .ok_or(Violation::Limit(Limit::Scratch))?;
    let signature = env.signature(method.descriptor)?;
    let edges = Edges {
        store: FrameStore::new(rest),
        certificate,
        parameters: Parameters { has_this: !method.is_static, signature },
        code_end: Pc(method.bytecode.len() as u32),
        next_pending: None,
    };
    let rules = Rules::start(env, method, current)?;
    let mut pass =
        Pass { rules, method, edges, is_reached: true, next_boundary: Pc(0), thrown: None };
    pass.check_handlers()?;
    pass.run(observer).map(|()| pass.edges.store.peak)
}

struct Pass<'m, 'c, B: Backend> {
    rules: Rules<'m, 'c, B>,
    method: &'m MethodBody<'m>,
    edges: Edges<'m>,
    /// Whether control gets to the current instruction.
    is_reached: bool,
    /// The next offset that the exception table names.
    next_boundary: Pc,
    /// The revision of the frame that the handlers over the current instruction have seen.
    thrown: Option<u64>,
}

impl<B: Backend> Pass<'_, '_, B> {
    fn check_handlers(&mut self) -> Check {
        for handler in self.method.handlers() {
            if self.method.max_stack == 0 {
                return Err(Violation::StackOverflow { max_stack: 0 }.into());
            }
            let exception = exception_of(handler, self.rules.env)?;
            check_catch_type(handler, exception, self.rules.env)?;
        }
        Ok(())
    }

    fn run(&mut self, observer: &mut impl Observer<B>) -> Check {
        let mut entries = self.edges.certificate;
        let (mut pc, mut upcoming) = (Pc(0), entries.next()?);
        while pc < self.edges.code_end {
            self.rules.env.location.pc = pc.0;
            let entry = upcoming.filter(|&(at, _)| at == pc).map(|(_, entry)| entry);
            if entry.is_some() {
                upcoming = entries.next()?;
            }
            self.arrive(pc, entry, observer)?;
            let next = if self.is_reached { self.step(pc)? } else { self.pass_over(pc)? };
            if let Some((at, _)) =
                upcoming.filter(|&(at, _)| at < next || next == self.edges.code_end)
            {
                return Err(CertificateError::Offset(at).into());
            } else if let Some(target) = self.edges.next_pending.filter(|&it| it < next) {
                return Err(Violation::NoInstructionAt(OffsetSource::Branch, target).into());
            } else if self.next_boundary < next {
                return Err(
                    Violation::NoInstructionAt(OffsetSource::Handler, self.next_boundary).into()
                );
            }
            pc = next;
        }
        if self.is_reached { Err(Violation::FallsOffEnd.into()) } else { Ok(()) }
    }

    /// Sets the current frame to the one before the instruction at `pc` (Rose, figure 5.5).
    fn arrive(
        &mut self,
        pc: Pc,
        entry: Option<Entry<'_>>,
        observer: &mut impl Observer<B>,
    ) -> Check {
        if pc == self.next_boundary {
            let offsets = self.method.handlers().flat_map(|it| [it.start, it.end, it.target]);
            self.next_boundary = offsets.filter(|&it| it > pc).min().unwrap_or(self.edges.code_end);
            self.thrown = None;
            self.rules.env.budget.spend(self.method.handler_rows.len())?;
        }
        if let Some(Entry::Frame(bytes)) = entry {
            self.take_declared(pc, bytes)?;
        } else if self.edges.next_pending == Some(pc) {
            self.take_pending(pc)?;
        } else if let (Some(Entry::Resumption), false) = (entry, self.is_reached) {
            self.rules.frame.drop_slots(self.rules.frame.depth());
            self.is_reached = true;
        }
        observer.before(pc, &mut self.is_reached, &mut self.rules)?;
        if self.is_reached && matches!(entry, Some(Entry::Label | Entry::Resumption)) {
            let current = self.rules.frame.view();
            self.rules.env.budget.spend(current.size())?;
            self.edges.store.add(pc, false, current)?;
        }
        Ok(())
    }

    fn take_declared(&mut self, pc: Pc, bytes: Bytes<'_>) -> Check {
        let Rules { env, frame, .. } = &mut self.rules;
        let mut slots = SlotReader::new(bytes, self.edges.parameters)?;
        let shape = slots.shape;
        if shape.locals > self.method.max_locals || shape.depth > self.method.max_stack {
            return Err(CertificateError::Size.into());
        }
        if self.is_reached {
            let mut slots = SlotReader::new(bytes, self.edges.parameters)?;
            require_frame_assignable(Edge::FallThrough, pc, frame.view(), shape, env, |env| {
                slots.next(env)
            })?;
        }
        env.budget.spend(shape.locals + shape.depth)?;
        frame.assign(FrameView {
            locals: &[],
            stack: &[],
            this_uninitialized: shape.this_uninitialized,
        });
        for local in 0..shape.locals {
            frame.set_local(local, slots.next(env)?);
        }
        self.is_reached = true;
        (0..shape.depth).try_for_each(|_| frame.push(slots.next(env)?))
    }

    fn take_pending(&mut self, pc: Pc) -> Check {
        let (Rules { env, frame, .. }, edges) = (&mut self.rules, &mut self.edges);
        if let Some(pending) = edges.store.find(pc).filter(|_| self.is_reached) {
            edges.join(pending, frame.view(), env)?;
        }
        // Anew, since the join may have changed its flag.
        if let Some(pending) = edges.store.find(pc) {
            frame.assign(edges.store.frame(pending));
            env.budget.spend_on_slots(frame.view().size() + edges.store.remove_pending(pending))?;
        }
        edges.next_pending = edges.store.records().filter(|it| it.is_pending).map(|it| it.pc).min();
        self.is_reached = true;
        env.budget.spend(3 * edges.store.len())
    }

    /// Checks the instruction at `pc`, and returns the offset of the next one.
    fn step(&mut self, pc: Pc) -> Check<Pc> {
        let (instruction, next) = self.decode(pc)?;
        self.throw(pc)?;
        if let Flow::Constructed(_) = instruction.accept(&mut self.rules)? {
            // A constructor may throw when its object is half made.
            self.throw(pc)?;
        }
        let Rules { env, frame, .. } = &mut self.rules;
        instruction.try_for_each_target(self.method.bytecode, |target| {
            self.edges.follow(Edge::Branch, [pc, target], frame.view(), env)
        })?;
        self.is_reached = instruction.falls_through();
        Ok(next)
    }

    /// Checks that an unreachable instruction is well-formed, and returns the offset of the next
    /// one.
    fn pass_over(&mut self, pc: Pc) -> Check<Pc> {
        let ((instruction, next), code) = (self.decode(pc)?, self.method.bytecode);
        self.rules.check_operands(instruction)?;
        instruction.try_for_each_target(code, |target| {
            let mut start = if target < pc { Pc(0) } else { pc };
            while start < target && start < self.edges.code_end {
                self.rules.env.budget.spend(4)?;
                start = decode(code, start)?.1;
            }
            if start != target || target == self.edges.code_end {
                return Err(Violation::NoInstructionAt(OffsetSource::Branch, target).into());
            }
            Check::Ok(())
        })?;
        Ok(next)
    }

    fn decode(&self, pc: Pc) -> Check<(Instruction, Pc)> {
        match decode(self.method.bytecode, pc)? {
            (Instruction::Jsr(_) | Instruction::Ret(_), _) if self.rules.env.policy.subroutines => {
                Err(Violation::HasSubroutines.into())
            }
            decoded => Ok(decoded),
        }
    }

    /// Follows the edge to each handler over `pc`, unless they have seen these locals.
    fn throw(&mut self, pc: Pc) -> Check {
        let Rules { env, frame, .. } = &mut self.rules;
        if self.thrown.replace(frame.revision()) == Some(frame.revision()) {
            return Ok(());
        }
        env.budget.spend(self.method.handler_rows.len())?;
        self.method.handlers().filter(|handler| handler.covers(pc)).try_for_each(|handler| {
            let thrown = FrameView { stack: &[exception_of(handler, env)?], ..frame.view() };
            self.edges.follow(Edge::Exception, [pc, handler.target], thrown, env)
        })
    }
}
