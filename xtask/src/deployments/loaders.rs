//! Deployments with two to four loaders: a container, an ear, wars or plain jars.

use anyhow::Result;
use fastrand::Rng;

use super::classes::{self, Care, Site};
use super::deployment::{ClassRoot, Deployment};
use crate::random::RngExt;

struct LoaderSpec {
    name: String,
    parent: Option<usize>,
    is_child_first: bool,
    is_input: bool,
    /// The prefixes of its classes' sources, in the order of search.
    roots: Vec<String>,
}

/// Parents come before their children.
#[derive(Default)]
struct LoaderLayout {
    loaders: Vec<LoaderSpec>,
    link_arguments: Vec<String>,
}

pub(super) fn generate(random: &mut Rng, care: Care) -> Result<Deployment> {
    let mut layout = LoaderLayout::default();
    let kind = match random.below(10) {
        0 | 1 => layout.lay_out_wars(random, 1),
        2..5 => {
            let count = random.usize(2..=3);
            layout.lay_out_wars(random, count)
        }
        5..9 => layout.lay_out_ear(random),
        _ => layout.lay_out_jars(random),
    };
    let (sites, roots): (Vec<_>, Vec<_>) = layout.sites(random).unzip();
    let classes = classes::generate(random, &sites, care);

    let mut deployment = Deployment::new(kind, layout.link_arguments);
    for loader in &layout.loaders {
        let parent = loader.parent.map_or("platform", |parent| &layout.loaders[parent].name);
        deployment.add_loader(&loader.name, parent, loader.is_child_first);
    }
    for (site, root) in roots.iter().enumerate() {
        for class in classes.iter().filter(|class| class.site == site) {
            deployment.add_class(root, class)?;
        }
    }
    Ok(deployment)
}

impl LoaderLayout {
    fn lay_out_wars(&mut self, random: &mut Rng, count: usize) -> &'static str {
        let container = (count == 1 || !random.one_in(8)).then(|| self.add_container(random));
        self.link_arguments.extend((0..count).map(|number| format!("w{number}.war")));
        self.add_wars(random, "", count, container);
        if count == 1 { "one war" } else { "several wars" }
    }

    fn lay_out_ear(&mut self, random: &mut Rng) -> &'static str {
        let container = random.bool().then(|| self.add_container(random));
        let jars: &[_] =
            random.pick(&[&["lib/a"][..], &["ejb"], &["lib/a", "ejb"], &["lib/a", "lib/b"]]);
        let roots = jars.iter().map(|jar| format!("app.ear!/{jar}.jar!/")).collect();
        let ear = self.add("ear", container, roots);
        self.link_arguments.push("app.ear".to_owned());
        let count = random.usize(1..=4 - self.loaders.len());
        self.add_wars(random, "app.ear!/", count, Some(ear));
        "an ear"
    }

    fn lay_out_jars(&mut self, random: &mut Rng) -> &'static str {
        let container = self.add_container(random);
        let jars = &["app.jar", "lib.jar"][..random.usize(1..=2)];
        self.link_arguments.extend(jars.iter().map(|&jar| jar.to_owned()));
        self.add(
            "application",
            Some(container),
            jars.iter().map(|jar| format!("{jar}!/")).collect(),
        );
        "jars in a container"
    }

    fn add_container(&mut self, random: &mut Rng) -> usize {
        let path = random.pick(&["server.jar", "server.jar", "server.jar:shared.jar", "server"]);
        self.link_arguments.push(format!("--container={path}"));
        let container =
            self.add("container", None, path.split(':').map(ClassRoot::prefix_of).collect());
        self.loaders[container].is_input = false;
        container
    }

    fn add_wars(&mut self, random: &mut Rng, prefix: &str, count: usize, parent: Option<usize>) {
        let is_child_first = !random.one_in(4);
        self.link_arguments.extend((!is_child_first).then(|| "--parent-first".to_owned()));
        for name in (0..count).map(|number| format!("w{number}")) {
            // The order of the jars is that of the archive, and not that of their names.
            let roots = ["classes/", "lib/z.jar!/", "lib/a.jar!/"];
            let roots = roots[..random.pick(&[1, 1, 1, 2, 2, 3])].iter();
            let roots = roots.map(|root| format!("{prefix}{name}.war!/WEB-INF/{root}")).collect();
            let war = self.add(&name, parent, roots);
            self.loaders[war].is_child_first = is_child_first;
        }
    }

    fn add(&mut self, name: &str, parent: Option<usize>, roots: Vec<String>) -> usize {
        let name = name.to_owned();
        self.loaders.push(LoaderSpec {
            name,
            parent,
            is_child_first: false,
            is_input: true,
            roots,
        });
        self.loaders.len() - 1
    }

    fn delegates(&self, child: usize, to: usize) -> bool {
        child == to || self.loaders[child].parent.is_some_and(|parent| self.delegates(parent, to))
    }

    fn sites(&self, random: &mut Rng) -> impl Iterator<Item = (Site, ClassRoot)> {
        let roots: Vec<_> = (self.loaders.iter().enumerate())
            .flat_map(|(owner, loader)| loader.roots.iter().map(move |prefix| (owner, prefix)))
            .collect();
        // All loaders draw on the same packages, and so split them.
        let packages = ["p", "q", "r"][..random.usize(1..=3)].iter().map(|&it| it.to_owned());
        // Then a parent often lacks a class, and its constraints can be violated only transitively.
        let are_copies_in_wars = random.one_in(3);
        let copy_odds = random.pick(&[3, 6, 9, 30]);
        (0..roots.len()).map(move |index| {
            let (owner, prefix) = roots[index];
            let takes_copies = !are_copies_in_wars || prefix.contains(".war!/");
            let site = Site {
                owner,
                packages: packages.clone().collect(),
                sees: (0..roots.len()).filter(|&it| self.delegates(owner, roots[it].0)).collect(),
                copies_from: (0..roots.len()).filter(|&it| it != index && takes_copies).collect(),
                copy_odds,
            };
            let LoaderSpec { name, is_input, .. } = &self.loaders[owner];
            (site, ClassRoot { prefix: prefix.clone(), loader: name.clone(), is_input: *is_input })
        })
    }
}
