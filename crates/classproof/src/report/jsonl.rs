//! `--format jsonl`: one JSON object for each class. Its fields are a stable interface.

use std::io::{self, Write};

use classproof_core::fault::{Fault, JvmError};
use classproof_core::hierarchy::Assumption;
use serde::Serialize;

use super::json::write_json;
use super::{Report, Spelling};

impl Report<'_> {
    pub(crate) fn write_jsonl(&self, out: &mut impl Write) -> io::Result<()> {
        let spelling = self.spelling;
        for class in self.verification.classes() {
            let name = class.name();
            let error = |fault| Error::new(name.as_deref().unwrap_or_default(), fault, spelling);
            let line = Line {
                source: class.source(),
                class: name.as_deref().map(|name| spelling.mapping.class(name)),
                verdict: class.verdict().name(),
                errors: class.faults().iter().map(error).collect(),
                assumptions: class.assumptions().map(|it| Assumed::new(it, spelling)).collect(),
                shadowed: class.is_shadowed(),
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
}

#[derive(Serialize)]
struct Error<'a> {
    code: &'static str,
    jvm_error: Option<&'static str>,
    method: Option<&'a str>,
    descriptor: Option<String>,
    pc: Option<u32>,
    message: String,
}

impl<'a> Error<'a> {
    fn new(class: &str, fault: &'a Fault, spelling: &'a Spelling) -> Self {
        let (site, mapping) = (fault.site.as_ref(), &spelling.mapping);
        Self {
            code: fault.code.name(),
            jvm_error: fault.jvm_error.map(JvmError::name),
            method: site.map(|site| mapping.member(class, &site.method, &site.descriptor)),
            descriptor: site.map(|site| mapping.descriptor(&site.descriptor)),
            pc: site.and_then(|site| site.pc),
            message: spelling.full(&fault.message),
        }
    }
}

#[derive(Serialize)]
struct Assumed<'a> {
    kind: &'static str,
    class: Option<&'a str>,
    target: Option<&'a str>,
    message: String,
}

impl<'a> Assumed<'a> {
    fn new(assumption: &'a Assumption, spelling: &'a Spelling) -> Self {
        let kind = match assumption {
            Assumption::Extends { .. } => "extends",
            Assumption::Implements { .. } => "implements",
            Assumption::Present { .. } => "present",
            Assumption::Links { .. } => "links",
            Assumption::Assignable { .. } => "assignable",
            Assumption::Subclass { .. } => "subclass",
            Assumption::ProtectedAccess { .. } => "protected-access",
        };
        let [class, target] = assumption.classes().map(|name| Some(spelling.mapping.class(name?)));
        Self { kind, class, target, message: spelling.full(assumption) }
    }
}
