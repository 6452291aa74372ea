//! Dividing a shaded jar into the libraries that were merged into it.

use std::collections::{BTreeSet, HashSet};

use super::archive;

/// A reversed domain and a product, as in `com/google/common`.
const USUAL_DEPTH: usize = 3;

/// Inside a package name, these show where a relocated library's own name starts.
const DOMAINS: [&str; 2] = ["com", "org"];

/// What a jar's entries tell about its libraries.
pub(super) struct ShadedLayout {
    /// The packages that have classes of their own.
    occupied: HashSet<String>,
    /// The groups of the embedded poms, written as packages.
    groups: BTreeSet<String>,
    /// The artifacts of the embedded poms.
    pub(super) artifacts: BTreeSet<String>,
}

impl ShadedLayout {
    pub(super) fn of(entries: &[String]) -> Self {
        let classes = entries.iter().filter_map(|entry| archive::class_name(entry));
        let poms = || {
            entries.iter().filter_map(|entry| {
                let pom = entry.strip_prefix("META-INF/maven/")?.strip_suffix("/pom.properties")?;
                pom.split_once('/')
            })
        };
        Self {
            occupied: classes.map(|class| package_of(class).to_owned()).collect(),
            groups: poms().map(|(group, _)| group.replace('.', "/")).collect(),
            artifacts: poms().map(|(_, artifact)| artifact.to_owned()).collect(),
        }
    }

    /// The root package of a class's library.
    ///
    /// That is its outermost package that has classes, or that is three names deep and no Maven
    /// group. A group such as `com/fasterxml/jackson` holds several libraries.
    pub(super) fn library_of<'a>(&self, class: &'a str) -> &'a str {
        let package = package_of(class);
        let relocated = DOMAINS.iter().filter_map(|it| package.rfind(&format!("/{it}/"))).max();
        let start = relocated.map_or(0, |slash| slash + 1);
        let is_root = |&end: &usize| {
            let original = &package[start..end];
            self.occupied.contains(&package[..end])
                || original.split('/').count() >= USUAL_DEPTH && !self.holds_group(original)
        };
        let mut ends = package[start..].match_indices('/').map(|(slash, _)| start + slash);
        ends.find(is_root).map_or(package, |end| &package[..end])
    }

    fn holds_group(&self, package: &str) -> bool {
        let mut rests = self.groups.iter().filter_map(|group| group.strip_prefix(package));
        rests.any(|rest| rest.is_empty() || rest.starts_with('/'))
    }
}

pub(super) fn package_of(class: &str) -> &str {
    class.rsplit_once('/').map_or("", |(package, _)| package)
}

#[test]
fn each_class_belongs_to_the_root_package_of_its_library() {
    let expected = [
        ("com/google/common/base/Optional", "com/google/common"),
        ("com/google/common/util/concurrent/Futures", "com/google/common"),
        ("com/fasterxml/jackson/core/JsonParser", "com/fasterxml/jackson/core"),
        ("com/fasterxml/jackson/core/io/NumberInput", "com/fasterxml/jackson/core"),
        ("com/fasterxml/jackson/databind/node/IntNode", "com/fasterxml/jackson/databind"),
        ("org/slf4j/Logger", "org/slf4j"),
        ("org/slf4j/helpers/Util", "org/slf4j"),
        ("app/Main", "app"),
        ("app/shaded/com/google/common/base/Optional", "app/shaded/com/google/common"),
        ("Unnamed", ""),
    ];
    let mut entries: Vec<_> = expected.iter().map(|(class, _)| format!("{class}.class")).collect();
    entries.push("META-INF/maven/com.fasterxml.jackson.core/jackson-core/pom.properties".into());
    entries.push("com/google/package-info.class".into());
    let layout = ShadedLayout::of(&entries);
    for (class, library) in expected {
        assert_eq!(layout.library_of(class), library);
    }
}
