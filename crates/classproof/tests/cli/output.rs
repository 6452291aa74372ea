//! The JSON lines, colour and the exit statuses.

use std::process::Stdio;

use serde_json::json;

use crate::support::{JDK17, Output, Sandbox, broken, class, jar, sound};

#[test]
fn a_line_has_the_documented_fields_and_one_error_for_each_failing_method() {
    let text = "class a/B
        method static fine ()V\nreturn
        method static run ()V\nnop, fconst_0, ineg, return
        method static last ()V\nnop";
    let sandbox = Sandbox::new();
    sandbox.write("app.jar", jar(&[("a/B.class", &class(text)), ("C.class", b"junk")]));
    let error = |code: &str, method: &str, pc: u32, message: &str| json!({"code": code, "severity": "error", "jvm_error": "VerifyError", "method": method, "descriptor": "()V", "pc": pc, "message": message});
    let errors = [
        error("operand-type", "run", 2, "ineg needs int on the stack, but finds float"),
        error("falls-off-end", "last", 1, "control runs past the end of the code"),
    ];
    let unreadable = json!([{
        "code": "bad-magic", "severity": "error", "jvm_error": "ClassFormatError", "method": null, "descriptor": null, "pc": null,
        "message": "this is no class file: it starts with 6A756E6B, not CAFEBABE",
    }]);
    let expected = [
        json!({"source": "app.jar!/a/B.class", "class": "a/B", "verdict": "rejected", "errors": errors, "assumptions": []}),
        json!({"source": "app.jar!/C.class", "class": null, "verdict": "rejected", "errors": unreadable, "assumptions": []}),
    ];
    assert_eq!(sandbox.verify(&["app.jar"]).lines(), expected);
}

#[test]
fn the_output_does_not_depend_on_the_thread_count() {
    let jmod = format!("{}/jmods/java.desktop.jmod", *JDK17);
    let sandbox = Sandbox::new();
    // As a plain zip, its classes are shadowed and misplaced, which gives plenty of findings.
    sandbox.write("desktop.zip", &std::fs::read(&jmod).unwrap()[4..]);
    let run = |threads: &str| sandbox.verify(&["--threads", threads, &jmod, "desktop.zip"]).stdout;
    let alone = run("1");
    assert!(alone.matches("rejected").count() > 1000);
    assert!(alone == run("7"));
}

#[test]
fn one_bad_input_does_not_stop_the_others_and_a_rejection_wins() {
    let sandbox = Sandbox::new();
    sandbox.write("A.class", sound("A")).write("B.class", broken("B"));
    sandbox.verify(&["gone.jar", "A.class"]).assert(2, &["A verified"]).says("error: gone.jar: ");
    sandbox.verify(&["gone.jar", "B.class"]).assert(1, &["B rejected stack-underflow"]);
}

#[test]
fn no_class_and_wrong_usage_exit_2() {
    let sandbox = Sandbox::new();
    sandbox.write("empty.jar", jar(&[("notes.txt", b"")]));
    sandbox.verify(&["empty.jar"]).assert(2, &[]).says("the inputs hold no class");
    sandbox.verify(&[]).assert(2, &[]).says("Usage:");
    sandbox.verify(&["--threads", "0", "empty.jar"]).assert(2, &[]);
}

#[test]
fn text_shows_the_first_assumptions_unless_asked_otherwise() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A implements I1 I2 I3 I4 I5 I6 I7");
    sandbox.text(&["in"]).says("assuming that I5 is an interface").says("and 2 more");
    sandbox.text(&["in", "--verbose"]).says("I7").says("1 class: 1 conditional");
    assert_eq!(sandbox.text(&["in", "--quiet"]).stdout, "");
}

#[test]
fn colour_is_for_terminals_or_on_request() {
    let sandbox = Sandbox::new();
    sandbox.write("B.class", broken("B"));
    assert!(!sandbox.text(&["B.class"]).stdout.contains('\x1b'));
    sandbox.text(&["B.class", "--color", "always"]).says("\x1b[31mrejected");
    let mut command = sandbox.command();
    command.env("CLICOLOR_FORCE", "1").env("NO_COLOR", "1").args(["verify", "B.class"]);
    assert!(!Output::of(&mut command).stdout.contains('\x1b'));
}

#[test]
fn a_closed_pipe_is_quiet_and_changes_no_status() {
    let sandbox = Sandbox::new();
    sandbox.write("A.class", sound("A")).write("B.class", broken("B"));
    for format in ["text", "concise", "jsonl", "sarif", "junit", "github"] {
        for (input, status) in [("A.class", 0), ("B.class", 1)] {
            let (reader, writer) = std::io::pipe().unwrap();
            drop(reader);
            let mut command = sandbox.command();
            command.args(["verify", input, "--quiet", "--format", format]);
            let output = Output::of(command.stdout(Stdio::from(writer)));
            assert_eq!((output.status, output.stderr.as_str()), (status, ""), "{format}");
        }
    }
}

#[test]
fn text_never_takes_the_place_of_code() {
    let (sandbox, code) = (Sandbox::new(), jar(&[("A.class", &sound("A"))]));
    sandbox.write("a.jar", &code).write("B.class", sound("B")).write("P.java", "class P {}");
    for command in ["show B.class -o a.jar", "micro compile P.java -o a.jar"] {
        assert_eq!(sandbox.run(command).says("which would be lost").status, 2, "{command}");
    }
    assert_eq!(sandbox.bytes("a.jar"), code);
    for text in ["PKCS", "#!/bin/sh"] {
        assert_eq!(sandbox.write("old.txt", text).run("show B.class -o old.txt").status, 0);
    }
}
