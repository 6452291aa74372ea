//! The typing rules, read off a finished typing. Nothing here infers or unifies.

use classproof_micro::init::{Frame, Instruction, Type, Typing};

pub(crate) fn is_well_typed(typing: &Typing) -> bool {
    let starts = |f: &Frame| f.stack.is_empty() && f.variables.iter().all(|t| *t == Type::Int);
    typing.lines[0].1.as_ref().is_some_and(starts)
        && (0..typing.lines.len()).all(|line| rule_holds(typing, line))
}

fn rule_holds(typing: &Typing, i: usize) -> bool {
    let (instruction, Some(Frame { variables, stack })) = &typing.lines[i] else { return true };
    let has = |line: usize, variables: &[Type], stack: &[Type]| {
        matches!(typing.lines.get(line), Some((_, Some(frame)))
            if frame.variables == variables && frame.stack == stack)
    };
    let pushes = |top: Type| has(i + 1, variables, &[&[top], &stack[..]].concat());
    match (instruction, &stack[..]) {
        (Instruction::Inc, [Type::Int, ..]) => has(i + 1, variables, stack),
        (Instruction::Pop, [_, rest @ ..]) => has(i + 1, variables, rest),
        (Instruction::Push0, _) => pushes(Type::Int),
        (Instruction::Load(x), _) => pushes(variables[*x].clone()),
        (Instruction::Store(x), [top, rest @ ..]) => {
            let mut after = variables.clone();
            after[*x] = top.clone();
            has(i + 1, &after, rest)
        }
        (Instruction::If(target), [Type::Int, rest @ ..]) => {
            has(i + 1, variables, rest) && has(*target, variables, rest)
        }
        (Instruction::Halt, _) => true,
        (Instruction::New(class), _) => {
            let made = Type::Uninitialized(class.clone(), i);
            !variables.contains(&made) && !stack.contains(&made) && pushes(made)
        }
        (Instruction::Init(class), [old @ Type::Uninitialized(made, _), rest @ ..]) => {
            let one = |t: &Type| if t == old { Type::Object(class.clone()) } else { t.clone() };
            let all = |types: &[Type]| types.iter().map(one).collect::<Vec<_>>();
            made == class && has(i + 1, &all(variables), &all(rest))
        }
        (Instruction::Use(class), [Type::Object(found), rest @ ..]) => {
            found == class && has(i + 1, variables, rest)
        }
        _ => false,
    }
}
