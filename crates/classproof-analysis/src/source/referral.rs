//! What one jar adds to the class path, by its `Class-Path` or its index.

use std::path::PathBuf;
use std::sync::Arc;

use classproof_core::markup;
use classproof_core::markup::Markup;
use foldhash::HashMap;

use super::jar_index::{self, IndexedNames};
use super::url::FileUrl;
use crate::text::abridged;

const LONGEST_QUOTED_URL: usize = 200;

/// A jar or a directory that a jar refers to.
#[derive(Clone, Debug)]
pub(crate) struct Referral {
    /// The name of the jar that refers to it.
    pub(super) from: Arc<str>,
    pub(super) url: FileUrl,
    pub(super) kind: ReferralKind,
}

#[derive(Clone, Debug)]
pub(super) enum ReferralKind {
    ClassPath,
    /// The JVM looks there for these names, and for no others.
    Index(IndexedNames),
    /// It is in a `Class-Path` that the JVM ignores, because the jar has an index.
    Overruled,
}

/// An element of the class path that does not exist. The JVM passes over it in silence.
#[derive(Clone, Debug)]
pub(crate) struct AbsentElement {
    /// The jar whose `Class-Path` names it, unless the class path itself does.
    pub(crate) referrer: Option<Arc<str>>,
    pub(crate) path: PathBuf,
}

/// What a jar says of other jars.
#[derive(Debug, Default)]
pub(super) struct Referrals {
    pub(super) class_path: Vec<String>,
    /// The text of its index, if the release reads that.
    pub(super) index: Option<String>,
}

impl Referrals {
    pub(super) fn is_empty(&self) -> bool {
        self.class_path.is_empty() && self.index.is_none()
    }

    /// Each file that the index lists, once, however many ways it is spelled in.
    fn indexed(&self, jar: &FileUrl, release: u16) -> Vec<(FileUrl, IndexedNames)> {
        let (mut files, mut places) = (Vec::new(), HashMap::default());
        for (url, names) in self.index.iter().flat_map(|index| jar_index::parse(index)) {
            if let Ok(Some(target)) = jar.resolve(url, release)
                && let Ok(real) = target.path.canonicalize()
            {
                let place = *places.entry(real).or_insert_with(|| {
                    files.push((target, IndexedNames::default()));
                    files.len() - 1
                });
                files[place].1.absorb(&names);
            }
        }
        files
    }

    /// Those that exist and those that do not, for a jar of this name and URL, and a warning for the
    /// first bad URL.
    pub(super) fn resolve(
        &self,
        name: &str,
        jar: &FileUrl,
        release: u16,
    ) -> (Vec<Referral>, Vec<AbsentElement>, Option<Markup>) {
        let (from, mut referrals, mut warning) = (Arc::<str>::from(name), Vec::new(), None);
        let mut absent = Vec::new();
        let mut add = |url: FileUrl, kind| {
            if url.path.metadata().is_ok_and(|found| found.is_dir() == url.is_directory()) {
                referrals.push(Referral { from: from.clone(), url, kind });
            } else if matches!(kind, ReferralKind::ClassPath) {
                absent.push(AbsentElement { referrer: Some(from.clone()), path: url.path });
            }
        };
        for (target, names) in self.indexed(jar, release) {
            add(target, ReferralKind::Index(names));
        }
        for url in &self.class_path {
            match (jar.resolve(url, release), &self.index) {
                (Ok(Some(target)), None) => add(target, ReferralKind::ClassPath),
                (Ok(Some(target)), Some(_)) => add(target, ReferralKind::Overruled),
                (Err(error), None) if warning.is_none() => {
                    let url = abridged(url.clone(), LONGEST_QUOTED_URL);
                    warning = Some(markup!("{name}: `{url}` in the manifest's Class-Path {error}"));
                }
                _ => {}
            }
        }
        (referrals, absent, warning)
    }
}
