//! What a class loader checks of a jar when it loads a class from it: the manifest, signatures and
//! sealing, as the JAR File Specification has them.

mod digest;
mod jar;
mod packages;
mod sections;
mod signature;
mod signature_block;

use std::collections::BTreeMap;

use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use rayon::prelude::*;

use self::jar::CheckedJar;
use super::start::Culprit;
use crate::analysis::Analysis;

/// The faults of the jars that the loaded classes come from. It runs on the current rayon pool.
pub(crate) fn check_jars(
    analysis: &Analysis,
    is_loaded: &(dyn Fn(ClassId) -> bool + Sync),
) -> Vec<(Culprit, Fault)> {
    let catalog = &analysis.catalog;
    let mut by_container: BTreeMap<usize, Vec<ClassId>> = BTreeMap::new();
    for class in catalog.inputs().iter().filter(|&it| catalog.is_found(it) && is_loaded(it)) {
        let (container, entry) = catalog.entry(class);
        // The loader of a framework has rules of its own.
        if let Some(position) = catalog.container_of(class)
            && !container.is_for_framework(entry)
        {
            by_container.entry(position).or_default().push(class);
        }
    }
    let check = |(position, classes): (usize, Vec<ClassId>)| {
        CheckedJar::of(catalog, &catalog.containers()[position], &classes)
    };
    let jars: Vec<CheckedJar> = by_container.into_par_iter().map(check).collect();
    let of_packages = packages::conflicts(catalog, jars.iter().flat_map(|jar| &jar.classes));
    jars.into_iter().flat_map(|jar| jar.faults).chain(of_packages).collect()
}
