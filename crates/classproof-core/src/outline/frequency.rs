//! How likely each instruction is to run, if every branch is as likely taken as not.
//!
//! One pass in the order of the code sends the probability along the forward edges. Compilers lay code
//! out so that this is all that is needed.

use alloc::collections::binary_heap::{BinaryHeap, PeekMut};
use core::cmp::Reverse;

use crate::bytecode::{Instruction, Switch, decodable_from};
use crate::classfile::Pc;

#[derive(Debug, Default)]
pub(super) struct Frequencies {
    /// What earlier branches have sent ahead, with the nearest offset on top. A share is the bits of a float.
    arriving: BinaryHeap<(Reverse<Pc>, u32)>,
    /// What flows on from the last instruction.
    flowing: f32,
    /// What has not been thrown. A check that throws is taken to pass.
    surviving: f32,
    /// The frequency of the body of a loop that has its test at the end.
    of_loop: Option<(Pc, f32)>,
}

impl Frequencies {
    pub(super) fn start(&mut self) {
        self.arriving.clear();

        (self.flowing, self.surviving, self.of_loop) = (1.0, 1.0, None);
    }

    /// The frequency of an instruction, and whether a branch leads to it or to one that was left out
    /// since the last. Those must all fall through.
    #[inline]
    pub(super) fn step(&mut self, pc: Pc, instruction: Instruction, code: &[u8]) -> (f32, bool) {
        let mut arriving = 0.0;
        while let Some(next) = self.arriving.peek_mut().filter(|it| it.0.0 <= pc) {
            arriving += f32::from_bits(PeekMut::pop(next).1);
        }
        self.flowing += arriving;
        let own = match self.of_loop {
            Some((test, frequency)) if self.flowing == 0.0 && pc < test => frequency,
            _ => self.flowing,
        };
        let frequency = (own / self.surviving).min(1.0);
        match instruction {
            Instruction::If(_, target) if target > pc => {
                self.flowing /= 2.0;
                self.send(target, self.flowing);
            }
            // What goes round a loop comes out after it, so a backward branch lets it flow on.
            Instruction::Goto(target) if target > pc => {
                self.of_loop =
                    is_loop_test(target, pc, code).then_some((target, own / 2.0)).or(self.of_loop);
                self.send(target, self.flowing);
                self.flowing = 0.0;
            }
            Instruction::Jsr(target) => self.send(target, self.flowing),
            Instruction::Switch(at) => {
                if let Ok(switch) = Switch::at(code, at) {
                    let share = self.flowing / switch.targets().count() as f32;
                    switch.targets().for_each(|target| self.send(target, share));
                }
                self.flowing = 0.0;
            }
            Instruction::Throw() => {
                if self.flowing < self.surviving {
                    self.surviving -= self.flowing;
                }
                self.flowing = 0.0;
            }
            Instruction::Return(_) | Instruction::Ret(_) => self.flowing = 0.0,
            _ => {}
        }
        (frequency, arriving > 0.0)
    }

    fn send(&mut self, target: Pc, share: f32) {
        self.arriving.push((Reverse(target), share.to_bits()));
    }
}

/// Whether the first branch from `test` on goes back to just after the `goto` at `jump`.
fn is_loop_test(test: Pc, jump: Pc, code: &[u8]) -> bool {
    const LONGEST_TEST: usize = 8;
    const GOTO_LENGTH: u32 = 3;
    let mut test = decodable_from(code, test).take(LONGEST_TEST);
    test.find_map(|(_, instruction)| match instruction {
        Instruction::If(_, target) => Some(target.0 == jump.0 + GOTO_LENGTH),
        other => (!other.falls_through()).then_some(false),
    })
    .unwrap_or(false)
}
