//! The data flow module on a machine that is not the JVM: figure 1 of Klein and Nipkow.

use classproof_core::dataflow::{
    Join, JoinError, JoinResult, Kildall, Node, Registers, Stack, Top,
};

/// `B` extends `A`, which has a field of type `A`.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Ty {
    Int,
    A,
    B,
    Unusable,
}

impl Top for Ty {
    const TOP: Self = Self::Unusable;
}

impl Join<()> for Ty {
    fn join(&mut self, other: &Self, _: &mut ()) -> JoinResult<()> {
        let joined = match (*self, *other) {
            (a, b) if a == b => a,
            (Self::A | Self::B, Self::A | Self::B) => Self::A,
            _ => return Err(JoinError::Incompatible),
        };
        Ok(std::mem::replace(self, joined) != joined)
    }
}

#[derive(Clone, Copy)]
enum Instruction {
    Load(usize),
    Store(usize),
    GetField,
    Goto(usize),
}

type State = (Stack<Ty>, Registers<Ty>);
/// The stack and the registers before each instruction that is reached.
type Typing = Vec<Option<(Vec<Ty>, Vec<Ty>)>>;

/// The typing, or the instruction whose result has no join.
fn infer(code: &[Instruction]) -> Result<Typing, usize> {
    let start: State = (Stack(vec![]), Registers(vec![Ty::B, Ty::Int]));
    let mut solver = Kildall::new(code.len(), start);
    solver.solve(|solver, Node(at)| {
        let (Stack(mut stack), Registers(mut locals)) = solver.state(Node(at)).unwrap().clone();
        let mut next = at + 1;
        match code[at] {
            Instruction::Load(local) => stack.push(locals[local]),
            Instruction::Store(local) => locals[local] = stack.pop().unwrap(),
            Instruction::GetField => *stack.last_mut().unwrap() = Ty::A,
            Instruction::Goto(target) => next = target,
        }
        let state = (Stack(stack), Registers(locals));
        solver.propagate(Node(next), &state, &mut ()).map(drop).map_err(|_| at)
    })?;
    let at = |node| solver.state(Node(node)).cloned().map(|(stack, locals)| (stack.0, locals.0));
    Ok((0..code.len()).map(at).collect())
}

#[test]
fn it_finds_the_typing_of_the_paper_and_leaves_dead_code_untyped() {
    use {Instruction::*, Ty::*};
    let expected = vec![
        Some((vec![], vec![B, Int])),
        Some((vec![A], vec![B, Unusable])),
        Some((vec![], vec![B, A])),
        Some((vec![B], vec![B, A])),
        Some((vec![A], vec![B, A])),
        None,
    ];
    assert_eq!(infer(&[Load(0), Store(1), Load(0), GetField, Goto(1), Goto(0)]), Ok(expected));
}

#[test]
fn stacks_must_agree_in_depth_and_in_kind() {
    use Instruction::*;
    assert_eq!(infer(&[Load(0), Goto(0)]), Err(1));
    assert_eq!(infer(&[Load(0), Store(0), Load(1), Goto(1)]), Err(3));
}
