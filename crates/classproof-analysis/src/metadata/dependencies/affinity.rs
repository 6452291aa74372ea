//! How likely an artifact or a module is to have a package, going by their names alone.

use std::cmp::Reverse;

use super::vocabulary::{IRREGULAR, is_domain, is_filler, is_umbrella};
use crate::metadata::names::is_below;

/// The greater it is, the better the names agree.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Affinity {
    /// How many segments of the package the name accounts for.
    pub(super) shared: usize,
    /// How many words of the artifact the package lacks.
    unshared: Reverse<usize>,
}

impl Affinity {
    /// Whether the package has every word that tells the artifact from others.
    pub(super) fn is_complete(self) -> bool {
        self.unshared.0 == 0
    }
}

#[derive(Debug)]
pub(super) struct PackageWords {
    name: String,
    /// Its segments without the domain, as stems.
    segments: Vec<String>,
    /// The position of the first segment that tells which library it is of.
    library: usize,
}

#[derive(Debug)]
pub(super) struct ArtifactWords {
    name: String,
    /// The stems of the group's and the artifact's words, and of neighbours written together.
    stems: Vec<String>,
    /// The stems that tell the artifact from others of its group.
    own: Vec<String>,
}

impl PackageWords {
    pub(super) fn new(package: &str) -> Self {
        let lower = package.to_ascii_lowercase();
        let segments: Vec<&str> = lower.split('/').skip_while(|it| is_domain(it)).collect();
        let library = segments.iter().take_while(|it| is_umbrella(it)).count();
        Self { name: package.into(), segments: segments.into_iter().map(stem).collect(), library }
    }

    /// A module is named after its root package, give or take a domain and a filler.
    pub(super) fn affinity_to_module(&self, module: &str) -> Option<Affinity> {
        let root = Self::new(&module.strip_suffix(".api").unwrap_or(module).replace('.', "/"));
        let is_match = root.library < root.segments.len()
            && root.segments.iter().all(|it| self.segments.contains(it))
            && root.segments.contains(self.segments.get(self.library)?);
        is_match.then_some(Affinity { shared: root.segments.len(), unshared: Reverse(0) })
    }
}

impl ArtifactWords {
    pub(super) fn new(group: &str, artifact: &str) -> Self {
        let (of_group, of_artifact) = (words(group), words(artifact));
        let mut stems = Vec::new();
        for words in [&of_group, &of_artifact] {
            stems.extend(
                (1..=3).flat_map(|count| words.windows(count)).map(|it| stem(&it.concat())),
            );
        }
        let is_own = |word: &&String| !is_filler(word) && !is_domain(word) && !is_umbrella(word);
        let own = of_artifact.iter().filter(is_own).map(|it| stem(it)).collect();
        Self { name: artifact.into(), stems, own }
    }

    /// It is `None` if the package seems to be of another library.
    pub(super) fn affinity(&self, package: &PackageWords) -> Option<Affinity> {
        let PackageWords { segments, library, .. } = package;
        let is_shared = |segment: &String| self.stems.iter().any(|it| is_alike(it, segment));
        let is_in =
            |word: &String, segments: &[String]| segments.iter().any(|it| it.contains(word));
        let unshared = self.own.iter().filter(|it| !is_in(it, segments)).count();
        let shared = segments.iter().filter(|it| is_shared(it)).count();
        if let Some(known) = self.irregular_segments(package) {
            return Some(Affinity { shared: shared.max(known), unshared: Reverse(0) });
        }
        // A library may have moved to another group, and kept the vendor in its packages.
        let is_named_next = || {
            let next = segments.get(library + 1).filter(|_| *library == 0);
            next.is_some_and(|next| self.own == [next.as_str()])
        };
        (is_shared(segments.get(*library)?) || is_named_next())
            .then_some(Affinity { shared, unshared: Reverse(unshared) })
    }

    /// How many segments of the package the table of irregular names accounts for.
    fn irregular_segments(&self, package: &PackageWords) -> Option<usize> {
        let is_named = |start: &str| {
            self.name.strip_prefix(start).is_some_and(|it| !it.starts_with(char::is_alphabetic))
        };
        let rows = IRREGULAR.iter().filter(|(root, artifacts)| {
            is_below(package.name.as_bytes(), root.as_bytes()) && artifacts.split(' ').any(is_named)
        });
        rows.map(|(root, _)| root.matches('/').count().max(1)).max()
    }
}

/// Without versions, and without the properties that could not be resolved.
fn words(name: &str) -> Vec<String> {
    let resolved = name.split("${").map(|part| part.split_once('}').map_or(part, |it| it.1));
    let words = resolved.flat_map(|it| it.split(['.', '-', '_']));
    words.filter(|it| it.starts_with(char::is_alphabetic)).map(str::to_ascii_lowercase).collect()
}

/// `annotations` and `annotation` have one stem.
fn stem(word: &str) -> String {
    word.strip_suffix('s').filter(|it| it.len() > 2).unwrap_or(word).replace('_', "")
}

/// `xercesimpl` is like `xerce`, and `okhttp` like `okhttp3`. But `lang3` is not like `lang`.
fn is_alike(word: &str, segment: &str) -> bool {
    let is_affix = |rest: &str| is_filler(rest.trim_start_matches('s'));
    word == segment
        || word == stem(segment.trim_end_matches(|c: char| c.is_ascii_digit()))
        || word.strip_prefix(segment).or(word.strip_suffix(segment)).is_some_and(is_affix)
}
