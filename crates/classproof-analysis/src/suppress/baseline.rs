//! The findings that a build has accepted, so that it fails on new ones only.

use std::collections::BTreeMap;
use std::path::Path;

use classproof_core::fault::Fault;
use serde::{Deserialize, Serialize};

use crate::path_error::PathError;
use crate::stored::Format;

const FORMAT: Format = Format { name: "classproof-baseline", version: 1, noun: "a baseline" };

/// A finding as a baseline has it: with no offset, line or archive, which change when the finding does not.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
struct AcceptedFinding {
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

impl AcceptedFinding {
    fn new(class: &str, fault: &Fault) -> Self {
        let (site, target) = (fault.site.as_ref(), fault.target.as_ref());
        let [member, member_descriptor] =
            [0, 1].map(|at| Some(target?.member.as_ref()?[at].clone()));
        Self {
            // In the place of a class, such a finding has a jar, whose name changes with its version.
            class: if fault.stops_boot_layer() && target.is_some() { "module-info" } else { class }
                .into(),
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
struct BaselineDocument {
    findings: Vec<AcceptedFinding>,
}

/// The findings that have been accepted. By default there are none.
#[derive(Debug, Default)]
pub struct Baseline {
    /// Each finding, and whether this run has met it.
    findings: BTreeMap<AcceptedFinding, bool>,
    is_recording: bool,
}

impl Baseline {
    /// An empty baseline that accepts every finding it meets, in order to be written.
    pub fn recording() -> Self {
        Self { is_recording: true, ..Self::default() }
    }

    pub fn read(path: &Path) -> Result<Self, PathError> {
        if !path.exists() {
            return Err(PathError::new(path, "there is no such file; --write-baseline makes it"));
        }
        let BaselineDocument { findings } = FORMAT.read(path)?;
        let findings = findings.into_iter().map(|finding| (finding, false)).collect();
        Ok(Self { findings, is_recording: false })
    }

    pub fn write(&self, path: &Path) -> Result<(), PathError> {
        if path.metadata().is_ok_and(|it| it.is_file() && it.len() > 0) && !FORMAT.is_named_in(path)
        {
            return Err(PathError::new(path, "it is not a baseline, and would be lost"));
        }
        FORMAT.write(path, &[], ("findings", self.findings.keys()))
    }

    pub(super) fn accepts(&mut self, class: &str, fault: &Fault) -> bool {
        let finding = AcceptedFinding::new(class, fault);
        let is_accepted = self.is_recording || self.findings.contains_key(&finding);
        self.findings.extend(is_accepted.then_some((finding, true)));
        is_accepted
    }

    /// How many of its findings have not been met.
    pub fn stale(&self) -> usize {
        self.findings.values().filter(|&&is_met| !is_met).count()
    }
}
