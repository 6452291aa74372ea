//! Judging every input, and looking again at single classes.

mod inheritance;
mod inspection;
mod judge;
mod queue;
mod setup;
mod verdict;

use classproof_core::hierarchy::ClassId;

pub(crate) use inspection::{Inspected, Lineage, Method, Supplied};
pub(crate) use queue::Progress;
pub(crate) use setup::{Request, Setup};
use verdict::Findings;
pub(crate) use verdict::{Judged, Verdict};

#[derive(Debug)]
pub(crate) struct Verification {
    pub(crate) setup: Setup,
    /// By input class. `None` for nearly all: verified, with nothing to add.
    findings: Vec<Option<Box<Findings>>>,
    /// Classes that are newer than the JDK, and were judged by the rules of their own release.
    pub(crate) newer_than_jdk: usize,
}

impl Verification {
    /// Runs on the current rayon pool.
    pub(crate) fn run(setup: Setup, progress: &Progress<'_>) -> Self {
        let (mut findings, newer_than_jdk) = judge::judge_all(&setup, progress);
        inheritance::inherit_findings(&setup.world, &mut findings);
        Self { setup, findings, newer_than_jdk }
    }

    /// The input classes, in their order.
    pub(crate) fn classes(&self) -> impl ExactSizeIterator<Item = Judged<'_>> {
        self.findings.iter().enumerate().map(|(number, findings)| {
            Judged::new(&self.setup.world.catalog, ClassId(number as u32), findings.as_deref())
        })
    }
}
