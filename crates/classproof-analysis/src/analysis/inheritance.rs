//! Linking a class links its supertypes first (JVMS 5.4), so their verdicts are part of its own.

use classproof_core::assumption::Assumption;
use classproof_core::fault::{Fault, FaultCode};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::{Class, MemberName};
use classproof_core::mutf8::escape;
use classproof_link::{MOST_INHERITED_ASSUMPTIONS, Supertype, propagate};
use foldhash::HashMap;

use super::verdicts::{Loading, Record};
use super::{Findings, Verdict, Verdicts};
use crate::catalog::Inputs;

impl Verdicts {
    /// Adds the first fault and the assumptions of its supertypes to the findings of each input.
    pub(crate) fn inherit(&mut self) {
        let fails_to_link = |record: &Record| {
            record.findings.verdict() != Verdict::Verified && record.loading != Loading::Failed
        };
        if self.records.iter().flatten().any(|record| fails_to_link(record)) {
            let inputs = self.analysis.catalog.inputs();
            let (classes, is_done) = (inputs.iter(), vec![false; inputs.len()]);
            let mut pass = Pass { verdicts: self, inputs, is_done, others: HashMap::default() };
            classes.for_each(|class| pass.complete(class));
        }
    }
}

struct Pass<'p> {
    verdicts: &'p mut Verdicts,
    inputs: Inputs,
    /// For each input, whether it has inherited.
    is_done: Vec<bool>,
    /// What other classes have inherited. They get no verdict, but may stand between two inputs.
    others: HashMap<ClassId, Findings>,
}

impl Pass<'_> {
    /// Has the supertypes of a class inherit before the class does. It does not recurse, and classes
    /// that have loaded form no cycle.
    fn complete(&mut self, class: ClassId) {
        let mut pending = Vec::new();
        let mut next = Some(class);
        while let Some(class) = next.take().or_else(|| pending.pop()) {
            if self.is_done(class) {
                continue;
            }
            let mut open = self.supertypes(class).filter(|&it| !self.is_done(it)).peekable();
            if open.peek().is_some() {
                pending.push(class);
                pending.extend(open);
            } else {
                drop(open);
                self.add(class, self.inherited_by(class));
            }
        }
    }

    fn is_done(&self, class: ClassId) -> bool {
        match self.inputs.position(class) {
            Some(position) => self.is_done[position],
            None => self.others.contains_key(&class),
        }
    }

    fn findings(&self, class: ClassId) -> Option<&Findings> {
        match self.inputs.position(class) {
            Some(position) => Some(&self.verdicts.records[position].as_ref()?.findings),
            None => self.others.get(&class),
        }
    }

    fn supertypes(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        let Verdicts { table, records, .. } = &*self.verdicts;
        let record = self.inputs.position(class).and_then(|position| records[position].as_ref());
        let (own, shared) = match record.map_or(&Loading::Shared, |record| &record.loading) {
            Loading::Shared => (&[][..], table.definition(class).filter(|it| it.has_loaded())),
            Loading::Overlaid(supertypes) => (&supertypes[..], None),
            Loading::Failed => (&[][..], None),
        };
        let shared = shared.into_iter().flat_map(|it| it.supertypes().filter_map(Supertype::class));
        own.iter().copied().chain(shared)
    }

    /// What a class takes over from its direct supertypes, with one fault at most.
    fn inherited_by(&self, class: ClassId) -> Findings {
        let mut inherited = Findings::default();
        for supertype in self.supertypes(class) {
            let Some(found) = self.findings(supertype) else { continue };
            let name = || self.verdicts.analysis.catalog.name(supertype);
            let is_brief = || {
                found.assumptions.len() <= MOST_INHERITED_ASSUMPTIONS
                    && found.assumptions.iter().all(|it| it.size() < 1024)
            };
            match found.faults.first() {
                Some(fault) => inherited.faults.push(passed_down(name(), fault)),
                None if is_brief() => {
                    inherited.assumptions.extend(found.assumptions.iter().cloned());
                }
                None => {
                    _ = inherited.assumptions.insert(Assumption::Links { class: escape(name()) });
                }
            }
        }
        inherited.put_rejections_first();
        inherited.faults.truncate(1);
        inherited
    }

    fn add(&mut self, class: ClassId, mut inherited: Findings) {
        let Some(position) = self.inputs.position(class) else {
            return drop(self.others.insert(class, inherited));
        };
        self.is_done[position] = true;
        if inherited.verdict() != Verdict::Verified {
            self.verdicts.update(class, |own| {
                own.faults.splice(..0, inherited.faults);
                own.assumptions.append(&mut inherited.assumptions);
            });
        }
    }
}

/// The fault of a class whose supertype `owner` has `fault`.
fn passed_down(owner: &[u8], fault: &Fault) -> Fault {
    // A fault without a site has been passed down before, and names its origin.
    let Some(site) = &fault.site else { return fault.clone() };
    let method =
        MemberName { owner, name: site.method.as_bytes(), descriptor: site.descriptor.as_bytes() };
    let message = markup!("its supertype {} fails in {}: {}", Class(owner), method, fault.message);
    propagate(fault, owner, FaultCode::BrokenSupertype, message)
}
