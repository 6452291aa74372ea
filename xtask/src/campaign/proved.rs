//! A campaign against the verifier that is extracted from the proofs.

use std::path::Path;

use anyhow::Result;

use super::Case;
use super::batch::Batch;
use crate::classproof::{Classproof, Line};
use crate::jdk::Jdk;
use crate::proved::ClassesUnderTest;

pub(super) struct BatchUnderTest<'a> {
    pub(super) batch: Batch<'a>,
    pub(super) classproof: &'a Classproof,
    pub(super) jdk: &'a Jdk,
    /// Where cases are saved, each in a directory named after its number.
    pub(super) directory: &'a Path,
}

impl ClassesUnderTest for BatchUnderTest<'_> {
    fn verify(&self, options: &[&str], is_wanted: &dyn Fn(usize) -> bool) -> Result<Vec<Line>> {
        let wanted = (0..self.batch.cases.len()).filter(|&at| is_wanted(at));
        let (numbers, cases): (Vec<u64>, Vec<Case>) =
            wanted.map(|at| (self.batch.numbers[at], self.batch.cases[at].clone())).unzip();
        Batch { numbers: &numbers, cases: &cases, options, ..self.batch }
            .verify(self.classproof, self.jdk)
    }

    fn name(&self, at: usize, _: &Line) -> String {
        self.batch.name(at)
    }

    fn bytes(&self, at: usize) -> &[u8] {
        &self.batch.cases[at].classes[0].bytes
    }

    fn save(&self, at: usize, verdicts: &str) -> Result<()> {
        let number = self.batch.numbers[at];
        self.batch.cases[at].save(&self.directory.join(number.to_string()), verdicts)
    }
}
