//! `certify` and `check`.

use classproof_asm::fixture;

use crate::support::{Sandbox, class, jar, repository, sound};

/// The local is a `String` on the way in, and a `Number` on the way back.
pub(crate) const WIDENING: &str = "class A
    method static m (Ljava/lang/Number;)V
    ldc \"s\", astore_1
    loop: aload_1, ifnull end, aload_0, astore_1, goto loop
    end: return
    method static plain ()V
    return";

#[test]
fn a_frame_is_given_only_where_one_pass_would_miss_the_solution() {
    let test_last = "class A\nmethod static m (I)V\ngoto test\nbody: iinc 0 -1\ntest: iload_0, ifne body, return";
    for (text, certificate, bytes) in [
        (WIDENING, "({3}, {3 : <*, Ljava/lang/Number;.Ljava/lang/Object;.bot", 10),
        (test_last, "({3}, {3 : <*, I.bot", 4),
        ("class A\nmethod static m (I)V\niload_0, ifeq end, nop\nend: return", "({}, {}, 1)", 0),
    ] {
        let sandbox = Sandbox::new();
        sandbox
            .assemble("in", text)
            .run("certify in --embed -o out")
            .says(&format!("of {bytes} bytes"));
        sandbox.run("show out --certificate").says(certificate);
        sandbox.jsonl("check out").assert(0, &["A verified"]);
        assert_eq!(sandbox.bytes("in/A.class") == sandbox.bytes("out/A.class"), bytes == 0);
    }
}

#[test]
fn a_class_that_carries_its_certificate_runs_and_is_certified_again_unchanged() {
    let sandbox = Sandbox::new();
    let main = format!("{WIDENING}\nmethod public static main ([Ljava/lang/String;)V\nreturn");
    sandbox.write(
        "a.jar",
        jar(&[("A.class", &class(&main.replace("class A", "class A version 49")))]),
    );
    sandbox.jsonl("check a.jar").assert(1, &["A rejected certificate-mismatch"]);
    sandbox.run("certify a.jar --embed -o b.jar");
    sandbox.run("certify b.jar --embed -o c.jar");
    sandbox.jsonl("check b.jar").assert(0, &["A verified"]);
    sandbox.tool("java -cp b.jar A");
    assert_eq!(sandbox.bytes("b.jar"), sandbox.bytes("c.jar"));
}

#[test]
fn a_damaged_truncated_or_foreign_certificate_is_named_as_such() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", WIDENING).run("certify in -o a.cert");
    let whole = sandbox.bytes("a.cert");
    let edited = |at: usize| [&whole[..at], &[whole[at] ^ 2], &whole[at + 1..]].concat();
    for (bytes, cause) in [
        (edited(whole.len() - 6), "damaged or truncated"),
        (whole[..whole.len() - 1].into(), "damaged or truncated"),
        (whole[..6].into(), "damaged or truncated"),
        (edited(6), "of version 3"),
        (sound("A"), "no certificate"),
    ] {
        let output = sandbox.write("b.cert", bytes).run("check in --certificate b.cert");
        assert_eq!(output.says("b.cert: ").says(cause).status, 2);
    }
    let output = sandbox.write("other/A.class", sound("A")).run("check other --certificate a.cert");
    assert_eq!(output.says("made for other classes").status, 2);
    let output = sandbox.run("show other --certificate a.cert");
    assert_eq!(output.says("made for other classes").status, 2);
    assert_eq!(sandbox.run("certify in -o other/A.class").says("would be lost").status, 2);
}

fn with_golden_files() -> Sandbox {
    let sandbox = Sandbox::new();
    for name in ["certificate-1.class", "certificate-1.cert", "certificate-1-embedded.class"] {
        sandbox.write(name, std::fs::read(repository().join("formats").join(name)).unwrap());
    }
    sandbox
}

#[test]
fn the_first_version_of_the_format_is_still_read() {
    let check = |arguments| with_golden_files().jsonl(&format!("check {arguments}"));
    check("certificate-1.class --certificate certificate-1.cert").assert(0, &["A verified"]);
    check("certificate-1-embedded.class").assert(0, &["A verified"]);
    assert_eq!(check("certificate-1.class").says("certificate-mismatch").status, 1);
}

#[test]
fn an_embedded_certificate_of_an_unknown_version_is_named_as_such() {
    let sandbox = Sandbox::new();
    let output =
        sandbox.assemble("in", "class A\nattribute classproof.Certificate u1 2").jsonl("check in");
    output.assert(2, &["A undecided malformed-certificate"]).says("of version 2");
}

#[test]
fn a_method_with_subroutines_is_pointed_to_frames() {
    let sandbox = Sandbox::new();
    sandbox.assemble(
        "in",
        "class A version 48\nmethod static m (I)V\niload_0, ifne 0, jsr s, return\ns: astore_0, ret 0",
    );
    for command in ["certify in -o a.cert", "check in"] {
        assert_eq!(sandbox.run(command).says("frames --target-version 51").status, 2);
    }
    sandbox.run("frames in -o new --target-version 51");
    sandbox.run("certify new -o a.cert");
    sandbox.jsonl("check new --certificate a.cert").assert(0, &["A verified"]);
}

/// The fixtures have each rule's edge, and here they meet the checker.
#[test]
fn on_every_fixture_the_checker_accepts_what_inference_accepts() {
    let (sandbox, runs) = (Sandbox::new(), fixture::load(&repository().join("fixtures")).unwrap());
    let classes: Vec<_> = runs
        .iter()
        .enumerate()
        .map(|(at, run)| (format!("{at}.class"), &run.classes[0].bytes))
        .collect();
    sandbox.write(
        "a.jar",
        jar(&classes.iter().map(|(path, bytes)| (&path[..], &bytes[..])).collect::<Vec<_>>()),
    );
    let inferred = sandbox.jsonl("verify a.jar --isolate --engine kildall").lines();
    for profile in ["lightweight", "kvm"] {
        sandbox.run(&format!("certify a.jar --isolate --embed -o b.jar --profile {profile}"));
        let checked = sandbox.jsonl(&format!("check b.jar --isolate --profile {profile}")).lines();
        assert_eq!([checked.len(), inferred.len()], [runs.len(); 2]);
        for (checked, inferred) in checked.iter().zip(&inferred) {
            let passes = |line: &serde_json::Value| line["errors"][0].is_null();
            let is_excused = checked["errors"][0]["code"] == "has-subroutines";
            assert!(is_excused || passes(checked) == passes(inferred), "{checked}\n{inferred}");
        }
    }
}

#[test]
fn a_forged_frame_gets_nothing_past_the_checker() {
    let convert = "(Ljava/lang/String;)Ljava/lang/Integer;\nnop, aload_0, areturn";
    let construct = "()V\nreturn, invokespecial A <init> ()V, return";
    for (method, frame, options, verdict) in [
        (convert, "*, LAbsent;", "", "rejected certificate-mismatch"),
        (convert, "*, Ljava/lang/Integer;", "", "rejected certificate-mismatch"),
        (convert, "*, Ljava/lang/Comparable;", "", "rejected return-type"),
        (convert, "*, L;", "", "undecided malformed-certificate"),
        (construct, "uninit65535, *", "", "rejected operand-type"),
        ("()V\nnop, return", "*, *", "", "verified"),
        ("()V\nnop, return", "*, *", " --profile on-card", "undecided outside-profile"),
        // A typing, as it is to the JVM's frame checker, which inference does not find.
        (
            "([LA;)Ljava/lang/Runnable;\nnop, aload_0, areturn",
            "*, Ljava/lang/Object;",
            " --stats",
            "verified",
        ),
    ] {
        let sandbox = Sandbox::new();
        sandbox.assemble("in", &format!("class A\nmethod static m {method}"));
        sandbox.write("in/A.m.cert", format!("({{}}, {{1 : <{frame}>}}, 0)"));
        let output = sandbox.jsonl(&format!("check in/A.class --certificate in{options}"));
        assert_eq!(output.verdicts(), [format!("A {verdict}")], "{frame}");
    }
}
