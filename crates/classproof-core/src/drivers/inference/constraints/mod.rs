//! Verification as a constraint problem (Coglio, Goldberg and Qian, 2.3): a variable for each
//! instruction, and an inequality for each edge.

mod problem;
mod transfer;

use super::cursor::Cursor;
use super::graph::Graph;
use super::renumbering::Renumbering;
use super::state::State;
use super::{build_graph, reference_map};
use crate::classfile::Code;
use crate::dataflow::{Assignment, Bound, Unsatisfied, Variable};
use crate::drivers::{Failure, OwnedFrame, Scratch, Typing};
use crate::rules::Rules;
use crate::storage::Heap;
use crate::violation::Violation;
use problem::Problem;
use transfer::Transfers;

pub(in crate::drivers) fn check(
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    scratch: &mut Scratch,
) -> Result<(), Failure> {
    let (graph, problem) = build_problem(rules, code, scratch)?;
    solve(&mut Assignment::new(graph.len()), &problem, rules, code, &graph)?;
    if graph.has_calls() { reference_map::check(rules, code, &graph) } else { Ok(()) }
}

/// Notes the inequalities, and their solution as it is when solving ends or fails.
pub(in crate::drivers) fn record(
    typing: &mut Typing,
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    scratch: &mut Scratch,
) -> Result<(), Failure> {
    let (mut graph, problem) = build_problem(rules, code, scratch)?;
    graph.locals = Renumbering::default();
    typing.inequalities = problem.describe(code.bytecode, &graph, rules.env)?;
    let mut solution = Assignment::new(graph.len());
    let outcome = solve(&mut solution, &problem, rules, code, &graph);
    for (number, pc) in scratch.boundaries.starts().enumerate() {
        if let Some(state) = solution.value(Variable(number)) {
            typing.record(pc, OwnedFrame::of(state.frame(), false), code.bytecode, rules)?;
        }
    }
    outcome
}

fn build_problem(
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    scratch: &mut Scratch,
) -> Result<(Graph, Problem), Failure> {
    let mut graph = build_graph(rules, code, scratch)?;
    graph.split_at_every_instruction(&scratch.boundaries);
    scratch.handlers.prepare(code, &mut scratch.boundaries, rules.env)?;
    let problem = Problem::new(code.bytecode, &graph, scratch, rules.env)?;
    Ok((graph, problem))
}

fn solve(
    solution: &mut Assignment<State>,
    problem: &Problem,
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    graph: &Graph,
) -> Result<(), Failure> {
    let mut transfers = Transfers::new(Cursor::new(rules, &graph.locals), code.bytecode);
    solution.solve(&problem.inequalities, &mut transfers).map_err(|(number, cause)| {
        let violation = match (cause, &problem.inequalities[number].bound) {
            (Unsatisfied::Undefined(violation), _) => violation,
            (Unsatisfied::Exceeded(arriving), &Bound::Variable(target)) => {
                let there = solution.value(target).unwrap_or(&arriving);
                Violation::StackMerge(problem::offset(target, graph), there.conflict(&arriving))
                    .into()
            }
            (Unsatisfied::Exceeded(_), _) => Violation::FallsOffEnd.into(),
        };
        Failure::at(problem.origins[number])(violation)
    })
}
