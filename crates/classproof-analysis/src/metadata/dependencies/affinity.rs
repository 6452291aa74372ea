//! How likely an artifact or a module is to have a package, going by their names alone.

use std::cmp::Reverse;

use super::vocabulary::{IRREGULAR, is_domain, is_filler, is_umbrella};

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
    /// The stems of its segments, from the first that tells which library it is of.
    segments: Vec<String>,
    /// Whether a host or a foundation comes before them.
    has_umbrella: bool,
    /// The rows of [`IRREGULAR`] that cover it: how many of the segments, and for which artifacts.
    irregular: Vec<(usize, &'static str)>,
}

#[derive(Debug)]
pub(super) struct ArtifactWords {
    name: String,
    /// The stems that may be the name of the library: those of the group, and the artifact's first.
    leading: Vec<String>,
    /// The stems of the artifact's words, and of neighbours written together.
    stems: Vec<String>,
    /// The stems that tell the artifact from others of its group.
    own: Vec<String>,
}

impl PackageWords {
    pub(super) fn new(package: &str) -> Self {
        let lower = package.to_ascii_lowercase();
        let after_domain = lower.split('/').skip_while(|it| is_domain(it));
        let has_umbrella = after_domain.clone().next().is_some_and(is_umbrella);
        let segments: Vec<String> =
            after_domain.skip_while(|it| is_umbrella(it)).map(stem).collect();
        let covered = |&(root, artifacts): &(&str, &'static str)| {
            let rest =
                package.strip_prefix(root).filter(|it| it.is_empty() || it.starts_with('/'))?;
            Some((segments.len().saturating_sub(rest.matches('/').count()), artifacts))
        };
        Self { irregular: IRREGULAR.iter().filter_map(covered).collect(), segments, has_umbrella }
    }

    /// A module is named after its root package, give or take a domain and `api`.
    pub(super) fn affinity_to_module(&self, module: &str) -> Option<Affinity> {
        let root = Self::new(&module.strip_suffix(".api").unwrap_or(module).replace('.', "/"));
        let is_match = root.segments.contains(self.segments.first()?)
            && root.segments.iter().all(|it| self.segments.contains(it));
        is_match.then_some(Affinity { shared: root.segments.len(), unshared: Reverse(0) })
    }
}

impl ArtifactWords {
    pub(super) fn new(group: &str, artifact: &str) -> Self {
        let runs = |words: &[String]| -> Vec<String> {
            (1..=3).flat_map(|count| words.windows(count)).map(|it| stem(&it.concat())).collect()
        };
        let of_artifact = words(artifact);
        let is_own = |word: &&String| !is_filler(word) && !is_domain(word) && !is_umbrella(word);
        let own: Vec<String> = of_artifact.iter().filter(is_own).map(|it| stem(it)).collect();
        let mut leading = runs(&words(group));
        leading.extend(own.first().cloned());
        Self { name: artifact.into(), leading, stems: runs(&of_artifact), own }
    }

    /// It is `None` if the package seems to be of another library.
    pub(super) fn affinity(&self, package: &PackageWords) -> Option<Affinity> {
        // A library may have moved to another group, and kept its first vendor in its packages.
        let follows_vendor = || {
            let is_named = !package.has_umbrella && self.own == [package.segments.get(1)?.as_str()];
            is_named.then(|| self.compare(package, 0, ""))
        };
        self.strict_affinity(package).or_else(follows_vendor)
    }

    /// Like [`Self::affinity`], but `org/vendor/guava` is no package of `guava`.
    pub(super) fn strict_affinity(&self, package: &PackageWords) -> Option<Affinity> {
        let is_named = |start: &&str| {
            self.name.strip_prefix(start).is_some_and(|it| !it.starts_with(char::is_alphabetic))
        };
        let irregular = package.irregular.iter().filter_map(|&(covered, artifacts)| {
            Some(self.compare(package, covered, artifacts.split(' ').find(is_named)?))
        });
        irregular.max().or_else(|| {
            let library = package.segments.first()?;
            let has_library = |stems: &[String]| stems.iter().any(|it| is_alike(it, library));
            // `jetty-servlet` only builds on `javax/servlet`.
            let is_of_library = has_library(&self.leading);
            (is_of_library || has_library(&self.stems))
                .then(|| self.compare(package, 0, ""))
                .filter(|it| is_of_library || it.is_complete())
        })
    }

    /// The first `covered` segments are known to stand for the start of the name that is `explained`.
    fn compare(&self, package: &PackageWords, covered: usize, explained: &str) -> Affinity {
        let is_shared = |segment: &&String| {
            self.leading.iter().chain(&self.stems).any(|it| is_alike(it, segment))
        };
        let is_unshared = |word: &&String| {
            !explained.contains(*word) && !package.segments.iter().any(|it| it.contains(*word))
        };
        Affinity {
            shared: covered + package.segments[covered..].iter().filter(is_shared).count(),
            unshared: Reverse(self.own.iter().filter(is_unshared).count()),
        }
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
