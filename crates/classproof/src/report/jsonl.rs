//! `--format jsonl`: one JSON object for each class. Its fields are a stable interface.

use std::borrow::Cow;
use std::io::{self, Write};

use classproof_core::fault::{Fault, JvmError};
use classproof_core::hierarchy::Assumption;
use serde::Serialize;
use serde_json::ser::Formatter;

use crate::text::is_steering;
use crate::verify::{Judged, Verification};

pub(crate) fn write_jsonl(out: &mut impl Write, verification: &Verification) -> io::Result<()> {
    for class in verification.classes() {
        let mut serializer = serde_json::Serializer::with_formatter(&mut *out, Inert);
        Line::new(class).serialize(&mut serializer)?;
        out.write_all(b"\n")?;
    }
    Ok(())
}

/// Also escapes the characters that JSON allows but that a terminal would obey.
struct Inert;

impl Formatter for Inert {
    fn write_string_fragment<W: ?Sized + Write>(
        &mut self,
        out: &mut W,
        text: &str,
    ) -> io::Result<()> {
        if text.is_ascii() {
            return out.write_all(text.as_bytes());
        }
        text.chars().try_for_each(|c| match c {
            _ if is_steering(c) => write!(out, "\\u{:04x}", u32::from(c)),
            _ => write!(out, "{c}"),
        })
    }
}

#[derive(Serialize)]
struct Line<'a> {
    source: String,
    class: Option<Cow<'a, str>>,
    verdict: &'static str,
    errors: Vec<Error<'a>>,
    assumptions: Vec<Assumed<'a>>,
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    shadowed: bool,
}

impl<'a> Line<'a> {
    fn new(class: Judged<'a>) -> Self {
        Self {
            source: class.source(),
            class: class.name(),
            verdict: class.verdict().name(),
            errors: class.faults().iter().map(Error::new).collect(),
            assumptions: class.assumptions().map(Assumed::new).collect(),
            shadowed: class.is_shadowed(),
        }
    }
}

#[derive(Serialize)]
struct Error<'a> {
    code: &'static str,
    jvm_error: Option<&'static str>,
    method: Option<&'a str>,
    descriptor: Option<&'a str>,
    pc: Option<u32>,
    message: &'a str,
}

impl<'a> Error<'a> {
    fn new(fault: &'a Fault) -> Self {
        let site = fault.site.as_ref();
        Self {
            code: fault.code.name(),
            jvm_error: fault.jvm_error.map(JvmError::name),
            method: site.map(|site| &*site.method),
            descriptor: site.map(|site| &*site.descriptor),
            pc: site.and_then(|site| site.pc),
            message: &fault.message,
        }
    }
}

#[derive(Serialize)]
struct Assumed<'a> {
    kind: &'static str,
    class: &'a str,
    target: Option<&'a str>,
    message: String,
}

impl<'a> Assumed<'a> {
    fn new(assumption: &'a Assumption) -> Self {
        let (kind, class, target) = match assumption {
            Assumption::Extends { class, target } => ("extends", class, Some(target)),
            Assumption::Implements { class, target } => ("implements", class, Some(target)),
            Assumption::Present { class } => ("present", class, None),
            Assumption::Assignable { class, target } => ("assignable", class, Some(target)),
            Assumption::Subclass { class, target } => ("subclass", class, Some(target)),
            Assumption::ProtectedAccess { class, target, .. } => {
                ("protected-access", class, Some(target))
            }
        };
        Self { kind, class, target: target.map(String::as_str), message: assumption.to_string() }
    }
}
