//! What linking adds to a run once every class has been tried.

use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::escape;

use super::Verification;
use super::verdict::{Findings, Name};
use crate::assumption_file::ClassEntry;
use crate::link::{Need, Reach, find_contradictions};

impl Verification {
    pub(super) fn add_linkage(&mut self, entries: &[ClassId]) {
        let world = &self.setup.world;
        let reach = (!entries.is_empty()).then(|| Reach::from(entries, world));
        let is_reached =
            |class: &ClassId| reach.as_ref().is_none_or(|it| it.loaded.contains(class));
        let contradictions =
            find_contradictions(self.needs().filter(|it| is_reached(&it.0)), world);
        for (findings, class) in self.findings.iter_mut().zip((0..).map(ClassId)) {
            if let Some(findings) = findings {
                findings.take_linkage(class, reach.as_ref());
            }
        }
        for (class, fault) in contradictions {
            let findings = self.findings[class.0 as usize].get_or_insert_default();
            findings.faults.push(fault);
            findings.settle();
        }
    }

    /// Of the classes that the JVM would take.
    fn needs(&self) -> impl Iterator<Item = (ClassId, &Need)> {
        let taken = self.classes().filter(|class| !class.is_shadowed()).map(|class| class.id());
        taken.flat_map(|class| {
            let stored = self.setup.contexts.get(class.0 as usize);
            let found = self.findings[class.0 as usize].iter().filter(move |_| stored.is_none());
            let found = found.flat_map(|it| it.needs.iter().chain(&it.linkage.needs));
            stored.into_iter().flat_map(|it| &it.needs).chain(found).map(move |need| (class, need))
        })
    }

    /// A reference that fails is stored as a need too: another class path may supply the member.
    pub(super) fn class_entries(&mut self) -> Vec<ClassEntry> {
        let catalog = &self.setup.world.catalog;
        let entry = |(findings, class): (&mut Option<Box<Findings>>, ClassId)| {
            let findings = findings.as_deref_mut().filter(|it| !it.is_shadowed)?;
            let name = match &findings.name {
                Name::Declared(name) if findings.declaration.is_some() => name,
                _ => catalog.name(class),
            };
            let Findings { needs, linkage, .. } = &*findings;
            let needs: Vec<Need> = needs.iter().chain(&linkage.needs).cloned().collect();
            let limits =
                linkage.faults.iter().map(|(_, it)| it).filter(|it| it.jvm_error.is_none());
            let faults: Vec<Fault> = findings.faults.iter().chain(limits).cloned().collect();
            let names = (catalog.source(class), escape(name));
            Some(ClassEntry::new(names, findings.declaration.take().map(|it| *it), &needs, &faults))
        };
        self.findings.iter_mut().zip((0..).map(ClassId)).filter_map(entry).collect()
    }
}

impl Findings {
    fn take_linkage(&mut self, class: ClassId, reach: Option<&Reach>) {
        if reach.is_some_and(|reach| !reach.loaded.contains(&class)) {
            self.suppress(|_| true);
        }
        for (method, fault) in std::mem::take(&mut self.linkage.faults) {
            let is_reached = |reach: &Reach| match method {
                Some(method) => reach.methods.contains(&(class, method)),
                None => reach.instantiated.contains(&class),
            };
            if fault.jvm_error.is_none() || reach.is_none_or(is_reached) {
                if self.fails_itself { &mut self.latent } else { &mut self.faults }.push(fault);
            } else {
                self.suppressed += 1;
            }
        }
        self.assumptions.extend(self.linkage.needs.drain(..).map(|need| need.assumption));
        self.settle();
    }
}
