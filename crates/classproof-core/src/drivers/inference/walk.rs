//! The step of inference: the instructions of one node, and the states that they pass on.

use alloc::borrow::ToOwned;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::graph::Graph;
use super::state::{History, State};
use super::subroutines::{forget_uninitialized, locals_on_return};
use crate::bytecode::{Instruction, Invoke, Local, Pc, Switch, decode};
use crate::dataflow::{JoinError, Kildall, Node};
use crate::drivers::Failure;
use crate::drivers::handlers::Handlers;
use crate::environment::Environment;
use crate::rules::{Check, Flow, Rules, Violation};
use crate::types::Type;

type Solver = Kildall<State>;

/// What one instruction, or one edge, costs beside the slots that it handles.
const STEPS_PER_INSTRUCTION: usize = 8;

pub(super) struct Walk<'w, 'm, 'c> {
    rules: &'w mut Rules<'m, 'c>,
    code: &'c [u8],
    graph: &'w Graph,
    handlers: &'w mut Handlers,
    /// With the frame of `rules`, this is the current state.
    history: History,
    /// By the entry of a subroutine, the one `ret` that returns from it.
    rets: BTreeMap<Pc, Node>,
    /// The state that is being passed on.
    outgoing: State,
}

impl<'w, 'm, 'c> Walk<'w, 'm, 'c> {
    pub(super) fn new(
        rules: &'w mut Rules<'m, 'c>,
        code: &'c [u8],
        graph: &'w Graph,
        handlers: &'w mut Handlers,
    ) -> Self {
        let (history, rets, outgoing) = Default::default();
        Self { rules, code, graph, handlers, history, rets, outgoing }
    }

    pub(super) fn node(&mut self, solver: &mut Solver, node: Node) -> Result<(), Failure> {
        let (Some(mut pc), Some(state)) = (self.graph.start(node), solver.state(node)) else {
            return Ok(());
        };
        self.rules.frame.assign(state.frame());
        self.handlers.rewind();
        if self.graph.has_calls() || state.history.construction_failed {
            // Handlers see the history too, which the frame knows nothing of.
            self.rules.frame.mark_changed();
        }
        self.history.clone_from(&state.history);
        self.rules.env.budget.sweep(state.size())?;
        let end = self.graph.start(Node(node.0 + 1)).unwrap_or(Pc(self.code.len() as u32));
        while let Some(next) = self.instruction(solver, node, pc, end).map_err(Failure::at(pc))? {
            pc = next;
        }
        Ok(())
    }

    /// Gives the next instruction of the node, which ends at `end`, if control goes on to it.
    fn instruction(
        &mut self,
        solver: &mut Solver,
        node: Node,
        pc: Pc,
        end: Pc,
    ) -> Check<Option<Pc>> {
        self.rules.env.budget.spend(STEPS_PER_INSTRUCTION)?;
        let (instruction, next) = decode(self.code, pc)?;
        let flow = self.step_with_handlers(solver, pc, instruction)?;
        let falls_through = instruction.falls_through();
        if falls_through && next == end {
            self.jump(solver, &[next])?;
        }
        match flow {
            Flow::Exit
                if self.history.construction_failed && instruction != Instruction::Throw() =>
            {
                return Err(Violation::MissingSuperCall.into());
            }
            Flow::Next | Flow::Constructed(_) | Flow::Exit => {}
            Flow::Branch(target) | Flow::Goto(target) => self.jump(solver, &[target])?,
            Flow::Switch(at) => {
                let mut targets: Vec<Pc> = Switch::at(self.code, at)?.targets().collect();
                targets.reverse();
                self.jump(solver, &targets)?;
            }
            Flow::Jsr(entry) => self.call(solver, entry)?,
            Flow::Ret(entry) => self.ret(solver, node, entry)?,
        }
        Ok((falls_through && next != end).then_some(next))
    }

    /// Handlers get the state from before the instruction, but only once it has passed.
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
            self.rules.frame.mark_changed();
        }
        let revision = self.rules.frame.revision();
        let are_due = self.handlers.may_be_due(pc, revision);
        if are_due {
            self.capture()?;
        }
        let locals = &self.graph.locals;
        let flow = self.step(locals.apply(instruction)).map_err(|it| locals.undo(it))?;
        if !are_due {
            return Ok(flow);
        }
        let constructs_this = flow == Flow::Constructed(Type::UNINITIALIZED_THIS);
        self.outgoing.history.construction_failed |= constructs_this;
        if let Flow::Jsr(_) | Flow::Ret(_) = flow {
            forget_uninitialized(&mut self.outgoing.locals.0);
            self.rules.frame.mark_changed();
        }
        self.throw(solver, pc, revision)?;
        if let Flow::Constructed(_) = flow {
            // A constructor may throw when its object is half made.
            self.capture()?;
            self.throw(solver, pc, self.rules.frame.revision())?;
        }
        Ok(flow)
    }

    /// Applies the rule, and notes the locals that it touches in the active subroutines.
    fn step(&mut self, instruction: Instruction) -> Check<Flow> {
        let subroutines = &mut self.history.subroutines;
        let mut before: Vec<Type> = Vec::new();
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

    /// Makes the current state the outgoing one.
    fn capture(&mut self) -> Check {
        self.outgoing.assign(self.rules.frame.view(), &self.history);
        self.rules.env.budget.sweep(self.outgoing.size())
    }

    fn jump(&mut self, solver: &mut Solver, targets: &[Pc]) -> Check {
        self.capture()?;
        targets.iter().try_for_each(|&target| self.pass_on(solver, target))
    }

    fn pass_on(&mut self, solver: &mut Solver, target: Pc) -> Check {
        propagate(solver, self.graph, target, &self.outgoing, self.rules.env)
    }

    fn throw(&mut self, solver: &mut Solver, pc: Pc, revision: u64) -> Check {
        self.rules.env.budget.spend(self.handlers.len())?;
        self.handlers.follow(pc, revision, |target, exception| {
            [exception].as_slice().clone_into(&mut self.outgoing.stack.0);
            propagate(solver, self.graph, target, &self.outgoing, self.rules.env)
        })
    }

    fn capture_across_subroutine(&mut self) -> Check {
        self.capture()?;
        forget_uninitialized(&mut self.outgoing.locals.0);
        forget_uninitialized(&mut self.outgoing.stack.0);
        Ok(())
    }

    fn call(&mut self, solver: &mut Solver, entry: Pc) -> Check {
        self.capture_across_subroutine()?;
        self.outgoing.history.subroutines.enter(entry)?;
        // What this caller gets back depends on its own state, which may have changed.
        if let Some(&ret) = self.rets.get(&entry) {
            solver.revisit(ret);
        }
        self.pass_on(solver, entry)
    }

    fn ret(&mut self, solver: &mut Solver, node: Node, entry: Pc) -> Check {
        if *self.rets.entry(entry).or_insert(node) != node {
            return Err(Violation::SecondRet(entry).into());
        }
        self.capture_across_subroutine()?;
        let touched = self.outgoing.history.subroutines.leave(entry)?;
        let callee = core::mem::take(&mut self.outgoing.locals.0);
        for call in self.graph.calls_of(entry).iter().rev() {
            self.graph.node(call.next)?;
            self.rules.env.budget.spend(STEPS_PER_INSTRUCTION)?;
            if let Some(caller) = solver.state(self.graph.node(call.pc)?) {
                self.outgoing.locals.0 = locals_on_return(&caller.locals.0, &callee, &touched);
                self.rules.env.budget.spend(self.outgoing.locals.0.len())?;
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
    env: &mut Environment<'_>,
) -> Check {
    let node = graph.node(target)?;
    let size = |solver: &Solver| solver.state(node).map_or(0, State::size);
    let before = size(solver);
    env.budget.spend(STEPS_PER_INSTRUCTION)?;
    env.budget.sweep(before)?;
    match (solver.propagate(node, state, env), solver.state(node)) {
        (Err(JoinError::Context(violation)), _) => Err(violation),
        (Err(JoinError::Incompatible), Some(there)) => {
            Err(Violation::StackMerge(target, there.conflict(state)).into())
        }
        _ => env.budget.keep(size(solver).saturating_sub(before)),
    }
}
