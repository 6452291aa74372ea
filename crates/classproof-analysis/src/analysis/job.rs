//! What a job must do with each input class, and what it is given for that.

use std::collections::BTreeMap;

use classproof_core::classfile::ClassFile;
use classproof_core::drivers::{Engine, Verifier};
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_link::{LoadedHierarchy, Loader};

use super::{Analysis, Findings, Frames};
use crate::rewrite::NewClass;

/// The part of a job that is done class by class, on many threads.
pub(crate) trait Job: Sync {
    /// What the job keeps of a class besides its findings.
    type Output: Send;

    /// Does the work on a class that has loaded. It is called a second time for a shadowed class
    /// that it has rejected, with the rest of that class's archive put first.
    fn run(&self, input: &mut LoadedInput<'_, '_>) -> (Findings, Option<Self::Output>);

    /// The engine whose types explain the faults that this job finds. `None` is HotSpot's choice.
    fn engine(&self) -> Option<Engine>;

    /// How the supertypes on the class path are verified.
    fn frames_of_supertypes(&self) -> Frames {
        match self.engine() {
            Some(Engine::Kildall | Engine::Constraints) => Frames::Optional,
            Some(Engine::Frames | Engine::Cldc) | None => Frames::AsForHotSpot,
        }
    }

    /// Whether an output holds faults that will be added to the findings of its class.
    fn has_faults(_output: &Self::Output) -> bool {
        false
    }

    /// Is told once of each input that is well formed, before it is loaded under `name`.
    fn observe(&self, _class: ClassId, _name: &[u8], _file: &ClassFile) {}
}

/// The outputs of a job, for the classes that have one.
pub(crate) type Outputs<T> = BTreeMap<ClassId, T>;

/// An input class that has loaded, with the tools of the thread that works on it.
pub(crate) struct LoadedInput<'i, 'l> {
    pub(crate) analysis: &'i Analysis,
    pub(crate) class: ClassId,
    pub(crate) file: &'i ClassFile,
    pub(crate) loader: &'i mut Loader<'l>,
    pub(crate) verifier: &'i mut Verifier,
}

impl LoadedInput<'_, '_> {
    /// The faults that `check` gives, and what it has assumed of the hierarchy meanwhile.
    pub(crate) fn findings(
        &mut self,
        check: impl FnOnce(&mut Verifier, &mut LoadedHierarchy<'_, '_>) -> Vec<Fault>,
    ) -> Findings {
        self.findings_within_limit(check).0
    }

    /// Like [`Self::findings`], and tells whether the assumptions are within their limit. If they
    /// are not, that is the last fault.
    pub(crate) fn findings_within_limit(
        &mut self,
        check: impl FnOnce(&mut Verifier, &mut LoadedHierarchy<'_, '_>) -> Vec<Fault>,
    ) -> (Findings, bool) {
        let mut hierarchy = LoadedHierarchy::new(self.loader, self.class);
        Findings::new(check(self.verifier, &mut hierarchy), hierarchy)
    }

    /// Prepares `bytes` to be written in the place of the class.
    pub(crate) fn replace_with(&self, bytes: Vec<u8>) -> NewClass {
        let (container, entry) = self.analysis.catalog.entry(self.class);
        NewClass::new(bytes, container.address(entry))
    }
}
