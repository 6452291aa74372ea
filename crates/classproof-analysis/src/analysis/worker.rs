//! Loading each input class and handing it to a job, on all threads.

use std::collections::BTreeMap;
use std::sync::atomic::AtomicUsize;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::{Arc, Mutex, PoisonError};

use classproof_core::classfile::{ClassFile, Malformed};
use classproof_core::drivers::Verifier;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::Text;
use classproof_link::{Loader, Overlay};
use rayon::prelude::*;

use super::inheritance::overlaid_loading;
use super::supertypes::SupertypeVerifier;
use super::verdicts::{DeclaredName, Loading, Record};
use super::{
    Analysis, Batch, Findings, Job, LoadedClasses, LoadedInput, Outputs, ParsedInputs, Progress,
    Queue, Verdict, Verdicts,
};
use crate::catalog::CatalogReader;

/// Classes with faults keep their bytes until one run has this many. Further ones are read again
/// if they are explained, which few of so many are.
const KEPT_CLASS_BYTES: usize = 16 << 20;

impl Analysis {
    /// Runs a job on every input, and passes the verdicts of supertypes down.
    pub(crate) fn run<J: Job>(
        &self,
        classes: &Arc<LoadedClasses>,
        job: &J,
        progress: &Progress<'_>,
    ) -> (Verdicts, Outputs<J::Output>) {
        let (mut verdicts, outputs) = self.run_each(classes, job, progress);
        verdicts.inherit();
        (verdicts, outputs)
    }

    /// Runs a job on every input. Each verdict is the class's own until [`Verdicts::inherit`].
    pub(crate) fn run_each<J: Job>(
        &self,
        classes: &Arc<LoadedClasses>,
        job: &J,
        progress: &Progress<'_>,
    ) -> (Verdicts, Outputs<J::Output>) {
        let inputs = self.catalog.inputs();
        let queue = Queue::new(inputs.clone(), progress);
        let shared = Shared::new(self, classes, job, &queue);
        let work = |_| Worker::new(&shared).work(&queue);
        // A broadcast would wait for every thread, and a library's caller may have blocked one.
        let shares: Vec<Share<J::Output>> = match inputs.len() {
            0 | 1 => vec![work(0)],
            _ => (0..rayon::current_num_threads())
                .into_par_iter()
                .with_max_len(1)
                .map(work)
                .collect(),
        };
        shared.conclude(shares)
    }
}

/// What the workers of one run have in common.
pub(super) struct Shared<'a, J> {
    analysis: &'a Analysis,
    classes: &'a Arc<LoadedClasses>,
    job: &'a J,
    parsed: &'a dyn ParsedInputs,
    kept_bytes: AtomicUsize,
    newer_dependencies: Mutex<BTreeMap<String, u16>>,
}

impl<'a, J: Job> Shared<'a, J> {
    pub(super) fn new(
        analysis: &'a Analysis,
        classes: &'a Arc<LoadedClasses>,
        job: &'a J,
        parsed: &'a dyn ParsedInputs,
    ) -> Self {
        let (kept_bytes, newer_dependencies) = Default::default();
        Self { analysis, classes, job, parsed, kept_bytes, newer_dependencies }
    }

    /// Takes a class that has been parsed because another needs it.
    fn take_parsed(&self, class: ClassId, file: ClassFile) {
        let Analysis { catalog, release, .. } = self.analysis;
        if catalog.inputs().position(class).is_some() {
            self.parsed.offer(class, file);
        } else if file.release().feature > *release && !catalog.origin(class).is_of_jdk {
            let mut newer = self.newer_dependencies.lock().unwrap_or_else(PoisonError::into_inner);
            let needed = newer.entry(catalog.supplier(class)).or_default();
            *needed = file.release().feature.max(*needed);
        }
    }

    pub(super) fn conclude(self, shares: Vec<Share<J::Output>>) -> (Verdicts, Outputs<J::Output>) {
        let inputs = self.analysis.catalog.inputs();
        let mut records: Vec<Option<Box<Record>>> = inputs.iter().map(|_| None).collect();
        let (mut outputs, mut newer_than_jdk) = (Vec::new(), 0);
        for share in shares {
            for (position, record) in share.records {
                records[position] = Some(record);
            }
            outputs.extend(share.outputs);
            newer_than_jdk += share.newer_than_jdk;
        }
        let newer_dependencies = self.newer_dependencies.into_inner();
        let verdicts = Verdicts {
            analysis: self.analysis.clone(),
            classes: self.classes.clone(),
            engine: self.job.engine(),
            frames_of_supertypes: self.job.frames_of_supertypes(),
            records,
            has_verdict: None,
            files: Vec::new(),
            newer_than_jdk,
            newer_dependencies: newer_dependencies.unwrap_or_else(PoisonError::into_inner),
        };
        (verdicts, outputs.into_iter().collect())
    }
}

/// What one worker has found.
pub(super) struct Share<T> {
    /// Each record has the position of its class among the inputs.
    records: Vec<(usize, Box<Record>)>,
    outputs: Vec<(ClassId, T)>,
    newer_than_jdk: usize,
}

pub(super) struct Worker<'a, J: Job> {
    shared: &'a Shared<'a, J>,
    pub(super) reader: CatalogReader<'a>,
    verifier: Verifier,
    pub(super) share: Share<J::Output>,
}

impl<'a, J: Job> Worker<'a, J> {
    pub(super) fn new(shared: &'a Shared<'a, J>) -> Self {
        let reader = shared.analysis.catalog.reader();
        let share = Share { records: Vec::new(), outputs: Vec::new(), newer_than_jdk: 0 };
        Self { shared, reader, verifier: Verifier::default(), share }
    }

    fn work(mut self, queue: &Queue<'_>) -> Share<J::Output> {
        let mut batch = Batch::default();
        while let Some((position, parsed)) = queue.next(&mut batch) {
            if parsed.is_none() {
                self.reader.read_ahead(self.shared.analysis.catalog.inputs().at(position));
            }
            self.run_job(position, parsed);
        }
        self.share
    }

    /// Does the job on the input at this position, and keeps what there is to say of it.
    pub(super) fn run_job(&mut self, position: usize, parsed: Option<ClassFile>) {
        let analysis = self.shared.analysis;
        let class = analysis.catalog.inputs().at(position);
        let (mut record, mut output) = self.attempt(class, parsed, false);
        // Loading its siblings anew is slow, and nearly always makes no difference.
        if record.findings.verdict() == Verdict::Rejected && analysis.is_shadowed(class) {
            (record, output) = self.attempt(class, None, true);
        }
        if !matches!(record.loading, Loading::Shared) || has_news(&record.findings, &output) {
            self.share.records.push((position, Box::new(record)));
        }
        self.share.outputs.extend(output.map(|output| (class, output)));
    }

    /// Loads an input, and runs the job on it if it loads.
    fn attempt(
        &mut self,
        class: ClassId,
        parsed: Option<ClassFile>,
        is_with_siblings: bool,
    ) -> (Record, Option<J::Output>) {
        let shared @ Shared { analysis, classes, job, kept_bytes, .. } = self.shared;

        let take = |class: ClassId, file: ClassFile| shared.take_parsed(class, file);
        let mut loader = Loader::new(&classes.table, &mut self.reader).on_parsed(&take);
        let file = parsed.map_or_else(|| loader.parse(class), Ok);
        let name = declared_name(&mut loader, class, &file);
        let overlay = analysis.overlay(class, name.other());
        let is_overlaid = overlay.is_some();
        loader.set_overlay(if is_with_siblings {
            overlay.map(Overlay::with_siblings)
        } else {
            overlay
        });
        if let (Ok(file), false) = (&file, is_with_siblings) {
            self.share.newer_than_jdk += usize::from(file.release().feature > analysis.release);
            job.observe(class, loader.name(class), file);
        }

        let mut record = Record { name, is_with_siblings, ..Record::default() };
        let file = match loader.define(class, file) {
            Ok(file) => file,
            Err(fault) => {
                let findings = Findings::of_faults(vec![fault]);
                return (Record { findings, loading: Loading::Failed, ..record }, None);
            }
        };
        let (loader, verifier) = (&mut loader, &mut self.verifier);
        let (findings, output) =
            job.run(&mut LoadedInput { analysis, class, file: &file, loader, verifier });
        record.findings = findings;
        record.findings.put_rejections_first();
        let frames = job.frames_of_supertypes();
        let mut supertypes = SupertypeVerifier { verified: &classes.supertypes, verifier, frames };
        if is_overlaid {
            record.loading = overlaid_loading(class, &analysis.catalog, supertypes, loader);
        } else {
            supertypes.verify_above(class, &analysis.catalog.inputs(), loader);
        }
        if has_news(&record.findings, &output) {
            record.source_file = file.source_file().map(|name| Text(name).into());
        }
        if !record.findings.faults.is_empty() || output.as_ref().is_some_and(J::has_faults) {
            let has_room = kept_bytes.fetch_add(file.bytes().len(), Relaxed) < KEPT_CLASS_BYTES;
            record.class_file = has_room.then(|| file.into_bytes());
        }
        (record, output)
    }
}

/// Whether there is more to say of a class than that it is verified.
fn has_news<T>(findings: &Findings, output: &Option<T>) -> bool {
    findings.verdict() != Verdict::Verified || output.is_some()
}

fn declared_name(
    loader: &mut Loader<'_>,
    class: ClassId,
    file: &Result<ClassFile, Malformed>,
) -> DeclaredName {
    match file {
        Ok(file) if file.name() == loader.name(class) => DeclaredName::AsListed,
        Ok(file) => DeclaredName::Other(file.name().into()),
        Err(Malformed { name, .. }) => name
            .clone()
            .or_else(|| loader.declared_name(class))
            .map_or(DeclaredName::Unreadable, DeclaredName::Other),
    }
}
