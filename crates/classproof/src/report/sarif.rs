//! `--format sarif`: SARIF 2.1.0, for code scanning.

use std::io::{self, Write};

use classproof_core::fault::{Fault, FaultCode};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};
use serde_json::{Value, json};

use super::{Report, place_of, sentence};
use crate::codes;
use crate::json::write_json;
use crate::verify::Judged;

const SCHEMA: &str =
    "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const NOT_IN_PATHS: &AsciiSet =
    &NON_ALPHANUMERIC.remove(b'/').remove(b'.').remove(b'-').remove(b'_').remove(b'$').remove(b'!');

impl Report<'_> {
    pub(crate) fn write_sarif(&self, out: &mut impl Write) -> io::Result<()> {
        let is_used = |code: &&FaultCode| self.faults().any(|(_, fault)| fault.code == **code);
        let rules: Vec<Value> =
            FaultCode::ALL.iter().filter(is_used).map(|&code| rule(code)).collect();
        let results: Vec<Value> =
            self.faults().map(|(class, fault)| self.result(class, fault)).collect();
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

    fn result(&self, class: Judged<'_>, fault: &Fault) -> Value {
        let place = place_of(class, fault, self.spelling);
        let file = place.file.clone().unwrap_or_else(|| class.source());
        let mut location = json!({"physicalLocation": {"artifactLocation": {"uri": uri(&file)}}});
        if let (Some(_), Some(line @ 1..)) = (&place.file, place.line) {
            location["physicalLocation"]["region"] = json!({"startLine": line});
        }
        if !place.owner.is_empty() {
            let kind = if fault.site.is_some() { "function" } else { "type" };
            location["logicalLocations"] =
                json!([{"fullyQualifiedName": place.owner, "kind": kind}]);
        }
        json!({
            "ruleId": fault.code.name(),
            "level": if fault.jvm_error.is_some() { "error" } else { "warning" },
            "message": message(&sentence(class, fault, self.spelling)),
            "locations": [location],
            "properties": {"source": class.source(), "jvmError": fault.jvm_error.map(|error| error.name())},
        })
    }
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
fn uri(path: &str) -> String {
    let path = path.replace('\\', "/");
    let root = if path.starts_with('/') { "/" } else { "" };
    format!("{root}{}", utf8_percent_encode(path.trim_start_matches('/'), NOT_IN_PATHS))
}
