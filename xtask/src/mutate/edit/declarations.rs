//! Edits of what a class declares: flags, supertypes, fields and methods.

use fastrand::Rng;

use super::{pick, text};
use crate::class_file::ClassFile;
use crate::random::RngExt;

pub(super) fn flags(class: &mut ClassFile, rng: &mut Rng) -> Option<String> {
    let (owner, flags) = match rng.u8(..4) {
        0 => ("the class".to_owned(), &mut class.flags),
        kind => {
            let member =
                rng.choice(if kind == 1 { &mut class.fields } else { &mut class.methods })?;
            (class.pool.text(member.name), &mut member.flags)
        }
    };
    let old = *flags;
    for _ in 0..rng.pick(&[1, 1, 1, 2, 4]) {
        *flags ^= 1 << rng.u8(..16);
    }
    Some(format!("{owner} {old:#x} to {flags:#x}"))
}

pub(super) fn supertypes(class: &mut ClassFile, rng: &mut Rng) -> Option<String> {
    let new = pick::class(rng, &mut class.pool);
    let name = class.pool.class_name(new);
    let role = match rng.u8(..8) {
        0 => {
            let dropped = class.interfaces.remove(pick::index(rng, &class.interfaces)?);
            return Some(format!("dropped {}", class.pool.class_name(dropped)));
        }
        1 => {
            class.this_class = new;
            "is"
        }
        2..4 => {
            class.interfaces.insert(rng.usize(..=class.interfaces.len()), new);
            "implements"
        }
        _ => {
            class.super_class = new;
            "extends"
        }
    };
    Some(format!("{role} #{new} {name}"))
}

pub(super) fn member(class: &mut ClassFile, rng: &mut Rng) -> Option<String> {
    let members = if rng.one_in(4) { &mut class.fields } else { &mut class.methods };
    let (index, pool) = (pick::index(rng, members)?, &mut class.pool);
    let member = &mut members[index];
    let old_name = pool.text(member.name);
    match rng.u8(..12) {
        0 => {
            members.remove(index);
            return Some(format!("{old_name} dropped"));
        }
        1 => {
            members.extend_from_within(index..=index);
            return Some(format!("{old_name} repeated"));
        }
        2 => member.name = pick::constant(rng, pool, member.name),
        3 => member.descriptor = pick::constant(rng, pool, member.descriptor),
        4..6 => member.name = pool.add_utf8(text::other_name(rng, pool.utf8(member.name))),
        6 => {
            let (name, descriptor) = rng.pick(text::MEMBERS);
            [member.name, member.descriptor] = [name, descriptor].map(|text| pool.add_utf8(text));
        }
        _ => {
            let descriptor = text::other_descriptor(rng, pool.utf8(member.descriptor));
            member.descriptor = pool.add_utf8(descriptor);
        }
    }
    Some(format!("{old_name} to {} {}", pool.text(member.name), pool.text(member.descriptor)))
}
