//! Judging every input, and looking again at single classes.

mod certification;
mod confirmation;
mod inheritance;
mod inspection;
mod judge;
mod linkage;
mod queue;
mod setup;
mod trial;
mod verdict;

use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;

use confirmation::Confirmation;
pub(crate) use confirmation::{Asking, Unproved};
pub(crate) use inspection::{Inspected, Lineage, Method, Supplied};
pub(crate) use queue::Progress;
pub(crate) use setup::{RELEASES, Request, Setup, SetupError, Task};
use verdict::Findings;
pub use verdict::Verdict;
pub(crate) use verdict::{Judged, put_rejections_first};

use crate::assumption_file::ClassEntry;
use crate::rewrite::Edits;

#[derive(Debug)]
pub(crate) struct Verification {
    pub(crate) setup: Setup,
    /// By input class. `None` for nearly all: verified, with nothing to add.
    findings: Vec<Option<Box<Findings>>>,
    /// By input class, once the reference has been asked.
    confirmations: Option<Vec<Confirmation>>,
    /// Classes that are newer than the JDK, and were judged by the rules of their own release.
    pub(crate) newer_than_jdk: usize,
}

impl Verification {
    /// Runs on the current rayon pool. [`Self::conclude`] must follow.
    fn try_each(setup: Setup, progress: &Progress<'_>) -> Self {
        let (findings, newer_than_jdk) = judge::judge_all(&setup, progress);
        Self { setup, findings, confirmations: None, newer_than_jdk }
    }

    /// With `entries`, only the faults that can be met from those classes count.
    fn conclude(&mut self, entries: &[ClassId]) {
        inheritance::inherit_findings(&self.setup.world, &mut self.findings);
        if self.setup.task.links() {
            self.add_linkage(entries);
        }
    }

    /// Runs on the current rayon pool.
    pub(crate) fn run(setup: Setup, entries: &[ClassId], progress: &Progress<'_>) -> Self {
        let mut verification = Self::try_each(setup, progress);
        verification.conclude(entries);
        verification
    }

    /// Also gives what an assumption file has for each class.
    pub(crate) fn record(setup: Setup, progress: &Progress<'_>) -> (Self, Vec<ClassEntry>) {
        let mut verification = Self::try_each(setup, progress);
        let entries = verification.class_entries();
        verification.conclude(&[]);
        (verification, entries)
    }

    /// Sets aside the faults that reject and are `accepted`.
    pub(crate) fn suppress(&mut self, mut accepted: impl FnMut(&str, &Fault) -> bool) {
        for (findings, number) in self.findings.iter_mut().zip(0..) {
            let Some(findings) = findings.as_deref_mut().filter(|it| !it.faults.is_empty()) else {
                continue;
            };
            let class = Judged::new(&self.setup.world.catalog, ClassId(number), Some(findings));
            let name = class.name().map_or_else(|| class.source(), String::from);
            findings.suppress(|fault| accepted(&name, fault));
        }
    }

    pub(crate) fn take_edits(&mut self) -> Edits {
        let mut edits = Edits::default();
        for findings in self.findings.iter_mut().flatten() {
            let repaired = findings.repair.as_mut().and_then(|it| it.edit.take());
            if let Some((address, class)) =
                repaired.or_else(|| findings.certification.as_mut()?.edit.take())
            {
                edits.insert(address, class);
            }
        }
        edits
    }

    /// The input classes, in their order.
    pub(crate) fn classes(&self) -> impl ExactSizeIterator<Item = Judged<'_>> {
        (0..self.findings.len() as u32).map(|number| self.class(ClassId(number)))
    }

    fn class(&self, class: ClassId) -> Judged<'_> {
        Judged::new(&self.setup.world.catalog, class, self.findings[class.0 as usize].as_deref())
    }
}
