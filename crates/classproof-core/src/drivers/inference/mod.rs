//! Verification by type inference (JVMS 4.10.2): Kildall's algorithm over the rules, or the
//! same states as the solution of [`constraints`].

pub(super) mod constraints;
mod cursor;
mod export;
mod graph;
mod interpreter;
mod reference_map;
mod renumbering;
mod state;
mod subroutines;

use super::{Failure, OwnedFrame, Scratch, Typing};
use crate::classfile::Code;
use crate::dataflow::{BitSet, Kildall, Node};
use crate::rules::Rules;
use crate::storage::Heap;
use crate::violation::{RuleError, Violation};
pub(crate) use export::{Nesting, Solution, max_stack, nesting, solve_at, straight_line};
use graph::Graph;
use interpreter::Interpreter;
use renumbering::Renumbering;
use state::State;

pub(crate) fn check(
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    scratch: &mut Scratch,
) -> Result<(), Failure> {
    let mut graph = build_graph(rules, code, scratch)?;
    // HotSpot keeps a state at every instruction, and what it joins there can load a class. That
    // makes a difference only if some instruction is visited twice, which is rare.
    let once_only = rules.env.policy.states_at_every_instruction;
    if !solve(&mut start(rules, &graph), rules, code, &graph, scratch, once_only)?.is_stable {
        graph.split_at_every_instruction(&scratch.boundaries);
        rules.restart();
        solve(&mut start(rules, &graph), rules, code, &graph, scratch, false)?;
    }
    if graph.has_calls() { reference_map::check(rules, code, &graph) } else { Ok(()) }
}

/// Notes the frame before each instruction, as it is when inference ends or fails.
pub(super) fn record(
    typing: &mut Typing,
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    scratch: &mut Scratch,
) -> Result<(), Failure> {
    let mut graph = build_graph(rules, code, scratch)?;
    graph.split_at_every_instruction(&scratch.boundaries);
    graph.locals = Renumbering::default();
    let mut solver = start(rules, &graph);
    let outcome = solve(&mut solver, rules, code, &graph, scratch, false);
    for (number, pc) in scratch.boundaries.starts().enumerate() {
        if let Some(state) = solver.state(Node(number)) {
            typing.record(pc, OwnedFrame::of(state.frame(), false), code.bytecode, rules)?;
        }
    }
    outcome.map(drop)
}

/// Builds the flow graph, and makes the checks that solving relies on.
fn build_graph(
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    scratch: &mut Scratch,
) -> Result<Graph, Failure> {
    scratch.boundaries.scan(code.bytecode, rules)?;
    let graph = Graph::new(code, &mut scratch.boundaries, rules)?;
    if code.max_stack == 0 && code.handlers().len() > 0 {
        return Err(RuleError::from(Violation::StackOverflow { max_stack: 0 }).into());
    }
    Ok(graph)
}

/// A solver in which only the entry has been reached. `rules` must be at the entry of the method.
fn start(rules: &Rules<'_, '_, Heap>, graph: &Graph) -> Kildall<State> {
    Kildall::new(graph.len(), State::at_entry(rules))
}

#[derive(Clone, Copy, Debug)]
struct Solved {
    /// This is false if solving stopped because some node needs a second visit.
    is_stable: bool,
    /// The most slots that an instruction has left on the stack.
    deepest: usize,
}

fn solve(
    solver: &mut Kildall<State>,
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    graph: &Graph,
    Scratch { boundaries, handlers, .. }: &mut Scratch,
    once_only: bool,
) -> Result<Solved, Failure> {
    handlers.prepare(code, boundaries, rules.env)?;
    let mut interpreter = Interpreter::new(rules, code.bytecode, graph, handlers);
    let mut visited = BitSet::default();
    let outcome = solver.solve(|solver, node| {
        if once_only && !visited.insert(node.0) {
            return Err(None);
        }
        interpreter.node(solver, node).map_err(Some)
    });
    match outcome {
        Err(Some(failure)) => Err(failure),
        _ => Ok(Solved { is_stable: outcome.is_ok(), deepest: interpreter.deepest }),
    }
}
