//! `--format sarif`: SARIF 2.1.0, for code scanning.

use std::io::{self, Write};

use classproof_core::fault::{FaultCode, JvmError};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::remark::{Level, Topic};
use super::{Remark, Report};
use crate::codes;
use crate::json::write_json;
use crate::system::System;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const UNPROVED: &str = "unproved";
const NOT_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'$').remove(b'!');

impl Report<'_> {
    pub fn write_sarif(&self, out: &mut impl Write) -> io::Result<()> {
        let is_used =
            |code: &&FaultCode| self.verdicts.faults().any(|(_, fault)| fault.code == **code);
        let mut rules: Vec<Value> =
            FaultCode::ALL.iter().filter(is_used).map(|&code| rule(code)).collect();
        let is_unproved = |remark: Remark<'_>| matches!(remark.topic, Topic::Unproved(_));
        let mut of_job =
            self.verdicts.classes().filter_map(|it| self.job.remark(it, self.spelling));
        rules.extend(of_job.any(is_unproved).then(unproved_rule));
        let results: Vec<Value> = self.remarks().filter_map(|remark| result(&remark)).collect();
        let problems = &self.verdicts.analysis.problems;
        let notes: Vec<Value> = problems
            .iter()
            .map(|it| json!({"level": "error", "message": message(&it.message().plain())}))
            .collect();
        let run = json!({
            "tool": {"driver": {"name": "classproof", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
            "invocations": [{"executionSuccessful": problems.is_empty(), "toolExecutionNotifications": notes}],
            "results": results,
        });
        write_json(out, &json!({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}))
    }
}

/// The SARIF result for a remark. A pending repair has none, since it breaks no rule.
fn result(remark: &Remark<'_>) -> Option<Value> {
    let Remark { class, topic, place, .. } = remark;
    let (rule, property, value) = match *topic {
        Topic::Fault(code, error, _) => (code.name(), "jvmError", error.map(JvmError::name)),
        Topic::Unproved(cause) => (UNPROVED, "cause", Some(cause.name())),
        Topic::PendingRepair => return None,
    };
    let file = place.file.clone().unwrap_or_else(|| class.source());
    let mut location =
        json!({"physicalLocation": {"artifactLocation": {"uri": uri(&file, System::HOST)}}});
    if let (Some(_), Some(line @ 1..)) = (&place.file, place.line) {
        location["physicalLocation"]["region"] = json!({"startLine": line});
    }
    if !place.owner.is_empty() {
        let kind = if place.is_in_method { "function" } else { "type" };
        location["logicalLocations"] = json!([{"fullyQualifiedName": place.owner, "kind": kind}]);
    }
    let level = match topic.level() {
        Level::Error => "error",
        Level::Warning => "warning",
        Level::Note => "note",
    };
    Some(json!({
        "ruleId": rule,
        "level": level,
        "message": message(&remark.sentence()),
        "locations": [location],
        "properties": {"source": class.source(), property: value},
    }))
}

fn unproved_rule() -> Value {
    json!({"id": UNPROVED, "shortDescription": {"text": "The proved verifier has not confirmed the class"}})
}

fn rule(code: FaultCode) -> Value {
    let entry = codes::entry(code);
    json!({
        "id": code.name(),
        "shortDescription": {"text": entry.summary},
        "fullDescription": {"text": entry.rule},
        "help": {"text": entry.causes.join("\n")},
    })
}

/// In a message, SARIF takes braces for placeholders and brackets for links.
fn message(text: &str) -> Value {
    json!({"text": text.replace('{', "{{").replace('}', "}}").replace("](", "\\](")})
}

/// A relative reference, or a path from the root. Nothing in it can pass for a scheme or a host.
fn uri(path: &str, system: System) -> String {
    let path = path.replace('\\', "/");
    // `canonicalize` puts `\\?\` before a drive.
    let on_drive = path.strip_prefix("//?/").unwrap_or(&path);
    if system.starts_with_drive(on_drive) {
        let (drive, rest) = on_drive.split_at(2);
        return format!("/{drive}{}", utf8_percent_encode(rest, NOT_IN_PATHS));
    }
    let root = if path.starts_with('/') { "/" } else { "" };
    format!("{root}{}", utf8_percent_encode(path.trim_start_matches('/'), NOT_IN_PATHS))
}

#[test]
fn a_drive_is_below_the_root() {
    assert_eq!(uri(r"C:\a b\c.jar!/D.class", System::Windows), "/C:/a%20b/c.jar!/D.class");
    assert_eq!(uri(r"\\?\C:\c.jar", System::Windows), "/C:/c.jar");
    assert_eq!(uri(r"lib\c.jar", System::Windows), "lib/c.jar");
    assert_eq!(uri("C:/c.jar", System::Unix), "C%3A/c.jar");
}
