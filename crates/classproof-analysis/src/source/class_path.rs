//! Listing the class path, with what the jars on it refer to.

use std::collections::hash_map::Entry::{Occupied, Vacant};
use std::path::{Path, PathBuf};

use classproof_core::markup;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::container::WildcardPlace;
use super::jar_index::IndexedNames;
use super::open::open_url;
use super::referral::{AbsentElement, Referral, ReferralKind};
use super::url::lenient_path;
use super::{DamagedJar, Listing, Purpose, Wildcard, open};
use crate::text::counted;

/// Lists what the inputs refer to, then `elements`. Each archive is followed by what it refers to
/// itself, and none is listed twice.
pub(crate) fn open_class_path(
    inputs: &[PathBuf],
    referrals: Vec<Referral>,
    elements: &[PathBuf],
    wildcards: &[Wildcard],
    damaged: DamagedJar,
    release: u16,
) -> Listing {
    if referrals.is_empty() && elements.is_empty() {
        return Listing::default();
    }
    let list = |path: &PathBuf| {
        let path = lenient_path(path);
        Some((path.canonicalize().ok()?, open(&path, Purpose::ClassPath, release)))
    };
    let listed: Vec<Option<(PathBuf, Listing)>> = elements.par_iter().map(list).collect();
    let mut search = ClassPathSearch { release, ..ClassPathSearch::default() };
    let mut places: Vec<Option<WildcardPlace>> = vec![None; elements.len()];
    for place @ WildcardPlace { jar, .. } in wildcards.iter().flat_map(Wildcard::places) {
        search.in_wildcards.extend(listed[jar].as_ref().map(|(real, _)| (real.clone(), jar)));
        places[jar] = Some(place);
    }

    let inputs: Vec<PathBuf> = inputs.iter().flat_map(|path| path.canonicalize()).collect();
    inputs.iter().for_each(|real| _ = search.claim(real));
    search.follow(referrals, None);
    for ((path, listed), place) in elements.iter().zip(listed).zip(places) {
        match listed {
            Some((real, mut listing)) if search.claim(&real) => {
                listing.pass_over_unusable(damaged);
                let referrals = search.add(listing, place.clone());
                search.follow(referrals, place.as_ref());
            }
            Some(_) => {}
            None => {
                let warning = markup!("{}: on the class path, but not there", path.display());
                search.listing.warnings.push(warning);
                search.listing.absent.push(AbsentElement { referrer: None, path: path.clone() });
            }
        }
    }
    search.finish(&inputs)
}

impl Listing {
    /// Marks the archives that one of the wildcards among `elements` stands for too.
    pub(crate) fn find_in_wildcards(&mut self, elements: &[PathBuf], wildcards: &[Wildcard]) {
        let by_file =
            |place: WildcardPlace| Some((elements[place.jar].canonicalize().ok()?, place));
        let places: HashMap<PathBuf, WildcardPlace> =
            wildcards.iter().flat_map(Wildcard::places).filter_map(by_file).collect();
        for container in self.containers.iter_mut().filter(|_| !places.is_empty()) {
            let file = container.address.as_ref().and_then(|it| it.file.canonicalize().ok());
            container.place = file.and_then(|file| places.get(&file).cloned());
        }
    }
}

/// The class path as far as it has been listed. Files are known by their real paths.
#[derive(Default)]
struct ClassPathSearch {
    release: u16,
    listing: Listing,
    /// Each file that has been listed, whole or else for the names that indexes gave.
    listed: HashMap<PathBuf, Option<IndexedNames>>,
    /// Each jar whose referrals have been followed, with the directory that they started from.
    followed: HashSet<(PathBuf, Option<PathBuf>)>,
    /// The jars of wildcards, with their positions on the class path.
    in_wildcards: HashMap<PathBuf, usize>,
    overruled: Vec<(PathBuf, Referral)>,
}

impl ClassPathSearch {
    /// Whether an input or an element is still to be listed. Once an index has named a jar, the JVM
    /// passes over it on the class path.
    fn claim(&mut self, real: &Path) -> bool {
        self.followed.insert((real.into(), real.parent().map(Into::into)));
        let is_new = !self.listed.contains_key(real);
        self.listed.entry(real.into()).or_default();
        is_new
    }

    /// Adds what was found, and gives what that refers to.
    fn add(&mut self, mut found: Listing, place: Option<WildcardPlace>) -> Vec<Referral> {
        found.containers.iter_mut().for_each(|container| container.place = place.clone());
        let referrals = std::mem::take(&mut found.referrals);
        self.listing.append(found);
        referrals
    }

    /// Lists what an element at `place` refers to, depth first.
    fn follow(&mut self, mut pending: Vec<Referral>, place: Option<&WildcardPlace>) {
        pending.reverse();
        while let Some(referral) = pending.pop() {
            let Ok(real) = referral.url.path.canonicalize() else { continue };
            // A jar that is in a wildcard too could have come first by itself.
            let place = place.map(|it| WildcardPlace {
                jar: self.in_wildcards.get(&real).copied().unwrap_or(it.jar),
                ..it.clone()
            });
            let onward = match &referral.kind {
                ReferralKind::ClassPath => self.add_whole(&referral, real, place),
                ReferralKind::Index(names) => self.add_indexed(&referral, names, real, place),
                ReferralKind::Overruled => {
                    self.overruled.push((real, referral));
                    continue;
                }
            };
            pending.extend(onward.into_iter().rev());
        }
    }

    fn add_whole(
        &mut self,
        referral: &Referral,
        real: PathBuf,
        place: Option<WildcardPlace>,
    ) -> Vec<Referral> {
        let directory = referral.url.path.parent().and_then(|it| it.canonicalize().ok());
        if !self.followed.insert((real.clone(), directory)) {
            return Vec::new();
        }
        match self.listed.entry(real) {
            Vacant(vacant) => {
                vacant.insert(None);
                self.add(self.open(referral), place)
            }
            // Through another link, the same jar can refer to other files.
            Occupied(listed) if listed.get().is_none() => self.open(referral).referrals,
            Occupied(_) => Vec::new(),
        }
    }

    fn add_indexed(
        &mut self,
        referral: &Referral,
        names: &IndexedNames,
        real: PathBuf,
        place: Option<WildcardPlace>,
    ) -> Vec<Referral> {
        let is_new = !self.listed.contains_key(&real);
        let known = self.listed.entry(real).or_insert_with(|| Some(IndexedNames::default()));
        if !known.as_mut().is_some_and(|known| known.absorb(names)) {
            return Vec::new();
        }
        let mut found = self.open(referral);
        let hidden = found.containers.iter_mut().map(|it| it.retain(|name| names.covers(name)));
        if let hidden @ 1.. = hidden.sum() {
            found.warnings.push(markup!(
                "{}: its INDEX.LIST leaves out {} of {}, which Java {} then does not find",
                referral.from,
                counted(hidden, "class", "classes"),
                referral.url.path.display(),
                self.release
            ));
        }
        found.referrals.retain(|it| is_new && matches!(it.kind, ReferralKind::Index(_)));
        self.add(found, place)
    }

    fn open(&self, referral: &Referral) -> Listing {
        let mut found = open_url(&referral.url, self.release);
        // The user did not name it, so whatever keeps it from being read is only a warning.
        found.pass_over_unusable(DamagedJar::PassedOver);
        found.warnings.extend(found.problems.drain(..).map(|problem| problem.message()));
        found
    }

    fn finish(mut self, inputs: &[PathBuf]) -> Listing {
        self.overruled.retain(|(real, _)| {
            !self.listed.contains_key(real) && !inputs.iter().any(|input| real.starts_with(input))
        });
        self.overruled.dedup_by(|(_, a), (_, b)| a.from == b.from);
        for (_, Referral { from, url, .. }) in self.overruled {
            self.listing.warnings.push(markup!(
                "{from}: it has an INDEX.LIST, so Java {} does not follow its Class-Path to {}",
                self.release,
                url.path.display()
            ));
        }
        self.listing
    }
}
