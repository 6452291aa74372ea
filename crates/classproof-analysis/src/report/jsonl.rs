//! `--format jsonl`: one JSON object for each class. Its fields are a stable interface.

use std::io::{self, Write};

use classproof_core::assessment::Mitigation;
use classproof_core::assumption::Assumption;
use classproof_core::certificate::Usage;
use classproof_core::fault::{Fault, JvmError, Site, Target};
use serde::Serialize;

use super::{Report, Spelling};
use crate::analysis::ClassVerdict;
use crate::jobs::Unproved;
use crate::json::write_json;
use crate::mapping::Mapping;

impl Report<'_> {
    pub fn write_jsonl(&self, out: &mut impl Write) -> io::Result<()> {
        let spelling = self.spelling;
        for class in self.verdicts.classes() {
            let name = class.name();
            let error =
                |fault| JsonError::new(name.as_deref().unwrap_or_default(), fault, spelling);
            let line = JsonLine {
                source: class.source(),
                class: name.as_deref().map(|name| spelling.mapping.class(name)),
                verdict: class.verdict().name(),
                errors: class.faults().iter().map(error).collect(),
                assumptions: class
                    .assumptions()
                    .map(|it| JsonAssumption::new(it, spelling))
                    .collect(),
                shadowed: class.is_shadowed(),
                job: self.job.json_fields(class, spelling),
            };
            write_json(out, &line)?;
        }
        Ok(())
    }
}

#[derive(Serialize)]
struct JsonLine<'a> {
    source: String,
    class: Option<&'a str>,
    verdict: &'static str,
    errors: Vec<JsonError<'a>>,
    assumptions: Vec<JsonAssumption<'a>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    shadowed: bool,
    #[serde(flatten)]
    job: Option<JobFields<'a>>,
}

/// The fields that a job adds to the line of a class.
#[derive(Serialize)]
#[serde(untagged)]
pub(super) enum JobFields<'a> {
    Confirm {
        #[serde(skip_serializing_if = "Option::is_none")]
        proved: Option<bool>,
        #[serde(skip_serializing_if = "Option::is_none")]
        unproved: Option<JsonUnproved<'a>>,
        #[serde(skip_serializing_if = "Option::is_none")]
        unstable: Option<JsonComparison>,
    },
    Link {
        suppressed: usize,
    },
    Repair {
        repaired: Vec<JsonMethod<'a>>,
        #[serde(skip_serializing_if = "Vec::is_empty")]
        changes: Vec<String>,
    },
    Certify {
        on_card: Vec<JsonMethod<'a>>,
    },
    Check {
        scratch: Vec<JsonScratch<'a>>,
    },
}

/// It is written only under `--unstable-compare`, and is no part of the interface.
#[derive(Serialize)]
pub(super) struct JsonComparison {
    pub(super) reference: &'static str,
    pub(super) interfaces: Vec<String>,
}

#[derive(Serialize)]
pub(super) struct JsonUnproved<'a> {
    cause: &'static str,
    #[serde(flatten)]
    position: JsonPosition<'a>,
    message: &'a str,
}

impl<'a> JsonUnproved<'a> {
    pub(super) fn new(
        class: ClassVerdict<'_>,
        unproved: &'a Unproved,
        mapping: &'a Mapping,
    ) -> Self {
        let position =
            JsonPosition::new(&class.name().unwrap_or_default(), unproved.site.as_ref(), mapping);
        Self { cause: unproved.cause.name(), position, message: &unproved.message }
    }
}

#[derive(Serialize)]
struct JsonPosition<'a> {
    method: Option<&'a str>,
    descriptor: Option<String>,
    pc: Option<u32>,
}

impl<'a> JsonPosition<'a> {
    fn new(class: &str, site: Option<&'a Site>, mapping: &'a Mapping) -> Self {
        Self {
            method: site.map(|site| mapping.method_at(class, site).name()),
            descriptor: site.map(|site| mapping.descriptor(&site.descriptor)),
            pc: site.and_then(|site| site.pc),
        }
    }
}

#[derive(Serialize)]
pub(super) struct JsonScratch<'a> {
    #[serde(flatten)]
    method: JsonMethod<'a>,
    peak: usize,
    kildall: usize,
    bound: usize,
    bytes: usize,
}

impl<'a> JsonScratch<'a> {
    pub(super) fn all(
        class: ClassVerdict<'_>,
        usage: &'a [Usage],
        mapping: &'a Mapping,
    ) -> Vec<Self> {
        let owner = class.name().unwrap_or_default();
        usage.iter().map(|it| Self::new(&owner, it, mapping)).collect()
    }

    fn new(owner: &str, usage: &'a Usage, mapping: &'a Mapping) -> Self {
        let Usage { peak, kildall, bound, bytes, .. } = *usage;
        Self {
            method: JsonMethod::new(owner, &usage.identity, mapping),
            peak,
            kildall,
            bound,
            bytes,
        }
    }
}

#[derive(Serialize)]
pub(super) struct JsonMethod<'a> {
    method: &'a str,
    descriptor: String,
}

impl<'a> JsonMethod<'a> {
    pub(super) fn all(
        class: ClassVerdict<'_>,
        methods: &'a [[String; 2]],
        mapping: &'a Mapping,
    ) -> Vec<Self> {
        let owner = class.name().unwrap_or_default();
        methods.iter().map(|it| Self::new(&owner, it, mapping)).collect()
    }

    fn new(owner: &str, [name, descriptor]: &'a [String; 2], mapping: &'a Mapping) -> Self {
        Self {
            method: mapping.member(owner, name, descriptor),
            descriptor: mapping.descriptor(descriptor),
        }
    }
}

#[derive(Serialize)]
struct JsonError<'a> {
    code: &'static str,
    severity: &'static str,
    #[serde(skip_serializing_if = "Option::is_none")]
    mitigation: Option<&'static str>,
    jvm_error: Option<&'static str>,
    #[serde(flatten)]
    position: JsonPosition<'a>,
    message: String,
    #[serde(flatten)]
    about: Option<JsonTarget<'a>>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    path: Vec<String>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    notes: Vec<String>,
}

#[derive(Serialize)]
struct JsonTarget<'a> {
    target: &'a str,
    #[serde(flatten)]
    member: Option<JsonMember<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    supplier: Option<&'a str>,
    #[serde(skip_serializing_if = "<[String]>::is_empty")]
    shadowed_suppliers: &'a [String],
}

#[derive(Serialize)]
struct JsonMember<'a> {
    member: &'a str,
    member_descriptor: String,
}

impl<'a> JsonMember<'a> {
    fn new(owner: &str, [name, descriptor]: [&'a str; 2], mapping: &'a Mapping) -> Self {
        let member_descriptor = mapping.descriptor(descriptor);
        Self { member: mapping.member(owner, name, descriptor), member_descriptor }
    }
}

impl<'a> JsonError<'a> {
    fn new(class: &str, fault: &'a Fault, spelling: &'a Spelling) -> Self {
        let mapping = &spelling.mapping;
        Self {
            code: fault.code.name(),
            severity: fault.severity().name(),
            mitigation: fault
                .assessment
                .as_ref()
                .and_then(|it| it.mitigation)
                .map(Mitigation::name),
            path: fault
                .assessment
                .iter()
                .flat_map(|it| &it.path)
                .map(|it| spelling.full(it))
                .collect(),
            notes: fault
                .assessment
                .iter()
                .flat_map(|it| &it.notes)
                .map(|it| spelling.full(it))
                .collect(),
            jvm_error: fault.jvm_error.map(JvmError::name),
            position: JsonPosition::new(class, fault.site.as_ref(), mapping),
            message: spelling.full(&fault.message),
            about: fault.target.as_ref().map(|Target { class, member, supplier, shadowed }| {
                JsonTarget {
                    target: mapping.class(class),
                    member: member.as_ref().map(|[name, descriptor]| {
                        JsonMember::new(class, [name, descriptor], mapping)
                    }),
                    supplier: supplier.as_deref(),
                    shadowed_suppliers: shadowed,
                }
            }),
        }
    }
}

#[derive(Serialize)]
struct JsonAssumption<'a> {
    kind: &'static str,
    class: Option<&'a str>,
    target: Option<&'a str>,
    #[serde(flatten)]
    member: Option<JsonMember<'a>>,
    message: String,
}

impl<'a> JsonAssumption<'a> {
    fn new(assumption: &'a Assumption, spelling: &'a Spelling) -> Self {
        let (mapping, names) = (&spelling.mapping, assumption.classes());
        let owner = names[1].or(names[0]).unwrap_or_default();
        let member = assumption.member().map(|member| JsonMember::new(owner, member, mapping));
        let [class, target] = names.map(|name| Some(mapping.class(name?)));
        Self {
            kind: assumption.kind(),
            class,
            target,
            member,
            message: spelling.full(&assumption.message()),
        }
    }
}
