//! The notes on a finding: the jars that it concerns, the evidence, and what to do.

use classproof_core::fault::{Fault, FaultCode, JvmError, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::{Class, CommandHint, Markup, Package};
use classproof_core::mutf8::unescape;
use classproof_link::{ClassSource, LoaderId};

use super::evidence::{Evidence, TargetEvidence};
use crate::analysis::Analysis;
use crate::metadata::{Declared, Dependencies};
use crate::source::AbsentElement;

/// How many files a note names.
const FEW: usize = 3;

pub(super) struct Adviser<'a> {
    pub(super) analysis: &'a Analysis,
    pub(super) dependencies: &'a Dependencies<'a>,
}

impl Adviser<'_> {
    /// What makes a warning's library one that its user can do without.
    pub(super) fn on_optional(
        &self,
        user: Option<ClassId>,
        known: &TargetEvidence,
    ) -> Option<Markup> {
        let (jar, library) = (self.jar(user?), Package(known.library.as_deref()?));
        match (&known.declared, known.evidence) {
            (Declared::Optional(reason), _) => Some(markup!("{jar}: {reason}")),
            (_, Evidence::ProbedElsewhere) => {
                Some(markup!("other code of that project looks whether {library} is there"))
            }
            (_, Evidence::Adapter) => Some(markup!(
                "the class that needs {library} is named after it, as an integration is"
            )),
            _ => None,
        }
    }

    pub(super) fn on_error(
        &self,
        user: Option<ClassId>,
        fault: &Fault,
        known: &TargetEvidence,
    ) -> Vec<Markup> {
        if fault.jvm_error == Some(JvmError::UnsupportedClassVersion) {
            let advice = markup!(
                "run it on a newer Java, or use a version that is built for Java {}",
                self.analysis.release
            );
            return self.coordinates(user).into_iter().chain([advice]).collect();
        }
        let Some(target) = &fault.target else {
            return self.coordinates(user).into_iter().collect();
        };
        let name = unescape(&target.class);
        let catalog = &self.analysis.catalog;
        let initiating =
            user.map_or(LoaderId::APPLICATION, |it| catalog.origin(it).defining_loader);
        match catalog.reader().find(initiating, &name) {
            Some(found) => self.on_mismatch(user, found, fault, target),
            None if target.supplier.is_some() => self.coordinates(user).into_iter().collect(),
            None => self.on_absence(user, &name, known),
        }
    }

    fn on_absence(
        &self,
        user: Option<ClassId>,
        missing: &[u8],
        known: &TargetEvidence,
    ) -> Vec<Markup> {
        let catalog = &self.analysis.catalog;
        let mut notes: Vec<Markup> = match (user, &known.declared) {
            (Some(user), Declared::Required(reason)) => {
                vec![markup!("{}: {reason}", self.jar(user))]
            }
            (Some(user), Declared::Optional(reason)) => {
                vec![markup!("{}: {reason}, but every run needs it", self.jar(user))]
            }
            _ => self.coordinates(user).into_iter().collect(),
        };
        notes.extend(self.on_absent_elements(user));
        let holders = self.dependencies.holders_of(missing).iter().take(FEW);
        let holders: Vec<&str> = holders.map(|&it| catalog.containers()[it].name()).collect();
        notes.push(match (&known.library, &holders[..]) {
            (None, _) => markup!("correct the name, or add the jar that has {}", Class(missing)),
            _ if ["java/", "sun/", "jdk/"].iter().any(|it| missing.starts_with(it.as_bytes())) => {
                markup!("Java {} has no such class: use a Java that has it, or a version of this code that does without it", self.analysis.release)
            }
            (Some(library), []) if library.is_empty() => markup!("add the jar or directory that has {}", Class(missing)),
            (Some(library), []) => markup!(
                "add the library that has {}{}",
                Package(library),
                CommandHint(format_args!("; if this code never runs, pass --ignore {}", Package(library)))
            ),
            _ => markup!(
                "other classes of that package are in {}: use the version that has {}, or add the jar that is missing",
                holders.join(" and "),
                Class(missing)
            ),
        });
        notes
    }

    /// The files that the user's jar, or else the class path, names in vain.
    fn on_absent_elements(&self, user: Option<ClassId>) -> Option<Markup> {
        let (all, jar) = (&self.analysis.absent, user.map(|it| self.analysis.catalog.supplier(it)));
        let is_near = |it: &&AbsentElement| {
            all.len() <= FEW || it.referrer.is_none() || it.referrer.as_deref() == jar.as_deref()
        };
        let describe = |AbsentElement { referrer, path }: &AbsentElement| match referrer {
            Some(referrer) => format!("{}, in the Class-Path of {referrer}", path.display()),
            None => format!("{}, on the class path", path.display()),
        };
        let absent: Vec<String> = all.iter().filter(is_near).take(FEW).map(describe).collect();
        (!absent.is_empty()).then(|| markup!("there is no file {}", absent.join("; nor ")))
    }

    fn on_mismatch(
        &self,
        user: Option<ClassId>,
        found: ClassId,
        fault: &Fault,
        target: &Target,
    ) -> Vec<Markup> {
        let catalog = &self.analysis.catalog;
        let is_apart =
            user.is_some_and(|it| catalog.container_of(it) != catalog.container_of(found));
        let has_other_cause = matches!(
            fault.code,
            FaultCode::LoaderConstraint
                | FaultCode::InvalidProvider
                | FaultCode::UndeclaredService
                | FaultCode::BrokenSupertype
                | FaultCode::UnloadableClass
                | FaultCode::InaccessibleClass
        );
        let Some(user) = user.filter(|_| is_apart && !has_other_cause) else {
            return self
                .coordinates(user)
                .into_iter()
                .chain(self.coordinates(Some(found).filter(|_| is_apart)))
                .collect();
        };
        let (own, other) = (self.jar(user), self.jar(found));
        vec![match target.shadowed.first() {
            Some(better) => markup!("{own} fits {better}: put that first, or remove {other}"),
            None if catalog.origin(found).is_of_jdk => markup!(
                "{own} was built for another release than Java {}: change the one or the other",
                self.analysis.release
            ),
            None => markup!(
                "{own} was built for another version of {other}: change the one or the other"
            ),
        }]
    }

    fn coordinates(&self, class: Option<ClassId>) -> Option<Markup> {
        let coordinates = self.dependencies.coordinates(class?)?;
        Some(markup!("{} is from {coordinates}", Class(self.analysis.catalog.name(class?))))
    }

    /// The jar of a class, with its Maven coordinates if it has any.
    fn jar(&self, class: ClassId) -> String {
        let coordinates = self.dependencies.coordinates(class).map(|it| format!(" ({it})"));
        self.analysis.catalog.supplier(class) + &coordinates.unwrap_or_default()
    }
}
