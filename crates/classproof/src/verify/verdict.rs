//! The verdict on one class, and its grounds.

use std::borrow::Cow;
use std::collections::BTreeSet;

use classproof_core::assumption::Assumption;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::Text;

use super::certification::Certification;
use crate::hierarchy::Catalog;
use crate::link::{Linkage, Need};
use crate::rewrite::Replacement;
use crate::source::{Address, Declaration};

/// What the JVM would do with a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Verdict {
    /// HotSpot would load and link it.
    Verified,
    /// The same, provided that some assumptions on absent classes hold.
    Conditional,
    /// A limit of classproof was reached. That is no fault of the class.
    Undecided,
    /// HotSpot would throw.
    Rejected,
}

impl Verdict {
    /// The faults that reject must come first.
    pub(crate) fn of(faults: &[Fault], assumptions: &BTreeSet<Assumption>) -> Self {
        match faults.first() {
            Some(fault) if fault.jvm_error.is_some() => Self::Rejected,
            Some(_) => Self::Undecided,
            None if assumptions.is_empty() => Self::Verified,
            None => Self::Conditional,
        }
    }

    /// As the command prints it, such as `verified`.
    pub fn name(self) -> &'static str {
        match self {
            Self::Verified => "verified",
            Self::Conditional => "conditional",
            Self::Undecided => "undecided",
            Self::Rejected => "rejected",
        }
    }
}

pub(crate) fn put_rejections_first(faults: &mut [Fault]) {
    faults.sort_by_key(|fault| fault.jvm_error.is_none());
}

#[derive(Debug, Default)]
pub(super) struct Findings {
    /// Those that reject come before those that leave undecided.
    pub(super) faults: Vec<Fault>,
    pub(super) assumptions: BTreeSet<Assumption>,
    pub(super) name: Name,
    pub(super) loading: Loading,
    pub(super) is_shadowed: bool,
    /// Whether it is judged as if its whole archive had won.
    pub(super) is_with_siblings: bool,
    pub(super) source_file: Option<String>,
    /// Its faults join the others once those have been passed down to subclasses.
    pub(super) linkage: Linkage,
    /// Whether its own verification has failed, so that the JVM would not come to those faults.
    /// They then wait in `latent` until the others are set aside.
    pub(super) fails_itself: bool,
    pub(super) latent: Vec<Fault>,
    /// What it assumes itself, place by place. Kept only when linking among absent classes.
    pub(super) needs: Vec<Need>,
    pub(super) declaration: Option<Box<Declaration>>,
    pub(super) repair: Option<Box<Repair>>,
    pub(super) certification: Option<Box<Certification>>,
    /// How many faults have been set aside.
    pub(super) suppressed: usize,
}

#[derive(Debug)]
pub(crate) struct Repair {
    /// The name and the descriptor of each method that changes.
    pub(crate) methods: Vec<[String; 2]>,
    pub(crate) changes_serial_version: bool,
    /// Until it is written, if it is to be.
    pub(super) edit: Option<(Address, Replacement)>,
}

#[derive(Debug, Default)]
pub(super) enum Name {
    #[default]
    OfPath,
    /// Not known to be the one that its path gives.
    Declared(Box<[u8]>),
    Unreadable,
}

impl Name {
    pub(super) fn declared(&self) -> Option<&[u8]> {
        match self {
            Self::Declared(name) => Some(name),
            _ => None,
        }
    }
}

#[derive(Debug, Default, PartialEq, Eq)]
pub(super) enum Loading {
    /// The world has its definition.
    #[default]
    Shared,
    /// It was loaded in an overlay, with these direct supertypes.
    Apart(Vec<ClassId>),
    /// So it is never linked, and does not link its supertypes.
    Failed,
}

impl Findings {
    pub(super) fn verdict(&self) -> Verdict {
        Verdict::of(&self.faults, &self.assumptions)
    }

    /// Whether there is nothing to keep.
    pub(super) fn is_plain(&self) -> bool {
        self.loading == Loading::Shared
            && self.verdict() == Verdict::Verified
            && self.linkage.faults.is_empty()
            && self.linkage.needs.is_empty()
            && self.declaration.is_none()
            && self.repair.is_none()
            && self.certification.is_none()
    }

    /// What is undecided stays so.
    pub(super) fn suppress(&mut self, mut accepted: impl FnMut(&Fault) -> bool) {
        loop {
            let set_aside = self.faults.extract_if(.., |it| it.jvm_error.is_some() && accepted(it));
            self.suppressed += set_aside.count();
            if !self.faults.is_empty() || self.latent.is_empty() {
                return;
            }
            std::mem::swap(&mut self.faults, &mut self.latent);
        }
    }

    /// Restores the order of `faults`.
    pub(super) fn settle(&mut self) {
        put_rejections_first(&mut self.faults);
    }
}

/// An input class with its verdict.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Judged<'a> {
    catalog: &'a Catalog,
    class: ClassId,
    findings: Option<&'a Findings>,
}

impl<'a> Judged<'a> {
    pub(super) fn new(
        catalog: &'a Catalog,
        class: ClassId,
        findings: Option<&'a Findings>,
    ) -> Self {
        Self { catalog, class, findings }
    }

    pub(crate) fn id(self) -> ClassId {
        self.class
    }

    pub(crate) fn source_file(self) -> Option<&'a str> {
        self.findings?.source_file.as_deref()
    }

    pub(crate) fn source(self) -> String {
        self.catalog.source(self.class)
    }

    pub(crate) fn supplier(self) -> String {
        self.catalog.supplier(self.class)
    }

    pub(crate) fn name(self) -> Option<Cow<'a, str>> {
        let name = match self.findings.map_or(&Name::OfPath, |findings| &findings.name) {
            Name::OfPath => self.catalog.name(self.class),
            Name::Declared(name) => name,
            Name::Unreadable => return None,
        };
        Some(str::from_utf8(name).map_or_else(|_| Cow::Owned(Text(name).into()), Cow::Borrowed))
    }

    pub(crate) fn verdict(self) -> Verdict {
        self.findings.map_or(Verdict::Verified, Findings::verdict)
    }

    pub(crate) fn faults(self) -> &'a [Fault] {
        self.findings.map_or(&[], |findings| &findings.faults)
    }

    pub(crate) fn assumptions(self) -> impl Iterator<Item = &'a Assumption> {
        let conditional = self.findings.filter(|findings| findings.faults.is_empty());
        conditional.into_iter().flat_map(|findings| &findings.assumptions)
    }

    pub(crate) fn repair(self) -> Option<&'a Repair> {
        self.findings?.repair.as_deref()
    }

    pub(crate) fn certification(self) -> Option<&'a Certification> {
        self.findings?.certification.as_deref()
    }

    pub(crate) fn suppressed(self) -> usize {
        self.findings.map_or(0, |findings| findings.suppressed)
    }

    /// Whether the JVM would take another class of this name.
    pub(crate) fn is_shadowed(self) -> bool {
        self.findings.is_some_and(|findings| findings.is_shadowed)
    }
}
