//! Edits of the StackMapTable.

use fastrand::Rng;

use super::pick;
use crate::class_file::{Attribute, Body, Code, Frame, FrameKind, Pool, TypeInfo, opcode};
use crate::random::RngExt;

pub(super) fn change_type(code: &mut Code, pool: &mut Pool, rng: &mut Rng) -> Option<String> {
    let new = any_type(code, pool, rng);
    let types = code.frames_mut()?.iter_mut().flat_map(|frame| {
        let position = frame.position;
        frame.kind.types_mut().into_iter().map(move |item| (position, item))
    });
    let (position, item) = pick::any(rng, types)?;
    let old = std::mem::replace(item, new);
    Some(format!("@{position}: {old:?} to {new:?}"))
}

pub(super) fn change_kind(code: &mut Code, pool: &mut Pool, rng: &mut Rng) -> Option<String> {
    let (other_kind, extra) = (any_kind(code, pool, rng), any_type(code, pool, rng));
    let frame = rng.choice(code.frames_mut()?)?;
    match (&mut frame.kind, rng.u8(..3)) {
        (FrameKind::Full { locals: types, .. } | FrameKind::Append(types), 0)
        | (FrameKind::Full { stack: types, .. }, 1) => match pick::index(rng, types) {
            Some(at) if rng.bool() => drop(types.remove(at)),
            _ => types.insert(rng.usize(..=types.len()), extra),
        },
        (kind, _) => *kind = other_kind,
    }
    Some(format!("{frame:?}"))
}

pub(super) fn move_or_drop(code: &mut Code, _: &mut Pool, rng: &mut Rng) -> Option<String> {
    let frames = code.frames_mut()?;
    let index = pick::index(rng, frames)?;
    let old = frames[index].position;
    if rng.one_in(3) {
        frames.remove(index);
        return Some(format!("@{old} dropped"));
    }
    let new = pick::other_position(rng, code, old);
    let frames = code.frames_mut()?;
    frames[index].position = new;
    frames.sort_by_key(|frame| frame.position);
    Some(format!("@{old} to @{new}"))
}

pub(super) fn add(code: &mut Code, pool: &mut Pool, rng: &mut Rng) -> Option<String> {
    let frame = Frame { position: pick::position(rng, code), kind: any_kind(code, pool, rng) };
    let done = format!("{frame:?}");
    if code.frames_mut().is_none() {
        code.attributes.push(Attribute::new(pool.add_utf8("StackMapTable"), Body::Frames(vec![])));
    }
    let frames = code.frames_mut()?;
    frames.insert(frames.partition_point(|other| other.position < frame.position), frame);
    Some(done)
}

fn any_kind(code: &Code, pool: &mut Pool, rng: &mut Rng) -> FrameKind {
    let mut types = |rng: &mut Rng, least, most| -> Vec<_> {
        (0..rng.u8(least..=most)).map(|_| any_type(code, pool, rng)).collect()
    };
    match rng.u8(..16) {
        0 => FrameKind::Reserved(rng.u8(128..247)),
        1..7 => FrameKind::Same { extended: rng.bool(), stack: types(rng, 0, 1).pop() },
        7..10 => FrameKind::Chop(rng.u8(1..=3)),
        10..13 => FrameKind::Append(types(rng, 1, 3)),
        _ => FrameKind::Full { locals: types(rng, 0, 3), stack: types(rng, 0, 1) },
    }
}

fn any_type(code: &Code, pool: &mut Pool, rng: &mut Rng) -> TypeInfo {
    match rng.u8(..20) {
        0 => TypeInfo::Simple(rng.u8(TypeInfo::UNINITIALIZED_TAG + 1..)),
        1 => TypeInfo::Uninitialized(pick::position(rng, code)),
        2..4 => {
            let new = pick::instruction(rng, code, |it| it.opcode() == opcode::NEW);
            TypeInfo::Uninitialized(new.map_or(0, |(slot, _)| code.slots[slot].position))
        }
        4..12 => TypeInfo::Simple(rng.u8(..TypeInfo::OBJECT_TAG)),
        _ => TypeInfo::Object(pick::class(rng, pool)),
    }
}
