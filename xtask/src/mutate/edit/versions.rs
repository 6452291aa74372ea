//! Edits of the class file version.

use fastrand::Rng;

use super::pick;
use crate::class_file::{ClassFile, Instruction, opcode, pool};
use crate::random::RngExt;

const INTERFACE: u16 = 0x0200;

/// Often moves a class to a version with other rules, as the base for further edits.
pub(super) fn rebase(class: &mut ClassFile, rng: &mut Rng) -> Option<(&'static str, String)> {
    let (name, major) = match rng.u8(..20) {
        0..3 => ("base lowered to 50", 50),
        3..6 => ("base lowered to 49", 49),
        6..8 => ("base lowered to 45-48", rng.u16(45..=48)),
        8 => return raise(class, rng).map(|done| ("base raised", done)),
        _ => return None,
    };
    (major < class.major && fits_old_versions(class)).then(|| (name, set(class, major, 0)))
}

fn raise(class: &mut ClassFile, rng: &mut Rng) -> Option<String> {
    if class.major >= 50 {
        let major = rng.choice(class.major.saturating_add(1)..62)?;
        return Some(set(class, major, 0));
    }
    // With no frames, each method that branches sets off the fail-over. If there were several, the
    // verdict could depend on which of them HotSpot happens to check first.
    let kept = pick::weighted(rng, &class.methods, |method| method.code_size())?;
    class.methods = vec![kept.clone()];
    Some(set(class, 50, 0) + ", with one method")
}

/// Whether the class is valid at old versions. If not, its mutants would all fail for one reason.
fn fits_old_versions(class: &ClassFile) -> bool {
    let calls_interface_directly = |instruction: &Instruction| match instruction {
        Instruction::Plain { opcode: opcode::INVOKESPECIAL | opcode::INVOKESTATIC, operands } => {
            let callee = u16::from_be_bytes([operands[0], operands[1]]);
            class.pool.get(callee).tag == pool::INTERFACE_METHOD
        }
        _ => false,
    };
    class.flags & INTERFACE == 0
        && class.pool.0.iter().all(|constant| constant.tag < pool::METHOD_HANDLE)
        && !class.instructions().any(calls_interface_directly)
}

pub(super) fn any(class: &mut ClassFile, rng: &mut Rng) -> Option<String> {
    let major = if rng.one_in(4) { pick::number(rng, class.major) } else { rng.u16(44..=71) };
    let minor = rng.pick(&[0, 0, 0, 0, 0, 1, 3, 0xffff]);
    Some(set(class, major, minor))
}

fn set(class: &mut ClassFile, major: u16, minor: u16) -> String {
    let done = format!("{}.{} to {major}.{minor}", class.major, class.minor);
    (class.major, class.minor) = (major, minor);
    done
}
