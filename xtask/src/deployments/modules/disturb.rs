//! Changes to a module graph. Some stop the boot layer, some break references, and some do no harm.

use fastrand::Rng;

use super::descriptor::{ACC_STATIC_PHASE, ACC_TRANSITIVE, ModuleDescriptor};
use super::graph::{Artifact, MODULE_NAMES, ModuleGraph};
use crate::deployments::classes;
use crate::random::RngExt;

pub(super) fn disturb(random: &mut Rng, graph: &mut ModuleGraph) {
    let site = random.below(graph.module_count);
    match random.below(20) {
        0..4 => add_option(random, graph),
        4 | 5 => add_stray_class(random, graph, site),
        6 if random.bool() => graph.artifacts[site] = Artifact::OnClassPath,
        _ => change_module(random, graph, site),
    }
}

fn any_module(random: &mut Rng, graph: &ModuleGraph) -> &'static str {
    random.pick(&MODULE_NAMES[..graph.module_count])
}

/// What `--add-reads`, `--add-exports` or `--add-opens` may name after the `=`.
fn any_target(random: &mut Rng, graph: &ModuleGraph) -> String {
    let (one, other) = (any_module(random, graph), any_module(random, graph));
    match random.below(6) {
        0 => "ALL-UNNAMED".to_owned(),
        1 => format!("{one},ALL-UNNAMED,m.absent"),
        2 | 3 => format!("{one},{other}"),
        _ => one.to_owned(),
    }
}

fn add_option(random: &mut Rng, graph: &mut ModuleGraph) {
    let (module, target) = (any_module(random, graph), any_target(random, graph));
    let platform = random.pick(&["java.base", "java.sql", "java.sql.rowset", "jdk.unsupported"]);
    let internal = random.pick(&["java.base/sun.nio.ch", "java.base/jdk.internal.misc"]);
    graph.options.push(match random.below(12) {
        0 | 1 => "--add-modules=ALL-MODULE-PATH".to_owned(),
        2 => format!("--add-modules={}", random.pick(&[module, module, "m.absent"])),
        3 => format!("--add-modules={platform}"),
        4 => format!("--limit-modules={platform}"),
        5 | 6 => format!("--limit-modules={module},{platform}"),
        7 => format!("--add-reads={module}={platform}"),
        8 => format!("--add-reads={module}={target}"),
        9 | 10 => format!("--add-exports={internal}={target}"),
        _ => format!("--add-opens={internal}={target}"),
    });
}

/// Splits a package with another module or with the JDK, or uses one that no module may have.
fn add_stray_class(random: &mut Rng, graph: &mut ModuleGraph, site: usize) {
    let package =
        random.pick(&["a/api/", "a/impl/", "b/api/", "app/", "javax/sql/", "java/stray/", ""]);
    let name = format!("{package}Stray{}", graph.classes.len());
    graph.add_empty_class(site, name);
    if let Artifact::Explicit { descriptor, .. } = &mut graph.artifacts[site]
        && let Some(package) = package.strip_suffix('/').filter(|_| random.bool())
    {
        descriptor.exports.insert(package.to_owned(), Vec::new());
    }
}

fn change_module(random: &mut Rng, graph: &mut ModuleGraph, site: usize) {
    let mut artifact = graph.artifacts[site].clone();
    match &mut artifact {
        Artifact::Explicit { descriptor, .. } => {
            let remedy = match random.below(8) {
                0..3 => change_requires(random, graph, descriptor),
                3..6 => change_exports(random, graph, descriptor),
                _ => add_service(random, graph, descriptor, site),
            };
            graph.options.extend(remedy.filter(|_| random.one_in(3)));
        }
        Artifact::Automatic { file_name, manifest_name, provider } => match random.below(14) {
            0 => {
                *file_name = format!("m{site}{}.jar", random.pick(&["-1a", "-int", "-1a-2", ".2"]));
            }
            1 => {
                *manifest_name =
                    Some(random.pick(&["m-a", "m..a", "m.1", "m.true", "m."]).to_owned());
            }
            2 | 3 => {
                *provider =
                    Some(add_provider(random, graph, site, "java/sql/Driver").replace('/', "."));
            }
            _ => {}
        },
        Artifact::Patch | Artifact::OnClassPath => {}
    }
    graph.artifacts[site] = artifact;
}

/// Returns an option that may undo the change.
fn change_requires(
    random: &mut Rng,
    graph: &ModuleGraph,
    descriptor: &mut ModuleDescriptor,
) -> Option<String> {
    let required = descriptor.requires.keys().filter(|&name| name != "java.base");
    let required = random.choice(Vec::from_iter(required.cloned()));
    let any_flags = random.pick(&[0, ACC_STATIC_PHASE, ACC_STATIC_PHASE | ACC_TRANSITIVE]);
    match (random.below(8), required) {
        (0..4, Some(required)) => {
            descriptor.requires.remove(&required);
            Some(format!("--add-reads={}={required}", descriptor.name))
        }
        (4 | 5, Some(required)) => {
            *descriptor.requires.get_mut(&required)? |= ACC_STATIC_PHASE;
            Some(format!("--add-modules={required}"))
        }
        _ => {
            // One of the graph's own may close a cycle.
            let own = any_module(random, graph);
            let added = random.pick(&[own, own, "m.absent", "java.sql.rowset"]);
            if added != descriptor.name || random.one_in(4) {
                descriptor.requires.insert(added.to_owned(), any_flags);
            }
            None
        }
    }
}

/// Returns an option that may undo the change.
fn change_exports(
    random: &mut Rng,
    graph: &ModuleGraph,
    descriptor: &mut ModuleDescriptor,
) -> Option<String> {
    let package = random.choice(descriptor.exports.keys())?.clone();
    descriptor.exports.remove(&package);
    let friends = vec![any_module(random, graph).to_owned(), "m.absent".to_owned()];
    match random.below(16) {
        0..4 => _ = descriptor.exports.insert(package.clone(), friends),
        4 | 5 => _ = descriptor.opens.insert(package.clone(), friends),
        6 | 7 => _ = descriptor.opens.insert(package.clone(), Vec::new()),
        8 | 9 => descriptor.is_open = true,
        10 => _ = descriptor.exports.insert("absent".to_owned(), Vec::new()),
        11 => _ = descriptor.opens.insert("absent".to_owned(), Vec::new()),
        _ => {}
    }
    let option = random.pick(&["--add-exports", "--add-opens"]);
    let (package, target) = (package.replace('/', "."), any_target(random, graph));
    Some(format!("{option}={}/{package}={target}", descriptor.name))
}

/// Returns an option that lets the module read more, too late to make a service visible.
fn add_service(
    random: &mut Rng,
    graph: &mut ModuleGraph,
    descriptor: &mut ModuleDescriptor,
    site: usize,
) -> Option<String> {
    let own = &random.choice(&graph.classes)?.name;
    // The JDK uses `Driver`, and so binds the modules that provide it.
    let service = random.pick(&[own, own, own, "java/sql/Driver"]).to_owned();
    if random.one_in(3) {
        descriptor.uses.insert(service);
    } else {
        let provider = add_provider(random, graph, site, &service);
        descriptor.provides.insert(service, provider);
    }
    Some(format!("--add-reads={}=java.sql", descriptor.name))
}

/// Returns its name, or at times one in a package that the module lacks.
fn add_provider(random: &mut Rng, graph: &mut ModuleGraph, site: usize, service: &str) -> String {
    if random.one_in(8) {
        return "absent/Provider".to_owned();
    }
    let name = format!("{}/Provider{}", graph.sites[site].packages[0], graph.classes.len());
    let service = graph.classes.iter().find(|class| class.name == service);
    graph.classes.push(classes::provider(random, name.clone(), site, service));
    name
}
