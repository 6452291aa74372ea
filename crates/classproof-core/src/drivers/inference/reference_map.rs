//! When HotSpot links a class, it analyses each method with `jsr` again. It works out which slots
//! hold references, for the garbage collector, and throws a bare `LinkageError` if it cannot.
//!
//! It knows less than the verifier, since a `ret` passes all its locals to every caller, and it
//! goes further, since it also returns to callers that control never reaches.

use alloc::vec::Vec;

use super::graph::Graph;
use crate::bytecode::{Condition, FieldAccess, Instruction, Invoke, Kind, decode};
use crate::classfile::{Code, Pc};
use crate::dataflow::{BitSet, Join, JoinError, JoinResult, Kildall, Node, Registers, Stack, Top};
use crate::drivers::Failure;
use crate::environment::Environment;
use crate::rules::Rules;
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::{Check, Violation};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum SlotKind {
    /// A number, or half of one.
    Number,
    Reference,
    ReturnAddress(Pc),
    Mixed,
}

impl Top for SlotKind {
    const TOP: Self = Self::Mixed;
}

impl Join<()> for SlotKind {
    fn join(&mut self, other: &Self, _: &mut ()) -> JoinResult<()> {
        Ok(self != other && core::mem::replace(self, Self::Mixed) != Self::Mixed)
    }
}

type MapState = (Stack<SlotKind>, Registers<SlotKind>);

const FAILS: Violation = Violation::NoReferenceMap;

pub(super) fn check(
    rules: &mut Rules<'_, '_, Heap>,
    code: &Code<'_>,
    graph: &Graph,
) -> Result<(), Failure> {
    if let Some(pc) = graph.final_call().filter(|_| rules.env.policy.jsr_needs_successor) {
        return Err(Failure::at(pc)(Violation::BranchAtEnd.into()));
    }
    if rules.env.policy.branch_needs_successor
        && let Some(pc) = final_branch(code.bytecode)?
    {
        return Err(Failure::at(pc)(Violation::BranchAtEnd.into()));
    }
    let alive = alive(code)?;
    // Only return addresses are ever looked for in locals, so the parameters need no slots.
    Kildall::new(graph.len(), (Stack(Vec::new()), Registers(Vec::new()))).solve(|solver, node| {
        let (Some(mut pc), Some(state)) = (graph.start(node), solver.state(node).cloned()) else {
            return Ok(());
        };
        let end = graph.start(Node(node.0 + 1)).unwrap_or(Pc(code.bytecode.len() as u32));
        let mut interpreter =
            MapInterpreter { env: rules.env, code, graph, alive: &alive, solver, state };
        while let Some(next) = interpreter.instruction(pc, end).map_err(Failure::at(pc))? {
            pc = next;
        }
        Ok(())
    })
}

/// The offset of the last instruction, if that is a conditional branch.
fn final_branch(code: &[u8]) -> Check<Option<Pc>> {
    let mut pc = Pc(0);
    loop {
        match decode(code, pc)? {
            (_, next) if next.as_usize() < code.len() => pc = next,
            (last, _) => return Ok(matches!(last, Instruction::If(..)).then_some(pc)),
        }
    }
}

/// The offsets that can be reached from the entry or any handler, if every subroutine returns.
fn alive(code: &Code<'_>) -> Check<BitSet> {
    let mut alive = BitSet::default();
    let mut pending: Vec<Pc> =
        code.handlers().map(|handler| handler.target).chain([Pc(0)]).collect();
    while let Some(pc) = pending.pop() {
        if pc.as_usize() < code.bytecode.len() && alive.insert(pc.as_usize()) {
            let (instruction, next) = decode(code.bytecode, pc)?;
            instruction.try_for_each_target(code.bytecode, |target| -> Check {
                pending.push(target);
                Ok(())
            })?;
            if instruction.falls_through() || matches!(instruction, Instruction::Jsr(_)) {
                pending.push(next);
            }
        }
    }
    Ok(alive)
}

struct MapInterpreter<'w, 'c> {
    env: &'w mut Environment<'c, Heap>,
    code: &'w Code<'w>,
    graph: &'w Graph,
    alive: &'w BitSet,
    solver: &'w mut Kildall<MapState>,
    state: MapState,
}

impl MapInterpreter<'_, '_> {
    fn instruction(&mut self, pc: Pc, end: Pc) -> Check<Option<Pc>> {
        let (instruction, next) = decode(self.code.bytecode, pc)?;
        self.env.budget.spend(8)?;
        if can_throw(instruction, self.code.bytecode[pc.as_usize()]) {
            self.throw(pc)?;
        }
        self.step(self.graph.locals.apply(instruction))?;
        instruction.try_for_each_target(self.code.bytecode, |target| self.pass_on(target))?;
        if !instruction.falls_through() {
            Ok(None)
        } else if next < end {
            Ok(Some(next))
        } else if end.as_usize() == self.code.bytecode.len()
            && matches!(instruction, Instruction::If(..))
        {
            Ok(None)
        } else {
            self.pass_on(next).map(|()| None)
        }
    }

    fn throw(&mut self, pc: Pc) -> Check {
        self.env.budget.spend(self.code.handlers().len())?;
        let stack = core::mem::replace(&mut self.state.0, Stack(alloc::vec![SlotKind::Reference]));
        for handler in self.code.handlers().filter(|it| it.covers(pc)) {
            self.pass_on(handler.target)?;
            if handler.catch_type.is_none() {
                break;
            }
        }
        self.state.0 = stack;
        Ok(())
    }

    fn pass_on(&mut self, target: Pc) -> Check {
        let node = self.graph.node(target).map_err(|_| FAILS)?;
        let size = 2 * (self.state.0.0.len() + self.state.1.0.len());
        match self.solver.state(node) {
            Some(_) => self.env.budget.spend(size)?,
            None => self.env.budget.reserve_slots(size)?,
        }
        self.solver
            .propagate(node, &self.state, &mut ())
            .map(drop)
            .map_err(|_: JoinError<_>| FAILS.into())
    }

    fn step(&mut self, instruction: Instruction) -> Check {
        use Instruction as I;
        use Kind::{Int, Reference};
        match instruction {
            I::Nop() | I::Goto(_) | I::Throw() | I::Return(None) | I::Increment(_) => Ok(()),
            I::PushNull() | I::New(..) => self.exchange(&[], Some(Reference)),
            I::Push(kind) | I::Load(kind, _) => self.exchange(&[], Some(kind)),
            I::Constant(index, wide) => {
                let ty = self.env.constant_type(index)?.filter(|ty| ty.is_wide() == wide);
                self.exchange(&[], ty.map(kind_of))
            }
            I::Store(kind, local) => self.store(kind, local.as_usize()),
            I::ArrayLoad(element) => self.exchange(&[Reference, Int], Some(element.kind())),
            I::ArrayStore(element) => self.exchange(&[Reference, Int, element.kind()], None),
            I::Pop(slots) => self.take(slots.into()).map(drop),
            I::Dup(slots, under) => {
                let taken = self.take((slots + under).into())?;
                self.put(&[&taken[under.into()..], &taken].concat())
            }
            I::Swap() => self.take(2).and_then(|taken| self.put(&[taken[1], taken[0]])),
            I::Unary(operand, result) => self.exchange(&[operand], Some(result)),
            I::Binary(left, right, result) => self.exchange(&[left, right], Some(result)),
            I::If(Condition::Int, _) | I::Switch(_) => self.exchange(&[Int], None),
            I::If(Condition::TwoInts, _) => self.exchange(&[Int, Int], None),
            I::If(Condition::Null, _) | I::Monitor() => self.exchange(&[Reference], None),
            I::If(Condition::TwoReferences, _) => self.exchange(&[Reference, Reference], None),
            I::Jsr(entry) => self.put(&[SlotKind::ReturnAddress(entry)]),
            I::Ret(local) => self.ret(local.as_usize()),
            I::Return(Some(kind)) => self.exchange(&[kind], None),
            I::Field(access, index) => {
                let kind = kind_of(self.env.field_type(self.env.pool.member(index).descriptor)?);
                match access {
                    FieldAccess::GetStatic => self.exchange(&[], Some(kind)),
                    FieldAccess::PutStatic => self.exchange(&[kind], None),
                    FieldAccess::GetField => self.exchange(&[Reference], Some(kind)),
                    FieldAccess::PutField => self.exchange(&[Reference, kind], None),
                }
            }
            I::Invoke(how, index) => {
                let signature = self.env.signature(self.env.pool.member(index).descriptor)?;
                let receiver = (how != Invoke::Static).then_some(Reference);
                let values = self.env.parameters(signature).iter().filter(|&&ty| ty != Type::HIGH);
                let operands: Vec<Kind> =
                    receiver.into_iter().chain(values.copied().map(kind_of)).collect();
                self.exchange(&operands, signature.result().map(kind_of))
            }
            I::NewPrimitiveArray(..) | I::NewReferenceArray(_) => {
                self.exchange(&[Int], Some(Reference))
            }
            I::NewMultiArray(_, dimensions) => {
                self.exchange(&[Int; 255][..dimensions.into()], Some(Reference))
            }
            I::ArrayLength() | I::InstanceOf(_) => self.exchange(&[Reference], Some(Int)),
            I::CheckCast(_) => self.exchange(&[Reference], Some(Reference)),
        }
    }

    fn exchange(&mut self, operands: &[Kind], result: Option<Kind>) -> Check {
        for &kind in operands.iter().rev() {
            if self.take(kind.slots())? != slots_of(kind) {
                return Err(FAILS.into());
            }
        }
        self.put(result.map_or(&[], slots_of))
    }

    fn take(&mut self, count: usize) -> Check<Vec<SlotKind>> {
        let Stack(stack) = &mut self.state.0;
        stack
            .len()
            .checked_sub(count)
            .map(|start| stack.split_off(start))
            .ok_or_else(|| FAILS.into())
    }

    fn put(&mut self, slots: &[SlotKind]) -> Check {
        let Stack(stack) = &mut self.state.0;
        stack.extend_from_slice(slots);
        if stack.len() > self.code.max_stack + 1 { Err(FAILS.into()) } else { Ok(()) }
    }

    fn store(&mut self, kind: Kind, local: usize) -> Check {
        let value = self.take(kind.slots())?;
        if value != slots_of(kind)
            && !matches!((kind, &value[..]), (Kind::Reference, [SlotKind::ReturnAddress(_)]))
        {
            return Err(FAILS.into());
        }
        let Registers(locals) = &mut self.state.1;
        locals.resize(locals.len().max(local + value.len()), SlotKind::Mixed);
        locals[local..local + value.len()].copy_from_slice(&value);
        Ok(())
    }

    fn ret(&mut self, local: usize) -> Check {
        let Some(&SlotKind::ReturnAddress(entry)) = self.state.1.0.get(local) else {
            return Err(FAILS.into());
        };
        let mut calls = self.graph.calls_of(entry).iter();
        calls.try_for_each(|call| {
            if self.alive.contains(call.pc.as_usize()) { self.pass_on(call.next) } else { Ok(()) }
        })
    }
}

fn kind_of(ty: Type) -> Kind {
    match ty {
        _ if ty.is_reference() => Kind::Reference,
        _ if ty.is_wide() => Kind::Long,
        _ => Kind::Int,
    }
}

fn slots_of(kind: Kind) -> &'static [SlotKind] {
    if kind == Kind::Reference {
        &[SlotKind::Reference]
    } else {
        &[SlotKind::Number; 2][..kind.slots()]
    }
}

fn can_throw(instruction: Instruction, opcode: u8) -> bool {
    use Instruction as I;
    const INTEGER_DIVISIONS: [u8; 4] = [0x6C, 0x6D, 0x70, 0x71];
    INTEGER_DIVISIONS.contains(&opcode)
        || matches!(
            instruction,
            I::Constant(..)
                | I::ArrayLoad(_)
                | I::ArrayStore(_)
                | I::ArrayLength()
                | I::Field(..)
                | I::Invoke(..)
                | I::New(..)
                | I::NewPrimitiveArray(..)
                | I::NewReferenceArray(_)
                | I::NewMultiArray(..)
                | I::Throw()
                | I::CheckCast(_)
                | I::InstanceOf(_)
                | I::Monitor()
        )
}
