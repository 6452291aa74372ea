//! What the paths in an archive or a directory mean to a class loader.

use std::ops::Range;
use std::path::Path;

use foldhash::HashMap;

use super::container::{Container, Content, Entry};
use super::deployment::is_code_of_war;
use super::{DefiningLoader, Purpose, jar_index};

/// Where frameworks keep the application's own classes.
pub(crate) const CLASS_ROOTS: [&[u8]; 3] =
    [b"APP-INF/classes/", b"BOOT-INF/classes/", b"WEB-INF/classes/"];
const JMOD_ROOT: &[u8] = b"classes/";
const VERSIONS: &[u8] = b"META-INF/versions/";
const ARCHIVE_EXTENSIONS: [&[u8]; 6] = [b".jar", b".war", b".ear", b".aar", b".jmod", b".zip"];

/// The entries of one archive or directory that matter, sorted by kind as they are listed.
#[derive(Debug)]
pub(super) struct Layout {
    pub(super) classes: Container,
    pub(super) archives: Vec<(Vec<u8>, Content)>,
    pub(super) manifest: Option<Content>,
    pub(super) jar_index: Option<Content>,
    pub(super) module_info: Option<Content>,
    /// Spring Boot's order for the nested archives.
    pub(super) class_path_index: Option<Content>,
    /// On the class path, as for the JVM, only plain paths count and nothing is nested.
    purpose: Purpose,
    is_jmod: bool,
    /// Whether it has what only a war has, and what only an ear has.
    looks_like_war: bool,
    looks_like_ear: bool,
    /// For each entry of `classes`, how it competes with others for its name.
    ranks: Vec<Rank>,
}

/// How an entry competes with others for a class name. The greatest rank wins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
struct Rank {
    /// The release of its directory under `META-INF/versions`, or zero.
    release: u16,
    /// `A.class/`, which class loaders do find, and `A.CLASS` count only if there is no `A.class`.
    is_plain: bool,
}

impl Rank {
    const PLAIN: Self = Self { release: 0, is_plain: true };
    /// The release of a directory under `META-INF/versions` that no JVM looks into.
    const NEVER: u16 = u16::MAX;
}

impl Layout {
    pub(super) fn new(classes: Container, purpose: Purpose, is_jmod: bool) -> Self {
        Self {
            classes,
            archives: Vec::new(),
            manifest: None,
            jar_index: None,
            module_info: None,
            class_path_index: None,
            purpose,
            is_jmod,
            looks_like_war: false,
            looks_like_ear: false,
            ranks: Vec::new(),
        }
    }

    /// Makes it that of a war or else an ear, which lies unpacked in something else.
    pub(super) fn unpacked(self, is_war: bool) -> Self {
        Self { looks_like_war: is_war, looks_like_ear: !is_war, ..self }
    }

    /// Takes note of an entry, and gives its size if it is a class, or else zero.
    pub(super) fn add(&mut self, path: &[u8], content: Content) -> u64 {
        let file_name = &path[memchr::memrchr(b'/', path).map_or(0, |slash| slash + 1)..];
        if path.starts_with(b"__MACOSX/") || file_name.starts_with(b"._") {
            return 0;
        }
        self.looks_like_ear |= path == b"META-INF/application.xml";
        // The plugins of some applications are archives with the directories of a war, and see each other.
        self.looks_like_war |=
            path == b"WEB-INF/web.xml" || self.classes.storage.is_none() && is_code_of_war(path);
        if let Some((name, rank)) = self.class_name(path, &content) {
            if &path[name.clone()] == b"module-info" || file_name == b"module-info.class" {
                self.classes.push_file(path, content.clone());
                self.module_info = Some(content);
                return 0;
            }
            let size = content.claimed_size();
            self.classes.push(path, name, content);
            self.ranks.push(rank);
            return size;
        }
        if may_describe_classes(path) {
            self.classes.push_file(path, content.clone());
        }
        if is_manifest(path) {
            self.manifest = Some(content);
        } else if path == jar_index::PATH {
            self.jar_index = Some(content);
        } else if path == b"BOOT-INF/classpath.idx" || path == b"WEB-INF/classpath.idx" {
            self.class_path_index = Some(content);
        } else if self.purpose != Purpose::ClassPath && !self.is_jmod && is_named_as_archive(path) {
            self.archives.push((path.to_vec(), content));
        }
        0
    }

    /// The part of `path` that names a class.
    fn class_name(&self, path: &[u8], content: &Content) -> Option<(Range<usize>, Rank)> {
        let (stem, is_plain) = match path.strip_suffix(b".class") {
            Some(stem) => (stem, true),
            None if has_extension(path, b".class") => (&path[..path.len() - ".class".len()], false),
            None => (path.strip_suffix(b".class/").filter(|_| content.claimed_size() > 0)?, false),
        };
        let name = if self.is_jmod {
            stem.strip_prefix(JMOD_ROOT)?
        } else if self.purpose == Purpose::ClassPath {
            stem
        } else {
            CLASS_ROOTS.iter().find_map(|root| stem.strip_prefix(*root)).unwrap_or(stem)
        };
        let (release, name) = split_version(name)?;
        Some((stem.len() - name.len()..stem.len(), Rank { release, is_plain }))
    }

    /// Keeps the classes that a JVM sees if it looks into versioned directories up to `release`,
    /// and gives the others.
    pub(super) fn select(&mut self, release: u16) -> Vec<Entry> {
        if self.ranks.iter().all(|&rank| rank == Rank::PLAIN) {
            return Vec::new();
        }
        let classes = &self.classes;
        let ranked = || classes.entries.iter().map(|it| classes.class_name(it)).zip(&self.ranks);
        let mut best: HashMap<&[u8], Rank> = HashMap::default();
        for (name, &rank) in ranked().filter(|(_, rank)| rank.release <= release) {
            best.entry(name).and_modify(|best| *best = rank.max(*best)).or_insert(rank);
        }
        let is_seen: Vec<bool> =
            ranked().map(|(name, rank)| best.get(name) == Some(rank)).collect();
        let mut keep = is_seen.iter();
        self.classes.entries.extract_if(.., |_| keep.next() == Some(&false)).collect()
    }

    /// Whether it is code that may hold other archives as data. An ear or a zip of a distribution is
    /// there for the sake of the archives in it.
    pub(super) fn can_hold_resources(&self) -> bool {
        let is_named = |end: &&[u8; 4]| has_extension(self.classes.name().as_bytes(), *end);
        [b".jar", b".war", b".aar"].iter().any(is_named)
            || !self.classes.entries.is_empty() && ![b".zip", b".ear"].iter().any(is_named)
    }

    /// The loader of its classes, unless it lies in a war or an ear.
    pub(super) fn loader(&self) -> DefiningLoader {
        let name = self.classes.name();
        let is_named = |extension: &[u8]| has_extension(name.as_bytes(), extension);
        if self.purpose == Purpose::ClassPath || is_named(b".jar") {
            DefiningLoader::Application
        } else if is_named(b".ear") || self.looks_like_ear {
            DefiningLoader::Ear(name.into())
        } else if is_named(b".war") || self.looks_like_war {
            DefiningLoader::War { ear: None, war: name.into() }
        } else {
            DefiningLoader::Application
        }
    }

    /// Puts the archives that a Spring Boot index lists first, in its order.
    pub(super) fn order_archives(&mut self, index: &str) {
        let paths = index.lines().map(|line| line.trim_matches(['-', ' ', '"']).as_bytes());
        let places: HashMap<&[u8], usize> = paths.zip(0..).collect();
        self.archives.sort_by_key(|(path, _)| places.get(&path[..]).copied().unwrap_or(usize::MAX));
    }
}

/// What the place of an archive in another one says about it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum NestedPlace {
    /// A framework's loader takes its libraries from there.
    OfFramework,
    /// An ear, an aar or a distribution has its libraries there, and so do a few launchers.
    Usual,
    Other,
}

impl NestedPlace {
    pub(super) fn of(path: &[u8]) -> Self {
        match &path[..memchr::memrchr(b'/', path).unwrap_or(0)] {
            _ if has_extension(path, b".zip") => Self::Other,
            b"APP-INF/lib" | b"BOOT-INF/lib" | b"WEB-INF/lib" | b"WEB-INF/lib-provided" => {
                Self::OfFramework
            }
            b"" | b"lib" | b"libs" => Self::Usual,
            _ => Self::Other,
        }
    }
}

/// Whether the name of a file is one that archives have.
pub(super) fn is_named_as_archive(path: &[u8]) -> bool {
    ARCHIVE_EXTENSIONS.iter().any(|end| has_extension(path, end))
}

/// Whether a file may configure the application, or tell what it depends on.
fn may_describe_classes(path: &[u8]) -> bool {
    let is_metadata = memchr::memmem::find(path, b"META-INF/").is_some() || is_manifest(path);
    !path.ends_with(b"/")
        && (is_metadata || path.ends_with(b".xml") || path.ends_with(b".properties"))
}

pub(crate) fn is_manifest(path: &[u8]) -> bool {
    path.eq_ignore_ascii_case(b"META-INF/MANIFEST.MF")
}

/// Whether the name of a file ends so, such as in `.jar`, in any case.
pub fn is_named_as(file: &Path, extension: &str) -> bool {
    has_extension(file.as_os_str().as_encoded_bytes(), extension.as_bytes())
}

fn has_extension(path: &[u8], extension: &[u8]) -> bool {
    let start = path.len().checked_sub(extension.len());
    start.is_some_and(|start| path[start..].eq_ignore_ascii_case(extension))
}

/// The release of the directory under `META-INF/versions` that a path is in, and its rest. The release
/// is zero for any other path.
pub(super) fn split_version(path: &[u8]) -> Option<(u16, &[u8])> {
    let Some(versioned) = path.strip_prefix(VERSIONS) else { return Some((0, path)) };
    let digits = versioned.iter().position(|&byte| byte == b'/').unwrap_or(0);
    let release = release_of_directory(&versioned[..digits]).unwrap_or(Rank::NEVER);
    Some((release, versioned.get(digits + 1..)?))
}

/// The specification starts at 9, but JVMs look into 8 too.
fn release_of_directory(name: &[u8]) -> Option<u16> {
    let release: u16 = str::from_utf8(name).ok()?.parse().ok()?;
    (release >= 8 && matches!(name[0], b'1'..=b'9')).then_some(release)
}
