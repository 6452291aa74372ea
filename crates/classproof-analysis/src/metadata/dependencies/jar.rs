//! The metadata of one jar. Each file is read when it is first needed.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use classproof_core::classfile::{ModuleInfo, Requires};

use super::affinity::{ArtifactWords, PackageWords};
use super::declared::Coordinates;
use super::osgi::BundleImports;
use super::pom::Pom;
use super::vocabulary::unrelocated;
use crate::metadata::files;
use crate::metadata::names::LONGEST_NAME;
use crate::source::{Container, Entry, is_manifest};
use crate::text;

const MOST_ARTIFACTS: usize = 1 << 10;

#[derive(Debug)]
pub(super) struct JarMetadata<'a> {
    container: &'a Container,
    /// A shaded jar has many.
    pub(super) artifacts: Vec<EmbeddedArtifact<'a>>,
    imports: OnceLock<BundleImports>,
    module: OnceLock<ModuleInfo>,
}

/// A directory `META-INF/maven/GROUP/ARTIFACT`.
#[derive(Debug)]
pub(super) struct EmbeddedArtifact<'a> {
    container: &'a Container,
    pub(super) group: &'a str,
    pub(super) name: &'a str,
    pub(super) words: ArtifactWords,
    pom_file: Option<&'a Entry>,
    properties_file: Option<&'a Entry>,
    pom: OnceLock<Pom>,
    version: OnceLock<Option<String>>,
}

impl<'a> JarMetadata<'a> {
    pub(super) fn new(container: &'a Container) -> Self {
        let mut directories: BTreeMap<[&str; 2], [Option<&Entry>; 2]> = BTreeMap::new();
        for file in &container.files {
            match maven_path(container.path(file)) {
                Some((key, "pom.xml")) => directories.entry(key).or_default()[0] = Some(file),
                Some((key, "pom.properties")) => {
                    directories.entry(key).or_default()[1] = Some(file);
                }
                _ => {}
            }
        }
        let artifact = |([group, name], [pom_file, properties_file]): ([&'a str; 2], [_; 2])| {
            let (words, (pom, version)) = (ArtifactWords::new(group, name), Default::default());
            EmbeddedArtifact {
                container,
                group,
                name,
                words,
                pom_file,
                properties_file,
                pom,
                version,
            }
        };
        let artifacts = directories.into_iter().take(MOST_ARTIFACTS).map(artifact).collect();
        Self { container, artifacts, imports: OnceLock::new(), module: OnceLock::new() }
    }

    /// The name of the file without its version and its extension.
    pub(super) fn base_name(&self) -> &'a str {
        let file = self.container.name().rsplit(['/', '\\']).next().unwrap_or_default();
        let stem = file.rsplit_once('.').map_or(file, |it| it.0);
        let starts_version = |&hyphen: &usize| {
            let rest = &stem[hyphen + 1..];
            // The `1.2` of `log4j-1.2-api-2.0` is part of the name.
            let has_later =
                rest.split('-').skip(2).any(|it| starts_with_digit(it) && it.contains('.'));
            starts_with_digit(rest) && !has_later
        };
        &stem[..stem.match_indices('-').map(|it| it.0).find(starts_version).unwrap_or(stem.len())]
    }

    /// The position of the artifact that a package of this jar most likely comes from.
    pub(super) fn artifact_of(&self, package: &str) -> Option<usize> {
        let named = self.artifacts.iter().position(|it| it.name == self.base_name());
        let best = |package: &str| {
            let package = PackageWords::new(package);
            let ranked = self.artifacts.iter().enumerate().filter_map(|(position, it)| {
                let affinity = it.words.affinity(&package)?;
                Some((affinity.shared, Some(position) == named, affinity, position))
            });
            ranked.max().map(|it| it.3)
        };
        // `org/eclipse/jetty` may have become `org/vendor/jetty`.
        let without_vendor = || best(package.splitn(3, '/').nth(2)?);
        best(unrelocated(package)).or_else(without_vendor).or(named)
    }

    pub(super) fn imports(&self) -> &BundleImports {
        self.imports.get_or_init(|| BundleImports::parse(&self.read(is_manifest)))
    }

    /// The `requires` of its module, which tell what it needs on the class path too.
    pub(super) fn requires(&self) -> &[Requires] {
        let is_descriptor = |path: &[u8]| {
            path == b"module-info.class"
                || path.starts_with(b"META-INF/versions/") && path.ends_with(b"/module-info.class")
        };
        let read = || ModuleInfo::parse(&self.read(is_descriptor)).unwrap_or_default();
        &self.container.module.as_deref().unwrap_or_else(|| self.module.get_or_init(read)).requires
    }

    fn read(&self, is_wanted: impl Fn(&[u8]) -> bool) -> Vec<u8> {
        let file = self.container.files.iter().rfind(|it| is_wanted(self.container.path(it)));
        file.map(|it| files::read(self.container, it)).unwrap_or_default()
    }
}

impl EmbeddedArtifact<'_> {
    pub(super) fn coordinates(&self) -> Coordinates {
        let version = self.version.get_or_init(|| {
            let properties = self.text(self.properties_file);
            let mut entries = properties.split(['\r', '\n']).filter_map(|it| it.split_once('='));
            let stated = entries.find(|it| it.0.trim() == "version").map(|it| it.1.trim());
            let stated = stated.filter(|it| (1..=LONGEST_NAME).contains(&it.len()));
            stated.map(String::from).or_else(|| self.pom()?.version.clone())
        });
        Coordinates {
            group: self.group.into(),
            artifact: self.name.into(),
            version: version.clone(),
        }
    }

    fn has_pom(&self) -> bool {
        self.pom_file.is_some()
    }

    pub(super) fn pom(&self) -> Option<&Pom> {
        self.has_pom().then(|| self.pom.get_or_init(|| Pom::parse(&self.text(self.pom_file))))
    }

    fn text(&self, file: Option<&Entry>) -> String {
        file.map(|it| text::decode(&files::read(self.container, it))).unwrap_or_default()
    }
}

/// The group, the artifact and the name of a file below `META-INF/maven`.
fn maven_path(path: &[u8]) -> Option<([&str; 2], &str)> {
    let path = path.strip_prefix(b"META-INF/maven/").filter(|it| it.len() <= LONGEST_NAME)?;
    let (group, rest) = str::from_utf8(path).ok()?.split_once('/')?;
    let (artifact, file) = rest.split_once('/')?;
    Some(([group, artifact], file))
}

fn starts_with_digit(text: &str) -> bool {
    text.starts_with(|c: char| c.is_ascii_digit())
}
