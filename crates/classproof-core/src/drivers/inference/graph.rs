//! The offsets at which inference keeps a state.

use alloc::vec::Vec;

use super::renumbering::Renumbering;
use crate::bytecode::{Instruction, decode};
use crate::classfile::{Code, Pc};
use crate::dataflow::Node;
use crate::drivers::Failure;
use crate::drivers::boundaries::InstructionBoundaries;
use crate::rules::Rules;
use crate::storage::Heap;
use crate::violation::{Check, OffsetSource, Violation};

/// A `jsr` instruction.
#[derive(Clone, Copy, Debug)]
pub(super) struct JsrSite {
    pub(super) entry: Pc,
    pub(super) pc: Pc,
    pub(super) next: Pc,
}

/// The nodes of the flow graph. A node starts wherever paths can meet, and at each `jsr` and `ret`,
/// which read one another's states. It runs on past conditional branches.
#[derive(Debug)]
pub(super) struct Graph {
    starts: Vec<Pc>,
    /// Every `jsr`, ordered by the entry that it calls and then by its offset.
    calls: Vec<JsrSite>,
    pub(super) locals: Renumbering,
}

impl Graph {
    /// Builds the graph, and checks the static constraints of every instruction on the way.
    pub(super) fn new(
        code: &Code<'_>,
        boundaries: &mut InstructionBoundaries,
        rules: &mut Rules<'_, '_, Heap>,
    ) -> Result<Self, Failure> {
        let mut graph =
            Self { starts: alloc::vec![Pc(0)], calls: Vec::new(), locals: Renumbering::default() };
        let mut pc = Pc(0);
        while pc.as_usize() < code.bytecode.len() {
            pc = graph.add(code.bytecode, pc, boundaries, rules).map_err(Failure::at(pc))?;
        }
        graph.starts.extend(code.handlers().map(|handler| handler.target));
        graph.starts.sort_unstable();
        graph.starts.dedup();
        graph.calls.sort_by_key(|call| call.entry);
        graph.locals.finish();
        Ok(graph)
    }

    /// The graph of code without subroutines. `targets` must be in ascending order.
    pub(super) fn of_targets(targets: &[Pc]) -> Self {
        let entry = (targets.first() != Some(&Pc(0))).then_some(Pc(0));
        let starts = entry.into_iter().chain(targets.iter().copied()).collect();
        Self { starts, calls: Vec::new(), locals: Renumbering::default() }
    }

    fn add(
        &mut self,
        code: &[u8],
        pc: Pc,
        boundaries: &mut InstructionBoundaries,
        rules: &mut Rules<'_, '_, Heap>,
    ) -> Check<Pc> {
        let (instruction, next) = decode(code, pc)?;
        rules.env.location.pc = pc.0;
        rules.check_operands(instruction)?;
        self.locals.note(instruction);
        instruction.try_for_each_target(code, |target| {
            self.starts.push(target);
            boundaries.require_start(target, OffsetSource::Branch)
        })?;
        match instruction {
            Instruction::Jsr(entry) => {
                self.starts.push(pc);
                self.calls.push(JsrSite { entry, pc, next });
                if boundaries.is_start(next) {
                    self.starts.push(next);
                }
            }
            Instruction::Ret(_) => self.starts.push(pc),
            _ => {}
        }
        Ok(next)
    }

    pub(super) fn split_at_every_instruction(&mut self, boundaries: &InstructionBoundaries) {
        self.starts = boundaries.starts().collect();
    }

    pub(super) fn len(&self) -> usize {
        self.starts.len()
    }

    pub(super) fn start(&self, node: Node) -> Option<Pc> {
        self.starts.get(node.0).copied()
    }

    /// The node that starts at this offset. Of the offsets that control goes to, only the end of
    /// the code has none.
    pub(super) fn node(&self, start: Pc) -> Check<Node> {
        self.starts.binary_search(&start).map(Node).map_err(|_| Violation::FallsOffEnd.into())
    }

    pub(super) fn has_calls(&self) -> bool {
        !self.calls.is_empty()
    }

    /// The offset of a `jsr` that is the last instruction.
    pub(super) fn final_call(&self) -> Option<Pc> {
        self.calls.iter().find(|call| self.node(call.next).is_err()).map(|call| call.pc)
    }

    pub(super) fn calls(&self) -> &[JsrSite] {
        &self.calls
    }

    pub(super) fn calls_of(&self, entry: Pc) -> &[JsrSite] {
        let first = self.calls.partition_point(|call| call.entry < entry);
        &self.calls[first..self.calls.partition_point(|call| call.entry <= entry)]
    }
}
