//! Loading and verifying each input class, on all threads.

use classproof_core::classfile::mutf8::Text;
use classproof_core::classfile::{ClassFile, Malformed};
use classproof_core::drivers::Verifier;
use classproof_core::hierarchy::ClassId;

use super::Session;
use super::queue::{Progress, Queue, Run};
use super::verdict::{Findings, Verdict};
use crate::hierarchy::{Link, Loader, View};
use crate::source::ClassReader;

/// The findings of each input class, and how many were newer than the JVM.
pub(super) fn judge_all(
    session: &Session,
    progress: &Progress<'_>,
) -> (Vec<Option<Box<Findings>>>, usize) {
    let inputs = session.world.catalog.input_count();
    let queue = Queue::new(inputs, progress);
    let tallies = rayon::broadcast(|_| {
        let (reader, verifier, tally) = Default::default();
        let mut judge = Judge { session, queue: &queue, reader, verifier, tally };
        let mut run = Run::default();
        while let Some((class, parsed)) = queue.next(&mut run) {
            judge.judge(class, parsed);
        }
        judge.tally
    });
    let mut findings: Vec<Option<Box<Findings>>> = (0..inputs).map(|_| None).collect();
    let newer = tallies.iter().map(|tally| tally.newer).sum();
    for (class, found) in tallies.into_iter().flat_map(|tally| tally.findings) {
        findings[class.0 as usize] = Some(found);
    }
    (findings, newer)
}

struct Judge<'a> {
    session: &'a Session,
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
        let catalog = &self.session.world.catalog;
        if parsed.is_none() {
            let (container, entry) = catalog.entry(class);
            self.reader.read_ahead(container, entry);
        }
        let mut loader = Loader::new(&self.session.world, &mut self.reader, self.queue);
        let file = parsed.map_or_else(|| loader.parse(class), Ok);
        let path_name = catalog.name(class);
        let mut findings = Findings::default();
        match &file {
            Ok(file) if file.name() == path_name => {}
            Ok(file) => findings.name = Some(Some(file.name().into())),
            Err(Malformed { name, .. }) => {
                findings.name = Some(name.clone().or_else(|| loader.salvage_name(class)));
            }
        }

        let is_apart = !catalog.is_found(class);
        if is_apart {
            let own_name = findings.name.as_ref().and_then(Option::as_deref);
            loader.overlay(class, own_name.filter(|_| self.session.isolate).unwrap_or(path_name));
            findings.is_shadowed = !self.session.isolate && !path_name.is_empty();
        }
        match loader.define(class, file) {
            Ok(file) => {
                self.tally.newer += usize::from(file.release() > self.session.release);
                let mut view = View::new(&mut loader, class);
                findings.faults = self.verifier.verify(&file, &mut view, self.session.engine);
                if !findings.faults.is_empty() {
                    findings.source_file = file.source_file().map(|name| Text(name).into());
                }
                findings.assumptions = view.into_assumptions();
                findings.supertypes = is_apart.then(|| {
                    loader.definition(class).supertypes().filter_map(Link::class).collect()
                });
            }
            Err(fault) => {
                findings.faults.push(fault);
                // A class that does not load is never linked, and nor are its supertypes.
                findings.supertypes = Some(Vec::new());
            }
        }
        findings.settle();
        if is_apart || findings.verdict() != Verdict::Verified {
            self.tally.findings.push((class, Box::new(findings)));
        }
    }
}
