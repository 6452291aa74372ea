//! Deployments with two to four modules, and sometimes a class path.

mod descriptor;
mod disturb;
mod graph;

use anyhow::Result;
use fastrand::Rng;

use self::graph::{Artifact, ModuleGraph};
use super::classes::Care;
use super::deployment::{ClassRoot, Deployment, Launch};
use crate::random::RngExt;

const MAIN_CLASS: &str = "launch/Main";

/// Starts the oracle from within the main module, so that the launcher's roots are the real ones.
const MAIN_METHOD: &str = "method public static main ([Ljava/lang/String;)V
  ldc \"ModuleOracle\", invokestatic java/lang/Class forName (Ljava/lang/String;)Ljava/lang/Class;
  return\n";

pub(super) fn generate(random: &mut Rng, care: Care) -> Result<Deployment> {
    let mut graph = ModuleGraph::generate(random, care);
    let disturbances = match care {
        Care::Sound => 0..=1,
        Care::Careful => 1..=3,
        Care::Careless => 1..=4,
    };
    for _ in 0..random.usize(disturbances) {
        disturb::disturb(random, &mut graph);
    }
    let paths = paths(random, &graph);
    let inputs = inputs(random, &graph);
    let is_module = |&site: &usize| {
        matches!(graph.artifacts[site], Artifact::Explicit { .. } | Artifact::Automatic { .. })
    };
    let (input_modules, unnamed_inputs): (Vec<_>, Vec<_>) =
        inputs.iter().copied().partition(is_module);
    let module_path = module_path(random, &graph, &paths);
    let mut options = Vec::from_iter(module_path);
    options.extend(graph.options.iter().cloned());
    let mut class_path: Vec<_> = unnamed_inputs.iter().map(|&site| paths[site].clone()).collect();
    let mut link_arguments: Vec<_> = inputs.iter().map(|&site| paths[site].clone()).collect();
    for (site, artifact) in graph.artifacts.iter().enumerate() {
        match artifact {
            Artifact::Patch => {
                options.push(format!("--patch-module={}={}", graph.name(site), paths[site]))
            }
            Artifact::OnClassPath if !inputs.contains(&site) => {
                class_path.push(paths[site].clone())
            }
            _ => {}
        }
    }
    if let libraries @ [_, ..] = &class_path[unnamed_inputs.len()..] {
        link_arguments.push(format!("--classpath={}", libraries.join(":")));
    }
    link_arguments.extend(options.iter().cloned());

    let roots: Vec<_> = input_modules.iter().map(|&site| graph.name(site)).collect();
    let (kind, main_module) = match roots.first() {
        Some(&first) if random.one_in(4) => {
            link_arguments.push(format!("--module={first}"));
            ("modules, with --module", Some(first))
        }
        first => {
            options.extend(first.map(|_| format!("--add-modules={}", roots.join(","))));
            if unnamed_inputs.is_empty() {
                ("modules as inputs", first.copied())
            } else {
                ("modules under a class path", None)
            }
        }
    };
    let mut deployment = Deployment::new(kind, link_arguments);
    let main = main_module.map(|module| format!("{module}/{}", MAIN_CLASS.replace('/', ".")));
    deployment.launch = Some(Launch { options, class_path, main });
    for (site, path) in paths.iter().enumerate() {
        let prefix = format!("{path}{}", if path.ends_with(".jar") { "!/" } else { "/" });
        let root = ClassRoot { prefix, loader: "app".to_owned(), is_input: inputs.contains(&site) };
        let is_main = is_module(&site) && main_module == Some(graph.name(site));
        add_artifact(random, &mut deployment, &graph, site, &root, is_main)?;
    }
    Ok(deployment)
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
    for (path, artifact) in paths.iter().zip(&graph.artifacts) {
        if let Artifact::Explicit { .. } | Artifact::Automatic { .. } = artifact {
            elements.extend(if names_folders { path.split('/').next() } else { Some(&path[..]) });
        }
    }
    elements.dedup();
    random.shuffle(&mut elements);
    (!elements.is_empty()).then(|| format!("--module-path={}", elements.join(":")))
}

fn add_artifact(
    random: &mut Rng,
    deployment: &mut Deployment,
    graph: &ModuleGraph,
    site: usize,
    root: &ClassRoot,
    is_main: bool,
) -> Result<()> {
    let prefix = &root.prefix;
    let mut packages = graph.packages(site);
    match &graph.artifacts[site] {
        Artifact::Explicit { descriptor, .. } => {
            let mut descriptor = descriptor.clone();
            packages.extend(is_main.then(|| "launch".to_owned()));
            packages.remove("");
            descriptor.packages = random.bool().then_some(packages);
            deployment
                .add_assembled(&format!("{prefix}module-info.class"), &descriptor.to_string())?;
        }
        Artifact::Automatic { manifest_name, provider, .. } => {
            if let Some(name) = manifest_name {
                let manifest = format!("Manifest-Version: 1.0\nAutomatic-Module-Name: {name}\n");
                deployment.add_file(&format!("{prefix}META-INF/MANIFEST.MF"), manifest);
            }
            if let Some(provider) = provider {
                deployment
                    .add_file(&format!("{prefix}META-INF/services/java.sql.Driver"), &**provider);
            }
        }
        Artifact::Patch | Artifact::OnClassPath => {}
    }
    if is_main {
        let text = format!("class public {MAIN_CLASS}\n{MAIN_METHOD}");
        deployment.add_assembled(&format!("{prefix}{MAIN_CLASS}.class"), &text)?;
    }
    let mut classes = graph.classes.iter().filter(|class| class.site == site);
    classes.try_for_each(|class| deployment.add_class(root, class))
}
