//! The step of Kildall's algorithm: runs the instructions of one node, and passes their states on.

use alloc::vec::Vec;

use super::cursor::{Cursor, STEPS_PER_INSTRUCTION};
use super::graph::Graph;
use super::state::State;
use super::subroutines::locals_on_return;
use crate::bytecode::{Instruction, Invoke, Switch, decode};
use crate::classfile::Pc;
use crate::dataflow::{JoinError, Kildall, Node};
use crate::drivers::Failure;
use crate::drivers::handlers::Handlers;
use crate::environment::Environment;
use crate::rules::{Flow, Rules};
use crate::storage::Heap;
use crate::violation::{Check, Violation};

type Solver = Kildall<State>;

pub(super) struct Interpreter<'w, 'm, 'c> {
    cursor: Cursor<'w, 'm, 'c>,
    code: &'w [u8],
    graph: &'w Graph,
    handlers: &'w mut Handlers,
    /// The state that is being passed on.
    outgoing: State,
    pub(super) deepest: usize,
}

impl<'w, 'm, 'c> Interpreter<'w, 'm, 'c> {
    pub(super) fn new(
        rules: &'w mut Rules<'m, 'c, Heap>,
        code: &'w [u8],
        graph: &'w Graph,
        handlers: &'w mut Handlers,
    ) -> Self {
        let cursor = Cursor::new(rules, &graph.locals);
        Self { cursor, code, graph, handlers, outgoing: State::default(), deepest: 0 }
    }

    pub(super) fn node(&mut self, solver: &mut Solver, node: Node) -> Result<(), Failure> {
        let (Some(mut pc), Some(state)) = (self.graph.start(node), solver.state(node)) else {
            return Ok(());
        };
        self.cursor.resume(state)?;
        self.handlers.rewind();
        if self.graph.has_calls() || state.history.construction_failed {
            // Handlers see the history too, which the frame knows nothing of.
            self.cursor.rules.frame.mark_changed();
        }
        let end = self.graph.start(Node(node.0 + 1)).unwrap_or(Pc(self.code.len() as u32));
        while let Some(next) = self.instruction(solver, pc, end).map_err(Failure::at(pc))? {
            pc = next;
        }
        Ok(())
    }

    /// Runs the instruction at `pc`. Returns the next offset if control goes there within the node,
    /// which ends at `end`.
    fn instruction(&mut self, solver: &mut Solver, pc: Pc, end: Pc) -> Check<Option<Pc>> {
        self.cursor.rules.env.budget.spend(STEPS_PER_INSTRUCTION)?;
        self.cursor.rules.env.location.pc = pc.0;
        let (instruction, next) = decode(self.code, pc)?;
        let flow = self.step_with_handlers(solver, pc, instruction)?;
        self.deepest = self.deepest.max(self.cursor.rules.frame.depth());
        let falls_through = instruction.falls_through();
        if falls_through && next == end {
            self.jump(solver, &[next])?;
        }
        match flow {
            Flow::Exit => self.cursor.check_exit(instruction)?,
            Flow::Next | Flow::Constructed(_) => {}
            Flow::Branch(target) | Flow::Goto(target) => self.jump(solver, &[target])?,
            Flow::Switch(at) => {
                let mut targets: Vec<Pc> = Switch::at(self.code, at)?.targets().collect();
                targets.reverse();
                self.jump(solver, &targets)?;
            }
            Flow::Jsr(entry) => self.call(solver, entry)?,
            Flow::Ret(entry) => self.ret(solver, pc, entry)?,
        }
        Ok((falls_through && next != end).then_some(next))
    }

    /// Applies the instruction's rule. If it passes, the handlers get the state from before the
    /// instruction.
    fn step_with_handlers(
        &mut self,
        solver: &mut Solver,
        pc: Pc,
        instruction: Instruction,
    ) -> Check<Flow> {
        if matches!(
            instruction,
            Instruction::Jsr(_) | Instruction::Ret(_) | Instruction::Invoke(Invoke::Special, _)
        ) {
            self.cursor.rules.frame.mark_changed();
        }
        let revision = self.cursor.rules.frame.revision();
        let are_due = self.handlers.may_be_due(pc, revision);
        if are_due {
            self.capture()?;
        }
        let flow = self.cursor.step(instruction)?;
        if !are_due {
            return Ok(flow);
        }
        self.outgoing.abandon(flow);
        if let Flow::Jsr(_) | Flow::Ret(_) = flow {
            self.cursor.rules.frame.mark_changed();
        }
        self.throw(solver, pc, revision)?;
        if let Flow::Constructed(_) = flow {
            // A constructor may throw when its object is half made.
            self.capture()?;
            self.throw(solver, pc, self.cursor.rules.frame.revision())?;
        }
        Ok(flow)
    }

    /// Makes the current state the outgoing one.
    fn capture(&mut self) -> Check {
        self.cursor.capture(&mut self.outgoing)
    }

    fn jump(&mut self, solver: &mut Solver, targets: &[Pc]) -> Check {
        self.capture()?;
        targets.iter().try_for_each(|&target| self.pass_on(solver, target))
    }

    fn pass_on(&mut self, solver: &mut Solver, target: Pc) -> Check {
        propagate(solver, self.graph, target, &self.outgoing, self.cursor.rules.env)
    }

    fn throw(&mut self, solver: &mut Solver, pc: Pc, revision: u64) -> Check {
        self.cursor.rules.env.budget.spend(self.handlers.len())?;
        self.handlers.follow(pc, revision, |target, exception| {
            self.outgoing.catch(exception);
            propagate(solver, self.graph, target, &self.outgoing, self.cursor.rules.env)
        })
    }

    fn call(&mut self, solver: &mut Solver, entry: Pc) -> Check {
        self.capture()?;
        self.outgoing.enter_subroutine(entry)?;
        // What this caller gets back depends on its own state, which may have changed.
        if let Some(ret) = self.cursor.ret_of(entry) {
            solver.revisit(self.graph.node(ret)?);
        }
        self.pass_on(solver, entry)
    }

    fn ret(&mut self, solver: &mut Solver, pc: Pc, entry: Pc) -> Check {
        self.cursor.require_only_ret(entry, pc)?;
        self.capture()?;
        let touched = self.outgoing.leave_subroutine(entry)?;
        let callee = core::mem::take(&mut self.outgoing.locals.0);
        for call in self.graph.calls_of(entry).iter().rev() {
            self.graph.node(call.next)?;
            self.cursor.rules.env.budget.spend(STEPS_PER_INSTRUCTION)?;
            if let Some(caller) = solver.state(self.graph.node(call.pc)?) {
                self.outgoing.locals.0 = locals_on_return(&caller.locals.0, &callee, &touched);
                self.cursor.rules.env.budget.spend(self.outgoing.locals.0.len())?;
                self.pass_on(solver, call.next)?;
            }
        }
        Ok(())
    }
}

fn propagate(
    solver: &mut Solver,
    graph: &Graph,
    target: Pc,
    state: &State,
    env: &mut Environment<'_, Heap>,
) -> Check {
    let node = graph.node(target)?;
    let size = |solver: &Solver| solver.state(node).map_or(0, State::size);
    let before = size(solver);
    env.budget.spend(STEPS_PER_INSTRUCTION)?;
    env.budget.spend_on_slots(before)?;
    match (solver.propagate(node, state, env), solver.state(node)) {
        (Err(JoinError::Context(violation)), _) => Err(violation),
        (Err(JoinError::Incompatible), Some(there)) => {
            Err(Violation::StackMerge(target, there.conflict(state)).into())
        }
        _ => env.budget.reserve_slots(size(solver).saturating_sub(before)),
    }
}
