//! Which loader constraints are violated. That depends on what each loader is made to load, so it may
//! take a second look at all classes, those of the container too.

use std::collections::{BTreeMap, BTreeSet};

use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::escape;
use classproof_link::{ConstraintTable, Loader, LoaderConstraint, LoaderId, loads_of};
use rayon::prelude::*;

use crate::analysis::Verdicts;
use crate::catalog::CatalogReader;
use crate::reachability::Reachability;

/// The search for classes that load a name ends with the first batch that has one.
const CLASSES_PER_BATCH: usize = 256;

type Loads<'n> = BTreeSet<(LoaderId, &'n [u8])>;

#[derive(Debug, Default)]
pub(super) struct Violations {
    pub(super) faults: Vec<(ClassId, Fault)>,
    /// The names whose constraints hold only because no code makes both loaders load them.
    pub(super) at_risk: Vec<String>,
}

/// Judges the constraints, each of which is given with the class that imposes it.
pub(super) fn violations<'c>(
    verdicts: &Verdicts,
    constraints: impl Iterator<Item = (ClassId, &'c LoaderConstraint)>,
    reachable: Option<&Reachability>,
) -> Violations {
    let search = LoadSearch { verdicts, reachable };
    // The JVM never prepares a class that fails verification, or runs its code.
    let runs = |&(class, constraint): &(ClassId, &LoaderConstraint)| {
        verdicts.class(class).faults().is_empty() && search.runs(class, constraint.method)
    };
    verdicts.analysis.with_loader(&verdicts.classes, |mut loader| {
        let table = ConstraintTable::new(constraints.filter(runs), &loader);
        let loads = search.answer(&table.questions(), &loader);
        let mut violations = Violations::default();
        for (name, mut faults) in table.violations(&loads, &mut loader) {
            violations.at_risk.extend(faults.is_empty().then(|| escape(name)));
            violations.faults.append(&mut faults);
        }
        violations
    })
}

struct LoadSearch<'a> {
    verdicts: &'a Verdicts,
    reachable: Option<&'a Reachability>,
}

impl LoadSearch<'_> {
    /// Whether a method may run, or with `None` whether the class may be loaded. The entries say
    /// nothing of a container's code, which runs by itself.
    fn runs(&self, class: ClassId, method: Option<u16>) -> bool {
        let catalog = &self.verdicts.analysis.catalog;
        self.reachable.filter(|_| !catalog.is_of_server(class)).is_none_or(|reachable| match method
        {
            Some(method) => reachable.runs(class, method),
            None => reachable.is_loaded(class),
        })
    }

    /// Those of the `questions` whose loader is made to load the name. A loader has also loaded what
    /// it has defined for one of its children.
    fn answer<'n>(&self, questions: &Loads<'n>, loader: &Loader<'_>) -> Loads<'n> {
        let mut loads = Loads::new();
        let names: BTreeSet<&[u8]> = questions.iter().map(|&(_, name)| name).collect();
        let mut by_loader: BTreeMap<LoaderId, Vec<ClassId>> = BTreeMap::new();
        if !questions.is_empty() {
            for class in self
                .verdicts
                .analysis
                .catalog
                .application_classes()
                .filter(|&it| self.runs(it, None))
            {
                by_loader.entry(loader.defining_loader(class)).or_default().push(class);
            }
        }
        for (initiating, classes) in by_loader {
            let recorded = |name: &'n [u8]| {
                let defining = loader.find(initiating, name).map(|it| loader.defining_loader(it));
                defining
                    .into_iter()
                    .flat_map(move |defining| [(initiating, name), (defining, name)])
            };
            let is_open = |&name: &&'n [u8]| {
                recorded(name).any(|it| questions.contains(&it) && !loads.contains(&it))
            };
            let wanted = names.iter().copied().filter(is_open).collect();
            loads.extend(self.loaded_for(&classes, wanted).into_iter().flat_map(recorded));
        }
        loads
    }

    /// Those of the `wanted` names that one of the `classes` needs. That a class needs itself does not
    /// get it loaded.
    fn loaded_for<'n>(&self, classes: &[ClassId], mut wanted: BTreeSet<&'n [u8]>) -> Vec<&'n [u8]> {
        let Verdicts { analysis, classes: loaded, .. } = self.verdicts;
        let mut found = Vec::new();
        for batch in classes.chunks(CLASSES_PER_BATCH) {
            if wanted.is_empty() {
                break;
            }
            let needed_by = |reader: &mut CatalogReader<'_>, &class: &ClassId| {
                let mut loader = Loader::new(&loaded.table, reader);
                let Ok(file) = loader.parse(class) else { return Vec::new() };
                let select =
                    |name: &[u8]| wanted.get(name).copied().filter(|_| name != file.name());
                loads_of(
                    &mut loader,
                    (class, &file),
                    |method| self.runs(class, Some(method)),
                    select,
                )
            };
            let needed: Vec<&[u8]> = batch
                .par_iter()
                .map_init(|| analysis.catalog.reader(), needed_by)
                .flatten_iter()
                .collect();
            found.extend(needed.into_iter().filter(|name| wanted.remove(name)));
        }
        found
    }
}
