//! Which findings are errors: those that can be reached, that nothing guards, and whose target was
//! meant to be there.

mod evidence;
mod place;

use std::collections::BTreeMap;

use classproof_core::assessment::{Assessment, Mitigation};
use classproof_core::fault::{Fault, JvmError};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::Markup;
use rayon::prelude::*;

use self::evidence::Evidence;
use self::place::{Place, places};
use crate::analysis::{Analysis, LoadedClasses};
use crate::metadata::Dependencies;
use crate::reachability::{Node, PathWriter, Reachability, Route, Surroundings, probed_code};

/// Only the nearest errors get a path, since each takes classes to be read again.
const MOST_PATHS: usize = 1 << 10;

/// A fault that is to be assessed.
pub(crate) struct Subject<'f> {
    pub(crate) occasion: Occasion,
    pub(crate) fault: &'f mut Fault,
}

/// When the JVM would meet a fault.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Occasion {
    /// As it loads and links the class.
    Linking(ClassId),
    /// As the code of the class runs, or a method is selected for an instance.
    Running(ClassId),
    /// As a file is read.
    Reading(Node),
}

impl Occasion {
    fn class(self) -> Option<ClassId> {
        match self {
            Self::Linking(class) | Self::Running(class) => Some(class),
            Self::Reading(_) => None,
        }
    }
}

pub(crate) struct Assessor<'a> {
    pub(crate) analysis: &'a Analysis,
    pub(crate) loaded: &'a LoadedClasses,
    pub(crate) surroundings: &'a Surroundings<'a>,
    /// Without it, all code is taken to run, and only the guards in its own method count.
    pub(crate) reachability: Option<&'a Reachability>,
}

impl Assessor<'_> {
    /// Gives each fault its assessment. It runs on the current rayon pool.
    pub(crate) fn assess(&self, mut subjects: Vec<Subject<'_>>) {
        subjects.retain(|it| it.fault.jvm_error.is_some());
        subjects.sort_by_key(|it| it.occasion.class());
        let places = self.places(&subjects);
        let mut wanted: BTreeMap<u8, (JvmError, Vec<Node>)> = BTreeMap::new();
        for (subject, place) in subjects.iter().zip(&places) {
            let error = error_of(subject.fault);
            wanted.entry(error as u8).or_insert((error, Vec::new())).1.extend(place.node);
        }
        let wanted: Vec<_> = wanted.into_values().collect();
        let fails = |class: ClassId| {
            let own = &subjects[subjects.partition_point(|it| it.occasion.class() < Some(class))..];
            own.first().is_some_and(|it| it.occasion == Occasion::Linking(class))
        };
        let routes = self.reachability.map(|it| it.routes(&wanted, fails)).unwrap_or_default();
        let route = |fault: &Fault, place: &Place| {
            routes.get(wanted.iter().position(|it| it.0 == error_of(fault))?)?.to(place.node?)
        };

        if std::env::var_os("DUMP").is_some() {
            for (class, name) in self.reachability.iter().flat_map(|it| &it.probed.names) {
                eprintln!(
                    "P\t{}\t{}\t{}",
                    self.analysis.catalog.supplier(*class),
                    String::from_utf8_lossy(self.analysis.catalog.name(*class)),
                    String::from_utf8_lossy(name)
                );
            }
            let packages: std::collections::BTreeSet<&[u8]> = self
                .analysis
                .catalog
                .application_classes()
                .map(|it| classproof_core::classfile::package_of(self.analysis.catalog.name(it)))
                .collect();
            eprintln!(
                "K\t{}",
                packages.iter().map(|it| String::from_utf8_lossy(it)).collect::<Vec<_>>().join(" ")
            );
        }
        let dependencies = Dependencies::new(&self.analysis.catalog);
        let assess = |(subject, place): (&Subject<'_>, &Place)| {
            self.weigh(subject, place, route(subject.fault, place), &dependencies)
        };
        let mut assessments: Vec<Assessment> =
            subjects.par_iter().zip(&places).map(assess).collect();
        if let Some(reachability) = self.reachability {
            let mut errors: Vec<usize> = (0..subjects.len())
                .filter(|&it| {
                    assessments[it].mitigation.is_none() || std::env::var_os("ALLPATHS").is_some()
                })
                .collect();
            errors.sort_by_key(|&it| assessments[it].distance);
            self.analysis.with_loader(self.loaded, |loader| {
                let mut writer = PathWriter::new(reachability, self.surroundings, loader);
                for &at in errors.iter().take(MOST_PATHS) {
                    let path = route(subjects[at].fault, &places[at])
                        .map(|it| writer.write(it, places[at].pc));
                    assessments[at].path = path.unwrap_or_default();
                }
            });
        }
        subjects.into_iter().zip(assessments).for_each(|(subject, it)| subject.fault.assess(it));
    }

    fn places(&self, subjects: &[Subject<'_>]) -> Vec<Place> {
        let by_class: Vec<&[Subject<'_>]> =
            subjects.chunk_by(|a, b| a.occasion.class() == b.occasion.class()).collect();
        let local;
        let probed = match self.reachability {
            Some(reachability) => &reachability.probed,
            None => {
                let classes: Vec<ClassId> =
                    by_class.iter().filter_map(|it| it[0].occasion.class()).collect();
                local = probed_code(self.surroundings, self.loaded, &classes);
                &local
            }
        };
        let of_class = |reader: &mut crate::catalog::CatalogReader<'_>,
                        subjects: &&[Subject<'_>]| {
            places(subjects, classproof_link::Loader::new(&self.loaded.table, reader), probed)
        };
        by_class
            .par_iter()
            .map_init(|| self.analysis.catalog.reader(), of_class)
            .flatten_iter()
            .collect()
    }

    fn weigh(
        &self,
        subject: &Subject<'_>,
        place: &Place,
        route: Option<Route<'_>>,
        dependencies: &Dependencies<'_>,
    ) -> Assessment {
        let evidence = Evidence::of(subject.occasion.class(), subject.fault, dependencies);
        let distance = place.distance + route.map_or(0, Route::distance);
        let of_route = match route {
            Some(route) => route.mitigation().or(evidence.against(distance)),
            None if self.reachability.is_some() => Some(Mitigation::Unreached),
            None => evidence.is_optional().then_some(Mitigation::Optional),
        };
        let mitigation = place.mitigation.or(of_route);
        if std::env::var_os("DUMP").is_some() {
            let class = subject
                .occasion
                .class()
                .map(|it| String::from_utf8_lossy(self.analysis.catalog.name(it)).into_owned());
            let fault = &subject.fault;
            let line = format!(
                "F\t{}\t{}\t{}\t{}\t{distance}\t{:?}\t{}\t{}\t{}\t{}\t{}",
                class.unwrap_or_default(),
                fault.site.as_ref().map_or("", |it| &it.method),
                fault.code.name(),
                fault.target.as_ref().map_or("", |it| &it.class),
                place.mitigation.or(route.map_or(Some(Mitigation::Unreached), Route::mitigation)),
                evidence.dump(),
                subject
                    .occasion
                    .class()
                    .map(|it| self.analysis.catalog.supplier(it))
                    .unwrap_or_default(),
                subject.occasion.class().is_some_and(|it| dependencies.has_pom(it)),
                error_of(fault).name(),
                fault.message.classes().collect::<Vec<_>>().join(" ")
            );
            eprint!("{}", line + "\n");
        }
        let notes: Vec<Markup> = evidence.notes(subject, mitigation, self.analysis, dependencies);
        Assessment { mitigation, path: Vec::new(), distance, notes }
    }
}

fn error_of(fault: &Fault) -> JvmError {
    fault.jvm_error.unwrap_or(JvmError::Linkage)
}
