//! Whether what a finding misses was meant to be there.
//!
//! The stronger the evidence that it was, the further from an entry point the finding may lie and still
//! be an error. The limits are fitted to the tuning half of `cargo xtask applications`.

use classproof_core::assessment::Mitigation;
use classproof_core::fault::{Fault, FaultCode};
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::unescape;
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::libraries::{Libraries, is_adapter, project_of};
use crate::catalog::Catalog;
use crate::metadata::{Declared, Dependencies, Requirement};
use crate::reachability::{HALF, ProbedCode, Sought};

/// A jar that lacks this many of the dependencies in its pom has been shipped without them on purpose.
const TRIMMED: usize = 3;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Evidence {
    /// A class is there, and does not fit. Or a part of its package is there.
    Conflict,
    /// The jar declares the dependency, or what is missing is a part of the application itself.
    Required,
    /// The application's own code needs it.
    OwnUse,
    Unknown,
    /// The class that needs the library is named after it.
    Adapter,
    /// The project has a probe for the library or the method somewhere.
    ProbedElsewhere,
    /// The jar declares that it can do without.
    Optional,
}

impl Evidence {
    /// The distance up to which a finding is an error, if only one class has it.
    fn limit(self) -> u32 {
        HALF * match self {
            Self::Conflict | Self::Required => 27,
            Self::OwnUse => 22,
            Self::Unknown => 14,
            Self::Adapter => 4,
            Self::ProbedElsewhere | Self::Optional => 0,
        }
    }

    pub(super) fn is_optional(self) -> bool {
        matches!(self, Self::ProbedElsewhere | Self::Optional)
    }

    /// Why a finding that nothing guards is only a warning, if it is.
    pub(super) fn mitigation(self, distance: u32, spread: Spread) -> Option<Mitigation> {
        match self {
            _ if self.is_optional() => (distance > self.limit()).then_some(Mitigation::Optional),
            _ if distance <= self.limit() + spread.allowance() => None,
            Self::Adapter => Some(Mitigation::Optional),
            _ => Some(Mitigation::Remote),
        }
    }
}

/// How much code has findings with one cause. An integration that nobody has chosen lies in few places.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Spread {
    pub(super) jars: usize,
    pub(super) classes: usize,
}

impl Spread {
    fn allowance(self) -> u32 {
        HALF * (12 * self.jars.max(1).ilog2() + 3 * self.classes.max(1).ilog2())
    }
}

/// What is known of one finding, wherever it lies.
#[derive(Clone, Debug)]
pub(super) struct TargetEvidence {
    pub(super) evidence: Evidence,
    pub(super) declared: Declared,
    /// The library of the class that is missing, if one is.
    pub(super) library: Option<Vec<u8>>,
}

pub(super) struct EvidenceFinder<'a> {
    catalog: &'a Catalog,
    pub(super) dependencies: Dependencies<'a>,
    libraries: Libraries<'a>,
    /// The projects of the entry points, each with its container.
    own: HashSet<(&'a [u8], Option<usize>)>,
    own_projects: HashSet<&'a [u8]>,
    /// Each project with what it probes for. A class there stands for its library.
    probed: HashSet<(&'a [u8], Sought)>,
    /// The classes that ask for the release of Java.
    ask_release: HashSet<ClassId>,
}

impl<'a> EvidenceFinder<'a> {
    pub(super) fn new(catalog: &'a Catalog, entries: &[ClassId], probed: &'a ProbedCode) -> Self {
        let libraries = Libraries::of(catalog);
        let project = |class: ClassId| project_of(catalog.name(class));
        let widened = |sought: &Sought| match sought {
            Sought::Class(name) => Sought::Class(libraries.library_of(name).into()),
            other => other.clone(),
        };
        Self {
            catalog,
            dependencies: Dependencies::new(catalog),
            own: entries.iter().map(|&it| (project(it), catalog.container_of(it))).collect(),
            own_projects: entries.iter().map(|&it| project(it)).collect(),
            probed: probed
                .sought
                .iter()
                .map(|(class, it)| (project(*class), widened(it)))
                .collect(),
            ask_release: probed
                .sought
                .iter()
                .filter(|it| it.1 == Sought::Release)
                .map(|it| it.0)
                .collect(),
            libraries,
        }
    }

    /// Whether the project looks for a method of the missing name, or the class tests the release of
    /// Java before it uses something of Java's.
    fn probes_for_target(&self, user: ClassId, fault: &Fault) -> bool {
        let Some(target) = &fault.target else { return false };
        let project = project_of(self.catalog.name(user));
        let method = target.member.as_ref().filter(|_| fault.code == FaultCode::MissingMethod);
        method.is_some_and(|[name, _]| {
            self.probed.contains(&(project, Sought::Method(unescape(name).into())))
        }) || target.class.starts_with("java") && self.ask_release.contains(&user)
    }

    /// What is known of each finding, which is given with its class unless a file has it.
    pub(super) fn find_all(&self, findings: &[(Option<ClassId>, &Fault)]) -> Vec<TargetEvidence> {
        let mut all: Vec<TargetEvidence> =
            findings.par_iter().map(|&(user, fault)| self.find(user, fault)).collect();
        let jar_of = |user: Option<ClassId>| self.catalog.container_of(user?);
        let mut unmet: HashMap<Option<usize>, HashSet<String>> = HashMap::default();
        for (&(user, _), target) in findings.iter().zip(&all) {
            if let (
                Evidence::Required,
                Declared::Required(Requirement::Dependency { coordinates, .. }),
            ) = (target.evidence, &target.declared)
            {
                unmet.entry(jar_of(user)).or_default().insert(coordinates.artifact.clone());
            }
        }
        for (&(user, _), target) in findings.iter().zip(&mut all) {
            let is_trimmed = unmet.get(&jar_of(user)).is_some_and(|it| it.len() >= TRIMMED);
            if is_trimmed && target.evidence == Evidence::Required {
                target.evidence = Evidence::Unknown;
            }
        }
        all
    }

    /// `user` is the class that has the fault, unless a file has it.
    fn find(&self, user: Option<ClassId>, fault: &Fault) -> TargetEvidence {
        let is_probed = user.is_some_and(|it| self.probes_for_target(it, fault));
        let Some(missing) = fault.missing_class().map(|it| unescape(&it.class)) else {
            let evidence = if is_probed { Evidence::ProbedElsewhere } else { Evidence::Conflict };
            return TargetEvidence { evidence, declared: Declared::Unknown, library: None };
        };
        let library = self.libraries.library_of(&missing);
        let declared =
            user.map_or(Declared::Unknown, |it| self.dependencies.declared(it, &missing));
        let user_name = user.map(|it| self.catalog.name(it));
        let project = user_name.map(project_of);
        // The message names the class through which the code needs the missing one, if there is such.
        let mut users = fault
            .message
            .classes()
            .map(str::as_bytes)
            .filter(|it| !it.starts_with(library))
            .chain(user_name);
        let evidence = match declared {
            Declared::Optional(_) => Evidence::Optional,
            _ if is_probed => Evidence::ProbedElsewhere,
            _ if !self.dependencies.holders_of(&missing).is_empty() => Evidence::Conflict,
            Declared::Required(_) => Evidence::Required,
            _ if project
                .is_some_and(|it| self.probed.contains(&(it, Sought::Class(library.into())))) =>
            {
                Evidence::ProbedElsewhere
            }
            _ if self.own_projects.contains(project_of(&missing)) => Evidence::Required,
            _ if project.zip(user).is_some_and(|(it, user)| {
                self.own.contains(&(it, self.catalog.container_of(user)))
            }) =>
            {
                Evidence::OwnUse
            }
            _ if users.any(|it| is_adapter(it, &missing)) => Evidence::Adapter,
            _ => Evidence::Unknown,
        };
        TargetEvidence { evidence, declared, library: Some(library.into()) }
    }
}
