//! Import cycles among the top-level modules of a crate, and among the folders in one module.

use std::collections::{BTreeMap, BTreeSet};

use pathfinding::directed::bfs::bfs_loop;

use crate::module::Modules;
use crate::resolve::resolve;
use crate::tree::Crate;

/// For each module, the siblings that it imports, each with the first place where it does so.
type Imports<'a> = BTreeMap<String, BTreeMap<String, &'a str>>;

/// Describes the shortest cycle through each module that lies on one.
pub(crate) fn find(source: &Crate) -> Vec<String> {
    let mut reports = Vec::new();
    for imports in source.targets.iter().map(between_siblings) {
        let successors =
            |module: &&String| imports.get(*module).into_iter().flat_map(|it| it.keys());
        let mut reported = BTreeSet::new();
        for cycle in imports.keys().filter_map(|module| bfs_loop(&module, successors)) {
            if reported.insert(BTreeSet::from_iter(cycle.clone())) {
                let names: Vec<_> = cycle.iter().map(|name| name.as_str()).collect();
                let mut report = format!("{}: import cycle {}", source.name, names.join(" -> "));
                for (from, to) in names.iter().zip(&names[1..]) {
                    report += &format!("\n  {}: {from} imports {to}", imports[*from][*to]);
                }
                reports.push(report);
            }
        }
    }
    reports
}

fn between_siblings(modules: &Modules) -> Imports<'_> {
    let mut imports = Imports::new();
    for (importer, module) in modules {
        for (path, place) in &module.paths {
            for imported in resolve(modules, importer, path) {
                // A module may import those that enclose it, and those inside it.
                let Some(depth) = importer.iter().zip(&imported).position(|(a, b)| a != b) else {
                    continue;
                };
                let (from, to) = (&importer[..=depth], &imported[..=depth]);
                if depth == 0 || (modules[from].is_folder && modules[to].is_folder) {
                    let imported_by_module = imports.entry(from.join("::")).or_default();
                    imported_by_module.entry(to.join("::")).or_insert(place);
                }
            }
        }
    }
    imports
}
