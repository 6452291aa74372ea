//! Edits of the constants themselves, which reach every use of them.

use fastrand::Rng;

use super::{pick, text};
use crate::class_file::{ClassFile, Constant, pool};
use crate::random::RngExt;

pub(super) fn change(class: &mut ClassFile, rng: &mut Rng) -> Option<String> {
    // Going by kind gives the rare kinds their turn.
    let tag = rng.u8(pool::INTEGER..=pool::PACKAGE);
    let index = rng.choice(class.pool.indices_of(tag))?;
    let mut constant = class.pool.get(index).clone();
    match (rng.u8(..3), constant.tag) {
        (0, old) => {
            let alike = |&tag: &u8| tag != old && pool::layout(tag) == pool::layout(old);
            constant.tag = pick::any(rng, (0..=pool::PACKAGE).filter(alike))?;
        }
        (1, pool::METHOD_HANDLE) => constant.bytes = vec![rng.u8(..=10)],
        (1, pool::DYNAMIC | pool::INVOKE_DYNAMIC) => {
            constant.indices[0] = pick::number(rng, constant.indices[0]);
        }
        _ => {
            let part = rng.choice(&mut constant.indices)?;
            *part = pick::constant(rng, &class.pool, *part);
        }
    }
    let done = describe(index, &constant);
    class.pool.0[usize::from(index)] = constant;
    Some(done)
}

/// Adds a constant that nothing uses, whose parts are mostly of the right kinds.
pub(super) fn add(class: &mut ClassFile, rng: &mut Rng) -> Option<String> {
    let tag = rng.u8(pool::INTEGER..=pool::PACKAGE);
    let (length, parts) = pool::layout(tag)?;
    let kinds = match tag {
        pool::FIELD..=pool::INTERFACE_METHOD => [pool::CLASS, pool::NAME_AND_TYPE],
        pool::DYNAMIC | pool::INVOKE_DYNAMIC => [0, pool::NAME_AND_TYPE],
        pool::METHOD_HANDLE => [rng.u8(pool::FIELD..=pool::INTERFACE_METHOD), 0],
        _ => [pool::UTF8; 2],
    };
    let indices = kinds[..parts].iter().map(|&kind| pick::constant_of(rng, &class.pool, kind));
    let constant = Constant { tag, indices: indices.collect(), bytes: vec![rng.u8(1..=9); length] };
    let done = describe(class.pool.count(), &constant);
    class.pool.push(constant);
    Some(done)
}

pub(super) fn change_text(class: &mut ClassFile, rng: &mut Rng) -> Option<String> {
    let index = pick::any(rng, class.pool.indices_of(pool::UTF8))?;
    let old = &mut class.pool.0[usize::from(index)].bytes;
    let new = match **old {
        [b'(' | b'[', ..] | [b'L', .., b';'] | [b'A'..=b'Z'] => text::other_descriptor(rng, old),
        _ if !old.contains(&b'/') => text::other_name(rng, old),
        _ if rng.bool() => rng.pick(text::CLASSES).into(),
        _ => text::misspelt(rng, old),
    };
    let done = format!("#{index} \"{}\" to \"{}\"", old.escape_ascii(), new.escape_ascii());
    *old = new;
    Some(done)
}

fn describe(index: u16, Constant { tag, bytes, indices }: &Constant) -> String {
    format!("#{index} is tag {tag} {bytes:?} {indices:?}")
}
