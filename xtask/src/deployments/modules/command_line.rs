//! Telling `link` and `java` of the same modules, class path and roots.

use fastrand::Rng;

use super::graph::{Artifact, ModuleGraph};
use crate::deployments::deployment::Launch;
use crate::random::RngExt;

pub(super) const MAIN_CLASS: &str = "launch/Main";

pub(super) struct CommandLines {
    pub kind: &'static str,
    /// One for each site.
    pub paths: Vec<String>,
    /// The sites that `link` judges.
    pub inputs: Vec<usize>,
    pub link_arguments: Vec<String>,
    pub launch: Launch,
    pub main_module: Option<&'static str>,
}

impl CommandLines {
    pub(super) fn choose(random: &mut Rng, graph: &ModuleGraph) -> Self {
        let (paths, inputs) = (paths(random, graph), inputs(random, graph));
        let paths_of =
            |sites: &[usize]| Vec::from_iter(sites.iter().map(|&site| paths[site].clone()));
        let (modules, unnamed): (Vec<_>, Vec<_>) =
            inputs.iter().partition(|&&site| graph.is_module(site));
        let mut options = Vec::from_iter(module_path(random, graph, &paths));
        options.extend_from_slice(&graph.options);
        let mut libraries = Vec::new();
        for (site, (artifact, path)) in graph.artifacts.iter().zip(&paths).enumerate() {
            match artifact {
                Artifact::Patch => {
                    options.push(format!("--patch-module={}={path}", graph.name(site)));
                }
                Artifact::OnClassPath if !inputs.contains(&site) => libraries.push(path.clone()),
                _ => {}
            }
        }
        let mut link_arguments = [paths_of(&inputs), options.clone()].concat();
        if !libraries.is_empty() {
            link_arguments.push(format!("--classpath={}", libraries.join(":")));
        }

        // The inputs that are modules are the roots, unless `--module` names the root.
        let roots: Vec<_> = modules.iter().map(|&site| graph.name(site)).collect();
        let (kind, main_module) = match roots.first() {
            Some(&first) if random.one_in(4) => {
                link_arguments.push(format!("--module={first}"));
                ("modules, with --module", Some(first))
            }
            first => {
                options.extend(first.map(|_| format!("--add-modules={}", roots.join(","))));
                if unnamed.is_empty() {
                    ("modules as inputs", first.copied())
                } else {
                    ("modules under a class path", None)
                }
            }
        };
        let main = main_module.map(|module| format!("{module}/{}", MAIN_CLASS.replace('/', ".")));
        let launch = Launch { options, class_path: [paths_of(&unnamed), libraries].concat(), main };
        Self { kind, paths, inputs, link_arguments, launch, main_module }
    }
}

/// The last module is mostly among them, since it requires the others.
fn inputs(random: &mut Rng, graph: &ModuleGraph) -> Vec<usize> {
    let last = graph.module_count - 1;
    let candidates = (0..graph.module_count).rev().chain(graph.module_count..graph.sites.len());
    let candidates = candidates.filter(|&site| !matches!(graph.artifacts[site], Artifact::Patch));
    let inputs: Vec<_> =
        candidates.filter(|&site| !random.one_in(if site == last { 8 } else { 3 })).collect();
    if inputs.is_empty() { vec![last] } else { inputs }
}

/// Where each site lies. The second copy of a module is seldom beside the first, which is an error.
fn paths(random: &mut Rng, graph: &ModuleGraph) -> Vec<String> {
    let path = |(site, artifact): (usize, &Artifact)| {
        let folder = if site < graph.module_count || random.one_in(5) { "mods" } else { "more" };
        match artifact {
            Artifact::Explicit { is_exploded: true, .. } => format!("{folder}/module{site}"),
            Artifact::Explicit { .. } => format!("{folder}/module{site}.jar"),
            Artifact::Automatic { file_name, .. } if site < graph.module_count => {
                format!("mods/{file_name}")
            }
            Artifact::Automatic { file_name, .. } => format!("more/{file_name}"),
            Artifact::Patch => random.pick(&["patch.jar", "patch"]).to_owned(),
            Artifact::OnClassPath => format!("classes{site}.jar"),
        }
    };
    graph.artifacts.iter().enumerate().map(path).collect()
}

/// The option that names the modules, or else their folders, in any order.
fn module_path(random: &mut Rng, graph: &ModuleGraph, paths: &[String]) -> Option<String> {
    let names_folders = random.bool();
    let mut elements = Vec::new();
    for (site, path) in paths.iter().enumerate() {
        if graph.is_module(site) {
            elements.extend(if names_folders { path.split('/').next() } else { Some(&path[..]) });
        }
    }
    elements.dedup();
    random.shuffle(&mut elements);
    (!elements.is_empty()).then(|| format!("--module-path={}", elements.join(":")))
}
