//! Verification by type inference (JVMS 4.10.2): Kildall's algorithm over the rules.

mod graph;
mod renumbering;
mod state;
mod subroutines;

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::handlers::Handlers;
use super::{Failure, Scratch};
use crate::bytecode::{Instruction, Invoke, Local, Pc, decode};
use crate::classfile::Code;
use crate::dataflow::{JoinError, Kildall, Node};
use crate::environment::Environment;
use crate::rules::{Check, Flow, FrameView, Rules, Violation};
use crate::types::Type;
use graph::Graph;
use state::State;
use subroutines::{Active, forget_uninitialized, locals_on_return};

pub(super) fn check<'c>(
    mut rules: Rules<'_, 'c>,
    code: &Code<'c>,
    Scratch { layout, handlers, .. }: &mut Scratch,
) -> Result<(), Failure> {
    layout.scan(code.bytecode, &rules.env.policy)?;
    let graph = Graph::new(code, layout, &mut rules)?;
    if code.max_stack == 0 && code.handlers().len() > 0 {
        return Err(Violation::StackOverflow { max_stack: 0 }.into());
    }
    handlers.prepare(code, layout, rules.env)?;

    let mut rets = BTreeMap::new();
    let entry = State::new(rules.frame.view(), &Active::default());
    Kildall::new(graph.len(), entry).solve(|solver, node| {
        let edges = Edges { solver, graph: &graph };
        let (rules, subroutines) = (&mut rules, Active::default());
        Walk { rules, code: code.bytecode, handlers, edges, subroutines, rets: &mut rets }.run(node)
    })?;
    match graph.final_call().filter(|_| rules.env.policy.jsr_needs_successor) {
        Some(pc) => Err(Failure::at(pc)(Violation::JsrAtEnd)),
        None => Ok(()),
    }
}

/// One pass over the instructions of a node.
struct Walk<'w, 'm, 'c> {
    rules: &'w mut Rules<'m, 'c>,
    code: &'c [u8],
    handlers: &'w mut Handlers,
    edges: Edges<'w>,
    subroutines: Active,
    /// By the entry of a subroutine, the one `ret` that returns from it.
    rets: &'w mut BTreeMap<Pc, Node>,
}

impl Walk<'_, '_, '_> {
    fn run(mut self, node: Node) -> Result<(), Failure> {
        let graph = self.edges.graph;
        let (Some(mut pc), Some(state)) = (graph.start(node), self.edges.solver.state(node)) else {
            return Ok(());
        };
        self.rules.frame.assign(state.frame());
        self.subroutines.clone_from(&state.subroutines);
        self.handlers.rewind();
        if graph.has_calls() {
            // Handlers see the subroutines too, which the frame knows nothing of.
            self.rules.frame.mark_changed();
        }
        self.rules.env.budget.spend(state.size())?;
        let end = graph.start(Node(node.0 + 1)).unwrap_or(Pc(self.code.len() as u32));
        while let Some(next) = self.instruction(node, pc, end).map_err(Failure::at(pc))? {
            pc = next;
        }
        Ok(())
    }

    /// Gives the next instruction of the node, which ends at `end`, if control goes on to it.
    fn instruction(&mut self, node: Node, pc: Pc, end: Pc) -> Check<Option<Pc>> {
        self.rules.env.budget.spend(STEPS_PER_INSTRUCTION)?;
        self.exception_edges(pc)?;
        let (instruction, next) = decode(self.code, pc)?;
        let locals = &self.edges.graph.locals;
        let flow = self.step(pc, locals.apply(instruction)).map_err(|it| locals.undo(it))?;
        if let Flow::Constructed(_) = flow {
            // A constructor may throw when its object is half made.
            self.exception_edges(pc)?;
        }
        let falls_through = matches!(flow, Flow::Next | Flow::Constructed(_) | Flow::Branch(_));
        if falls_through && next == end {
            self.jump(next)?;
        }
        match flow {
            Flow::Next | Flow::Constructed(_) | Flow::Exit => {}
            Flow::Branch(target) | Flow::Goto(target) => self.jump(target)?,
            Flow::Switch => instruction.targets(self.code, pc).try_for_each(|to| self.jump(to))?,
            Flow::Jsr(entry) => self.call(entry)?,
            Flow::Ret(entry) => self.ret(node, entry)?,
        }
        Ok((falls_through && next != end).then_some(next))
    }

    /// Applies the rule, and notes the locals that it touches in the active subroutines.
    fn step(&mut self, pc: Pc, instruction: Instruction) -> Check<Flow> {
        if self.subroutines.depth() == 0 {
            return self.rules.step(pc, instruction);
        }
        let may_construct = matches!(instruction, Instruction::Invoke(Invoke::Special, _));
        let before: Vec<Type> =
            if may_construct { self.rules.frame.view().locals } else { &[] }.into();
        let flow = self.rules.step(pc, instruction)?;
        let (first, slots) = instruction.locals().unwrap_or((Local(0), 0));
        let constructed = (0..before.len()).filter(|&at| flow == Flow::Constructed(before[at]));
        for local in (first.as_usize()..).take(slots).chain(constructed) {
            self.rules.env.budget.spend(self.subroutines.depth())?;
            if self.subroutines.touch(local) {
                self.rules.frame.mark_changed();
            }
        }
        self.rules.env.budget.spend(before.len()).map(|()| flow)
    }

    fn state(&self) -> State {
        State::new(self.rules.frame.view(), &self.subroutines)
    }

    fn jump(&mut self, target: Pc) -> Check {
        self.edges.propagate(target, &self.state(), self.rules.env)
    }

    fn exception_edges(&mut self, pc: Pc) -> Check {
        let Rules { env, frame, .. } = self.rules;
        if !self.handlers.may_be_due(pc, frame.revision()) {
            return Ok(());
        }
        env.budget.spend(self.handlers.len())?;
        let mut thrown = None;
        self.handlers.follow(pc, frame.revision(), |target, exception| {
            let thrown = thrown.get_or_insert_with(|| {
                State::new(FrameView { stack: &[Type::TOP], ..frame.view() }, &self.subroutines)
            });
            thrown.stack.0[0] = exception;
            self.edges.propagate(target, thrown, env)
        })
    }

    fn call(&mut self, entry: Pc) -> Check {
        let mut state = self.state();
        state.subroutines.enter(entry)?;
        forget_uninitialized(&mut state.locals.0);
        forget_uninitialized(&mut state.stack.0);
        // What this caller gets back depends on its own state, which may have changed.
        if let Some(&ret) = self.rets.get(&entry) {
            self.edges.solver.revisit(ret);
        }
        self.edges.propagate(entry, &state, self.rules.env)
    }

    fn ret(&mut self, node: Node, entry: Pc) -> Check {
        if *self.rets.entry(entry).or_insert(node) != node {
            return Err(Violation::SecondRet(entry));
        }
        let mut state = self.state();
        let touched = state.subroutines.leave(entry)?;
        forget_uninitialized(&mut state.locals.0);
        forget_uninitialized(&mut state.stack.0);
        let callee = core::mem::take(&mut state.locals.0);
        let graph = self.edges.graph;
        for call in graph.calls_of(entry).iter().rev() {
            self.rules.env.budget.spend(STEPS_PER_INSTRUCTION)?;
            graph.node(call.next)?;
            if let Some(caller) = self.edges.solver.state(graph.node(call.pc)?) {
                state.locals.0 = locals_on_return(&caller.locals.0, &callee, &touched);
                self.edges.propagate(call.next, &state, self.rules.env)?;
            }
        }
        Ok(())
    }
}

/// What one instruction, or one edge, costs beside the slots that it handles.
const STEPS_PER_INSTRUCTION: usize = 8;

struct Edges<'w> {
    solver: &'w mut Kildall<State>,
    graph: &'w Graph,
}

impl Edges<'_> {
    fn propagate(&mut self, target: Pc, state: &State, env: &mut Environment<'_>) -> Check {
        let node = self.graph.node(target)?;
        let size = |solver: &Kildall<State>| solver.state(node).map_or(0, State::size);
        let before = size(self.solver);
        let search =
            self.solver.state(node).map_or(0, |it| it.subroutines.search_cost(&state.subroutines));
        env.budget.spend(STEPS_PER_INSTRUCTION + before + state.size() + search)?;
        match (self.solver.propagate(node, state, env), self.solver.state(node)) {
            (Err(JoinError::Context(violation)), _) => Err(violation),
            (Err(JoinError::Incompatible), Some(there)) => {
                Err(Violation::StackMerge(target, there.conflict(state)))
            }
            _ => env.budget.keep(size(self.solver).saturating_sub(before)),
        }
    }
}
