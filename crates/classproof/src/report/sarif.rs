//! `--format sarif`: SARIF 2.1.0, for code scanning.

use std::io::{self, Write};

use classproof_core::fault::{Fault, FaultCode};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::remark::Level;
use super::{Remark, Report};
use crate::codes;
use crate::json::write_json;
use crate::system::System;
use crate::verify::{Judged, Unproved};

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const UNPROVED: &str = "unproved";
const NOT_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'$').remove(b'!');

impl Report<'_> {
    pub(crate) fn write_sarif(&self, out: &mut impl Write) -> io::Result<()> {
        let is_used = |code: &&FaultCode| self.faults().any(|(_, fault)| fault.code == **code);
        let mut rules: Vec<Value> =
            FaultCode::ALL.iter().filter(is_used).map(|&code| rule(code)).collect();
        let mut results: Vec<Value> =
            self.faults().map(|(class, fault)| self.fault_result(class, fault)).collect();
        let unproved = || self.verification.unproved();
        rules.extend(unproved().next().map(|_| unproved_rule()));
        results.extend(unproved().map(|(class, it)| self.unproved_result(class, it)));
        let problems = &self.verification.setup.problems;
        let notes: Vec<Value> = problems
            .iter()
            .map(|it| json!({"level": "error", "message": message(&it.to_string())}))
            .collect();
        let run = json!({
            "tool": {"driver": {"name": "classproof", "version": env!("CARGO_PKG_VERSION"), "rules": rules}},
            "invocations": [{"executionSuccessful": problems.is_empty(), "toolExecutionNotifications": notes}],
            "results": results,
        });
        write_json(out, &json!({"$schema": SCHEMA, "version": "2.1.0", "runs": [run]}))
    }

    fn fault_result(&self, class: Judged<'_>, fault: &Fault) -> Value {
        let remark = Remark::of_fault(class, fault, self.spelling);
        let mut result = result(fault.code.name(), &remark, fault.site.is_some());
        result["properties"]["jvmError"] = json!(fault.jvm_error.map(|error| error.name()));
        result
    }

    fn unproved_result(&self, class: Judged<'_>, unproved: &Unproved) -> Value {
        let remark = Remark::of_unproved(class, unproved, self.spelling);
        let mut result = result(UNPROVED, &remark, unproved.site.is_some());
        result["properties"]["cause"] = json!(unproved.cause.name());
        result
    }
}

fn result(rule: &str, remark: &Remark<'_>, is_in_method: bool) -> Value {
    let Remark { class, place, .. } = remark;
    let file = place.file.clone().unwrap_or_else(|| class.source());
    let mut location =
        json!({"physicalLocation": {"artifactLocation": {"uri": uri(&file, System::HOST)}}});
    if let (Some(_), Some(line @ 1..)) = (&place.file, place.line) {
        location["physicalLocation"]["region"] = json!({"startLine": line});
    }
    if !place.owner.is_empty() {
        let kind = if is_in_method { "function" } else { "type" };
        location["logicalLocations"] = json!([{"fullyQualifiedName": place.owner, "kind": kind}]);
    }
    let level = match remark.level {
        Level::Error => "error",
        Level::Warning => "warning",
        Level::Note => "note",
    };
    json!({
        "ruleId": rule,
        "level": level,
        "message": message(&remark.sentence()),
        "locations": [location],
        "properties": {"source": class.source()},
    })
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
