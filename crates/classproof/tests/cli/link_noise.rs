//! Keeping the findings of `link` few: groups, `--entry`, `--ignore` and baselines.

use expect_test::expect_file;

use crate::support::{Sandbox, golden, jar, sound};

const APP: &str = "class app/Main
    method static main ()V
    new app/Task, dup, invokespecial app/Task <init> ()V, invokevirtual app/Task used ()V
    invokestatic log/Logger info ()V, return
    class app/Task
    method <init> ()V\naload_0, invokespecial java/lang/Object <init> ()V, return
    method used ()V\ngetstatic app/Main inUsed I, return
    method unused ()V\ngetstatic app/Main inUnused I, return
    method public toString ()Ljava/lang/String;\ngetstatic app/Main inCallback I, aconst_null, areturn
    class app/Unused extends log/Appender
    class app/Worker implements java/lang/Runnable";

/// The class and the member or class of each finding.
fn findings(sandbox: &Sandbox, options: &str) -> Vec<String> {
    let output = sandbox.jsonl(&format!("link in{options}"));
    let mut findings = Vec::new();
    for line in output.lines() {
        for error in line["errors"].as_array().unwrap() {
            findings
                .push(error["member"].as_str().or(error["target"].as_str()).unwrap().to_owned());
        }
    }
    assert_eq!(output.status, i32::from(!findings.is_empty()), "{output:#?}");
    findings
}

fn app() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", APP);
    sandbox
}

const ALL: [&str; 6] = ["log/Logger", "inUsed", "inUnused", "inCallback", "log/Appender", "run"];

#[test]
fn missing_classes_are_grouped_by_package_and_jar() {
    let sandbox = app();
    sandbox.assemble("more", "class Extra implements log/Filter");
    let output = sandbox.run("link --quiet in more --ignore app.Task");
    expect_file!["snapshots/link-groups.txt"].assert_eq(&output.stdout);
}

#[test]
fn an_entry_leaves_what_can_be_reached() {
    let sandbox = app();
    assert_eq!(findings(&sandbox, ""), ALL);
    assert_eq!(findings(&sandbox, " --entry app.Main"), ["log/Logger", "inUsed", "inCallback"]);
    assert_eq!(
        findings(&sandbox, " --entry app/Worker --entry app.Unused"),
        ["log/Appender", "run"]
    );
    sandbox.run("link in --entry app.Main").says("3 findings are not reachable from --entry");
    sandbox.run("link in --entry app.Main --ignore log.Appender").says("no reachable finding");
    assert_eq!(sandbox.run("link in --entry Typo").says("have no class Typo").status, 2);
}

#[test]
fn an_entry_reaches_through_the_class_path_and_through_lambdas() {
    let sandbox = Sandbox::new();
    let text = "class Main
        method static main ()V
        new Hook, invokestatic Library run ()V, ldc {MethodHandle invokeStatic Hook lambda ()V}, return
        class Hook extends Library
        method hook ()V\ngetstatic Main called I, return
        method other ()V\ngetstatic Main notCalled I, return
        method static lambda ()V\ngetstatic Main handled I, return
        method static <clinit> ()V\ngetstatic Main initialized I, return";
    let library = "class Library
        method static run ()V\naconst_null, invokevirtual Library hook ()V, return
        method hook ()V\nreturn";
    sandbox.assemble("in", text).assemble("lib", library);
    assert_eq!(findings(&sandbox, " -cp lib --entry Main"), ["called", "handled", "initialized"]);
}

#[test]
fn a_pattern_matches_the_caller_or_the_target() {
    let sandbox = app();
    let without =
        |gone: &[&str]| ALL.into_iter().filter(|it| !gone.contains(it)).collect::<Vec<_>>();
    for (pattern, gone) in [
        ("log", &["log/Logger", "log/Appender"][..]),
        ("log.*", &["log/Logger", "log/Appender"]),
        ("log/**", &["log/Logger", "log/Appender"]),
        ("lo", &[]),
        ("*.Appender", &["log/Appender"]),
        ("app.Task.unused", &["inUnused"]),
        ("app.Main.inU*", &["inUsed", "inUnused"]),
        ("app", &ALL),
    ] {
        assert_eq!(findings(&sandbox, &format!(" --ignore {pattern}")), without(gone), "{pattern}");
    }
    let output = sandbox.jsonl("link in --ignore app");
    assert_eq!(output.says("6 findings are matched by --ignore").lines()[1]["suppressed"], 3);
}

#[test]
fn a_build_fails_only_on_findings_that_the_baseline_lacks() {
    let sandbox = app();
    assert_eq!(
        sandbox.run("link in --baseline b.json").says("--write-baseline makes it").status,
        2
    );
    assert!(findings(&sandbox, " --baseline b.json --write-baseline").is_empty());
    assert!(findings(&sandbox, " --baseline b.json").is_empty());

    let moved = APP.replace("getstatic app/Main inUsed I", "nop, getstatic app/Main inUsed I");
    sandbox.assemble("in", &moved.replace("inUnused", "fresh"));
    assert_eq!(findings(&sandbox, " --baseline b.json"), ["fresh"]);
    sandbox.run("link in --baseline b.json").says("1 finding of the baseline is gone");
}

#[test]
fn the_first_version_of_the_baseline_is_written_and_read() {
    let golden = golden("baseline-1.json");
    let sandbox = app();
    sandbox.run("link in --baseline new.json --write-baseline");
    assert_eq!(sandbox.read("new.json"), golden);
    let utf16: Vec<u8> =
        format!("\u{FEFF}{golden}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in
        [golden.clone().into(), format!("\u{FEFF}{golden}").replace('\n', "\r\n").into(), utf16]
    {
        assert!(findings(sandbox.write("b.json", bytes), " --baseline b.json").is_empty());
    }
}

#[test]
fn a_baseline_of_an_unknown_version_is_refused() {
    let later = golden("baseline-1.json").replace(r#""version":1"#, r#""version":2"#);
    let output = app().write("b.json", later).jsonl("link in --baseline b.json");
    output.assert(2, &[]).says("b.json: it has format version 2");
}

#[test]
fn a_baseline_is_never_lost_to_a_run_that_went_wrong() {
    let sandbox = app();
    sandbox.write("b.json", "kept").write("lib.jar", jar(&[("A.class", &sound("A"))]));
    assert_eq!(sandbox.run("link in gone.jar --baseline b.json --write-baseline").status, 2);
    assert_eq!(sandbox.read("b.json"), "kept");
    for other in ["lib.jar", "b.json"] {
        let output = sandbox.run(&format!("link in --baseline {other} --write-baseline"));
        assert_eq!(output.says("would be lost").status, 2);
    }
}

#[test]
fn what_is_undecided_is_never_set_aside() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A version 999");
    sandbox.jsonl("link in --ignore *").assert(2, &["A undecided unknown-version"]);
}

#[test]
fn a_baseline_survives_the_renumbering_of_lambdas() {
    let sandbox = Sandbox::new();
    let text = "class A\nmethod static lambda$m$0 ()V\ngetstatic A f I, return";
    sandbox.assemble("in", text).run("link in --baseline b.json --write-baseline");
    assert!(
        findings(sandbox.assemble("in", &text.replace("$0", "$12")), " --baseline b.json")
            .is_empty()
    );
}

#[test]
fn an_entry_reaches_the_default_that_a_super_call_selects_and_the_callbacks_of_absent_classes() {
    let text = "class Main extends Base
        method go ()V\naload_0, invokespecial Base m ()V, new Hook, return
        class Base implements I J
        interface I\nmethod public m ()V\nreturn
        interface J implements I\nmethod public m ()V\ngetstatic Main selected I, return
        class Hook extends Absent\nmethod hook ()V\ngetstatic Main calledBack I, return";
    let found = findings(Sandbox::new().assemble("in", text), " --open --entry Main");
    assert_eq!(found, ["calledBack", "selected"]);
}
