//! Edits of branches, switches, handlers and a method's limits.

use fastrand::Rng;

use super::instructions::replace;
use super::pick;
use crate::class_file::{Code, Handler, Instruction, Pool, opcode};
use crate::random::RngExt;

pub(super) fn branch(code: &mut Code, _: &mut Pool, rng: &mut Rng) -> Option<String> {
    let found = pick::instruction(rng, code, |it| opcode::is_branch(it.opcode()))?;
    let (slot, Instruction::Branch { opcode, target }) = found else { return None };
    let target = pick::other_position(rng, code, target);
    Some(replace(code, slot, Instruction::Branch { opcode, target }))
}

pub(super) fn switch(code: &mut Code, _: &mut Pool, rng: &mut Rng) -> Option<String> {
    let found = pick::instruction(rng, code, |it| matches!(it, Instruction::Switch(_)))?;
    let (slot, Instruction::Switch(mut switch)) = found else { return None };
    match rng.u8(..8) {
        0 => switch.is_table = !switch.is_table,
        1 => switch.padding = rng.u8(1..),
        2 => switch.cases.truncate(rng.usize(..2)),
        3 => switch.default = pick::other_position(rng, code, switch.default),
        4..6 => {
            let (_, target) = rng.choice(&mut switch.cases)?;
            *target = pick::other_position(rng, code, *target);
        }
        _ => {
            let (key, _) = rng.choice(&mut switch.cases)?;
            *key = rng.pick(&[key.wrapping_sub(1), key.wrapping_add(1), i32::MIN, i32::MAX]);
        }
    }
    Some(replace(code, slot, Instruction::Switch(switch)))
}

pub(super) fn handler(code: &mut Code, pool: &mut Pool, rng: &mut Rng) -> Option<String> {
    let row = pick::index(rng, &code.handlers)?;
    let old = code.handlers[row];
    let mut new = old;
    match rng.u8(..10) {
        0 => return Some(format!("dropped {:?}", code.handlers.remove(row))),
        1..3 => new.start = pick::other_position(rng, code, old.start),
        3..5 => new.end = pick::other_position(rng, code, old.end),
        5..7 => new.target = pick::other_position(rng, code, old.target),
        7 if old.catch_type != 0 => new.catch_type = 0,
        _ => new.catch_type = pick::class(rng, pool),
    }
    code.handlers[row] = new;
    Some(format!("{old:?} to {new:?}"))
}

pub(super) fn add_handler(code: &mut Code, pool: &mut Pool, rng: &mut Rng) -> Option<String> {
    let [one, other, anywhere] = [(); 3].map(|()| pick::position(rng, code));
    let throws = code.slots.iter().filter(|slot| {
        slot.instructions.first().is_some_and(|first| first.opcode() == opcode::ATHROW)
    });
    // Only these places are likely to be content with an exception on the stack.
    let ready = code.handlers.iter().map(|it| it.target).chain(throws.map(|slot| slot.position));
    let target = pick::any(rng, ready.chain([anywhere]))?;
    let catch_type = if rng.one_in(3) { pick::class(rng, pool) } else { 0 };
    let handler = Handler { start: one.min(other), end: one.max(other), target, catch_type };
    code.handlers.insert(rng.usize(..=code.handlers.len()), handler);
    Some(format!("{handler:?}"))
}

pub(super) fn limits(code: &mut Code, _: &mut Pool, rng: &mut Rng) -> Option<String> {
    let (name, limit) =
        rng.choice([("max_stack", &mut code.max_stack), ("max_locals", &mut code.max_locals)])?;
    let old = *limit;
    *limit = pick::number(rng, old);
    Some(format!("{name} {old} to {limit}"))
}
