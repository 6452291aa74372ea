//! Deployments with two to four modules, and sometimes a class path.

mod command_line;
mod descriptor;
mod disturb;
mod graph;

use anyhow::Result;
use fastrand::Rng;

use self::command_line::{CommandLines, MAIN_CLASS};
use self::graph::{Artifact, ModuleGraph};
use super::classes::Care;
use super::deployment::{ClassRoot, Deployment};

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
    let CommandLines { kind, paths, inputs, link_arguments, launch, main_module } =
        CommandLines::choose(random, &graph);
    let mut deployment = Deployment::new(kind, link_arguments);
    deployment.launch = Some(launch);
    for (site, path) in paths.iter().enumerate() {
        let root = ClassRoot {
            prefix: ClassRoot::prefix_of(path),
            loader: "app".to_owned(),
            is_input: inputs.contains(&site),
        };
        let is_main = graph.is_module(site) && main_module == Some(graph.name(site));
        add_artifact(random, &mut deployment, &graph, site, &root, is_main)?;
    }
    Ok(deployment)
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
