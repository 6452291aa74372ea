//! Verification by type inference (JVMS 4.10.2): Kildall's algorithm over the rules.

mod graph;
mod reference_map;
mod renumbering;
mod state;
mod subroutines;
mod walk;

use super::{Failure, Scratch};
use crate::classfile::Code;
use crate::dataflow::{BitSet, Kildall};
use crate::rules::{Rules, Violated, Violation};
use graph::Graph;
use state::{History, State};
use walk::Walk;

pub(super) fn check<'c>(
    rules: &mut Rules<'_, 'c>,
    code: &Code<'c>,
    scratch: &mut Scratch,
) -> Result<(), Failure> {
    scratch.layout.scan(code.bytecode, rules)?;
    let mut graph = Graph::new(code, &mut scratch.layout, rules)?;
    if code.max_stack == 0 && code.handlers().len() > 0 {
        return Err(Violated::from(Violation::StackOverflow { max_stack: 0 }).into());
    }
    // HotSpot keeps a state at every instruction, and what it joins there can load a class. That
    // makes a difference only if some instruction is visited twice, which is rare.
    let once_only = rules.env.policy.states_at_every_instruction;
    if solve(rules, code, &graph, scratch, once_only)? == Solved::NeedsSecondVisit {
        graph.split_at_every_instruction(&scratch.layout);
        rules.restart();
        solve(rules, code, &graph, scratch, false)?;
    }
    if graph.has_calls() { reference_map::check(rules, code, &graph) } else { Ok(()) }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Solved {
    Stable,
    NeedsSecondVisit,
}

fn solve<'c>(
    rules: &mut Rules<'_, 'c>,
    code: &Code<'c>,
    graph: &Graph,
    Scratch { layout, handlers, .. }: &mut Scratch,
    once_only: bool,
) -> Result<Solved, Failure> {
    handlers.prepare(code, layout, rules.env)?;
    let mut entry = State::default();
    entry.assign(rules.frame.view(), &History::default());
    let mut walk = Walk::new(rules, code.bytecode, graph, handlers);
    let mut visited = BitSet::default();
    let outcome = Kildall::new(graph.len(), entry).solve(|solver, node| {
        if once_only && !visited.insert(node.0) {
            return Err(None);
        }
        walk.node(solver, node).map_err(Some)
    });
    match outcome {
        Ok(()) => Ok(Solved::Stable),
        Err(None) => Ok(Solved::NeedsSecondVisit),
        Err(Some(failure)) => Err(failure),
    }
}
