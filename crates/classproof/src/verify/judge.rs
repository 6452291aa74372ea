//! Loading each input class and trying it, on all threads.

use classproof_core::classfile::{ClassFile, Malformed};
use classproof_core::drivers::Verifier;
use classproof_core::hierarchy::ClassId;
use rayon::prelude::*;

use super::queue::{Progress, Queue, Run};
use super::trial::Trial;
use super::verdict::{Findings, Loading, Name, Verdict};
use super::{Setup, Task};
use crate::hierarchy::{Link, Loader, Overlay};
use crate::source::{ClassReader, Declaration};

/// The findings of each input class, and how many were newer than the JVM.
pub(super) fn judge_all(
    setup: &Setup,
    progress: &Progress<'_>,
) -> (Vec<Option<Box<Findings>>>, usize) {
    let inputs = setup.world.catalog.inputs().len();
    let queue = Queue::new(inputs, progress);
    // A broadcast would wait for every thread, and a library's caller may have blocked one.
    let shares = (0..rayon::current_num_threads()).into_par_iter().with_max_len(1);
    let tallies = shares.map(|_| {
        let (reader, verifier, tally) = Default::default();
        let mut judge = Judge { setup, queue: &queue, reader, verifier, tally };
        let mut run = Run::default();
        while let Some((class, parsed)) = queue.next(&mut run) {
            judge.judge(class, parsed);
        }
        judge.tally
    });
    let tallies: Vec<Tally> = tallies.collect();
    let mut findings: Vec<Option<Box<Findings>>> = (0..inputs).map(|_| None).collect();
    let newer = tallies.iter().map(|tally| tally.newer).sum();
    for (class, found) in tallies.into_iter().flat_map(|tally| tally.findings) {
        findings[class.0 as usize] = Some(found);
    }
    (findings, newer)
}

struct Judge<'a> {
    setup: &'a Setup,
    queue: &'a Queue<'a>,
    reader: ClassReader,
    verifier: Verifier,
    tally: Tally,
}

#[derive(Debug, Default)]
struct Tally {
    findings: Vec<(ClassId, Box<Findings>)>,
    newer: usize,
}

impl Judge<'_> {
    fn judge(&mut self, class: ClassId, parsed: Option<ClassFile>) {
        let mut findings = self.findings(class, parsed, false);
        // Loading its siblings anew is slow, and nearly always makes no difference.
        if findings.is_shadowed && findings.verdict() == Verdict::Rejected {
            findings = Findings { is_with_siblings: true, ..self.findings(class, None, true) };
        }
        if !findings.is_plain() {
            self.tally.findings.push((class, Box::new(findings)));
        }
    }

    fn findings(
        &mut self,
        class: ClassId,
        parsed: Option<ClassFile>,
        with_siblings: bool,
    ) -> Findings {
        let Self { setup, reader, .. } = self;
        let catalog = &setup.world.catalog;
        if parsed.is_none() {
            let (container, entry) = catalog.entry(class);
            reader.read_ahead(container, entry);
        }
        let mut loader = Loader::new(&setup.world, reader, self.queue);
        let file = parsed.map_or_else(|| loader.parse(class), Ok);
        self.tally.newer += usize::from(
            !with_siblings && file.as_ref().is_ok_and(|it| it.release() > setup.release),
        );
        if let (Task::Certify(..) | Task::Check(_), Ok(file), false) =
            (setup.task, &file, with_siblings)
        {
            setup.digest.add(file);
        }
        let name = match &file {
            Ok(file) if file.name() == catalog.name(class) => Name::OfPath,
            Ok(file) => Name::Declared(file.name().into()),
            Err(Malformed { name, .. }) => name
                .clone()
                .or_else(|| loader.salvage_name(class))
                .map_or(Name::Unreadable, Name::Declared),
        };

        let overlay = setup.overlay(class, name.declared());
        let is_apart = overlay.is_some();
        loader.set_overlay(if with_siblings {
            overlay.map(Overlay::with_siblings)
        } else {
            overlay
        });
        let mut findings =
            Findings { name, is_shadowed: setup.is_shadowed(class), ..Findings::default() };
        if setup.task == Task::Record {
            let declared = file.as_ref().ok().filter(|file| file.name() == loader.name(class));
            findings.declaration = declared.map(|file| Box::new(Declaration::of(file)));
        }
        match loader.define(class, file) {
            Ok(file) => {
                let (loader, verifier) = (&mut loader, &mut self.verifier);
                Trial { setup, loader, verifier, class, file: &file }.hold(&mut findings);
                if is_apart {
                    let supertypes = loader.definition(class).supertypes().filter_map(Link::class);
                    findings.loading = Loading::Apart(supertypes.collect());
                }
            }
            Err(fault) => (findings.faults, findings.loading) = (vec![fault], Loading::Failed),
        }
        findings.settle();
        findings
    }
}
