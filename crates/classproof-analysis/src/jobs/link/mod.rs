//! Does each class verify, and does every reference in its code resolve?

mod constraints;
mod coverage;
mod entries;
mod job;
mod services;

use std::cell::LazyCell;
use std::collections::BTreeMap;

use classproof_core::drivers::Engine;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::{CommandHint, Markup};
use classproof_link::{Linkage, find_contradictions};
use foldhash::HashSet;

use self::constraints::Violations;
use self::coverage::Coverage;
pub(super) use self::entries::entry_nodes;
pub(super) use self::job::{LinkJob, LinkedClass};
use crate::analysis::{
    Analysis, ClassVerdict, Findings, OpenError, Outputs, Progress, Subtypes, Verdicts,
};

use crate::reachability::{Conventions, Node, Reachability, summarize};
use crate::severity::{Assessor, Occasion, Subject};

/// The result of [`Analysis::link`].
#[derive(Debug)]
pub struct Linking {
    pub verdicts: Verdicts,
    /// The failing references of classes that fail verification, which the JVM would never come to.
    /// They count once the other faults of their class are suppressed.
    latent: BTreeMap<ClassId, Vec<Fault>>,
    /// How many faults of each class have been suppressed.
    suppressed: BTreeMap<ClassId, usize>,
    /// The classes whose loader constraints hold only because no code has both loaders load them.
    pub(crate) at_risk: Vec<String>,
    /// It is `None` if there are no entry points.
    pub(crate) coverage: Option<Coverage>,
}

impl Analysis {
    /// Fails if the platform lacks the members that linking needs. A warning says that it lacks some.
    pub fn check_platform_for_linking(&self) -> Result<Option<Markup>, OpenError> {
        let (release, api) = (self.release, self.jdk.api);
        let home = self.jdk.home.clone().ok_or(OpenError::NoMembers)?;
        if release < api {
            return Err(OpenError::NoApi { home, release });
        }
        let hint = CommandHint(": pass --jdk with a newer one");
        Ok((release > api)
            .then(|| markup!("JDK {api} lacks what Java has gained up to {release}{}", hint)))
    }

    /// Verifies each input and resolves its references. If there are `entries`, only the faults
    /// that can be reached from those classes count.
    pub fn link(
        &self,
        engine: Option<Engine>,
        entries: &[ClassId],
        progress: &Progress<'_>,
    ) -> Result<Linking, OpenError> {
        self.check_platform_for_linking()?;
        let (verdicts, classes) =
            self.run_each(&self.tables.linking, &LinkJob { engine }, progress);
        let (loaded, conventions) =
            (&*self.tables.linking, LazyCell::new(|| Conventions::new(&self.catalog)));
        let reachability = (!entries.is_empty()).then(|| {
            let (conventions, entries) = (&*conventions, entry_nodes(self, entries));
            let summarize = |wave: &[ClassId]| summarize(conventions, loaded, wave);
            self.with_loader(loaded, |loader| {
                Reachability::explore(conventions, loader, &entries, summarize)
            })
        });
        let reachability = reachability.as_ref();
        let reach = reachability.map(|reachability| Reach { reachability, keeps_count: true });
        Ok(Linking::conclude(verdicts, classes, reach, |subjects| {
            // A class that is given as bytes is no application, and each call must stay cheap.
            if !subjects.is_empty() && self.catalog.overlay_of_given().is_none() {
                Assessor {
                    analysis: self,
                    loaded,
                    conventions: &conventions,
                    reachability,
                    entries,
                }
                .assess(subjects);
            }
        }))
    }
}

/// What entry points lead to. No other finding is reported.
#[derive(Clone, Copy)]
pub(super) struct Reach<'r> {
    pub(super) reachability: &'r Reachability,
    /// Whether the others count as set aside.
    pub(super) keeps_count: bool,
}

impl Linking {
    /// Passes the verdicts of supertypes down, and only then adds what linking has found.
    pub(super) fn conclude(
        mut verdicts: Verdicts,
        mut classes: Outputs<LinkedClass>,
        reach: Option<Reach<'_>>,
        assess: impl FnOnce(Vec<Subject<'_>>),
    ) -> Self {
        verdicts.inherit();
        services::allow_added_uses(&verdicts, &mut classes);
        let Verdicts { analysis, classes: loaded, .. } = &verdicts;
        let mut subtypes = Subtypes::new(analysis, loaded);
        for (&class, LinkedClass { linkage, interfaces, .. }) in &mut classes {
            // What else the loader of a resource would have is unknown.
            let mut may_have_common =
                |it| analysis.is_resource(class) || subtypes.may_have_common(it);
            interfaces.retain(|it| !it.unless_common_subtype.is_some_and(&mut may_have_common));
            linkage.faults.extend(interfaces.drain(..).map(|it| (it.method, it.fault)));
        }
        let reachable = reach.map(|it| it.reachability);
        let always_reached: HashSet<ClassId> = verdicts
            .faults()
            .filter(|(class, fault)| {
                !class.is_class() && services::is_always_reached(analysis, fault)
            })
            .map(|(class, _)| class.id())
            .collect();
        let loaded = loaded.clone();
        let fails_to_load =
            |class: ClassId| loaded.table.definition(class).is_some_and(|it| !it.has_loaded());
        let is_reached = |class: ClassId| {
            reachable.is_none_or(|it| {
                it.is_linked(class)
                    || always_reached.contains(&class)
                    || it.is_loaded(class) && fails_to_load(class)
            })
        };
        let contradictions = contradictions(&verdicts, &classes, is_reached);

        let imposed = classes
            .iter()
            .flat_map(|(&class, it)| it.linkage.constraints.iter().map(move |it| (class, it)));
        let Violations { faults: mut violations, at_risk } =
            constraints::violations(&verdicts, imposed, reachable);

        let coverage = reachable.map(|it| Coverage::of(analysis, it));
        let mut linking = Self {
            verdicts,
            latent: BTreeMap::new(),
            suppressed: BTreeMap::new(),
            at_risk,
            coverage,
        };
        for class in linking.faulty_classes().into_iter().filter(|&class| !is_reached(class)) {
            linking.suppress_in(class, |_| true);
        }
        for (&class, linked) in &mut classes {
            linking.drop_unreached(class, linked, reachable);
        }
        let of_classes =
            linking.verdicts.faults_mut().filter(|(class, _)| !always_reached.contains(class));
        let of_classes =
            of_classes.map(|(class, fault)| Subject { occasion: Occasion::Linking(class), fault });
        let of_code = classes.iter_mut().flat_map(|(&class, it)| {
            it.linkage.faults.iter_mut().map(move |(_, fault)| (class, fault))
        });
        let of_code = of_code.chain(violations.iter_mut().map(|(class, fault)| (*class, fault)));
        assess(
            of_classes
                .chain(
                    of_code.map(|(class, fault)| Subject {
                        occasion: Occasion::Running(class),
                        fault,
                    }),
                )
                .collect(),
        );
        if reach.is_some_and(|it| !it.keeps_count) {
            linking.suppressed.clear();
        }
        for (class, linked) in classes {
            linking.add(class, linked);
        }
        for (class, fault) in violations.into_iter().chain(contradictions) {
            linking.verdicts.update(class, |findings| findings.faults.push(fault));
        }
        linking
    }

    fn drop_unreached(
        &mut self,
        class: ClassId,
        linked: &mut LinkedClass,
        reachable: Option<&Reachability>,
    ) {
        let is_reached = |method: Option<u16>, reachable: &Reachability| match method {
            Some(method) => reachable.runs(class, method),
            None => reachable.has(Node::Instance(class)),
        };
        let unreached = linked.linkage.faults.extract_if(.., |(method, fault)| {
            fault.jvm_error.is_some() && reachable.is_some_and(|it| !is_reached(*method, it))
        });
        *self.suppressed.entry(class).or_default() += unreached.count();
    }

    fn add(&mut self, class: ClassId, linked: LinkedClass) {
        let Linkage { faults, assumptions, .. } = linked.linkage;

        let mut faults: Vec<Fault> = faults.into_iter().map(|(_, fault)| fault).collect();
        if linked.fails_verification {
            self.latent.insert(class, std::mem::take(&mut faults));
        }
        self.verdicts.update(class, |findings| {
            findings.faults.append(&mut faults);
            findings.assumptions.extend(assumptions.into_iter().map(|it| it.assumption));
        });
    }

    /// Removes each fault that rejects its class and is `accepted`. That is given the name of the
    /// class too. What is undecided stays so.
    pub(crate) fn suppress(&mut self, mut accepted: impl FnMut(&str, &Fault) -> bool) {
        for id in self.faulty_classes() {
            let class = self.verdicts.class(id);
            let name = class.name().map_or_else(|| class.source(), String::from);
            self.suppress_in(id, |fault| accepted(&name, fault));
        }
    }

    fn suppress_in(&mut self, class: ClassId, mut accepted: impl FnMut(&Fault) -> bool) {
        let mut remove = |faults: &mut Vec<Fault>| {
            faults.extract_if(.., |fault| fault.jvm_error.is_some() && accepted(fault)).count()
        };
        let count = self.verdicts.update(class, |Findings { faults, .. }| {
            let count = remove(faults);
            if !faults.is_empty() {
                return count;
            }
            *faults = self.latent.remove(&class).unwrap_or_default();
            count + remove(faults)
        });
        *self.suppressed.entry(class).or_default() += count;
    }

    fn faulty_classes(&self) -> Vec<ClassId> {
        let faulty = self.verdicts.classes().filter(|class| !class.faults().is_empty());
        faulty.map(ClassVerdict::id).collect()
    }

    /// How many faults of a class are suppressed, or cannot be reached from the entries.
    pub(crate) fn suppressed_in(&self, class: ClassVerdict<'_>) -> usize {
        self.suppressed.get(&class.id()).copied().unwrap_or(0)
    }

    /// How many faults in all are suppressed, or cannot be reached from the entries.
    pub fn suppressed(&self) -> usize {
        self.suppressed.values().sum()
    }
}

/// The contradictions among the assumptions of the classes that the JVM would load.
fn contradictions(
    verdicts: &Verdicts,
    classes: &Outputs<LinkedClass>,
    is_reached: impl Fn(ClassId) -> bool,
) -> Vec<(ClassId, Fault)> {
    let analysis = &verdicts.analysis;
    let loaded = verdicts
        .classes()
        .filter(|it| !it.is_shadowed() && !it.is_resource())
        .map(ClassVerdict::id);
    let assumptions = loaded.filter(|&class| is_reached(class)).flat_map(|class| {
        let stored = analysis.stored_code(class);
        let linked = classes.get(&class).filter(|_| stored.is_none());
        let stored = stored.into_iter().flat_map(|stored| &stored.assumptions);
        stored
            .chain(linked.into_iter().flat_map(LinkedClass::assumptions))
            .map(move |it| (class, it))
    });
    analysis.with_loader(&verdicts.classes, |mut loader| {
        loader.set_overlay(analysis.catalog.overlay_of_given());
        find_contradictions(assumptions, &mut loader)
    })
}
