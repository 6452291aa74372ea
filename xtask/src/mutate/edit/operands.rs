//! Edits that keep an instruction's purpose and change what it works on.

use fastrand::Rng;

use super::instructions::replace;
use super::{pick, text};
use crate::class_file::opcode::{self, ALOAD, ASTORE, IINC, ILOAD, ISTORE, RET};
use crate::class_file::{Code, Instruction, Pool, pool};
use crate::random::RngExt;

pub(super) fn local(code: &mut Code, _: &mut Pool, rng: &mut Rng) -> Option<String> {
    let (slot, old) =
        pick::instruction(rng, code, |it| with_explicit_local(it.opcode()).is_some())?;
    let opcode = with_explicit_local(old.opcode())?;
    let local = match rng.one_in(6) {
        true => pick::number(rng, code.max_locals),
        false => rng.u16(..code.max_locals.max(1)),
    };
    let [high, low] = local.to_be_bytes();
    let (opcode, operands) = match (opcode, high != 0 || rng.one_in(6)) {
        (IINC, true) => (opcode::WIDE, vec![IINC, high, low, 0, 1]),
        (IINC, false) => (IINC, vec![low, 1]),
        (_, true) => (opcode::WIDE, vec![opcode, high, low]),
        (_, false) => (opcode, vec![low]),
    };
    Some(replace(code, slot, Instruction::Plain { opcode, operands }))
}

/// The opcode that takes the local as an operand, such as `iload` for `iload_2`.
fn with_explicit_local(opcode: u8) -> Option<u8> {
    match opcode {
        ILOAD..=ALOAD | ISTORE..=ASTORE | IINC | RET => Some(opcode),
        opcode::ILOAD_0..=opcode::ALOAD_3 => Some(ILOAD + (opcode - opcode::ILOAD_0) / 4),
        opcode::ISTORE_0..=opcode::ASTORE_3 => Some(ISTORE + (opcode - opcode::ISTORE_0) / 4),
        _ => None,
    }
}

/// Changes a count, a dimension, an array type or a reserved zero, which no other edit changes.
pub(super) fn byte(code: &mut Code, _: &mut Pool, rng: &mut Rng) -> Option<String> {
    let index_length = |opcode| if opcode::has_two_byte_index(opcode) { 2 } else { 0 };
    let has_more =
        |it: &Instruction| opcode::operand_length(it.opcode()) > index_length(it.opcode());
    let (slot, Instruction::Plain { opcode, mut operands }) =
        pick::instruction(rng, code, has_more)?
    else {
        return None;
    };
    let byte = rng.choice(&mut operands[index_length(opcode)..])?;
    *byte = pick::number(rng, (*byte).into()) as u8;
    Some(replace(code, slot, Instruction::Plain { opcode, operands }))
}

pub(super) fn pool_index(code: &mut Code, pool: &mut Pool, rng: &mut Rng) -> Option<String> {
    repoint(code, rng, |rng, old| Some(pick::constant(rng, pool, old)))
}

/// Points an instruction at a new constant, which differs from the old in one respect.
pub(super) fn referent(code: &mut Code, pool: &mut Pool, rng: &mut Rng) -> Option<String> {
    repoint(code, rng, |rng, old| match pool.get(old).tag {
        pool::CLASS | pool::STRING => Some(pick::class(rng, pool)),
        pool::FIELD..=pool::INTERFACE_METHOD | pool::DYNAMIC | pool::INVOKE_DYNAMIC => {
            Some(similar_member(rng, pool, old))
        }
        _ => None,
    })
}

fn similar_member(rng: &mut Rng, pool: &mut Pool, old: u16) -> u16 {
    let (mut tag, mut owner) = (pool.get(old).tag, pool.part(old, 0));
    let [mut name, mut descriptor] = [0, 1].map(|n| pool.part(pool.part(old, 1), n));
    match rng.u8(..10) {
        0..4 => owner = pick::class(rng, pool),
        4..7 => descriptor = pool.add_utf8(text::other_descriptor(rng, pool.utf8(descriptor))),
        7 => name = pool.add_utf8(text::other_name(rng, pool.utf8(name))),
        8 => tag = if tag == pool::METHOD { pool::INTERFACE_METHOD } else { pool::METHOD },
        _ => {
            let member = rng.pick(text::MEMBERS);
            [name, descriptor] = [member.0, member.1].map(|text| pool.add_utf8(text));
        }
    }
    let name_and_type = pool.add(pool::NAME_AND_TYPE, &[name, descriptor]);
    pool.add(tag, &[owner, name_and_type])
}

fn repoint(
    code: &mut Code,
    rng: &mut Rng,
    choose: impl FnOnce(&mut Rng, u16) -> Option<u16>,
) -> Option<String> {
    let has_index =
        |it: &Instruction| it.opcode() == opcode::LDC || opcode::has_two_byte_index(it.opcode());
    let (slot, Instruction::Plain { mut opcode, mut operands }) =
        pick::instruction(rng, code, has_index)?
    else {
        return None;
    };
    if opcode == opcode::LDC {
        opcode = opcode::LDC_W;
        operands.insert(0, 0);
    }
    let index = operands.first_chunk_mut()?;
    *index = choose(rng, u16::from_be_bytes(*index))?.to_be_bytes();
    Some(replace(code, slot, Instruction::Plain { opcode, operands }))
}
