//! What inference finds, for the repair of code and for the certifier.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::graph::Graph;
use super::renumbering::Renumbering;
use super::state::State;
use super::{build_graph, solve, start};
use crate::bytecode::{Instruction, Invoke, decode, visit};
use crate::classfile::{Code, Pc};
use crate::dataflow::{Kildall, Node};
use crate::drivers::{Failure, Scratch};
use crate::rules::{Flow, FrameView, Rules};
use crate::storage::Heap;
use crate::types::Type;

pub(crate) struct Solution {
    graph: Graph,
    solver: Kildall<State>,
    entry: State,
    pub(crate) max_stack: usize,
}

impl Solution {
    /// The locals with which the method is entered.
    pub(crate) fn entry(&self) -> &[Type] {
        self.entry.frame().locals
    }

    /// The frame at an offset where paths meet, or `None` if no path gets there.
    pub(crate) fn at(&self, pc: Pc) -> Option<FrameView<'_>> {
        self.solver.state(self.graph.node(pc).ok()?).map(State::frame)
    }
}

/// Infers the frames at `targets`. The code must have no subroutines, and `targets` must be all its
/// jump targets, already checked.
pub(crate) fn solve_at(
    targets: &[Pc],
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    scratch: &mut Scratch,
) -> Result<Solution, Failure> {
    solve_over(Graph::of_targets(targets), rules, code, scratch)
}

/// Infers the greatest depth of the stack. The code may have subroutines.
pub(crate) fn max_stack(
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    scratch: &mut Scratch,
) -> Result<usize, Failure> {
    let graph = build_graph(rules, code, scratch)?;
    Ok(solve_over(graph, rules, code, scratch)?.max_stack)
}

fn solve_over(
    mut graph: Graph,
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    scratch: &mut Scratch,
) -> Result<Solution, Failure> {
    graph.locals = Renumbering::default();
    let (entry, mut solver) = (State::at_entry(rules), start(rules, &graph));
    let deepest = solve(&mut solver, rules, code, &graph, scratch, false)?.deepest;
    Ok(Solution {
        graph,
        solver,
        entry,
        max_stack: deepest.max(usize::from(code.handlers().len() > 0)),
    })
}

/// The greatest depth of the stack and the number of locals in use, if the code passes and has no
/// jumps.
pub(crate) fn straight_line(rules: &mut Rules<'_, '_, Heap>, code: &[u8]) -> Option<[usize; 2]> {
    let (mut pc, mut deepest) = (Pc(0), 0);
    loop {
        let (flow, next) = visit(code, pc, rules).ok()?;
        deepest = deepest.max(rules.frame.depth());
        match (flow.ok()?, next.as_usize() == code.len()) {
            (Flow::Exit, true) => return Some([deepest, rules.frame.view().locals.len()]),
            (Flow::Next | Flow::Constructed(_), false) => pc = next,
            _ => return None,
        }
    }
}

/// Which subroutines each instruction of a method is in. A subroutine is known by its entry.
#[derive(Debug, Default)]
pub(crate) struct Nesting {
    active: BTreeMap<Pc, Vec<Pc>>,
    returns: BTreeMap<Pc, Pc>,
    super_calls: BTreeSet<Pc>,
}

impl Nesting {
    /// The subroutines that control is in on every path to the instruction at `pc`.
    pub(crate) fn active_at(&self, pc: Pc) -> &[Pc] {
        self.active.get(&pc).map_or(&[], Vec::as_slice)
    }

    pub(crate) fn returned_from(&self, ret: Pc) -> Option<Pc> {
        self.returns.get(&ret).copied()
    }

    /// The offset of each call of `super()` or `this()`.
    pub(crate) fn super_calls(&self) -> &BTreeSet<Pc> {
        &self.super_calls
    }
}

pub(crate) fn nesting(
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    scratch: &mut Scratch,
) -> Result<Nesting, Failure> {
    let mut graph = build_graph(rules, code, scratch)?;
    graph.split_at_every_instruction(&scratch.boundaries);
    let (solution, mut nesting) = (solve_over(graph, rules, code, scratch)?, Nesting::default());
    for (number, pc) in scratch.boundaries.starts().enumerate() {
        let Some(state) = solution.solver.state(Node(number)) else { continue };
        nesting.active.insert(pc, state.history.subroutines.entries().collect());
        if let Ok((Instruction::Ret(local), _)) = decode(code.bytecode, pc) {
            let address = state.frame().locals.get(local.as_usize()).and_then(|it| it.subroutine());
            nesting.returns.extend(address.map(|entry| (pc, entry)));
        } else if let Ok((Instruction::Invoke(Invoke::Special, at), _)) = decode(code.bytecode, pc)
        {
            let arguments = rules.env.callee(at)?.signature.slots as usize;
            let receiver = state.frame().stack.iter().rev().nth(arguments);
            nesting.super_calls.extend((receiver == Some(&Type::UNINITIALIZED_THIS)).then_some(pc));
        }
    }
    Ok(nesting)
}
