//! Every `VerifyError` that the fixtures draw from a running HotSpot is understood.

use classproof_asm::fixture::{self, Run};
use xtask::jdk::Jdk;
use xtask::oracle::{Class, Oracle};

use super::explain_log;
use crate::support::repository;

#[test]
fn messages_of_hotspot_17_are_understood() {
    assert_understood(17);
}

#[test]
fn messages_of_hotspot_25_are_understood() {
    assert_understood(25);
}

fn assert_understood(release: u16) {
    let mut runs = fixture::load(&repository().join("fixtures")).unwrap();
    runs.retain(|run| run.release == release && run.error.as_deref() == Some("VerifyError"));
    assert!(runs.len() > 300);
    let mut oracle = Oracle::start(&Jdk::find(release.into()).unwrap(), &[]).unwrap();
    let mut problems = Vec::new();
    for run in &runs {
        let verdict = oracle.link(&Vec::from_iter(run.classes.iter().map(Class::from))).unwrap();
        let output = explain_log(format!("java.lang.VerifyError: {}", verdict.message()));
        if let Some(problem) = problem(run, verdict.message(), &output.stdout) {
            problems.push(format!("{run}: {problem}\n{}\n{}", verdict.message(), output.stdout));
        }
    }
    assert!(problems.is_empty(), "{}", problems.join("\n"));
}

fn problem(run: &Run, message: &str, explanation: &str) -> Option<String> {
    let mut expected = vec![match run.code.as_deref() {
        Some(code) if !hides_its_code(run, message) => format!("VerifyError [{code}]"),
        _ => "VerifyError [".into(),
    }];
    if let Some(location) = message.lines().skip_while(|line| line.trim() != "Location:").nth(1) {
        let (method, instruction) = location.trim().rsplit_once(" @").unwrap();
        let name = method.split_once('(').unwrap().0.replace('/', ".");
        let (offset, _) = instruction.split_once(':').unwrap();
        expected.extend([format!("--> {name}("), format!(" at offset {offset}\n")]);
        expected.push("^ fails here".into());
    } else if let Some(rest) = message.strip_prefix("(class: ") {
        let name = rest.split_once(" signature").unwrap().0.replace(", method: ", ".");
        expected.push(format!("--> {}(", name.replace('/', ".")));
    }
    if message.contains("Current Frame:") {
        expected.push(
            if message.contains("exception handler") { "= thrown from" } else { "= before offset" }
                .into(),
        );
    }
    if message.contains("Stackmap Frame:") {
        expected.push("= declared at offset".into());
    }
    expected.into_iter().find(|text| !explanation.contains(text)).map(|text| format!("no {text:?}"))
}

/// Whether HotSpot names a symptom, from which only the class file leads to the fixture's code.
fn hides_its_code(run: &Run, message: &str) -> bool {
    let symptom = match run.code.as_deref() {
        Some("broken-supertype") => "",
        Some("frame-mismatch") => "Operand stack overflow",
        Some("illegal-instruction") => " table start_pc",
        Some("local-type") => "get long/double overflows locals",
        Some("operand-type") => "Expecting a stack map frame",
        Some("stack-underflow") => "StackMapTable format error",
        _ => return false,
    };
    message.contains(symptom)
}
