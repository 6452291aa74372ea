//! Random choices that favour the values at which rules change.

use fastrand::Rng;

use super::text;
use crate::class_file::{Code, Instruction, Pool, pool};
use crate::random::RngExt;

pub(super) fn index<T>(rng: &mut Rng, items: &[T]) -> Option<usize> {
    rng.choice(0..items.len())
}

pub(super) fn any<T>(rng: &mut Rng, items: impl IntoIterator<Item = T>) -> Option<T> {
    rng.choice(Vec::from_iter(items))
}

pub(super) fn weighted<T>(
    rng: &mut Rng,
    items: impl IntoIterator<Item = T> + Clone,
    weight: impl Fn(&T) -> usize,
) -> Option<T> {
    let ticket = rng.choice(0..items.clone().into_iter().map(|item| weight(&item)).sum())?;
    let mut total = 0;
    items.into_iter().find(|item| {
        total += weight(item);
        total > ticket
    })
}

/// A number near `old`, or a small or extreme one.
pub(super) fn number(rng: &mut Rng, old: u16) -> u16 {
    match rng.u8(..8) {
        0..5 => old.wrapping_add_signed(rng.pick(&[-2, -1, -1, 1, 1, 2])),
        5..7 => rng.u16(..8),
        _ => rng.pick(&[0, 127, 128, 255, 256, 0x7fff, 0x8000, 0xfffe, 0xffff]),
    }
}

/// Picks a constant, usually of the same kind as `old`.
pub(super) fn constant(rng: &mut Rng, pool: &Pool, old: u16) -> u16 {
    match rng.u8(..10) {
        0..6 => constant_of(rng, pool, pool.get(old).tag),
        6..9 => rng.u16(..pool.count()),
        _ => rng.pick(&[0, pool.count(), old.wrapping_add(1), 0xffff]),
    }
}

/// Picks a constant with this tag, or returns zero if there is none.
pub(super) fn constant_of(rng: &mut Rng, pool: &Pool, tag: u8) -> u16 {
    rng.choice(pool.indices_of(tag)).unwrap_or(0)
}

/// Picks a constant that is usually a class, and may add it to the pool.
pub(super) fn class(rng: &mut Rng, pool: &mut Pool) -> u16 {
    match rng.u8(..20) {
        0..9 => constant_of(rng, pool, pool::CLASS),
        9..19 => pool.add_class(rng.pick(text::CLASSES)),
        _ => constant(rng, pool, 0),
    }
}

/// Picks a position, usually the start of an instruction.
pub(super) fn position(rng: &mut Rng, code: &Code) -> i32 {
    match rng.u8(..12) {
        0 => rng.pick(&[-1, 0, code.end, code.end, code.end + 1, 0x7fff]),
        1 => rng.i32(0..code.end),
        _ => code.slots[rng.usize(..code.slots.len())].position,
    }
}

/// Picks a position, usually an instruction near `old` or a branch target, which has a frame.
pub(super) fn other_position(rng: &mut Rng, code: &Code, old: i32) -> i32 {
    let likely = if rng.bool() {
        let slot = code.slots.partition_point(|slot| slot.position < old);
        let near = slot.saturating_add_signed(rng.pick(&[-2, -1, 1, 2]));
        Some(code.slots.get(near).map_or(code.end, |slot| slot.position))
    } else {
        let targets = code.instructions().filter_map(|instruction| match instruction {
            Instruction::Branch { target, .. } => Some(*target),
            _ => None,
        });
        any(rng, targets.chain(code.handlers.iter().map(|handler| handler.target)))
    };
    likely.filter(|&new| new != old && !rng.one_in(4)).unwrap_or_else(|| position(rng, code))
}

/// The index of a slot whose first instruction is `wanted`, and a copy of that instruction.
pub(super) fn instruction(
    rng: &mut Rng,
    code: &Code,
    wanted: impl Fn(&Instruction) -> bool,
) -> Option<(usize, Instruction)> {
    let firsts = code.slots.iter().map(|slot| slot.instructions.first()).enumerate();
    let (slot, first) = any(rng, firsts.filter(|(_, first)| first.is_some_and(&wanted)))?;
    Some((slot, first?.clone()))
}
