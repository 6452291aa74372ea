//! Finding other versions of a library on this machine.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::Result;
use sha2::{Digest, Sha256};

use super::application::Application;
use super::archive::{self, Checksums};
use super::component::{Component, Extent};
use super::tree;

const DEBIAN_JARS: &str = "/usr/share/java";

/// Each swap costs a real run.
const MOST_SWAPS: usize = 2;

/// Debian's jars and those of every application's package, by [`artifact_key`].
pub(super) struct JarIndex(BTreeMap<String, BTreeSet<PathBuf>>);

/// A jar that can stand in for a component.
pub(super) struct OtherVersion {
    pub(super) jar: PathBuf,
    pub(super) classes: Checksums,
}

impl JarIndex {
    pub(super) fn new(applications: &[Application]) -> Result<Self> {
        let distributions = applications.iter().map(|application| &application.distribution);
        let fetched = distributions.filter(|it| !it.is_debian()).map(|it| it.root());
        let mut index = BTreeMap::<_, BTreeSet<_>>::new();
        for root in fetched.chain([Ok(DEBIAN_JARS.into())]) {
            let root = root?;
            for jar in tree::archives(&root)? {
                let key = artifact_key(&tree::file_name(&jar));
                index.entry(key).or_default().insert(fs::canonicalize(root.join(jar))?);
            }
        }
        Ok(Self(index))
    }

    /// The versions that lack the most of the component's classes, which are the likeliest to break.
    pub(super) fn other_versions(&self, component: &Component) -> Result<Vec<OtherVersion>> {
        let mut versions = Vec::<OtherVersion>::new();
        let named = component.artifacts.iter().filter_map(|name| self.0.get(&artifact_key(name)));
        for jar in named.flatten() {
            let version = OtherVersion::read(jar, &component.extent)?;
            let is_new = versions.iter().all(|other| other.classes != version.classes);
            if is_new && is_other_version(&component.classes, &version.classes) {
                versions.push(version);
            }
        }
        let lacking =
            |it: &OtherVersion| component.classes.len() - shared(&component.classes, &it.classes);
        versions.sort_by_cached_key(|version| (Reverse(lacking(version)), version.label()));
        versions.truncate(MOST_SWAPS);
        Ok(versions)
    }
}

impl OtherVersion {
    fn read(jar: &Path, extent: &Extent) -> Result<Self> {
        let mut classes = archive::classes(&mut archive::open(jar)?)?;
        if let Extent::Library(root) = extent {
            let prefix = format!("{root}/");
            classes.retain(|class, _| class.starts_with(&prefix));
        }
        Ok(Self { jar: jar.to_owned(), classes })
    }

    /// Its name with a digest of its classes, since a name may have no version.
    pub(super) fn label(&self) -> String {
        let digest = Sha256::digest(format!("{:?}", self.classes));
        format!("{}-{digest:.6x}", tree::file_name(&self.jar).trim_end_matches(".jar"))
    }
}

/// A file or artifact name without its version and its digits: Debian calls `maven-core` `maven3-core`.
fn artifact_key(name: &str) -> String {
    let words = name.trim_end_matches(".jar").split('-');
    let words = words.take_while(|word| !word.starts_with(|c: char| c.is_ascii_digit()));
    words.flat_map(str::chars).filter(char::is_ascii_alphabetic).collect::<String>().to_lowercase()
}

/// Whether the classes differ, and yet have enough names in common to be of one library.
fn is_other_version(ours: &Checksums, theirs: &Checksums) -> bool {
    ours != theirs && shared(ours, theirs) * 3 > ours.len().max(theirs.len())
}

fn shared(ours: &Checksums, theirs: &Checksums) -> usize {
    ours.keys().filter(|class| theirs.contains_key(*class)).count()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn names_match_whatever_their_version() {
        assert_eq!(artifact_key("guava-33.4.0-jre.jar"), artifact_key("guava.jar"));
        assert_eq!(artifact_key("maven3-core.jar"), artifact_key("maven-core"));
        assert_ne!(artifact_key("asm-9.4.jar"), artifact_key("asm-tree-9.4.jar"));
    }

    #[test]
    fn a_copy_or_a_namesake_is_no_other_version() {
        let classes = |name: &str, checksum| Checksums::from([(name.to_owned(), checksum)]);
        assert!(is_other_version(&classes("lang/A", 1), &classes("lang/A", 2)));
        assert!(!is_other_version(&classes("lang/A", 1), &classes("lang/A", 1)));
        assert!(!is_other_version(&classes("lang/A", 1), &classes("lang3/A", 2)));
    }
}
