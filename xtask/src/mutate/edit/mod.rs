//! The edits, and how a mutant is composed of them.
//!
//! An edit tells what it did, or returns `None` if the class offers it nothing to work on.

mod attributes;
mod bytes;
mod constants;
mod declarations;
mod flow;
mod frames;
mod instructions;
mod operands;
mod pick;
mod text;
mod versions;

use fastrand::Rng;

use crate::class_file::{ClassFile, Code, Pool};
use crate::random::RngExt;

enum Action {
    Class(fn(&mut ClassFile, &mut Rng) -> Option<String>),
    Code(fn(&mut Code, &mut Pool, &mut Rng) -> Option<String>),
    Bytes(fn(&mut Vec<u8>, &mut Rng) -> Option<String>),
}

/// The weight, name and action of each kind of edit. Those that seldom apply weigh more.
const EDITS: &[(usize, &str, Action)] = &[
    (8, "similar opcode", Action::Code(instructions::similar_opcode)),
    (4, "random opcode", Action::Code(instructions::random_opcode)),
    (6, "inserted instruction", Action::Code(instructions::insert)),
    (4, "deleted instruction", Action::Code(instructions::delete)),
    (4, "swapped instructions", Action::Code(instructions::swap)),
    (5, "local index", Action::Code(operands::local)),
    (2, "operand byte", Action::Code(operands::byte)),
    (6, "pool operand", Action::Code(operands::pool_index)),
    (7, "referenced class or member", Action::Code(operands::referent)),
    (8, "branch target", Action::Code(flow::branch)),
    (30, "switch", Action::Code(flow::switch)),
    (12, "handler", Action::Code(flow::handler)),
    (2, "added handler", Action::Code(flow::add_handler)),
    (3, "max_stack or max_locals", Action::Code(flow::limits)),
    (8, "frame type", Action::Code(frames::change_type)),
    (6, "frame kind", Action::Code(frames::change_kind)),
    (5, "moved or dropped frame", Action::Code(frames::move_or_drop)),
    (2, "added frame", Action::Code(frames::add)),
    (12, "constant", Action::Class(constants::change)),
    (1, "added constant", Action::Class(constants::add)),
    (5, "text", Action::Class(constants::change_text)),
    (5, "flags", Action::Class(declarations::flags)),
    (4, "supertypes", Action::Class(declarations::supertypes)),
    (4, "member", Action::Class(declarations::member)),
    (4, "attribute", Action::Class(attributes::rearrange)),
    (4, "attribute contents", Action::Class(attributes::contents)),
    (3, "added attribute", Action::Class(attributes::add)),
    (2, "version", Action::Class(versions::any)),
    (5, "raw bytes", Action::Bytes(bytes::damage)),
];

pub(super) struct Mutant {
    pub(super) bytes: Vec<u8>,
    /// The name of each edit, and what it did.
    pub(super) edits: Vec<(&'static str, String)>,
}

pub(super) fn mutate(mut class: ClassFile, rng: &mut Rng) -> Mutant {
    let rebased = versions::rebase(&mut class, rng);
    let unedited = class.write();
    loop {
        let mut mutant = apply_edits(class.clone(), rng);
        // An edit may happen to put back what was there.
        if mutant.bytes != unedited {
            mutant.edits.splice(..0, rebased);
            return mutant;
        }
    }
}

/// One edit of the instructions, handlers or limits of a method, if the class has any code.
pub(crate) fn edit_code(class: &mut ClassFile, rng: &mut Rng) -> Option<String> {
    let number = pick::weighted(rng, 0..class.methods.len(), |&at| class.methods[at].code_size())?;
    let method = &mut class.methods[number];
    let edits = EDITS.iter().filter(|(_, name, _)| !name.contains("frame"));
    loop {
        if let (_, _, Action::Code(edit)) = pick::weighted(rng, edits.clone(), |edit| edit.0)?
            && let Some(done) = edit(method.code_mut()?, &mut class.pool, rng)
        {
            return Some(format!("{} {done}", class.pool.text(method.name)));
        }
    }
}

fn apply_edits(mut class: ClassFile, rng: &mut Rng) -> Mutant {
    let mut edits = Vec::new();
    // Edits of code share a method, where they can make up for each other.
    let method =
        pick::weighted(rng, 0..class.methods.len(), |&method| class.methods[method].code_size());
    let mut damages = Vec::new();
    let mut edits_left = rng.pick(&[1, 1, 1, 1, 1, 1, 1, 2, 2, 3]);
    while edits_left > 0 {
        let (_, name, action) = pick::weighted(rng, EDITS, |edit| edit.0).expect("there are edits");
        let done = match action {
            Action::Class(edit) => edit(&mut class, rng),
            Action::Code(edit) => method.and_then(|method| {
                let method = class.methods.get_mut(method)?;
                let done = edit(method.code_mut()?, &mut class.pool, rng)?;
                Some(format!("{} {done}", class.pool.text(method.name)))
            }),
            Action::Bytes(damage) => {
                damages.push((*name, damage));
                edits_left -= 1;
                continue;
            }
        };
        edits_left -= usize::from(done.is_some());
        edits.extend(done.map(|done| (*name, done)));
    }

    let mut bytes = class.write();
    for (name, damage) in damages {
        edits.extend(damage(&mut bytes, rng).map(|done| (name, done)));
    }
    Mutant { bytes, edits }
}
