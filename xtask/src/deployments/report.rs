//! Counting deployments, the JVM's errors and the discrepancies.

use std::collections::{BTreeMap, BTreeSet};

use super::comparison::Discrepancy;
use super::deployment::Deployment;
use super::observations::Observations;
use crate::table::{self, Column};

/// The rows of the report, in the order in which they are printed.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Statistic {
    Deployments(&'static str),
    Sound,
    InputClasses,
    ShadowedClasses,
    BootErrors(String),
    Errors(String),
    ViolatedNames { is_transitive: bool },
    Discrepancies(Discrepancy),
    Excluded,
}

/// The counts for each release of Java.
#[derive(Default)]
pub(super) struct DeploymentReport {
    counts: BTreeMap<Statistic, BTreeMap<u32, usize>>,
}

impl DeploymentReport {
    fn add(&mut self, release: u32, statistic: Statistic, count: usize) {
        *self.counts.entry(statistic).or_default().entry(release).or_default() += count;
    }

    pub(super) fn record_run(&mut self, release: u32, deployment: &Deployment, jvm: &Observations) {
        let mut add = |statistic, count| self.add(release, statistic, count);
        let inputs = &deployment.input_classes;
        add(Statistic::Deployments(deployment.kind), 1);
        if let Some(thrown) = &jvm.boot_error {
            return add(Statistic::BootErrors(thrown.error.clone()), 1);
        }
        add(Statistic::InputClasses, inputs.len());
        add(Statistic::ShadowedClasses, inputs.intersection(&jvm.shadowed).count());
        let errors = jvm.errors.iter().filter(|(place, _)| inputs.contains(&place.source));
        let errors: BTreeSet<_> = errors.map(|(place, thrown)| (place, &thrown.error)).collect();
        add(Statistic::Sound, (errors.is_empty() && jvm.violations().next().is_none()).into());
        for (_, error) in errors {
            add(Statistic::Errors(error.clone()), 1);
        }
        for name in BTreeSet::from_iter(jvm.violations().map(|it| &it.name)) {
            let is_transitive = !jvm.constraints.iter().any(|it| it.name == *name && it.is_direct);
            add(Statistic::ViolatedNames { is_transitive }, 1);
        }
    }

    pub(super) fn record_comparison(&mut self, release: u32, found: &[(Discrepancy, String)]) {
        for discrepancy in Discrepancy::ALL {
            let count = found.iter().filter(|(it, _)| *it == discrepancy).count();
            self.add(release, Statistic::Discrepancies(discrepancy), count);
        }
        self.add(release, Statistic::Excluded, 0);
    }

    pub(super) fn record_exclusion(&mut self, release: u32) {
        self.add(release, Statistic::Excluded, 1);
    }

    pub(super) fn passes(&self) -> bool {
        self.counts.iter().all(|(statistic, counts)| match statistic {
            Statistic::Discrepancies(it) if it.is_failure() => counts.values().all(|&it| it == 0),
            _ => true,
        })
    }

    pub(super) fn print(&self, releases: &[u32]) {
        let mut columns = vec![Column::of_text("", self.counts.keys().map(Statistic::label))];
        for release in releases {
            let counts = self.counts.values().map(|it| it.get(release).unwrap_or(&0).to_string());
            columns.push(Column::new(&format!("Java {release}"), counts));
        }
        table::print(&columns);
    }
}

impl Statistic {
    fn label(&self) -> String {
        match self {
            Self::Deployments(kind) => format!("Deployments: {kind}"),
            Self::Sound => "Deployments without an error".to_owned(),
            Self::InputClasses => "Input classes".to_owned(),
            Self::ShadowedClasses => "Input classes that are shadowed".to_owned(),
            Self::BootErrors(error) => format!("JVM, boot layer: {error}"),
            Self::Errors(error) => format!("JVM: {error}"),
            Self::ViolatedNames { is_transitive: false } => {
                "JVM: loader constraint, by name".to_owned()
            }
            Self::ViolatedNames { .. } => {
                "JVM: loader constraint, by name, only transitive".to_owned()
            }
            Self::Discrepancies(discrepancy) => format!("link: {}", discrepancy.label()),
            Self::Excluded => "Excluded: the JVM crashed".to_owned(),
        }
    }
}
