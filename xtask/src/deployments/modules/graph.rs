//! Modules that resolve, and in which each class reads what it was compiled against.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::descriptor::{ACC_TRANSITIVE, ModuleDescriptor};
use crate::deployments::classes::{self, Care, ClassDeclaration, ClassRole, Site};
use crate::random::RngExt;

pub(super) const MODULE_NAMES: [&str; 4] = ["m.a", "m.b", "m.c", "m.d"];

/// What a site is to the launcher.
#[derive(Clone)]
pub(super) enum Artifact {
    Explicit { descriptor: Box<ModuleDescriptor>, is_exploded: bool },
    Automatic { file_name: String, manifest_name: Option<String>, provider: Option<String> },
    Patch,
    OnClassPath,
}

/// Site `n` is module `n`. After those may come a second copy of one, a patch and a class path.
pub(super) struct ModuleGraph {
    pub module_count: usize,
    pub sites: Vec<Site>,
    /// One for each site.
    pub artifacts: Vec<Artifact>,
    pub classes: Vec<ClassDeclaration>,
    /// Those that `java` and `link` both take.
    pub options: Vec<String>,
}

impl ModuleGraph {
    pub(super) fn generate(random: &mut Rng, care: Care) -> Self {
        let module_count = random.usize(2..=4);
        let mut sites: Vec<_> = (0..module_count).map(|it| module_site(random, it)).collect();
        let mut extras = Vec::new();
        let version_of = |site: &Site, copy_odds| Site {
            copies_from: vec![site.owner],
            copy_odds,
            ..site.clone()
        };
        if random.one_in(6) {
            sites.push(Site {
                packages: Vec::new(),
                ..version_of(&sites[random.below(module_count)], 1)
            });
            extras.push(None);
        }
        if random.one_in(6) {
            sites.push(version_of(&sites[random.below(module_count)], 2));
            extras.push(Some(Artifact::Patch));
        }
        if random.one_in(3) {
            sites.push(class_path_site(random, module_count, sites.len()));
            extras.push(Some(Artifact::OnClassPath));
        }
        let classes = classes::generate(random, &sites, care);
        let mut graph =
            Self { module_count, sites, artifacts: Vec::new(), classes, options: Vec::new() };
        let modules = (0..module_count).map(|_| None);
        for (site, extra) in modules.chain(extras).enumerate() {
            let artifact = extra.unwrap_or_else(|| graph.module(random, site));
            graph.artifacts.push(artifact);
        }
        graph
    }

    /// The name of the module that a site is, or patches.
    pub(super) fn name(&self, site: usize) -> &'static str {
        MODULE_NAMES[self.sites[site].owner]
    }

    pub(super) fn is_module(&self, site: usize) -> bool {
        matches!(self.artifacts[site], Artifact::Explicit { .. } | Artifact::Automatic { .. })
    }

    pub(super) fn packages(&self, site: usize) -> BTreeSet<String> {
        let classes = self.classes.iter().filter(|class| class.site == site);
        classes.map(|class| class.package().to_owned()).collect()
    }

    pub(super) fn add_empty_class(&mut self, site: usize, name: String) {
        self.classes.push(ClassDeclaration::new(name, site, ClassRole::Client));
    }

    fn module(&self, random: &mut Rng, site: usize) -> Artifact {
        let name = self.name(site);
        if random.one_in(4) {
            return automatic_module(random, name);
        }
        let mut descriptor = ModuleDescriptor { name: name.to_owned(), ..Default::default() };
        let Site { owner, sees, .. } = &self.sites[site];
        for &required in sees.iter().filter(|&it| it != owner) {
            descriptor
                .requires
                .insert(self.name(required).to_owned(), random.pick(&[0, ACC_TRANSITIVE]));
        }
        descriptor.requires.insert("java.base".to_owned(), 0);
        if random.one_in(3) {
            let module = random.pick(&["java.sql", "java.logging", "java.se", "jdk.unsupported"]);
            descriptor.requires.insert(module.to_owned(), random.pick(&[0, ACC_TRANSITIVE]));
        }
        descriptor.exports = self.packages(site).into_iter().map(|it| (it, Vec::new())).collect();
        Artifact::Explicit { descriptor: Box::new(descriptor), is_exploded: random.one_in(5) }
    }
}

/// A module sees the one before it, so that the last requires them all.
fn module_site(random: &mut Rng, owner: usize) -> Site {
    let letter = &MODULE_NAMES[owner][2..];
    let packages = [format!("{letter}/api"), format!("{letter}/impl")];
    Site {
        owner,
        packages: packages[..random.usize(1..=2)].to_vec(),
        sees: (0..=owner).filter(|&other| other + 1 >= owner || !random.one_in(3)).collect(),
        ..Site::default()
    }
}

/// It may add classes to the package of a module, where the JVM never looks for them.
fn class_path_site(random: &mut Rng, module_count: usize, index: usize) -> Site {
    let packages = ["app".to_owned(), "a/api".to_owned()];
    Site {
        owner: module_count,
        packages: packages[..random.pick(&[1, 1, 1, 2])].to_vec(),
        sees: (0..module_count).chain([index]).collect(),
        copies_from: (0..module_count).collect(),
        copy_odds: 8,
    }
}

fn automatic_module(random: &mut Rng, name: &str) -> Artifact {
    let letter = &name[2..];
    let (file_name, manifest_name) = if random.one_in(3) {
        // The file's own name would be illegal.
        (format!("new-{letter}-1.0.jar"), Some(name.to_owned()))
    } else {
        let start = random.pick(&["m-", "m.", "m_", "m--", "_m+"]);
        let end = random.pick(&["", "-1", "-1.0", "-2.1-SNAPSHOT", "-1.x-y", "_"]);
        (format!("{start}{letter}{end}.jar"), None)
    };
    Artifact::Automatic { file_name, manifest_name, provider: None }
}
