//! The parts of a method that a handler or a test protects.

use alloc::collections::BTreeSet;
use core::ops::Range;

use crate::bytecode::{DecodeError, Instruction, Invoke, decodable_from};
use crate::classfile::{Code, Handler, Pc, Pool, PoolIndex, Tag, classes_in};

/// These bound the work on a method that is made to have much of it.
const MOST_CATCHES: usize = 64;
const LONGEST_HANDLER: usize = 512;

const THROWABLE: &[u8] = b"java/lang/Throwable";
/// The names that programs give to helpers that take an exception and never return.
const FATAL_HELPERS: [&[u8]; 7] =
    [b"abort", b"die", b"fail", b"fatal", b"propagate", b"rethrow", b"sneakyThrow"];

/// A row of the exception table that names a class.
#[derive(Clone, Debug)]
pub struct Catch<'a> {
    pub range: Range<u32>,
    pub class: &'a [u8],
    pub outcome: Outcome,
}

/// What a method can do once a handler has caught something.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Outcome {
    /// It goes on with the code that follows the `try` statement.
    Rejoins,
    Returns,
    /// It throws, or ends the process.
    Fails,
}

/// A branch on the value that a field or a method has just given.
#[derive(Clone, Debug)]
pub struct Test {
    /// The position among the occurrences of the one that gives the value.
    pub occurrence: usize,
    /// The code that runs only if the value is true, or is not null.
    pub range: Range<u32>,
}

impl Test {
    pub(super) fn at(pc: Pc, branch: Instruction, occurrence: usize, code: &[u8]) -> Option<Self> {
        const IFEQ: u8 = 0x99;
        const IFNE: u8 = 0x9A;
        const IFNULL: u8 = 0xC6;
        const IFNONNULL: u8 = 0xC7;
        let Instruction::If(_, target) = branch else { return None };
        let range = match code[pc.as_usize()] {
            _ if target <= pc => return None,
            IFEQ | IFNULL => pc.0..target.0,
            IFNE | IFNONNULL => {
                let otherwise = decodable_from(code, pc).take(LONGEST_HANDLER);
                match otherwise.take_while(|&(at, _)| at < target).last()?.1 {
                    Instruction::Goto(end) if end > target => target.0..end.0,
                    Instruction::Return(_) | Instruction::Throw() => target.0..u32::MAX,
                    _ => return None,
                }
            }
            _ => return None,
        };
        Some(Self { occurrence, range })
    }
}

pub(super) fn catches<'a>(
    pool: Pool<'a>,
    code: &Code<'a>,
    descriptor: &'a [u8],
    wanted: fn(&[u8]) -> bool,
) -> impl Iterator<Item = Catch<'a>> {
    let catches = code.handlers().filter_map(move |handler| {
        let class = Some(pool.class_name(handler.catch_type?)).filter(|it| wanted(it))?;
        let reports =
            class == THROWABLE && gives_failure_status(pool, code.bytecode, handler, descriptor);
        let outcome = if reports { Outcome::Fails } else { outcome(pool, code.bytecode, handler) };
        Some(Catch { range: handler.start.0..handler.end.0, class, outcome })
    });
    catches.take(MOST_CATCHES)
}

/// Follows all forward paths from a handler, and gives the best outcome.
fn outcome(pool: Pool<'_>, code: &[u8], handler: Handler) -> Outcome {
    let after_range = match decodable_from(code, handler.end).next() {
        Some((_, Instruction::Goto(target))) => Some(target),
        _ => None,
    };
    let (mut pending, mut steps) = (BTreeSet::from([handler.target]), 0);
    let mut outcome = Outcome::Fails;
    while let Some(start) = pending.pop_first() {
        for (pc, instruction) in decodable_from(code, start) {
            steps += 1;
            pending.remove(&pc);
            let mut rejoins = Some(pc) == after_range || steps > LONGEST_HANDLER;
            let _decoded = instruction.try_for_each_target(code, |target| {
                rejoins |= target < handler.target;
                pending.extend((target > pc).then_some(target));
                Ok::<(), DecodeError>(())
            });
            match instruction {
                _ if rejoins => return Outcome::Rejoins,
                Instruction::Return(_) => outcome = Outcome::Returns,
                Instruction::Invoke(Invoke::Static | Invoke::Virtual, method)
                    if ends_process(pool, method) =>
                {
                    break;
                }
                _ => {}
            }
            if !instruction.falls_through() {
                break;
            }
        }
    }
    outcome
}

/// Whether a handler's first block comes up with the status 1, and the method returns or exits with that.
fn gives_failure_status(pool: Pool<'_>, code: &[u8], handler: Handler, descriptor: &[u8]) -> bool {
    const ICONST_1: u8 = 0x04;
    let rest = || decodable_from(code, handler.target).take(LONGEST_HANDLER);
    let mut block =
        rest().take_while(|(_, it)| it.falls_through() && !matches!(it, Instruction::If(..)));
    block.any(|(pc, _)| {
        let next = (code[pc.as_usize()] == ICONST_1).then(|| decodable_from(code, pc).nth(1)).flatten();
        match next {
            Some((_, Instruction::Return(_))) => descriptor.ends_with(b")I"),
            Some((_, Instruction::Store(..))) => rest().any(|(_, it)| matches!(it, Instruction::Invoke(_, method) if ends_process(pool, method))),
            _ => false,
        }
    })
}

fn ends_process(pool: Pool<'_>, method: PoolIndex) -> bool {
    let Some(method) = (pool.tag(method) == Some(Tag::Methodref)).then(|| pool.member(method))
    else {
        return false;
    };
    match (pool.utf8(method.name), pool.utf8(method.descriptor)) {
        (b"exit" | b"halt", b"(I)V") => true,
        (name, descriptor) => {
            FATAL_HELPERS.contains(&name) && classes_in(descriptor).any(|it| it == THROWABLE)
        }
    }
}
