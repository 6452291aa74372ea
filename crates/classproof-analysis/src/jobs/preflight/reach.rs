//! Linking each class as the call graph comes to it, so that it is read only once.

use std::sync::{Mutex, MutexGuard, PoisonError};

use classproof_core::classfile::Sites;
use classproof_core::drivers::Engine;
use classproof_core::fault;
use classproof_core::fault::{Fault, JvmError, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::Class;
use classproof_core::mutf8::escape;

use crate::analysis::{Analysis, Findings, Job, LoadedInput, Outputs, Progress, Verdicts};
use crate::jobs::link::{LinkJob, LinkedClass};
use crate::reachability::{
    ClassSummary, Conventions, FailingLookup, Node, Reachability, Step, summarize,
};

pub(super) fn link_reachable(
    analysis: &Analysis,
    conventions: &Conventions<'_>,
    entries: &[(Node, Step)],
    progress: &Progress<'_>,
) -> (Verdicts, Outputs<LinkedClass>, Reachability) {
    let (loaded, job) = (
        &analysis.tables.linking,
        ReachJob { conventions, summaries: Mutex::default(), of_any_loader: Mutex::default() },
    );
    // These stand for faults of modules, and for archives that are past a limit.
    let catalog = &analysis.catalog;
    let nameless: Vec<ClassId> =
        catalog.inputs().iter().filter(|&it| catalog.name(it).is_empty()).collect();
    let (verdicts, mut classes, reachability) =
        analysis.run_in_waves(loaded, &job, progress, |run_job| {
            run_job(&nameless);
            let summarize_wave = |wave: &[ClassId]| {
                run_job(wave);
                let mut summaries = std::mem::take(&mut *lock(&job.summaries));
                summaries.sort_unstable_by_key(|&(class, _)| class);
                // No job comes to a class that does not load.
                let is_left =
                    |class: &ClassId| summaries.binary_search_by_key(class, |it| it.0).is_err();
                let left: Vec<ClassId> = wave.iter().copied().filter(is_left).collect();
                summaries.extend(summarize(conventions, loaded, &left));
                summaries
            };
            analysis.with_loader(loaded, |loader| {
                Reachability::explore(conventions, loader, entries, summarize_wave)
            })
        });
    if !reachability.has(Node::OwnLoader) {
        for (class, method, fault) in lock(&job.of_any_loader).drain(..) {
            classes.entry(class).or_default().linkage.faults.push((method, fault));
        }
    }
    (verdicts, classes, reachability)
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

struct ReachJob<'a> {
    conventions: &'a Conventions<'a>,
    /// Those of the present wave.
    summaries: Mutex<Vec<(ClassId, ClassSummary)>>,
    /// The lookups that fail unless the application has a loader of its own, each with its method.
    of_any_loader: Mutex<Vec<(ClassId, Option<u16>, Fault)>>,
}

impl Job for ReachJob<'_> {
    type Output = LinkedClass;

    fn run(&self, input: &mut LoadedInput<'_, '_>) -> (Findings, Option<LinkedClass>) {
        let (findings, mut linked) = LinkJob { engine: None }.run(input);
        let mut summary =
            ClassSummary::new(self.conventions, input.loader, input.class, Some(input.file));
        let mut sites = Sites::new(input.file);
        for lookup in summary.failing_lookups.drain(..) {
            let (method, fault) = (
                lookup.location.map(|it| it.method),
                not_found(&lookup).at(lookup.location.map(|it| sites.at(it))),
            );
            match lookup.is_of_own_loader {
                true => linked.get_or_insert_default().linkage.faults.push((method, fault)),
                false => lock(&self.of_any_loader).push((input.class, method, fault)),
            }
        }
        lock(&self.summaries).push((input.class, summary));
        (findings, linked)
    }

    fn engine(&self) -> Option<Engine> {
        None
    }

    fn has_faults(output: &LinkedClass) -> bool {
        LinkJob::has_faults(output)
    }
}

fn not_found(FailingLookup { name, location, .. }: &FailingLookup) -> Fault {
    let role = if location.is_some() { "the code loads by name" } else { "an annotation imports" };
    fault!(MissingClass, "{role} {}, which is not on the class path", Class(name))
        .thrown_as(Some(JvmError::ClassNotFound))
        .about(Target { class: escape(name), ..Target::default() })
}
