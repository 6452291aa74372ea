//! Facts about the code at a fault, found without classproof's parser.

use std::collections::BTreeSet;

use crate::class_file::{ClassFile, Code, Handler, Instruction, Pool, opcode, pool};
use crate::classproof::Error;

pub(super) fn is_dead(class: &[u8], error: &Error) -> bool {
    holds_at(class, error, |_, code, pc| {
        let reached = reached(code);
        let is_idle = |handler: &Handler| !reached.iter().any(|&at| covers(handler, at));
        match error.code.as_str() {
            "catch-type" => code.handlers.iter().any(|it| it.target == pc && is_idle(it)),
            _ => !reached.contains(&pc),
        }
    })
}

pub(super) fn is_special_by_interface_constant(class: &[u8], error: &Error) -> bool {
    holds_at(class, error, |pool, code, pc| {
        let slot = code.slots.iter().find(|slot| slot.position == pc);
        let Some(Instruction::Plain { opcode: opcode::INVOKESPECIAL, operands }) =
            slot.map(|it| &it.instructions[0])
        else {
            return false;
        };
        pool.get(u16::from_be_bytes([operands[0], operands[1]])).tag == pool::INTERFACE_METHOD
    })
}

fn holds_at(class: &[u8], error: &Error, test: impl Fn(&Pool, &Code, i32) -> bool) -> bool {
    let (Some(class), Some(name), Some(descriptor), Some(pc)) =
        (ClassFile::read_without_frames(class), &error.method, &error.descriptor, error.pc)
    else {
        return false;
    };
    // classproof has its own way to escape an unusual name.
    let may_be = |index: u16, text: &str| {
        let bytes = class.pool.utf8(index);
        bytes == text.as_bytes() || !bytes.iter().all(u8::is_ascii_graphic)
    };
    let methods = class.methods.iter();
    let named = methods.filter(|it| may_be(it.name, name) && may_be(it.descriptor, descriptor));
    named.filter_map(|method| method.code()).any(|code| test(&class.pool, code, pc as i32))
}

fn covers(handler: &Handler, position: i32) -> bool {
    (handler.start..handler.end).contains(&position)
}

/// The positions that control can reach. The reference has confirmed the code, so it has no
/// subroutines.
fn reached(code: &Code) -> BTreeSet<i32> {
    let (mut reached, mut pending) = (BTreeSet::new(), vec![0]);
    while let Some(position) = pending.pop() {
        let slot = code.slots.binary_search_by_key(&position, |slot| slot.position);
        let (true, Ok(at)) = (reached.insert(position), slot) else { continue };
        let next = code.slots.get(at + 1).map_or(code.end, |slot| slot.position);
        match &code.slots[at].instructions[0] {
            Instruction::Plain {
                opcode: opcode::IRETURN..=opcode::RETURN | opcode::ATHROW,
                ..
            } => {}
            Instruction::Plain { .. } => pending.push(next),
            Instruction::Branch { opcode: opcode::GOTO | opcode::GOTO_W, target } => {
                pending.push(*target);
            }
            Instruction::Branch { target, .. } => pending.extend([next, *target]),
            Instruction::Switch(switch) => {
                pending
                    .extend(switch.cases.iter().map(|&(_, target)| target).chain([switch.default]));
            }
        }
        pending.extend(code.handlers.iter().filter(|it| covers(it, position)).map(|it| it.target));
    }
    reached
}
