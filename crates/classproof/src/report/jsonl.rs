//! `--format jsonl`: one JSON object for each class. Its fields are a stable interface.

use std::io::{self, Write};

use classproof_core::assumption::Assumption;
use classproof_core::certificate::Usage;
use classproof_core::fault::{Fault, JvmError, Site, Target};
use serde::Serialize;

use super::{Report, Spelling};
use crate::json::write_json;
use crate::mapping::Mapping;
use crate::verify::{Unproved, Verdict};

impl Report<'_> {
    pub(crate) fn write_jsonl(&self, out: &mut impl Write) -> io::Result<()> {
        let spelling = self.spelling;
        for class in self.verification.classes() {
            let name = class.name();
            let error = |fault| Error::new(name.as_deref().unwrap_or_default(), fault, spelling);
            let (owner, mapping) = (name.as_deref().unwrap_or_default(), &spelling.mapping);
            let methods = |all| Method::all(owner, all, mapping);
            let confirmation = self.verification.confirmation(class);
            let unproved = confirmation.and_then(|it| it.unproved.as_deref());
            let line = Line {
                source: class.source(),
                class: name.as_deref().map(|name| spelling.mapping.class(name)),
                verdict: class.verdict().name(),
                errors: class.faults().iter().map(error).collect(),
                assumptions: class.assumptions().map(|it| Assumed::new(it, spelling)).collect(),
                shadowed: class.is_shadowed(),
                proved: (confirmation.is_some() && class.verdict() != Verdict::Rejected)
                    .then_some(unproved.is_none()),
                unproved: unproved.map(|it| Reason::new(owner, it, mapping)),
                unstable: confirmation.and_then(|it| it.compared.as_ref()).map(|it| Unstable {
                    reference: it.answer,
                    interfaces: it.interfaces.iter().map(|name| spelling.class(name)).collect(),
                }),
                repaired: class.repair().map(|it| methods(&it.methods)),
                on_card: class.certification().and_then(|it| it.on_card.as_deref()).map(methods),
                scratch: class
                    .certification()
                    .and_then(|it| it.usage.as_ref())
                    .map(|all| all.iter().map(|it| Scratch::new(owner, it, mapping)).collect()),
                suppressed: Some(class.suppressed()).filter(|&count| count > 0),
            };
            write_json(out, &line)?;
        }
        Ok(())
    }
}

#[derive(Serialize)]
struct Line<'a> {
    source: String,
    class: Option<&'a str>,
    verdict: &'static str,
    errors: Vec<Error<'a>>,
    assumptions: Vec<Assumed<'a>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    shadowed: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    proved: Option<bool>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unproved: Option<Reason<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    unstable: Option<Unstable>,
    #[serde(skip_serializing_if = "Option::is_none")]
    suppressed: Option<usize>,
    #[serde(skip_serializing_if = "Option::is_none")]
    repaired: Option<Vec<Method<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    on_card: Option<Vec<Method<'a>>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    scratch: Option<Vec<Scratch<'a>>>,
}

/// Only under `--unstable-compare`, and no part of the interface.
#[derive(Serialize)]
struct Unstable {
    reference: &'static str,
    interfaces: Vec<String>,
}

#[derive(Serialize)]
struct Reason<'a> {
    cause: &'static str,
    #[serde(flatten)]
    position: Position<'a>,
    message: &'a str,
}

impl<'a> Reason<'a> {
    fn new(class: &str, unproved: &'a Unproved, mapping: &'a Mapping) -> Self {
        let position = Position::new(class, unproved.site.as_ref(), mapping);
        Self { cause: unproved.cause.name(), position, message: &unproved.message }
    }
}

#[derive(Serialize)]
struct Position<'a> {
    method: Option<&'a str>,
    descriptor: Option<String>,
    pc: Option<u32>,
}

impl<'a> Position<'a> {
    fn new(class: &str, site: Option<&'a Site>, mapping: &'a Mapping) -> Self {
        Self {
            method: site.map(|site| mapping.member(class, &site.method, &site.descriptor)),
            descriptor: site.map(|site| mapping.descriptor(&site.descriptor)),
            pc: site.and_then(|site| site.pc),
        }
    }
}

#[derive(Serialize)]
struct Scratch<'a> {
    #[serde(flatten)]
    method: Method<'a>,
    peak: usize,
    kildall: usize,
    bound: usize,
    bytes: usize,
}

impl<'a> Scratch<'a> {
    fn new(owner: &str, usage: &'a Usage, mapping: &'a Mapping) -> Self {
        let Usage { peak, kildall, bound, bytes, .. } = *usage;
        Self { method: Method::new(owner, &usage.identity, mapping), peak, kildall, bound, bytes }
    }
}

#[derive(Serialize)]
struct Method<'a> {
    method: &'a str,
    descriptor: String,
}

impl<'a> Method<'a> {
    fn all(owner: &str, methods: &'a [[String; 2]], mapping: &'a Mapping) -> Vec<Self> {
        methods.iter().map(|it| Self::new(owner, it, mapping)).collect()
    }

    fn new(owner: &str, [name, descriptor]: &'a [String; 2], mapping: &'a Mapping) -> Self {
        Self {
            method: mapping.member(owner, name, descriptor),
            descriptor: mapping.descriptor(descriptor),
        }
    }
}

#[derive(Serialize)]
struct Error<'a> {
    code: &'static str,
    jvm_error: Option<&'static str>,
    #[serde(flatten)]
    position: Position<'a>,
    message: String,
    #[serde(flatten)]
    about: Option<About<'a>>,
}

#[derive(Serialize)]
struct About<'a> {
    target: &'a str,
    #[serde(flatten)]
    member: Option<Member<'a>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    supplier: Option<&'a str>,
    #[serde(skip_serializing_if = "<[String]>::is_empty")]
    shadowed_suppliers: &'a [String],
}

#[derive(Serialize)]
struct Member<'a> {
    member: &'a str,
    member_descriptor: String,
}

impl<'a> Member<'a> {
    fn new(owner: &str, [name, descriptor]: [&'a str; 2], mapping: &'a Mapping) -> Self {
        let member_descriptor = mapping.descriptor(descriptor);
        Self { member: mapping.member(owner, name, descriptor), member_descriptor }
    }
}

impl<'a> Error<'a> {
    fn new(class: &str, fault: &'a Fault, spelling: &'a Spelling) -> Self {
        let mapping = &spelling.mapping;
        Self {
            code: fault.code.name(),
            jvm_error: fault.jvm_error.map(JvmError::name),
            position: Position::new(class, fault.site.as_ref(), mapping),
            message: spelling.full(&fault.message),
            about: fault.target.as_ref().map(|Target { class, member, supplier, shadowed }| {
                About {
                    target: mapping.class(class),
                    member: member
                        .as_ref()
                        .map(|[name, descriptor]| Member::new(class, [name, descriptor], mapping)),
                    supplier: supplier.as_deref(),
                    shadowed_suppliers: shadowed,
                }
            }),
        }
    }
}

#[derive(Serialize)]
struct Assumed<'a> {
    kind: &'static str,
    class: Option<&'a str>,
    target: Option<&'a str>,
    #[serde(flatten)]
    member: Option<Member<'a>>,
    message: String,
}

impl<'a> Assumed<'a> {
    fn new(assumption: &'a Assumption, spelling: &'a Spelling) -> Self {
        let (mapping, names) = (&spelling.mapping, assumption.classes());
        let owner = names[1].or(names[0]).unwrap_or_default();
        let member = assumption.member().map(|member| Member::new(owner, member, mapping));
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
