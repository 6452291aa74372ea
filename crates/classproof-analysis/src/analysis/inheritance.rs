//! Linking a class links its supertypes first (JVMS 5.4), so their verdicts are part of its own.

use classproof_core::assumption::Assumption;
use classproof_core::fault::{Fault, FaultCode, Site, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::{Class, Markup, MemberName};
use classproof_core::mutf8::escape;
use classproof_link::{Loader, MOST_INHERITED_ASSUMPTIONS, Supertype, propagate};
use foldhash::HashMap;

use super::supertypes::SupertypeVerifier;
use super::verdicts::{Loading, Record};
use super::{Findings, Verdict, Verdicts};
use crate::catalog::{Catalog, Inputs};

/// Some classes that have loaded, through which findings pass from supertypes to subtypes.
trait Inheritance {
    fn catalog(&self) -> &Catalog;

    /// The direct supertypes, in the order in which the JVM links them.
    fn supertypes(&self, class: ClassId) -> impl Iterator<Item = ClassId>;

    /// Whether the class has inherited.
    fn is_done(&self, class: ClassId) -> bool;

    /// The findings of a class that has inherited, if it has any.
    fn findings(&self, class: ClassId) -> Option<&Findings>;

    /// Adds to the class's own findings, after which it is done.
    fn add(&mut self, class: ClassId, inherited: Findings);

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

    /// What a class takes over from its direct supertypes, with one fault at most.
    fn inherited_by(&self, class: ClassId) -> Findings {
        let mut inherited = Findings::default();
        for supertype in self.supertypes(class) {
            let Some(found) = self.findings(supertype) else { continue };
            let is_brief = || {
                found.assumptions.len() <= MOST_INHERITED_ASSUMPTIONS
                    && found.assumptions.iter().all(|it| it.size() < 1024)
            };
            match found.faults.first() {
                Some(fault) => inherited.faults.push(passed_down(supertype, fault, self.catalog())),
                None if is_brief() => {
                    inherited.assumptions.extend(found.assumptions.iter().cloned());
                }
                None => {
                    let class = escape(self.catalog().name(supertype));
                    inherited.assumptions.insert(Assumption::Links { class });
                }
            }
        }
        inherited.put_rejections_first();
        inherited.faults.truncate(1);
        inherited
    }
}

impl Findings {
    /// Puts the fault that is inherited before the class's own, since the JVM meets it first.
    fn inherit(&mut self, mut inherited: Self) {
        self.faults.splice(..0, inherited.faults);
        self.assumptions.append(&mut inherited.assumptions);
        self.put_rejections_first();
    }
}

impl Verdicts {
    /// Adds the first fault and the assumptions of its supertypes to the findings of each input.
    pub(crate) fn inherit(&mut self) {
        let passes_down = |record: &Record| match &record.loading {
            Loading::Failed => false,
            Loading::Overlaid { inherited, .. } if !inherited.is_empty() => true,
            Loading::Shared | Loading::Overlaid { .. } => !record.findings.is_empty(),
        };
        if self.records.iter().flatten().any(|record| passes_down(record))
            || !self.analysis.isolate && self.classes.supertypes.have_findings()
        {
            let inputs = self.analysis.catalog.inputs();
            let (classes, is_done) = (inputs.iter(), vec![false; inputs.len()]);
            let others = HashMap::default();
            let mut all = AllInputs { verdicts: self, inputs, is_done, others };
            classes.for_each(|class| all.complete(class));
        }
    }
}

/// The inputs of a run, with their supertypes as the class table has them.
struct AllInputs<'p> {
    verdicts: &'p mut Verdicts,
    inputs: Inputs,
    /// For each input, whether it has inherited.
    is_done: Vec<bool>,
    /// The findings of the other classes, which get no verdict.
    others: HashMap<ClassId, Findings>,
}

impl Inheritance for AllInputs<'_> {
    fn catalog(&self) -> &Catalog {
        &self.verdicts.analysis.catalog
    }

    fn supertypes(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        let Verdicts { classes, records, .. } = &*self.verdicts;
        let record = self.inputs.position(class).and_then(|position| records[position].as_ref());
        let (own, shared) = match record.map_or(&Loading::Shared, |record| &record.loading) {
            Loading::Shared => {
                (&[][..], classes.table.definition(class).filter(|it| it.has_loaded()))
            }
            Loading::Overlaid { inputs, .. } => (&inputs[..], None),
            Loading::Failed => (&[][..], None),
        };
        let shared = shared.into_iter().flat_map(|it| it.supertypes().filter_map(Supertype::class));
        own.iter().copied().chain(shared)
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

    fn add(&mut self, class: ClassId, mut inherited: Findings) {
        let Verdicts { classes, frames_of_supertypes, records, .. } = self.verdicts;
        let Some(position) = self.inputs.position(class) else {
            let own = classes.supertypes.get(class, *frames_of_supertypes);
            let mut findings = own.map(|it| it.findings.clone()).unwrap_or_default();
            findings.inherit(inherited);
            return drop(self.others.insert(class, findings));
        };
        self.is_done[position] = true;
        if let Some(Record {
            loading: Loading::Overlaid { inherited: of_class_path, .. }, ..
        }) = records[position].as_deref_mut()
        {
            inherited.inherit(std::mem::take(of_class_path));
            inherited.faults.truncate(1);
        }
        if inherited.verdict() != Verdict::Verified {
            self.verdicts.update(class, |own| own.inherit(inherited));
        }
    }
}

/// How an input has loaded under an overlay. The code of its supertypes on the class path sees it in
/// the place of any other class of its name.
pub(super) fn overlaid_loading(
    input: ClassId,
    catalog: &Catalog,
    verifier: SupertypeVerifier<'_>,
    loader: &mut Loader<'_>,
) -> Loading {
    let (done, inputs) = Default::default();
    let mut overlaid = OverlaidInput { input, catalog, verifier, loader, done, inputs };
    overlaid.complete(input);
    let inherited = overlaid.done.remove(&input).unwrap_or_default();
    // The last supertype of a class is completed first.
    Loading::Overlaid { inputs: overlaid.inputs.into_iter().rev().collect(), inherited }
}

/// One input, with its supertypes as they load under its overlay, up to those that are inputs too.
struct OverlaidInput<'i, 'l> {
    input: ClassId,
    catalog: &'i Catalog,
    verifier: SupertypeVerifier<'i>,
    loader: &'i mut Loader<'l>,
    done: HashMap<ClassId, Findings>,
    inputs: Vec<ClassId>,
}

impl OverlaidInput<'_, '_> {
    fn is_other_input(&self, class: ClassId) -> bool {
        class != self.input && self.catalog.inputs().position(class).is_some()
    }
}

impl Inheritance for OverlaidInput<'_, '_> {
    fn catalog(&self) -> &Catalog {
        self.catalog
    }

    fn supertypes(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        let definition = (!self.is_other_input(class)).then(|| self.loader.definition(class));
        let supertypes = definition.into_iter().flat_map(|it| it.supertypes());
        supertypes.filter_map(Supertype::class).filter(|&it| !self.loader.origin(it).is_of_jdk)
    }

    fn is_done(&self, class: ClassId) -> bool {
        self.done.contains_key(&class)
    }

    fn findings(&self, class: ClassId) -> Option<&Findings> {
        self.done.get(&class)
    }

    fn add(&mut self, class: ClassId, inherited: Findings) {
        let mut findings = Findings::default();
        if self.is_other_input(class) {
            self.inputs.push(class);
        } else if class != self.input {
            findings = self.verifier.overlaid(class, self.loader).findings.clone();
        }
        findings.inherit(inherited);
        self.done.insert(class, findings);
    }
}

/// The fault of a class whose `supertype` has `fault`.
fn passed_down(supertype: ClassId, fault: &Fault, catalog: &Catalog) -> Fault {
    let owner = catalog.name(supertype);
    let place = match &fault.site {
        Some(Site { method, descriptor, .. }) => {
            let (name, descriptor) = (method.as_bytes(), descriptor.as_bytes());
            markup!(" in {}", MemberName { owner, name, descriptor })
        }
        // Such a fault has been passed down before, and names its origin.
        None if fault.code == FaultCode::BrokenSupertype || fault.code.is_environmental() => {
            return fault.clone();
        }
        None => Markup::default(),
    };
    let message = markup!("its supertype {} fails{}: {}", Class(owner), place, fault.message);
    let fault = propagate(fault, owner, FaultCode::BrokenSupertype, message);
    // An input has a report of its own, which says where it is.
    if fault.code != FaultCode::BrokenSupertype || catalog.inputs().position(supertype).is_some() {
        return fault;
    }
    let supplier = Some(catalog.supplier(supertype));
    fault.about(Target { class: escape(owner), supplier, ..Target::default() })
}
