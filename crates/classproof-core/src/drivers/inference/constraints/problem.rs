//! The inequalities of a method.

use crate::classfile::Pc;
use crate::storage::Heap;
use crate::violation::Check;

use alloc::vec::Vec;
use alloc::{format, vec};

use super::transfer::Transfer;
use crate::bytecode::{Instruction, Invoke, decode, mnemonic_at};
use crate::dataflow::{Bound, Inequality, Node, Term, Variable};
use crate::drivers::Scratch;
use crate::drivers::inference::graph::Graph;
use crate::drivers::inference::state::State;
use crate::environment::Environment;
use crate::markup;
use crate::markup::Markup;
use crate::types::Type;

/// The memory of an inequality with its terms, in slots.
const INEQUALITY_SIZE: usize = 64;

#[derive(Debug, Default)]
pub(super) struct Problem {
    pub(super) inequalities: Vec<Inequality<Transfer, State>>,
    /// For each inequality, the offset of the instruction that it comes from.
    pub(super) origins: Vec<Pc>,
}

impl Problem {
    /// Builds the inequalities of a method. `graph` must have a node for each instruction.
    pub(super) fn new(
        code: &[u8],
        graph: &Graph,
        Scratch { boundaries, handlers, .. }: &Scratch,
        env: &mut Environment<'_, Heap>,
    ) -> Check<Self> {
        let mut problem = Self::default();
        problem.add(Pc(0), Term::Apply(Transfer::Entry, Vec::new()), bound(Pc(0), graph), env)?;
        for pc in boundaries.starts() {
            let (instruction, next) = decode(code, pc)?;
            let before = Term::Variable(Variable(graph.node(pc)?.0));
            let after = Term::Apply(Transfer::Step(pc), vec![before.clone()]);
            let successors = successors(instruction, next, code)?;
            if successors.is_empty() {
                problem.add(pc, after.clone(), Bound::Top, env)?;
            }
            for successor in successors {
                problem.add(pc, after.clone(), bound(successor, graph), env)?;
            }
            if let Instruction::Ret(_) = instruction {
                for call in graph.calls() {
                    // For HotSpot, a `jsr` that ends the code is returned to even if it is dead.
                    let from = if graph.node(call.next).is_ok() { call.pc } else { pc };
                    let caller = Term::Variable(Variable(graph.node(from)?.0));
                    let function = Transfer::Return { ret: pc, entry: call.entry };
                    let term = Term::Apply(function, vec![before.clone(), caller]);
                    problem.add(pc, term, bound(call.next, graph), env)?;
                }
            }

            env.budget.spend(handlers.len())?;
            let abandoned = || Term::Apply(Transfer::Abandon(pc), vec![before.clone()]);
            let throwing = match instruction {
                Instruction::Jsr(_) | Instruction::Ret(_) => vec![abandoned()],
                // A constructor may throw when its object is half made.
                Instruction::Invoke(Invoke::Special, at) if env.callee(at)?.is_initializer => {
                    vec![abandoned(), after]
                }
                _ => vec![before],
            };
            for (target, exception) in handlers.over(pc) {
                for state in &throwing {
                    let term = Term::Apply(Transfer::Catch(exception), vec![state.clone()]);
                    problem.add(pc, term, bound(target, graph), env)?;
                }
            }
        }
        Ok(problem)
    }

    fn add(
        &mut self,
        origin: Pc,
        term: Term<Transfer>,
        bound: Bound<State>,
        env: &mut Environment<'_, Heap>,
    ) -> Check {
        self.inequalities.push(Inequality { term, bound });
        self.origins.push(origin);
        env.budget.reserve_slots(INEQUALITY_SIZE)
    }

    /// Each inequality in words, such as `u4 ⊒ goto(u1)`.
    pub(super) fn describe(
        &self,
        code: &[u8],
        graph: &Graph,
        env: &mut Environment<'_, Heap>,
    ) -> Check<Vec<Markup>> {
        let describe = |Inequality { term, bound }: &Inequality<Transfer, State>| {
            let bound = match bound {
                Bound::Variable(variable) => format!("u{}", offset(*variable, graph)),
                Bound::Constant(_) => "⊥".into(),
                Bound::Top => "⊤".into(),
            };
            let text = markup!("{bound} ⊒ {}", describe_term(term, code, graph, env));
            env.budget.reserve_slots(text.size() / size_of::<Type>()).map(|()| text)
        };
        self.inequalities.iter().map(describe).collect()
    }
}

fn describe_term(
    term: &Term<Transfer>,
    code: &[u8],
    graph: &Graph,
    env: &Environment<'_, Heap>,
) -> Markup {
    let (function, terms) = match term {
        Term::Variable(variable) => return markup!("u{}", offset(*variable, graph)),
        Term::Apply(function, terms) => (*function, terms),
    };
    let name = match function {
        Transfer::Entry => return "entry".into(),
        Transfer::Step(pc) => mnemonic_at(code, pc).unwrap_or_default().into(),
        Transfer::Abandon(_) => "abandon".into(),
        Transfer::Catch(exception) => markup!("catch {}", exception.brief(env.names())),
        Transfer::Return { entry, .. } => markup!("return from {entry}"),
    };
    let terms = terms.iter().map(|it| describe_term(it, code, graph, env));
    markup!("{}({})", name, Markup::join(terms, ", "))
}

/// The distinct successors of an instruction, not counting returns from subroutines.
fn successors(instruction: Instruction, next: Pc, code: &[u8]) -> Check<Vec<Pc>> {
    let mut successors: Vec<Pc> = instruction.falls_through().then_some(next).into_iter().collect();
    instruction.try_for_each_target(code, |target| -> Check {
        successors.push(target);
        Ok(())
    })?;
    successors.sort_unstable();
    successors.dedup();
    Ok(successors)
}

/// The bound for a state that arrives at `target`. At the end of the code it is the bottom, since
/// nothing may arrive there.
fn bound(target: Pc, graph: &Graph) -> Bound<State> {
    graph.node(target).map_or(Bound::Constant(None), |node| Bound::Variable(Variable(node.0)))
}

pub(super) fn offset(variable: Variable, graph: &Graph) -> Pc {
    graph.start(Node(variable.0)).unwrap_or_default()
}
