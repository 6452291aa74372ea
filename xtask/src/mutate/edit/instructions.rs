//! Edits of whole instructions.

use std::mem;
use std::ops::RangeInclusive;

use fastrand::Rng;

use super::pick;
use crate::class_file::{Code, Instruction, Pool, opcode, pool};
use crate::random::RngExt;

/// Opcodes that do much the same, though to other types or in another way.
const FAMILIES: &[&[RangeInclusive<u8>]] = &[
    &[1..=17],                          // constants
    &[18..=20],                         // ldc
    &[21..=45],                         // loads
    &[46..=53],                         // array loads
    &[54..=78],                         // stores
    &[79..=86],                         // array stores
    &[87..=95],                         // stack
    &[96..=131],                        // arithmetic
    &[133..=152],                       // conversions and comparisons
    &[153..=168, 198..=201],            // branches
    &[167..=168, 200..=201],            // goto and jsr
    &[25..=25, 132..=132, 169..=169],   // aload, iinc and ret
    &[172..=177, 191..=191],            // returns and athrow
    &[178..=181],                       // fields
    &[182..=186],                       // calls
    &[187..=189, 192..=193, 197..=197], // new and casts
    &[87..=87, 190..=191, 194..=195],   // consumers of a reference
];

pub(super) fn similar_opcode(code: &mut Code, pool: &mut Pool, rng: &mut Rng) -> Option<String> {
    let (slot, old) = pick::instruction(rng, code, |_| true)?;
    let is_own =
        |family: &&&[RangeInclusive<u8>]| family.iter().any(|it| it.contains(&old.opcode()));
    let family = pick::any(rng, FAMILIES.iter().filter(is_own))?;
    let opcode = pick::any(rng, family.iter().cloned().flatten().filter(|&it| it != old.opcode()))?;
    let mut new = with_opcode(opcode, code, pool, rng);
    match (&mut new, old) {
        (Instruction::Branch { target, .. }, Instruction::Branch { target: old, .. }) => {
            *target = old;
        }
        (Instruction::Plain { operands, .. }, Instruction::Plain { operands: old, .. }) => {
            operands.iter_mut().zip(old).for_each(|(new, old)| *new = old);
        }
        _ => {}
    }
    Some(replace(code, slot, new))
}

pub(super) fn random_opcode(code: &mut Code, pool: &mut Pool, rng: &mut Rng) -> Option<String> {
    let (slot, _) = pick::instruction(rng, code, |_| true)?;
    let new = random(code, pool, rng);
    Some(replace(code, slot, new))
}

pub(super) fn insert(code: &mut Code, pool: &mut Pool, rng: &mut Rng) -> Option<String> {
    let new = match rng.bool() {
        true => pick::instruction(rng, code, |_| true)?.1,
        false => random(code, pool, rng),
    };
    let slot = rng.choice(&mut code.slots)?;
    let done = format!("@{}: {new:?}", slot.position);
    slot.instructions.insert(rng.usize(..=slot.instructions.len()), new);
    Some(done)
}

pub(super) fn delete(code: &mut Code, _: &mut Pool, rng: &mut Rng) -> Option<String> {
    let slot = rng.choice(&mut code.slots)?;
    Some(format!("@{}: {:?}", slot.position, slot.instructions.pop()?))
}

pub(super) fn swap(code: &mut Code, _: &mut Pool, rng: &mut Rng) -> Option<String> {
    let first = pick::index(rng, &code.slots)?;
    let second = if rng.one_in(4) { pick::index(rng, &code.slots)? } else { first + 1 };
    let [first, second] = code.slots.get_disjoint_mut([first, second]).ok()?;
    mem::swap(&mut first.instructions, &mut second.instructions);
    Some(format!("@{} and @{}", first.position, second.position))
}

/// Replaces the instruction that [`pick::instruction`] found.
pub(super) fn replace(code: &mut Code, slot: usize, new: Instruction) -> String {
    let slot = &mut code.slots[slot];
    let old = mem::replace(&mut slot.instructions[0], new);
    format!("@{}: {old:?} to {:?}", slot.position, slot.instructions[0])
}

fn random(code: &Code, pool: &mut Pool, rng: &mut Rng) -> Instruction {
    let last = if rng.one_in(10) { u8::MAX } else { opcode::JSR_W };
    with_opcode(rng.u8(..=last), code, pool, rng)
}

/// An instruction whose operands are plausible, so that it gets past the static checks.
fn with_opcode(opcode: u8, code: &Code, pool: &mut Pool, rng: &mut Rng) -> Instruction {
    if opcode::is_branch(opcode) {
        return Instruction::Branch { opcode, target: pick::other_position(rng, code, 0) };
    }
    let index = match opcode {
        opcode::GETSTATIC..=opcode::PUTFIELD => pick::constant_of(rng, pool, pool::FIELD),
        opcode::INVOKEVIRTUAL..=opcode::INVOKESTATIC => pick::constant_of(rng, pool, pool::METHOD),
        opcode::INVOKEINTERFACE => pick::constant_of(rng, pool, pool::INTERFACE_METHOD),
        opcode::INVOKEDYNAMIC => pick::constant_of(rng, pool, pool::INVOKE_DYNAMIC),
        opcode::LDC..=opcode::LDC2_W => rng.u16(..pool.count()),
        opcode::NEWARRAY => rng.u16(3..=12),
        _ if opcode::has_two_byte_index(opcode) => pick::class(rng, pool),
        _ => rng.u16(..=code.max_locals),
    };
    let [high, low] = index.to_be_bytes();
    let operands = match opcode {
        opcode::WIDE => vec![rng.u8(..=opcode::RET), high, low],
        opcode::IINC => vec![low, 1],
        opcode::INVOKEINTERFACE => vec![high, low, rng.u8(1..=3), 0],
        opcode::INVOKEDYNAMIC => vec![high, low, 0, 0],
        opcode::MULTIANEWARRAY => vec![high, low, rng.u8(..=2)],
        _ => [high, low][2 - opcode::operand_length(opcode)..].to_vec(),
    };
    Instruction::Plain { opcode, operands }
}
