//! Edits of the StackMapTable.

use fastrand::Rng;

use super::pick;
use crate::chance::Chance;
use crate::class_file::{Attribute, Body, Code, Frame, Pool, Shape, Type, opcode};

pub(super) fn retype(code: &mut Code, pool: &mut Pool, rng: &mut Rng) -> Option<String> {
    let new = any_type(code, pool, rng);
    let types = code.frames_mut()?.iter_mut().flat_map(|frame| {
        let position = frame.position;
        frame.shape.types_mut().into_iter().map(move |item| (position, item))
    });
    let (position, item) = pick::any(rng, types)?;
    let old = std::mem::replace(item, new);
    Some(format!("@{position}: {old:?} to {new:?}"))
}

pub(super) fn reshape(code: &mut Code, pool: &mut Pool, rng: &mut Rng) -> Option<String> {
    let (other_shape, extra) = (any_shape(code, pool, rng), any_type(code, pool, rng));
    let frame = rng.choice(code.frames_mut()?)?;
    match (&mut frame.shape, rng.u8(..3)) {
        (Shape::Full { locals: types, .. } | Shape::Append(types), 0)
        | (Shape::Full { stack: types, .. }, 1) => match pick::index(rng, types) {
            Some(at) if rng.bool() => drop(types.remove(at)),
            _ => types.insert(rng.usize(..=types.len()), extra),
        },
        (shape, _) => *shape = other_shape,
    }
    Some(format!("{frame:?}"))
}

pub(super) fn displace(code: &mut Code, _: &mut Pool, rng: &mut Rng) -> Option<String> {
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
    let frame = Frame { position: pick::position(rng, code), shape: any_shape(code, pool, rng) };
    let done = format!("{frame:?}");
    if code.frames_mut().is_none() {
        code.attributes.push(Attribute::new(pool.add_utf8("StackMapTable"), Body::Frames(vec![])));
    }
    let frames = code.frames_mut()?;
    frames.insert(frames.partition_point(|other| other.position < frame.position), frame);
    Some(done)
}

fn any_shape(code: &Code, pool: &mut Pool, rng: &mut Rng) -> Shape {
    let mut types = |rng: &mut Rng, least, most| -> Vec<_> {
        (0..rng.u8(least..=most)).map(|_| any_type(code, pool, rng)).collect()
    };
    match rng.u8(..16) {
        0 => Shape::Reserved(rng.u8(128..247)),
        1..7 => Shape::Same { extended: rng.bool(), stack: types(rng, 0, 1).pop() },
        7..10 => Shape::Chop(rng.u8(1..=3)),
        10..13 => Shape::Append(types(rng, 1, 3)),
        _ => Shape::Full { locals: types(rng, 0, 3), stack: types(rng, 0, 1) },
    }
}

fn any_type(code: &Code, pool: &mut Pool, rng: &mut Rng) -> Type {
    match rng.u8(..20) {
        0 => Type::Simple(rng.u8(Type::UNINITIALIZED_TAG + 1..)),
        1 => Type::Uninitialized(pick::position(rng, code)),
        2..4 => {
            let new = pick::instruction(rng, code, |it| it.opcode() == opcode::NEW);
            Type::Uninitialized(new.map_or(0, |(slot, _)| code.slots[slot].position))
        }
        4..12 => Type::Simple(rng.u8(..Type::OBJECT_TAG)),
        _ => Type::Object(pick::class(rng, pool)),
    }
}
