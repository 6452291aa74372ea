//! `verify --proved`, with a script in the place of the reference. `cargo xtask proved` has the real one.

use std::os::unix::fs::symlink;
use std::path::PathBuf;
use std::process::Command;

use serde_json::{Value, json};

use crate::loaders::war;
use crate::support::{Output, Sandbox, broken, class, jar, repository, sound};

const VARIABLE: &str = "CLASSPROOF_REFERENCE";
const CONFIRM: &str = "send = 'confirmed frames'";

fn mock() -> PathBuf {
    repository().join("crates/classproof/tests/cli/mock_reference.sh")
}

/// With the sound classes `First`, `Second` and `Third` in `app.jar`.
fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    let [first, second, third] = ["First", "Second", "Third"].map(sound);
    let classes = [("First.class", &first[..]), ("Second.class", &second), ("Third.class", &third)];
    sandbox.write("app.jar", jar(&classes)).write("behaviour", CONFIRM);
    sandbox
}

fn proved(mut command: Command, arguments: &str) -> Output {
    Output::of(command.args(["verify", "--proved", "--threads=1"]).args(arguments.split(' ')))
}

fn with_mock(sandbox: &Sandbox, behaviour: &str, arguments: &str) -> Output {
    let mut command = sandbox.write("behaviour", behaviour).command();
    command.env(VARIABLE, mock());
    proved(command, arguments)
}

/// For each class, `proved`, its cause, or nothing.
fn outcomes(output: &Output) -> Vec<String> {
    let outcome = |line: &Value| match (line.get("proved"), line.get("unproved")) {
        (Some(Value::Bool(true)), None) => "proved".into(),
        (Some(Value::Bool(false)), Some(unproved)) => unproved["cause"].as_str().unwrap().into(),
        (None, None) => String::new(),
        _ => panic!("{line}"),
    };
    output.lines().iter().map(outcome).collect()
}

#[test]
fn an_absent_reference_is_an_error_that_says_how_to_build_it() {
    let sandbox = sandbox();
    let mut command = sandbox.command();
    command.env(VARIABLE, "no/such/program");
    let output = proved(command, "--format=jsonl app.jar");
    output.assert(2, &[]).says("no/such/program").says("make -C proofs reference").says("Coq 8.16");
}

#[test]
fn another_version_of_the_protocol_is_refused() {
    let sandbox = sandbox();
    let mut command = sandbox.command();
    command.env(VARIABLE, mock()).env("PROTOCOL", "12");
    let output = proved(command, "--format=jsonl app.jar");
    output.assert(2, &[]).says("version 1 of the protocol").says("make -C proofs reference");
}

#[test]
fn the_reference_is_found_beside_the_executable_before_the_path() {
    let sandbox = sandbox();
    sandbox.write("bin/.keep", "").write("path/.keep", "");
    let copy = sandbox.command_for("cp").args([env!("CARGO_BIN_EXE_classproof"), "bin"]).status();
    assert!(copy.unwrap().success());
    let run = || {
        let mut command = sandbox.command_for(sandbox.path("bin/classproof"));
        let path = format!("{}:/usr/bin:/bin", sandbox.path("path").display());
        command.env_remove(VARIABLE).env("PATH", path);
        proved(command, "app.jar")
    };
    symlink(mock(), sandbox.path("path/classproof-reference")).unwrap();
    run().says("3 proved\n");
    sandbox.write("bin/classproof-reference", "not executable");
    run().says("bin/classproof-reference: it cannot be started");
}

#[test]
fn only_a_verified_class_can_be_proved() {
    let sandbox = sandbox();
    sandbox.write("more/Broken.class", broken("Broken"));
    sandbox.write("more/Child.class", class("class Child extends Absent"));
    sandbox.write("more/Future.class", class("class Future version 999"));
    let output = with_mock(&sandbox, CONFIRM, "--format=jsonl app.jar more");
    assert_eq!(
        outcomes(&output),
        ["proved", "proved", "proved", "", "absent-classes", "undecided"]
    );
    output.says("3 proved, 2 unproved: 1 absent-classes, 1 undecided\n");
    let plain = sandbox.verify(&["app.jar", "more"]);
    assert_eq!((output.status, output.verdicts()), (plain.status, plain.verdicts()));
    assert!(!plain.stdout.contains("proved") && !plain.stderr.contains("proved"), "{plain:#?}");
}

#[test]
fn a_refusal_names_its_place_and_keeps_the_status() {
    let sandbox = Sandbox::new();
    sandbox.assemble("app", "class Old\nmethod native n ()V\nmethod static m (I)V\nnop, return");
    let output = with_mock(&sandbox, "send = 'refused subroutine 1 1 a b'", "--format=jsonl app");
    output.assert(0, &["Old verified"]);
    let message = "the proofs do not cover jsr and ret: a b";
    assert_eq!(
        output.lines()[0]["unproved"],
        json!({"cause": "subroutine", "method": "m", "descriptor": "(I)V", "pc": 1, "message": message})
    );
    for (place, method) in [("0 -", json!("n")), ("- -", Value::Null), ("2 70000", Value::Null)] {
        let refusal = format!("send = 'refused limit {place}'");
        let unproved = &with_mock(&sandbox, &refusal, "--format=jsonl app").lines()[0]["unproved"];
        assert_eq!((&unproved["method"], &unproved["pc"]), (&method, &Value::Null));
    }
}

#[test]
fn every_format_names_an_unproved_class_and_keeps_text_as_text() {
    let sandbox = Sandbox::new();
    sandbox.write("A.class", class("class \"A\\x1b\"\nmethod static m ()V\nreturn"));
    let refusal = "send = 'refused limit 0 0 <&\x1b\n::error::'";
    for (format, text) in [
        ("text", "Unproved [limit]: it is past a limit"),
        ("concise", "A.class: Unproved [limit] in A\\u{1b}.m(): void at offset 0: it is past"),
        ("github", "::notice title=Unproved [limit],file=A.class::in A\\u{1b}.m()"),
        ("junit", "<system-out>Unproved [limit] in A\\u{1b}.m()"),
        ("sarif", r#""level":"note""#),
    ] {
        let output = with_mock(&sandbox, refusal, &format!("--format={format} A.class"));
        output.says(text).says("0 proved, 1 unproved: 1 limit\n");
        assert!(!output.stdout.contains('\x1b') && !output.stdout.contains("\n::"), "{output:#?}");
        assert!(format != "junit" || roxmltree::Document::parse(&output.stdout).is_ok());
    }
}

#[test]
fn text_shows_a_few_classes_of_each_cause() {
    let sandbox = Sandbox::new();
    (0..7).for_each(|n| _ = sandbox.write(format!("app/C{n}.class"), sound(&format!("C{n}"))));
    let run = |arguments| with_mock(&sandbox, "send = 'refused subroutine 0 0'", arguments);
    run("app").says("--> C4.m(): void at offset 0 in app/C4.class\n  and 2 more;");
    run("--verbose app").says("--> C6.m()");
    assert_eq!(run("--quiet app").stdout, "");
}

#[test]
fn a_failure_or_a_contradiction_is_loud_and_costs_one_class() {
    for (behaviour, cause) in [
        ("send = 'refused ill-typed 0 0'", "ill-typed"),
        ("send = 'refused malformed - -'", "malformed"),
        ("exit 3", "reference-failed"),
        ("printf '=\\000\\000\\000\\077conf'; exit", "reference-failed"),
        ("echo Fatal error; exec sleep 1000", "reference-failed"),
        ("send ! 'confirmed frames'", "reference-failed"),
        ("send = 'confirmed'", "reference-failed"),
        ("send = 'refused whim - -'", "reference-failed"),
        ("send = 'refused limit x y'", "reference-failed"),
    ] {
        let (sandbox, behaviour) =
            (sandbox(), format!("if is Second; then {behaviour}; else {CONFIRM}; fi"));
        let output = with_mock(&sandbox, &behaviour, "--quiet --format=jsonl app.jar");
        output.assert(2, &["First verified", "Second verified", "Third verified"]);
        output.says("That is a bug in classproof or in classproof-reference");
        assert_eq!(outcomes(&output), ["proved", cause, "proved"], "{behaviour}");
        for process in sandbox.read("processes").lines() {
            let probe = Command::new("sh").arg("-c").arg(format!("kill -0 {process}")).output();
            assert!(!probe.unwrap().status.success(), "{behaviour} leaves a process");
        }
    }
}

/// Asks for `Base` and keeps what it gets in `Base.got`. Notes the tags of both messages.
const ASK_FOR_BASE: &str = "printf '%s ' $tag >>tags; send ? Base; receive Base.got; echo $tag >>tags; send = 'confirmed inference'";

#[test]
fn the_reference_gets_the_class_that_a_name_finds() {
    let sandbox = Sandbox::new();
    let [input, on_path] = ["class Base", "class public Base"].map(class);
    sandbox.write("app/Base.class", &input).write("lib/Base.class", &on_path);
    sandbox.write("Other.class", sound("Other"));
    for (arguments, expected) in [
        ("Other.class app -cp lib", &input[..]),
        ("Other.class app -cp lib --isolate", &on_path),
        ("Other.class", &[]),
    ] {
        assert_eq!(with_mock(&sandbox, ASK_FOR_BASE, arguments).status, 0);
        assert_eq!(sandbox.bytes("Base.got"), expected, "{arguments}");
    }
    assert_eq!(sandbox.bytes("judged"), sound("Other"));
    assert!(sandbox.read("tags").ends_with(&format!("{0} {1}\n{0} {2}\n", b'V', b'B', b'-')));
}

#[test]
fn a_class_is_unproved_if_a_superclass_has_a_namesake_in_its_war() {
    let sandbox = Sandbox::new();
    sandbox.assemble("server", "class public Base extends Top\nclass public Top");
    for (bundled, outcome) in [("class Other", "proved"), ("class public Top", "namesake")] {
        sandbox.write("app.war", war("class A extends Base", bundled));
        let output = with_mock(&sandbox, ASK_FOR_BASE, "--format=jsonl app.war --container server");
        assert_eq!((&outcomes(&output)[0][..], output.status), (outcome, 0));
    }
}

#[test]
fn a_shadowed_class_that_needs_its_siblings_gets_them_with_a_fresh_memo() {
    let sandbox = Sandbox::new();
    sandbox.assemble("new", "class final Base\nclass User");
    sandbox.assemble("old", "class Base\nclass User extends Base");
    let output = with_mock(&sandbox, ASK_FOR_BASE, "--format=jsonl new old");
    assert_eq!(outcomes(&output), ["proved"; 4]);
    assert_eq!(sandbox.bytes("Base.got"), sandbox.bytes("old/Base.class"));
    let [shared, fresh] = [b'V', b'A'].map(|tag| format!("{tag} {}\n", b'B'));
    assert_eq!(sandbox.read("tags"), shared.repeat(3) + &fresh);
}

#[test]
fn what_only_an_old_jvm_accepts_is_no_bug_of_the_verifiers() {
    let sandbox = sandbox();
    let lax = "class Lax version 49\nmethod static m ([Z)[B\naload_0, areturn";
    let short = "class Short version 45\nmethod static m ()V, attribute Code 0 1 u1 0xB1 u2 0 0";
    sandbox.assemble("old", lax).assemble("old", short).write("plain/A.class", sound("A"));
    let refuse = |inputs: &str| {
        let arguments = format!("--format=jsonl --release=8 {inputs}");
        let output = with_mock(&sandbox, "send = 'refused ill-typed 0 1'", &arguments);
        (outcomes(&output), output.status)
    };
    assert_eq!(refuse("old"), (vec!["old-release".into(); 2], 0));
    assert_eq!(refuse("--isolate old"), (vec!["old-release".into(); 2], 0));
    assert_eq!(refuse("plain"), (vec!["ill-typed".into()], 2));
}
