//! Giving each call of a subroutine its own copy of it.
//!
//! Which instructions belong to a subroutine is what inference says: those that are in it on every
//! path (JVMS 4.10.2.5). So a jump or an exception that leaves it goes back to the caller's copy.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::body::require_room;
use crate::bytecode::{Instruction, decode};
use crate::classfile::{Code, Pc};
use crate::drivers::inference::Nesting;
use crate::environment::Environment;
use crate::storage::Heap;
use crate::violation::{Check, Violation};

/// A copy of an instruction. Copies are laid out in this order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct InstructionCopy {
    /// The number of the chain of calls that the copy belongs to. Code outside any subroutine has
    /// zero.
    chain: usize,
    /// Whether `super()` has been called, if copies are told apart by that.
    is_after_super: bool,
    pub(super) pc: Pc,
}

/// Where control goes from a copy.
#[derive(Clone, Debug, Default)]
pub(super) struct Exits {
    /// The jump targets. A `jsr` or a `ret` has exactly one.
    pub(super) targets: Vec<InstructionCopy>,
    pub(super) next: Option<InstructionCopy>,
    /// Each row of the exception table that covers the instruction, with the copy of its handler.
    pub(super) handlers: Vec<(usize, InstructionCopy)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct InlinedCall {
    entry: Pc,
    back: Pc,
}

/// Finds every copy that control reaches, with its exits. With `splits_at_super`, an instruction
/// that control reaches both before and after `super()` has a copy for each.
pub(super) fn expand(
    code: &Code<'_>,
    nesting: &Nesting,
    splits_at_super: bool,
    env: &mut Environment<'_, Heap>,
) -> Check<BTreeMap<InstructionCopy, Exits>> {
    let mut expansion =
        Expansion { nesting, splits_at_super, chains: Vec::new(), numbers: BTreeMap::new() };
    let (mut copies, mut pending) =
        (BTreeMap::new(), alloc::vec![expansion.arrive(&[], false, Pc(0))]);
    while let Some(copy) = pending.pop() {
        if copies.contains_key(&copy) {
            continue;
        }
        let exits = expansion.exits(copy, code)?;
        let edges = 1 + exits.targets.len() + exits.handlers.len();
        env.budget
            .spend(code.handlers().len() + edges * expansion.chains[copy.chain].len().pow(2))?;
        env.budget.reserve_slots(8 * edges + expansion.chains[copy.chain].len())?;
        pending.extend(exits.handlers.iter().map(|&(_, handler)| handler));
        pending.extend(exits.next.iter().chain(&exits.targets));
        copies.insert(copy, exits);
        require_room(copies.len())?;
    }
    Ok(copies)
}

struct Expansion<'n> {
    nesting: &'n Nesting,
    splits_at_super: bool,
    /// The chains of calls, by number. Each has its outermost call first.
    chains: Vec<Vec<InlinedCall>>,
    numbers: BTreeMap<Vec<InlinedCall>, usize>,
}

impl Expansion<'_> {
    fn exits(
        &mut self,
        InstructionCopy { chain, is_after_super, pc }: InstructionCopy,
        code: &Code<'_>,
    ) -> Check<Exits> {
        let (calls, mut exits) = (self.chains[chain].clone(), Exits::default());
        let (instruction, next) = decode(code.bytecode, pc)?;
        match instruction {
            Instruction::Jsr(entry) => {
                let deeper = [&calls[..], &[InlinedCall { entry, back: next }]].concat();
                exits.targets.push(self.arrive(&deeper, is_after_super, entry));
            }
            Instruction::Ret(_) => {
                let entry = self.nesting.returned_from(pc).unwrap_or_default();
                let depth = calls.iter().position(|call| call.entry == entry);
                let depth = depth.ok_or(Violation::InactiveSubroutine(entry))?;
                exits.targets.push(self.arrive(&calls[..depth], is_after_super, calls[depth].back));
            }
            _ => instruction.try_for_each_target(code.bytecode, |target| -> Check {
                exits.targets.push(self.arrive(&calls, is_after_super, target));
                Ok(())
            })?,
        }
        let calls_super = self.splits_at_super && self.nesting.super_calls().contains(&pc);
        exits.next = instruction
            .falls_through()
            .then(|| self.arrive(&calls, is_after_super || calls_super, next));
        let covering = code.handlers().enumerate().filter(|(_, it)| it.covers(pc));
        exits.handlers = covering
            .map(|(row, it)| (row, self.arrive(&calls, is_after_super, it.target)))
            .collect();
        Ok(exits)
    }

    /// The copy of `pc` that is reached with these calls under way.
    fn arrive(&mut self, calls: &[InlinedCall], is_after_super: bool, pc: Pc) -> InstructionCopy {
        let active = self.nesting.active_at(pc);
        let calls: Vec<InlinedCall> =
            calls.iter().filter(|call| active.contains(&call.entry)).copied().collect();
        let chain = *self.numbers.entry(calls).or_insert_with_key(|calls| {
            self.chains.push(calls.clone());
            self.chains.len() - 1
        });
        InstructionCopy { chain, is_after_super, pc }
    }
}
