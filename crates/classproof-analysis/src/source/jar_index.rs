//! `META-INF/INDEX.LIST`: "JAR Index" in the JAR File Specification.

use classproof_core::classfile::package_of;
use classproof_core::mutf8;
use foldhash::{HashMap, HashSet};

pub(super) const PATH: &[u8] = b"META-INF/INDEX.LIST";
/// Later releases ignore the index.
pub(super) const LAST_RELEASE: u16 = 17;

/// The packages and single files that an index lists for a jar, in modified UTF-8.
#[derive(Clone, Debug, Default)]
pub(super) struct IndexedNames(HashSet<Vec<u8>>);

impl IndexedNames {
    pub(super) fn covers(&self, class: &[u8]) -> bool {
        self.0.contains(package_of(class)) || self.0.contains(&[class, b".class"].concat())
    }

    /// Adds the names of `other`, and tells whether any was new.
    pub(super) fn absorb(&mut self, other: &Self) -> bool {
        let known = self.0.len();
        self.0.extend(other.0.iter().cloned());
        self.0.len() > known
    }
}

/// The URL of each jar with its names, in order. To the JVM, any line that ends in `.jar` starts a
/// section, and neither the version nor blank lines matter.
pub(super) fn parse(text: &str) -> Vec<(&str, IndexedNames)> {
    let mut sections: Vec<(&str, IndexedNames)> = Vec::new();
    let (mut places, mut current) = (HashMap::default(), None);
    for line in text.split(['\r', '\n']).filter(|line| !line.is_empty()) {
        if line.ends_with(".jar") {
            current = Some(*places.entry(line).or_insert_with(|| {
                sections.push((line, IndexedNames::default()));
                sections.len() - 1
            }));
        } else if let Some(section) = current {
            sections[section].1.0.insert(mutf8::encode(line).into());
        }
    }
    sections
}
