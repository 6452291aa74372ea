//! Which findings are errors: those that can be reached, that nothing guards, and whose target was
//! meant to be there.

mod advice;
mod evidence;
mod libraries;
mod position;
mod subject;

use classproof_core::assessment::{Assessment, Mitigation};
use classproof_core::classfile::package_of;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::escape;
use classproof_link::Loader;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use self::advice::Adviser;
use self::evidence::{EvidenceFinder, Spread, TargetEvidence};
use self::position::{GraphPosition, positions};
pub(crate) use self::subject::{Occasion, Subject};
use crate::analysis::{Analysis, LoadedClasses};
use crate::catalog::CatalogReader;
use crate::reachability::{
    Conventions, Failure, Node, PathWriter, ProbedCode, Reachability, Route, probed_code,
};

/// Only the nearest errors get a path and advice, since a path takes classes to be read again.
const MOST_EXPLAINED: usize = 1 << 10;

pub(crate) struct Assessor<'a> {
    pub(crate) analysis: &'a Analysis,
    pub(crate) loaded: &'a LoadedClasses,
    pub(crate) conventions: &'a Conventions<'a>,
    /// Without it, all code is taken to run, and no handler in a caller counts.
    pub(crate) reachability: Option<&'a Reachability>,
    /// The classes that start the application, which tell its own code from its libraries.
    pub(crate) entries: &'a [ClassId],
}

/// All that is known of one finding.
struct RoutedFinding<'r> {
    position: GraphPosition,
    route: Option<Route<'r>>,
    target: TargetEvidence,
}

impl RoutedFinding<'_> {
    fn distance(&self) -> u32 {
        self.position.distance.saturating_add(self.route.map_or(u32::MAX, Route::distance))
    }

    fn guard(&self) -> Option<Mitigation> {
        self.position.mitigation.or(self.route.and_then(Route::mitigation))
    }

    /// The package whose absence or version is the cause.
    fn cause<'s>(&'s self, subject: &'s Subject<'_>) -> Option<&'s [u8]> {
        self.target.library.as_deref().or(subject
            .fault
            .target
            .as_ref()
            .map(|it| package_of(it.class.as_bytes())))
    }
}

impl Assessor<'_> {
    /// Gives each fault its assessment. It runs on the current rayon pool.
    pub(crate) fn assess(&self, mut subjects: Vec<Subject<'_>>) {
        subjects.retain(|it| it.fault.jvm_error.is_some());
        if subjects.is_empty() {
            return;
        }
        subjects.sort_by_key(Subject::class);
        let local = self
            .reachability
            .map_or_else(|| self.probes_around(&subjects), |_| ProbedCode::default());
        let probed = self.reachability.map_or(&local, |it| &it.probed);
        let mut positions = self.positions(&subjects, probed);
        for position in &mut positions {
            // A class that fails to load gets no further.
            if let Node::Linked(class) = position.node
                && self.reachability.is_some_and(|it| !it.is_linked(class))
            {
                position.node = Node::Loaded(class);
            }
        }

        let wanted: Vec<_> = subjects
            .iter()
            .zip(&positions)
            .map(|(it, position)| (it.error(), position.node))
            .collect();
        let failures = failures(&subjects);
        let failure = |class: ClassId| failures.get(&class).copied().unwrap_or_default();
        let (routes, (finder, target)) = rayon::join(
            || self.reachability.map(|it| it.routes(&wanted, failure)),
            || {
                let finder = EvidenceFinder::new(&self.analysis.catalog, self.entries, probed);
                let faults: Vec<_> = subjects.iter().map(|it| (it.class(), &*it.fault)).collect();
                let target = finder.find_all(&faults);
                (finder, target)
            },
        );
        let finding =
            |((subject, position), target): ((&Subject<'_>, GraphPosition), TargetEvidence)| {
                RoutedFinding {
                    route: routes.as_ref().and_then(|it| it.to(subject.error(), position.node)),
                    position,
                    target,
                }
            };
        let findings: Vec<RoutedFinding<'_>> =
            subjects.iter().zip(positions).zip(target).map(finding).collect();

        let adviser = Adviser { analysis: self.analysis, dependencies: &finder.dependencies };
        let mut assessments = self.weigh(&subjects, &findings, &adviser);
        if let Some(reachability) = self.reachability {
            let mut errors: Vec<usize> =
                (0..findings.len()).filter(|&it| assessments[it].mitigation.is_none()).collect();
            errors.sort_by_key(|&it| assessments[it].distance);
            // The nearest error of each cause is the one that is shown, however many others are nearer.
            let mut causes = HashSet::default();
            let (first, others): (Vec<usize>, Vec<usize>) =
                errors.iter().partition(|&&it| causes.insert(findings[it].cause(&subjects[it])));
            self.analysis.with_loader(self.loaded, |loader| {
                let mut writer = PathWriter::new(reachability, self.conventions, loader);
                for at in first.into_iter().chain(others).take(MOST_EXPLAINED) {
                    let RoutedFinding { position, route, target } = &findings[at];
                    assessments[at].path =
                        route.map(|it| writer.write(it, position.pc)).unwrap_or_default();
                    assessments[at].notes =
                        adviser.on_error(subjects[at].class(), subjects[at].fault, target);
                }
            });
        }
        subjects.into_iter().zip(assessments).for_each(|(subject, it)| subject.fault.assess(it));
    }

    fn probes_around(&self, subjects: &[Subject<'_>]) -> ProbedCode {
        let mut classes: Vec<ClassId> = subjects.iter().filter_map(Subject::class).collect();
        classes.dedup();
        // Any other loads only under an overlay.
        classes.retain(|&it| self.analysis.catalog.is_found(it));
        probed_code(self.conventions, self.loaded, &classes)
    }

    fn positions(&self, subjects: &[Subject<'_>], probed: &ProbedCode) -> Vec<GraphPosition> {
        let of_class = |reader: &mut CatalogReader<'_>, subjects: &[Subject<'_>]| {
            positions(subjects, Loader::new(&self.loaded.table, reader), probed)
        };
        let by_class = subjects.par_chunk_by(|a, b| a.class() == b.class());
        by_class.map_init(|| self.analysis.catalog.reader(), of_class).flatten_iter().collect()
    }

    fn weigh(
        &self,
        subjects: &[Subject<'_>],
        findings: &[RoutedFinding<'_>],
        adviser: &Adviser<'_>,
    ) -> Vec<Assessment> {
        let spreads = self.spreads(subjects, findings);
        let assess = |(subject, finding): (&Subject<'_>, &RoutedFinding<'_>)| {
            let (TargetEvidence { evidence, library, .. }, distance) =
                (&finding.target, finding.distance());
            let spread =
                finding.cause(subject).and_then(|it| spreads.get(it)).copied().unwrap_or_default();
            let mitigation = finding.guard().or(match (finding.route, self.reachability) {
                (Some(_), _) => evidence.mitigation(distance, spread),
                (None, Some(graph)) if !graph.has(finding.position.node) => {
                    Some(Mitigation::Unreached)
                }
                (None, Some(_)) if evidence.is_optional() => Some(Mitigation::Optional),
                (None, Some(_)) => Some(Mitigation::Remote),
                (None, None) => evidence.is_optional().then_some(Mitigation::Optional),
            });
            let is_optional = mitigation == Some(Mitigation::Optional);
            let notes = is_optional
                .then(|| adviser.on_optional(subject.class(), &finding.target))
                .flatten();
            let library = library.as_deref().filter(|it| !it.is_empty()).map(escape);
            Assessment {
                mitigation,
                path: Vec::new(),
                distance,
                library,
                notes: notes.into_iter().collect(),
            }
        };
        subjects.iter().zip(findings).map(assess).collect()
    }

    /// For each cause, how far the findings are spread that may be errors.
    fn spreads<'s>(
        &self,
        subjects: &'s [Subject<'_>],
        findings: &'s [RoutedFinding<'_>],
    ) -> HashMap<&'s [u8], Spread> {
        let (mut spreads, mut classes, mut jars) =
            (HashMap::<_, Spread>::default(), HashSet::default(), HashSet::default());
        for (subject, finding) in subjects.iter().zip(findings) {
            let is_open = finding.route.is_some()
                && finding.guard().is_none()
                && !finding.target.evidence.is_optional();
            if let (true, Some(cause), Some(class)) =
                (is_open, finding.cause(subject), subject.class())
            {
                let spread = spreads.entry(cause).or_default();
                spread.classes += usize::from(classes.insert((cause, class)));
                spread.jars +=
                    usize::from(jars.insert((cause, self.analysis.catalog.container_of(class))));
            }
        }
        spreads
    }
}

fn failures(subjects: &[Subject<'_>]) -> HashMap<ClassId, Failure> {
    let mut failures: HashMap<ClassId, Failure> = HashMap::default();
    for Subject { occasion, fault } in subjects {
        let (class, failure) = match (*occasion, fault.site.as_ref()) {
            (Occasion::Linking(class), _) => (class, Failure::Linking),
            (Occasion::Running(class), Some(site)) if site.method.starts_with('<') => {
                (class, Failure::Construction)
            }
            _ => continue,
        };
        let known = failures.entry(class).or_default();
        *known = failure.max(*known);
    }
    failures
}
