//! The verdict on one class, and its grounds.

use std::borrow::Cow;
use std::collections::BTreeSet;

use classproof_core::classfile::mutf8::Text;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::{Assumption, ClassId};

use crate::hierarchy::Catalog;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Verdict {
    Verified,
    Conditional,
    Undecided,
    Rejected,
}

impl Verdict {
    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Verified => "verified",
            Self::Conditional => "conditional",
            Self::Undecided => "undecided",
            Self::Rejected => "rejected",
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Findings {
    /// Those that reject come before those that leave undecided.
    pub(super) faults: Vec<Fault>,
    pub(super) assumptions: BTreeSet<Assumption>,
    pub(super) name: Name,
    pub(super) loading: Loading,
    pub(super) is_shadowed: bool,
    /// Kept only for a class whose code fails.
    pub(super) source_file: Option<String>,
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
        match self.faults.first() {
            Some(fault) if fault.jvm_error.is_some() => Verdict::Rejected,
            Some(_) => Verdict::Undecided,
            None if self.assumptions.is_empty() => Verdict::Verified,
            None => Verdict::Conditional,
        }
    }

    /// Restores the order of `faults`, and drops assumptions that no verdict rests on.
    pub(super) fn settle(&mut self) {
        self.faults.sort_by_key(|fault| fault.jvm_error.is_none());
        if !self.faults.is_empty() {
            self.assumptions.clear();
        }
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
        self.findings.into_iter().flat_map(|findings| &findings.assumptions)
    }

    /// Whether the JVM would take another class of this name.
    pub(crate) fn is_shadowed(self) -> bool {
        self.findings.is_some_and(|findings| findings.is_shadowed)
    }
}
