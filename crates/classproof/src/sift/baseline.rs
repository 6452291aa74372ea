//! The findings that a build has accepted, so that it fails on new ones only.

use std::collections::BTreeMap;
use std::path::Path;

use classproof_core::fault::Fault;
use serde::{Deserialize, Serialize};

use crate::path_error::PathError;
use crate::stored::Format;

const FORMAT: Format = Format { name: "classproof-baseline", version: 1, noun: "a baseline" };

/// It has no offset, line or archive, which change when the finding does not.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct Finding {
    class: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    method: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    descriptor: Option<String>,
    code: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    target: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    member: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    member_descriptor: Option<String>,
}

impl Finding {
    fn new(class: &str, fault: &Fault) -> Self {
        let (site, target) = (fault.site.as_ref(), fault.target.as_ref());
        let [member, member_descriptor] =
            [0, 1].map(|at| Some(target?.member.as_ref()?[at].clone()));
        Self {
            class: class.into(),
            method: site.map(|site| without_counter(&site.method).into()),
            descriptor: site.map(|site| site.descriptor.clone()),
            code: fault.code.name().into(),
            target: target.map(|target| target.class.clone()),
            member,
            member_descriptor,
        }
    }
}

/// Compilers number the methods that they make, such as `lambda$run$0`, anew with each change.
fn without_counter(method: &str) -> &str {
    let stem = method.trim_end_matches(|c: char| c.is_ascii_digit());
    if stem.ends_with('$') { stem } else { method }
}

#[derive(Deserialize)]
struct Document {
    findings: Vec<Finding>,
}

/// With each finding, whether this run has met it.
#[derive(Debug, Default)]
pub(crate) struct Baseline(BTreeMap<Finding, bool>);

impl Baseline {
    pub(crate) fn read(path: &Path) -> Result<Self, PathError> {
        if !path.exists() {
            return Err(PathError::new(path, "there is no such file; --write-baseline makes it"));
        }
        let Document { findings } = FORMAT.read(path)?;
        Ok(Self(findings.into_iter().map(|finding| (finding, false)).collect()))
    }

    pub(crate) fn write(&self, path: &Path) -> Result<(), PathError> {
        if path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0) && !FORMAT.is_named_in(path)
        {
            return Err(PathError::new(path, "it is not a baseline, and would be lost"));
        }
        FORMAT.write(path, &[], ("findings", self.0.keys()))
    }

    pub(crate) fn insert(&mut self, class: &str, fault: &Fault) {
        self.0.insert(Finding::new(class, fault), true);
    }

    pub(crate) fn accepts(&mut self, class: &str, fault: &Fault) -> bool {
        self.0.get_mut(&Finding::new(class, fault)).map(|is_met| *is_met = true).is_some()
    }

    /// How many of its findings have not been met.
    pub(crate) fn stale(&self) -> usize {
        self.0.values().filter(|&&is_met| !is_met).count()
    }
}
