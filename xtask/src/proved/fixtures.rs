//! The comparison on `fixtures/`, whose verdicts HotSpot has confirmed.

use std::collections::BTreeMap;

use anyhow::{Result, ensure};
use classproof_asm::fixture::{self, Run};
use rayon::prelude::*;

use super::{ClassesUnderTest, ProvedTally};
use crate::case_files;
use crate::classproof::{Classproof, Line};
use crate::jdk::Jdk;
use crate::workspace;

/// Each cause but `limit`, with a case that must show it at some version.
const PINNED: &[(&str, &str)] = &[
    ("subroutine", "return-site-after-return-is-dead"),
    ("uninitialized-operand", "checker-alone-accepts"),
    ("early-this-as-value", "putfield-of-this-before-super"),
    ("hidden-protected-field", "interface-field-hides-protected-one"),
    ("loading", "inner-class-with-module-flag"),
    ("other-class", "checker-misses-class-that-only-a-frame-names"),
    ("format", "attribute-name-not-utf8"),
    ("static-constraint", "ldc-class"),
    ("frame-table", "bad-uninitialised-offset-then-bad-class-index"),
    ("wrong-frames", "frame-names-the-wrong-class"),
    ("dead-code", "dead-code-branches-out"),
    ("stack-merge", "int-meets-float-on-the-stack"),
    ("array-for-interface", "primitive-array-to-interface"),
    ("special-interface", "invokespecial-of-indirect-superinterface"),
    ("protected-in-interface", "interface-escapes-the-protected-check"),
];

struct Fixtures<'a> {
    classproof: &'a Classproof,
    jdk: Jdk,
    runs: Vec<Run>,
}

pub(super) fn compare(classproof: &Classproof, mut tally: ProvedTally) -> Result<()> {
    let (jdk, mut runs) = (Jdk::find(25)?, fixture::load(&workspace::root().join("fixtures"))?);
    runs.retain(|run| u32::from(run.release) == jdk.release);
    let fixtures = Fixtures { classproof, jdk, runs };
    let mut shown = BTreeMap::<_, Vec<_>>::new();
    for (run, cause) in fixtures.runs.iter().zip(tally.compare(&fixtures)?) {
        shown.entry(run.name.as_str()).or_default().push(cause);
    }
    tally.conclude()?;
    for (cause, case) in PINNED {
        let causes = shown.remove(case).unwrap_or_default();
        ensure!(causes.iter().any(|it| it == cause), "{case} should show {cause}: {causes:?}");
    }
    Ok(())
}

impl ClassesUnderTest for Fixtures<'_> {
    fn verify(&self, options: &[&str], is_wanted: &dyn Fn(usize) -> bool) -> Result<Vec<Line>> {
        let wanted: Vec<_> =
            self.runs.iter().enumerate().filter(|&(at, _)| is_wanted(at)).collect();
        wanted.par_iter().map(|(_, run)| self.verify_one(run, options)).collect()
    }

    fn bytes(&self, at: usize) -> &[u8] {
        &self.runs[at].classes[0].bytes
    }

    fn name(&self, at: usize, _: &Line) -> String {
        self.runs[at].to_string()
    }
}

impl Fixtures<'_> {
    /// The cases use the same names, so each takes a process.
    fn verify_one(&self, run: &Run, options: &[&str]) -> Result<Line> {
        let directory = tempfile::tempdir()?;
        let mut command = self.classproof.command(&self.jdk);
        command.arg("--threads=1").args(case_files::write(&run.classes, directory.path())?);
        Ok(Classproof::lines(command, options)?.swap_remove(0))
    }
}
