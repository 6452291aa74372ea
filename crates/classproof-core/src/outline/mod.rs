//! The outline of a method: which constants its instructions use, how likely each of those is to run,
//! and the handlers and tests around them. It is an estimate for whole-program analysis, and no part
//! of a verdict.

mod frequency;
mod operands;
mod regions;

use alloc::vec::Vec;

use frequency::Frequencies;
pub use operands::Operand;
pub use regions::{Catch, Outcome, Test};

use crate::bytecode::{Instruction, notable};
use crate::classfile::{ClassFile, Member};
use crate::reference::{Task, Use};

/// An instruction that uses a constant.
#[derive(Clone, Copy, Debug)]
pub struct Occurrence {
    pub pc: u32,
    /// The index of the constant in the pool.
    pub constant: u16,
    pub usage: Use,
    /// Whether the instruction is an `ldc`, so that a class is a class literal.
    pub is_pushed: bool,
    /// The probability that it runs when the method does. It is zero in code that only an exception
    /// leads to, and in code that ends by throwing one.
    pub frequency: f32,
}

/// One value can be filled again and again, which saves allocations.
#[derive(Debug, Default)]
pub struct MethodOutline<'a> {
    /// In the order of the code.
    pub occurrences: Vec<Occurrence>,
    pub catches: Vec<Catch<'a>>,
    pub tests: Vec<Test>,
    frequencies: Frequencies,
}

impl<'a> MethodOutline<'a> {
    /// Makes it the outline of `method`, with the handlers of the classes that are `wanted`.
    pub fn fill(&mut self, file: &'a ClassFile, method: Member<'a>, wanted: fn(&[u8]) -> bool) {
        self.occurrences.clear();
        self.catches.clear();
        self.tests.clear();
        let Some(code) = method.code() else { return };
        self.frequencies.start();
        // Where the last occurrence ends, and the position of the first one in this basic block.
        let (mut after_occurrence, mut block) = (None, 0);
        for (pc, instruction, next) in notable(code.bytecode) {
            let (frequency, is_join) = self.frequencies.step(pc, instruction, code.bytecode);
            block = if is_join { self.occurrences.len() } else { block };
            match (Task::of(instruction), instruction) {
                (Some(Task { index, usage, .. }), _) => {
                    after_occurrence = Some(next);
                    self.occurrences.push(Occurrence {
                        pc: pc.0,
                        constant: index.0,
                        usage,
                        is_pushed: matches!(instruction, Instruction::Constant(..)),
                        frequency,
                    });
                }
                (_, Instruction::If(..)) => {
                    block = self.occurrences.len();
                    if after_occurrence == Some(pc) {
                        self.tests.extend(Test::at(pc, instruction, block - 1, code.bytecode));
                    }
                }
                (_, Instruction::Throw()) if frequency < 1.0 => {
                    self.occurrences[block..].iter_mut().for_each(|it| it.frequency = 0.0);
                    block = self.occurrences.len();
                }
                _ => {}
            }
        }
        self.catches.extend(regions::catches(file.pool(), &code, method.descriptor(), wanted));
    }
}
