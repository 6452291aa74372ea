//! The typing rules, read off a finished typing. Nothing here infers or unifies.

use classproof_micro::init::{InitFrame, InitInstruction, InitType, Typing};

pub(crate) fn is_well_typed(typing: &Typing) -> bool {
    let starts =
        |f: &InitFrame| f.stack.is_empty() && f.variables.iter().all(|t| *t == InitType::Int);
    typing.lines[0].1.as_ref().is_some_and(starts)
        && (0..typing.lines.len()).all(|line| rule_holds(typing, line))
}

fn rule_holds(typing: &Typing, i: usize) -> bool {
    let (instruction, Some(InitFrame { variables, stack })) = &typing.lines[i] else { return true };
    let has = |line: usize, variables: &[InitType], stack: &[InitType]| {
        matches!(typing.lines.get(line), Some((_, Some(frame)))
            if frame.variables == variables && frame.stack == stack)
    };
    let pushes = |top: InitType| has(i + 1, variables, &[&[top], &stack[..]].concat());
    match (instruction, &stack[..]) {
        (InitInstruction::Inc, [InitType::Int, ..]) => has(i + 1, variables, stack),
        (InitInstruction::Pop, [_, rest @ ..]) => has(i + 1, variables, rest),
        (InitInstruction::Push0, _) => pushes(InitType::Int),
        (InitInstruction::Load(x), _) => pushes(variables[*x].clone()),
        (InitInstruction::Store(x), [top, rest @ ..]) => {
            let mut after = variables.clone();
            after[*x] = top.clone();
            has(i + 1, &after, rest)
        }
        (InitInstruction::If(target), [InitType::Int, rest @ ..]) => {
            has(i + 1, variables, rest) && has(*target, variables, rest)
        }
        (InitInstruction::Halt, _) => true,
        (InitInstruction::New(class), _) => {
            let made = InitType::Uninitialized(class.clone(), i);
            !variables.contains(&made) && !stack.contains(&made) && pushes(made)
        }
        (InitInstruction::Init(class), [old @ InitType::Uninitialized(made, _), rest @ ..]) => {
            let one =
                |t: &InitType| if t == old { InitType::Object(class.clone()) } else { t.clone() };
            let all = |types: &[InitType]| types.iter().map(one).collect::<Vec<_>>();
            made == class && has(i + 1, &all(variables), &all(rest))
        }
        (InitInstruction::Use(class), [InitType::Object(found), rest @ ..]) => {
            found == class && has(i + 1, variables, rest)
        }
        _ => false,
    }
}
