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
use self::evidence::{Grounds, Spread, Witness};
use self::position::{GraphPosition, positions};
pub(crate) use self::subject::{Occasion, Subject};
use crate::analysis::{Analysis, LoadedClasses};
use crate::catalog::CatalogReader;
use crate::reachability::{PathWriter, ProbedCode, Reachability, Route, Surroundings, probed_code};

/// Only the nearest errors get a path and advice, since a path takes classes to be read again.
const MOST_EXPLAINED: usize = 1 << 10;

pub(crate) struct Assessor<'a> {
    pub(crate) analysis: &'a Analysis,
    pub(crate) loaded: &'a LoadedClasses,
    pub(crate) surroundings: &'a Surroundings<'a>,
    /// Without it, all code is taken to run, and no handler in a caller counts.
    pub(crate) reachability: Option<&'a Reachability>,
    /// The classes that start the application, which tell its own code from its libraries.
    pub(crate) entries: &'a [ClassId],
}

/// All that is known of one finding.
struct Case<'r> {
    position: GraphPosition,
    route: Option<Route<'r>>,
    grounds: Grounds,
}

impl Case<'_> {
    fn distance(&self) -> u32 {
        self.position.distance.saturating_add(self.route.map_or(0, Route::distance))
    }

    fn guard(&self) -> Option<Mitigation> {
        self.position.mitigation.or(self.route.and_then(Route::mitigation))
    }

    /// The package whose absence or version is the cause.
    fn cause<'s>(&'s self, subject: &'s Subject<'_>) -> Option<&'s [u8]> {
        self.grounds.library.as_deref().or(subject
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
        let positions = self.positions(&subjects, probed);

        let wanted: Vec<_> = subjects
            .iter()
            .zip(&positions)
            .map(|(it, position)| (it.error(), position.node))
            .collect();
        let fails: HashSet<ClassId> = subjects
            .iter()
            .filter(|it| matches!(it.occasion, Occasion::Linking(_)))
            .filter_map(Subject::class)
            .collect();
        let (routes, (witness, grounds)) = rayon::join(
            || self.reachability.map(|it| it.routes(&wanted, |class| fails.contains(&class))),
            || {
                let witness = Witness::new(&self.analysis.catalog, self.entries, probed);
                let grounds: Vec<Grounds> =
                    subjects.par_iter().map(|it| witness.grounds(it.class(), it.fault)).collect();
                (witness, grounds)
            },
        );
        let case =
            |((subject, position), grounds): ((&Subject<'_>, GraphPosition), Grounds)| Case {
                route: routes.as_ref().and_then(|it| it.to(subject.error(), position.node)),
                position,
                grounds,
            };
        let cases: Vec<Case<'_>> = subjects.iter().zip(positions).zip(grounds).map(case).collect();

        let adviser = Adviser { analysis: self.analysis, dependencies: &witness.dependencies };
        let mut assessments = self.weigh(&subjects, &cases, &adviser);
        if let Some(reachability) = self.reachability {
            let mut errors: Vec<usize> =
                (0..cases.len()).filter(|&it| assessments[it].mitigation.is_none()).collect();
            errors.sort_by_key(|&it| assessments[it].distance);
            // The nearest error of each cause is the one that is shown, however many others are nearer.
            let mut causes = HashSet::default();
            let (first, others): (Vec<usize>, Vec<usize>) =
                errors.iter().partition(|&&it| causes.insert(cases[it].cause(&subjects[it])));
            self.analysis.with_loader(self.loaded, |loader| {
                let mut writer = PathWriter::new(reachability, self.surroundings, loader);
                for at in first.into_iter().chain(others).take(MOST_EXPLAINED) {
                    let Case { position, route, grounds } = &cases[at];
                    assessments[at].path =
                        route.map(|it| writer.write(it, position.pc)).unwrap_or_default();
                    assessments[at].notes =
                        adviser.on_error(subjects[at].class(), subjects[at].fault, grounds);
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
        probed_code(self.surroundings, self.loaded, &classes)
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
        cases: &[Case<'_>],
        adviser: &Adviser<'_>,
    ) -> Vec<Assessment> {
        let spreads = self.spreads(subjects, cases);
        let assess = |(subject, case): (&Subject<'_>, &Case<'_>)| {
            let (Grounds { evidence, library, .. }, distance) = (&case.grounds, case.distance());
            let spread =
                case.cause(subject).and_then(|it| spreads.get(it)).copied().unwrap_or_default();
            let mitigation = case.guard().or(match (case.route, self.reachability) {
                (Some(_), _) => evidence.mitigation(distance, spread),
                (None, Some(_)) => Some(Mitigation::Unreached),
                (None, None) => evidence.is_of_choice().then_some(Mitigation::Optional),
            });
            let is_optional = mitigation == Some(Mitigation::Optional);
            let notes =
                is_optional.then(|| adviser.on_optional(subject.class(), &case.grounds)).flatten();
            let library = library.as_deref().filter(|it| !it.is_empty()).map(escape);
            Assessment {
                mitigation,
                path: Vec::new(),
                distance,
                library,
                notes: notes.into_iter().collect(),
            }
        };
        subjects.iter().zip(cases).map(assess).collect()
    }

    /// For each cause, how far the findings are spread that may be errors.
    fn spreads<'s>(
        &self,
        subjects: &'s [Subject<'_>],
        cases: &'s [Case<'_>],
    ) -> HashMap<&'s [u8], Spread> {
        let (mut spreads, mut classes, mut jars) =
            (HashMap::<_, Spread>::default(), HashSet::default(), HashSet::default());
        for (subject, case) in subjects.iter().zip(cases) {
            let is_open = case.route.is_some()
                && case.guard().is_none()
                && !case.grounds.evidence.is_of_choice();
            if let (true, Some(cause), Some(class)) =
                (is_open, case.cause(subject), subject.class())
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
