//! The parts of an application that can be removed or swapped.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use anyhow::Result;

use super::archive::{self, Checksums, OpenJar};
use super::libraries::ShadedLayout;
use super::tree;

pub(super) struct Component {
    /// The jar that it is or that it lies in, relative to the application's directory.
    pub(super) file: PathBuf,
    pub(super) extent: Extent,
    pub(super) classes: Checksums,
    /// The names under which other versions of it may be found.
    pub(super) artifacts: Vec<String>,
}

/// How much of its file a component is.
pub(super) enum Extent {
    Whole,
    /// The jar in this entry.
    NestedJar(String),
    /// The classes of the library that has this root package.
    Library(String),
}

impl Component {
    /// The nested jars if there are any, the libraries of a jar that is alone, or else the jars.
    pub(super) fn all_in(home: &Path) -> Result<Vec<Self>> {
        let files = tree::archives(home)?;
        let (mut whole, mut nested) = (Vec::new(), Vec::new());
        for file in &files {
            let mut jar = archive::open(&home.join(file))?;
            nested.extend(nested_jars(file, &mut jar)?);
            if nested.is_empty() && files.len() == 1 {
                return libraries(file, &mut jar);
            }
            let (classes, artifacts) = (archive::classes(&mut jar)?, vec![tree::file_name(file)]);
            whole.push(Self { file: file.clone(), extent: Extent::Whole, classes, artifacts });
        }
        Ok(if nested.is_empty() { whole } else { nested })
    }

    /// The file name of a component that is a jar.
    pub(super) fn jar_name(&self) -> Option<String> {
        match &self.extent {
            Extent::Whole => Some(tree::file_name(&self.file)),
            Extent::NestedJar(entry) => Some(tree::file_name(Path::new(entry))),
            Extent::Library(_) => None,
        }
    }

    /// A name that is unique in the application, and fit for a file.
    pub(super) fn label(&self) -> String {
        match &self.extent {
            Extent::Whole => self.file.display().to_string().replace('/', "-"),
            Extent::NestedJar(entry) => tree::file_name(Path::new(entry)),
            Extent::Library(root) => root.replace('/', "."),
        }
    }
}

fn nested_jars(file: &Path, jar: &mut OpenJar) -> Result<Vec<Component>> {
    let mut entries = archive::entries(jar)?;
    entries.retain(|entry| {
        entry.ends_with(".jar")
            && (entry.starts_with("BOOT-INF/lib/") || entry.starts_with("WEB-INF/lib/"))
    });
    entries.sort();
    let component = |entry: String| {
        Ok(Component {
            file: file.to_owned(),
            classes: archive::classes(&mut archive::parse(archive::contents(jar, &entry)?)?)?,
            artifacts: vec![tree::file_name(Path::new(&entry))],
            extent: Extent::NestedJar(entry),
        })
    };
    entries.into_iter().map(component).collect()
}

fn libraries(file: &Path, jar: &mut OpenJar) -> Result<Vec<Component>> {
    let layout = ShadedLayout::of(&archive::entries(jar)?);
    let mut libraries = BTreeMap::<_, Checksums>::new();
    for (class, checksum) in archive::classes(jar)? {
        libraries.entry(layout.library_of(&class).to_owned()).or_default().insert(class, checksum);
    }
    let component = |(root, classes)| Component {
        file: file.to_owned(),
        extent: Extent::Library(root),
        classes,
        artifacts: layout.artifacts.iter().cloned().collect(),
    };
    Ok(libraries.into_iter().map(component).collect())
}
