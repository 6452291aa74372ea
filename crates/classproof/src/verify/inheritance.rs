//! Linking a class links its supertypes first (JVMS 5.4), so their verdicts are part of its own.

use classproof_core::assumption::Assumption;
use classproof_core::fault::{Fault, FaultCode};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::{Class, MemberName};
use classproof_core::mutf8::escape;

use super::verdict::{Findings, Loading, Verdict};
use crate::hierarchy::{Link, SPELLED_OUT, World, passed_on};

pub(super) fn inherit_findings(world: &World, findings: &mut Vec<Option<Box<Findings>>>) {
    let fails_to_link =
        |it: &Findings| it.verdict() != Verdict::Verified && it.loading != Loading::Failed;
    if !findings.iter().flatten().any(|findings| fails_to_link(findings)) {
        return;
    }
    // A class of the class path is not judged, but may stand between two that are.
    let inputs = findings.len();
    findings.resize_with(world.catalog.len(), || None);
    let mut pass = Pass { world, findings, is_done: vec![false; world.catalog.len()] };
    world.catalog.inputs().for_each(|class| pass.complete(class));
    findings.truncate(inputs);
}

struct Pass<'a> {
    world: &'a World,
    findings: &'a mut Vec<Option<Box<Findings>>>,
    is_done: Vec<bool>,
}

impl Pass<'_> {
    /// Supertypes first, without recursion. Classes that have loaded form no cycle.
    fn complete(&mut self, class: ClassId) {
        let mut pending = Vec::new();
        let mut next = Some(class);
        while let Some(class) = next.take().or_else(|| pending.pop()) {
            if self.is_done[class.0 as usize] {
                continue;
            }
            let mut open =
                self.supertypes(class).filter(|it| !self.is_done[it.0 as usize]).peekable();
            if open.peek().is_some() {
                pending.push(class);
                pending.extend(open);
            } else {
                drop(open);
                self.inherit(class);
                self.is_done[class.0 as usize] = true;
            }
        }
    }

    fn findings(&self, class: ClassId) -> Option<&Findings> {
        self.findings[class.0 as usize].as_deref()
    }

    fn supertypes(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        let (own, shared) = match self.findings(class).map_or(&Loading::Shared, |it| &it.loading) {
            Loading::Shared => (&[][..], self.world.definition(class).filter(|it| it.has_loaded())),
            Loading::Apart(supertypes) => (&supertypes[..], None),
            Loading::Failed => (&[][..], None),
        };
        own.iter()
            .copied()
            .chain(shared.into_iter().flat_map(|it| it.supertypes().filter_map(Link::class)))
    }

    fn inherit(&mut self, class: ClassId) {
        let mut inherited = Findings::default();
        for supertype in self.supertypes(class) {
            let Some(found) = self.findings(supertype) else { continue };
            inherited.faults.extend(found.faults.first().map(|it| self.passed_down(supertype, it)));
            if !found.faults.is_empty() {
                continue;
            }
            let is_brief = found.assumptions.len() <= SPELLED_OUT
                && found.assumptions.iter().all(|it| it.size() < 1024);
            if is_brief {
                inherited.assumptions.extend(found.assumptions.iter().cloned());
            } else {
                let class = escape(self.world.catalog.name(supertype));
                inherited.assumptions.insert(Assumption::Links { class });
            }
        }
        inherited.settle();
        if inherited.verdict() != Verdict::Verified {
            let own = self.findings[class.0 as usize].get_or_insert_default();
            own.faults.splice(..0, inherited.faults.into_iter().take(1));
            own.assumptions.append(&mut inherited.assumptions);
            own.settle();
        }
    }

    fn passed_down(&self, supertype: ClassId, fault: &Fault) -> Fault {
        // A fault without a site has been passed down before, and names its origin.
        let Some(site) = &fault.site else { return fault.clone() };
        let (owner, cause) = (self.world.catalog.name(supertype), &fault.message);
        let method = MemberName {
            owner,
            name: site.method.as_bytes(),
            descriptor: site.descriptor.as_bytes(),
        };
        let message = markup!("its supertype {} fails in {}: {}", Class(owner), method, cause);
        passed_on(fault, owner, FaultCode::BrokenSupertype, message)
    }
}
