//! The parts of a method that a handler or a test protects.

use alloc::collections::BTreeSet;
use core::ops::Range;

use crate::bytecode::{DecodeError, Instruction, Invoke, decodable_from};
use crate::classfile::{Code, Handler, Pc, Pool, PoolIndex, Tag};

/// These bound the work on a method that is made to have much of it.
const MOST_CATCHES: usize = 64;
const LONGEST_HANDLER: usize = 512;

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
    wanted: fn(&[u8]) -> bool,
) -> impl Iterator<Item = Catch<'a>> {
    let catches = code.handlers().filter_map(move |handler| {
        let class = Some(pool.class_name(handler.catch_type?)).filter(|it| wanted(it))?;
        let outcome = outcome(pool, code.bytecode, handler);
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

fn ends_process(pool: Pool<'_>, method: PoolIndex) -> bool {
    pool.tag(method) == Some(Tag::Methodref)
        && matches!(pool.utf8(pool.member(method).name), b"exit" | b"halt")
}
