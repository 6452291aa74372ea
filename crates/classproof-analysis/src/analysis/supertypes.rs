//! Verifying the supertypes that are on the class path. The JVM links them before their subtypes
//! (JVMS 5.4), but they are no inputs, so no job comes to them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use classproof_core::drivers::{Engine, Verifier};
use classproof_core::hierarchy::ClassId;
use classproof_link::{LoadedHierarchy, Loader, Supertype, verify};
use foldhash::{HashMap, HashSet};

use super::Findings;
use crate::catalog::Inputs;

/// Whether the frames of a class on the class path count.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Frames {
    AsForHotSpot,
    /// A class that fails with its frames passes if inference finds its types. That suits a job
    /// that repairs frames, or does without them.
    Optional,
}

/// What verification has found in one class on the class path, apart from its own supertypes.
#[derive(Debug, Default)]
pub(super) struct VerifiedSupertype {
    pub(super) findings: Findings,
    /// The findings hold under any overlay that leaves these names alone.
    consulted: Vec<Box<[u8]>>,
}

/// The classes of one class table that have been verified as supertypes.
#[derive(Debug, Default)]
pub(super) struct VerifiedSupertypes(Mutex<SupertypeRecords>);

#[derive(Debug, Default)]
struct SupertypeRecords {
    verified: HashMap<(ClassId, Frames), Arc<VerifiedSupertype>>,
    /// The classes that some thread has undertaken to verify, together with all that are above them.
    visited: HashSet<(ClassId, Frames)>,
}

impl VerifiedSupertypes {
    pub(super) fn get(&self, class: ClassId, frames: Frames) -> Option<Arc<VerifiedSupertype>> {
        self.lock().verified.get(&(class, frames)).cloned()
    }

    /// Whether any has a fault or an assumption.
    pub(super) fn have_findings(&self) -> bool {
        self.lock().verified.values().any(|it| !it.findings.is_empty())
    }

    /// Returns whether the class is visited for the first time.
    fn mark_visited(&self, class: ClassId, frames: Frames) -> bool {
        self.lock().visited.insert((class, frames))
    }

    fn lock(&self) -> MutexGuard<'_, SupertypeRecords> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Verifies supertypes with the tools of one thread.
pub(super) struct SupertypeVerifier<'s> {
    pub(super) verified: &'s VerifiedSupertypes,
    pub(super) verifier: &'s mut Verifier,
    pub(super) frames: Frames,
}

impl SupertypeVerifier<'_> {
    /// Verifies the supertypes of `class`, however far up, as far as no input lies between. An input
    /// sees to its own. The loader must have no overlay.
    pub(super) fn verify_above(
        &mut self,
        class: ClassId,
        inputs: &Inputs,
        loader: &mut Loader<'_>,
    ) {
        let add_supertypes = |class: ClassId, loader: &Loader<'_>, pending: &mut Vec<ClassId>| {
            let supertypes = loader.definition(class).supertypes().filter_map(Supertype::class);
            let others = supertypes.filter(|&it| inputs.position(it).is_none());
            pending.extend(others.filter(|&it| !loader.origin(it).is_of_jdk));
        };
        let mut pending = Vec::new();
        add_supertypes(class, loader, &mut pending);
        while let Some(class) = pending.pop() {
            if self.verified.mark_visited(class, self.frames) {
                self.shared(class, loader);
                add_supertypes(class, loader, &mut pending);
            }
        }
    }

    /// The findings of a class that has loaded, as it is under the overlay of `loader`.
    pub(super) fn overlaid(
        &mut self,
        class: ClassId,
        loader: &mut Loader<'_>,
    ) -> Arc<VerifiedSupertype> {
        let (name, initiating) = (loader.name(class).to_vec(), loader.defining_loader(class));
        let shared = (!loader.is_overlaid(initiating, &name))
            .then(|| loader.without_overlay(|loader| self.shared(class, loader)));
        let holds = |it: &Arc<VerifiedSupertype>| {
            !it.consulted.iter().any(|it| loader.is_overlaid(initiating, it))
        };
        shared.filter(holds).unwrap_or_else(|| self.verify(class, loader).into())
    }

    /// No thread waits for another. Two may verify one class, and reach the same result.
    fn shared(&mut self, class: ClassId, loader: &mut Loader<'_>) -> Arc<VerifiedSupertype> {
        self.verified.get(class, self.frames).unwrap_or_else(|| {
            let verified = self.verify(class, loader).into();
            self.verified.lock().verified.entry((class, self.frames)).or_insert(verified).clone()
        })
    }

    fn verify(&mut self, class: ClassId, loader: &mut Loader<'_>) -> VerifiedSupertype {
        if loader.origin(class).is_stub {
            return VerifiedSupertype::default();
        }
        let file = match loader.parse(class) {
            // Only a table for repair loads such a class.
            Ok(file) if file.is_malformed() => return VerifiedSupertype::default(),
            Ok(file) => file,
            Err(malformed) => {
                let findings = Findings::of_faults(vec![malformed.fault]);
                return VerifiedSupertype { findings, consulted: Vec::new() };
            }
        };
        let mut consulted = Some(Vec::new());
        let mut attempt = |engine: Option<Engine>| {
            let mut hierarchy = LoadedHierarchy::new(loader, class);
            hierarchy.consulted = consulted.take();
            let faults = verify(self.verifier, &file, &mut hierarchy, engine);
            consulted = hierarchy.consulted.take();
            Findings::new(faults, hierarchy).0
        };
        let mut findings = attempt(None);
        if self.frames == Frames::Optional && !findings.faults.is_empty() {
            findings = attempt(Some(Engine::Kildall));
        }
        findings.put_rejections_first();
        findings.faults.truncate(1);
        VerifiedSupertype { findings, consulted: consulted.unwrap_or_default() }
    }
}
