//! What each jar says that it is and that it needs: in its pom, its manifest and its module.

mod presence;

mod jar;

mod osgi;
mod pom;

mod affinity;
mod declared;
mod vocabulary;

#[cfg(test)]
mod tests;

use std::cmp::Reverse;
use std::hash::Hash;
use std::sync::{Mutex, OnceLock, PoisonError};

use classproof_core::classfile::package_of;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::Text;
use foldhash::HashMap;

use affinity::{Affinity, ArtifactWords, PackageWords};
pub(crate) use declared::{Coordinates, Declared, Optionality, Requirement};
use jar::{EmbeddedArtifact, JarMetadata};
use pom::Dependency;
use presence::Presence;
use vocabulary::unrelocated;

use super::names::LONGEST_NAME;
use crate::catalog::Catalog;

/// It reads nothing until it is asked.
#[derive(Debug)]
pub(crate) struct Dependencies<'a> {
    catalog: &'a Catalog,
    /// For each container of the catalog.
    jars: OnceLock<Vec<JarMetadata<'a>>>,
    presence: OnceLock<Presence<'a>>,
    /// For a container and a package in it.
    owners: Memo<(usize, &'a [u8]), Owner>,
    answers: Memo<(Owner, Box<[u8]>), Declared>,
}

/// Where a class comes from, by positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
struct Owner {
    container: usize,
    artifact: Option<usize>,
}

/// What one source says of a package, and how well the name that it says it of fits.
type Statement = (Affinity, Declared);

impl<'a> Dependencies<'a> {
    pub(crate) fn new(catalog: &'a Catalog) -> Self {
        let (jars, presence, owners, answers) = Default::default();
        Self { catalog, jars, presence, owners, answers }
    }

    /// Those of the embedded pom that a class most likely belongs to.
    pub(crate) fn coordinates(&self, class: ClassId) -> Option<Coordinates> {
        Some(self.artifact(self.owner(class)?)?.coordinates())
    }

    /// The containers that have classes in the package of this one, by their positions.
    pub(crate) fn holders_of(&self, class: &[u8]) -> &[usize] {
        self.presence().of_package(&text(package_of(class)))
    }

    /// What the jar of `user` says of the package of a class that is missing.
    pub(crate) fn declared(&self, user: ClassId, missing: &[u8]) -> Declared {
        let package = package_of(missing);
        match self.owner(user).filter(|_| package.len() <= LONGEST_NAME) {
            Some(owner) => remember(&self.answers, (owner, package.into()), || {
                self.weigh(owner, &text(package))
            }),
            None => Declared::Unknown,
        }
    }

    fn weigh(&self, owner: Owner, package: &str) -> Declared {
        let jar = &self.jars()[owner.container];
        let (of_pom, of_module) = (self.of_pom(owner, package), self.of_module(jar, package));
        // `requires static` yields to a required dependency that fits better.
        let of_module = of_module.filter(|(affinity, _)| match &of_pom {
            Some((better, Declared::Required(_))) => better.shared <= affinity.shared,
            _ => true,
        });
        let of_manifest = jar.imports().declared(package);
        let statements = of_pom.into_iter().chain(of_module).map(|it| it.1).chain([of_manifest]);
        statements.min_by_key(precedence).unwrap_or(Declared::Unknown)
    }

    fn of_pom(&self, owner: Owner, package: &str) -> Option<Statement> {
        let dependencies = &self.artifact(owner)?.pom()?.dependencies;
        let (presence, words) = (self.presence(), PackageWords::new(unrelocated(package)));
        let holders = presence.of_package(package);
        let mut candidates: Vec<(Affinity, &Dependency)> = Vec::new();
        // What is present and fits better is more likely to be there in the wrong version.
        let mut to_match = 0;
        for dependency in dependencies {
            let Some(affinity) = dependency.affinity(&words) else { continue };
            let containers = presence.of_artifact(&dependency.coordinates, self.jars());
            if containers.is_empty() || containers.iter().any(|it| holders.contains(it)) {
                candidates.push((affinity, dependency));
            } else {
                to_match = to_match.max(affinity.shared);
            }
        }
        let (affinity, best) = candidates
            .into_iter()
            .min_by_key(|(affinity, it)| (Reverse(*affinity), precedence(&it.declared)))?;
        // The rest of a package that is partly present is not in some sibling of its holder.
        let is_held_by_better = |&holder: &usize| {
            let name = self.jars()[holder].base_name();
            name != best.coordinates.artifact
                && ArtifactWords::new(&best.coordinates.group, name).affinity(&words)
                    >= Some(affinity)
        };
        (affinity.shared >= to_match && !holders.iter().any(is_held_by_better))
            .then(|| (affinity, best.declared.clone()))
    }

    fn of_module(&self, jar: &JarMetadata<'_>, package: &str) -> Option<Statement> {
        let words = PackageWords::new(package);
        let is_present = |package: &str| !self.presence().of_package(package).is_empty();
        let statements = jar.requires().iter().filter_map(|requires| {
            let module = text(&requires.module);
            let affinity = words.affinity_to_module(&module)?;
            if is_present(&module.replace('.', "/")) && !is_present(package) {
                return None;
            }
            Some(match requires.is_static {
                true => (affinity, Declared::Optional(Optionality::RequiresStatic { module })),
                false => (affinity, Declared::Required(Requirement::Requires { module })),
            })
        });
        statements.min_by_key(|(affinity, it)| (Reverse(*affinity), precedence(it)))
    }

    fn owner(&self, class: ClassId) -> Option<Owner> {
        let container = self.catalog.container_of(class)?;
        let package = package_of(self.catalog.name(class));
        let package = &package[..package.len().min(LONGEST_NAME)];
        let artifact = || self.jars()[container].artifact_of(&text(package));
        Some(remember(&self.owners, (container, package), || Owner {
            container,
            artifact: artifact(),
        }))
    }

    fn artifact(&self, owner: Owner) -> Option<&EmbeddedArtifact<'a>> {
        Some(&self.jars()[owner.container].artifacts[owner.artifact?])
    }

    fn jars(&self) -> &[JarMetadata<'a>] {
        self.jars.get_or_init(|| self.catalog.containers().iter().map(JarMetadata::new).collect())
    }

    fn presence(&self) -> &Presence<'a> {
        self.presence.get_or_init(|| Presence::new(self.catalog, self.jars()))
    }
}

/// Of statements that fit equally well, the least wins. The scope `test` yields to a requirement,
/// since the code in a jar is compiled without it.
fn precedence(declared: &Declared) -> u8 {
    match declared {
        Declared::Optional(Optionality::Test(_)) => 2,
        Declared::Optional(_) => 0,
        Declared::Required(Requirement::Dependency { .. }) => 1,
        Declared::Required(_) => 3,
        Declared::Unknown => 4,
    }
}

fn text(name: &[u8]) -> String {
    Text(name).into()
}

type Memo<K, V> = Mutex<HashMap<K, V>>;

/// No thread waits while another computes. Two that want the same value both compute it.
fn remember<K: Eq + Hash, V: Clone>(memo: &Memo<K, V>, key: K, compute: impl FnOnce() -> V) -> V {
    let lock = || memo.lock().unwrap_or_else(PoisonError::into_inner);
    let known = lock().get(&key).cloned();
    known.unwrap_or_else(|| {
        let value = compute();
        lock().insert(key, value.clone());
        value
    })
}
