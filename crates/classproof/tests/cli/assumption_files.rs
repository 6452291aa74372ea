//! `classproof assumptions`, and discharging its file with `link --assumptions`.

use classproof_asm::fixture;
use rayon::prelude::*;

use crate::support::{Sandbox, class, golden, jar, repository};

/// It has every kind of assumption, and every part of a declaration.
const LIBRARY: &str = "class public a/Own extends d/Base implements d/Face version 61
    attribute SourceFile Own.java
    attribute NestMembers 1 {Class a/Own$In}
    attribute PermittedSubclasses 1 {Class a/Old}
    field private count I
    method m (Ld/Sub;Ld/Base;)Ld/Base;
    at: aload_2, iconst_0, putfield d/Base size I
    aload_0, invokeinterface d/Face run ()V
    ldc {MethodHandle invokeStatic d/Sub make ()V}
    aload_1, areturn
    code_attribute LineNumberTable 1 @at 12
    class a/Own$In version 61
    attribute NestHost {Class a/Own}
    method static m (La/Old;)La/Own;
    aload_0, getfield a/Own count I, aload_0, areturn
    class a/Old extends a/Own version 49
    method m ()V
    aload_0, invokespecial d/Root m ()V, return
    class a/Broken
    method static m ()V
    pop";

const DEPENDENCY: &str = "class public d/Root\nmethod public m ()V\nreturn
    class public d/Base extends d/Root\nfield public size I
    interface public d/Face\nmethod public run ()V\nreturn
    class public d/Sub extends d/Base\nmethod public static native make ()V";

const GOLDEN: &str = "assumptions-1.json";

#[test]
fn the_first_version_is_written() {
    let sandbox = Sandbox::new();
    let output = sandbox.assemble("in", LIBRARY).run("assumptions in -o a.json");
    assert_eq!(output.says("a.json has").status, 1);
    assert_eq!(sandbox.read("a.json"), golden(GOLDEN));
}

#[test]
fn the_first_version_is_discharged_without_the_code() {
    let verdicts = |from: &str, to: &str| {
        let sandbox = Sandbox::new();
        sandbox.write("a.json", golden(GOLDEN));
        sandbox.assemble("dep", &DEPENDENCY.replace(from, to)).assemble("in", LIBRARY);
        let stored = sandbox.jsonl("link --assumptions a.json -cp dep");
        let errors = |line: &serde_json::Value| line["errors"][0]["jvm_error"].clone();
        let from_code = sandbox.jsonl("link in -cp dep").lines();
        assert!(stored.lines().iter().map(errors).eq(from_code.iter().map(errors)), "{stored:#?}");
        assert_eq!(stored.verdicts()[0], "a/Broken rejected stack-underflow");
        stored.verdicts()[1..].join(", ")
    };
    assert_eq!(verdicts("none", ""), "a/Old verified, a/Own$In verified, a/Own verified");
    for (from, to, expected) in [
        ("d/Sub extends d/Base", "d/Sub", "a/Own rejected false-assumption"),
        ("public size", "protected size", "a/Own rejected false-assumption"),
        ("public size", "public final size", "a/Own rejected final-field-write"),
        ("d/Base extends d/Root", "d/Base", "a/Old rejected false-assumption"),
        ("public d/Base", "public final d/Base", "a/Own rejected final-superclass"),
        ("static native make", "native make", "a/Own rejected static-mismatch"),
        (
            "public run ()V\nreturn",
            "public abstract run ()V",
            "a/Own rejected unimplemented-method",
        ),
        ("d/Face", "d/Other", "a/Own$In rejected missing-class"),
    ] {
        let found = verdicts(from, to);
        assert!(found.contains(expected), "{to}: {found}");
    }
}

#[test]
fn a_finding_has_the_place_that_was_stored() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", LIBRARY).assemble("dep", &DEPENDENCY.replace("size", "length"));
    sandbox.run("assumptions in -o a.json");
    sandbox
        .run("link --assumptions a.json -cp dep")
        .says("a.Own.m(Sub, Base): Base at offset 2 (Own.java:12)");
    sandbox.jsonl("link --assumptions a.json --open").says(r#""verdict":"conditional""#);
    sandbox
        .run("link --assumptions a.json --release 11")
        .says("takes the classes of Java 17 for granted");
}

/// The first class alone, discharged against the others, is refused exactly if it is with them.
#[test]
fn the_fixtures_get_their_verdicts_from_assumptions() {
    let runs = ["assignability", "protected", "invocation", "loading", "handlers"]
        .map(|name| fixture::load(&repository().join(format!("fixtures/{name}.txt"))).unwrap());
    let runs = runs.par_iter().flatten().filter(|run| run.release == 17 && run.classes.len() > 1);
    let differing: Vec<String> = runs
        .filter_map(|run| {
            let sandbox = Sandbox::new();
            sandbox.write("Judged.class", &run.classes[0].bytes);
            sandbox.write_classes("lib", &run.classes[1..]);
            sandbox.run("assumptions Judged.class -o a.json");
            let [stored, direct] = ["--assumptions a.json", "Judged.class"]
                .map(|input| sandbox.jsonl(&format!("link {input} -cp lib")).status);
            (stored != direct).then(|| format!("{run}: {stored}, but {direct} from code"))
        })
        .collect();
    assert!(differing.is_empty(), "{}", differing.join("\n"));
}

#[test]
fn a_name_that_is_no_text_survives() {
    let sandbox = Sandbox::new();
    let field = r#""\xED\xA0\x80\xC0\x80é""#;
    sandbox.assemble("in", &format!("class A\nmethod static m ()V\ngetstatic B {field} I, return"));
    sandbox.assemble("right", &format!("class B\nfield static {field} I"));
    sandbox.assemble("wrong", &format!("class B\nfield static {} I", field.replace("A0", "A1")));
    sandbox.run("assumptions in -o a.json");
    sandbox.jsonl("link --assumptions a.json -cp right").assert(0, &["A verified"]);
    sandbox.jsonl("link --assumptions a.json -cp wrong").assert(1, &["A rejected missing-field"]);
}

#[test]
fn contradictions_are_reported() {
    let returns =
        |from: &str, to: &str| format!("method static m (L{from};)L{to};\naload_0, areturn");
    let (number, thread) = (returns("X", "java/lang/Number"), returns("X", "java/lang/Thread"));
    for (text, reason) in [
        (
            "class A extends X\nclass B implements X".into(),
            "one needs a class, and the other an interface",
        ),
        (
            format!("class A extends X\nclass B\n{}", returns("java/lang/String", "X")),
            "the other an interface",
        ),
        (format!("class A\n{number}\nclass B\n{thread}"), "only one line of superclasses"),
        (format!("class B\n{}", returns("X", "java/lang/String")), "that class is final"),
        (format!("class B extends X\n{}", returns("X", "B")), "its own superclass"),
        (
            format!(
                "class A extends X\n{}\nclass B extends Y\n{}",
                returns("X", "Y"),
                returns("Y", "X")
            ),
            "its own superclass",
        ),
    ] {
        let sandbox = Sandbox::new();
        let written = sandbox.assemble("in", &text).jsonl("assumptions in -o a.json");
        for output in [written, sandbox.jsonl("link --assumptions a.json --open")] {
            assert_eq!(
                output.says(reason).verdicts().last().unwrap(),
                "B rejected contradictory-assumptions"
            );
        }
    }
    for consistent in [
        format!("class A\n{number}\nclass B\n{}", returns("X", "Y")),
        format!("class A\n{}\nclass B\n{}", returns("X", "Y"), returns("Y", "X")),
        format!(
            "class A\n{}\nclass B\n{}",
            returns("X", "java/lang/Exception"),
            returns("X", "java/lang/Throwable")
        ),
    ] {
        let output = Sandbox::new().assemble("in", &consistent).jsonl("assumptions in -o a.json");
        output.assert(0, &["A conditional", "B conditional"]);
    }
}

#[test]
fn files_contradict_each_other() {
    let sandbox = Sandbox::new();
    sandbox.assemble("a", "class A extends X").assemble("b", "class B implements X");
    assert_eq!(
        ["a", "b"].map(|it| sandbox.run(&format!("assumptions {it} -o {it}.json")).status),
        [0, 0]
    );
    let output = sandbox.jsonl("link --open --assumptions a.json --assumptions b.json");
    output
        .assert(1, &["A conditional", "B rejected contradictory-assumptions"])
        .says("while A assumes");
    sandbox.run("link --assumptions a.json --assumptions b.json").says("while A assumes");
}

#[test]
fn a_file_that_is_not_right_is_said_to_be_so() {
    let golden = golden(GOLDEN);
    for (text, cause) in [
        (String::new(), "it is empty"),
        ("PK".into(), "this is not an assumption file"),
        (golden[..golden.len() / 2].into(), "EOF while parsing"),
        (golden.replace(r#""version":1"#, r#""version":2"#), "it has format version 2"),
        (
            golden.replace("classproof-assumptions", "classproof-baseline"),
            "is not \"classproof-assumptions\"",
        ),
        (golden.replace("assignable", "castable"), "castable is no kind of assumption"),
        (golden.replace(r#""target""#, r#""goal""#), "has no \"target\""),
    ] {
        let output = Sandbox::new().write("a.json", text).jsonl("link --assumptions a.json");
        output.assert(2, &[]).says("a.json: ").says(cause);
    }
}

#[test]
fn what_a_manifest_refers_to_is_assumed_too() {
    let sandbox = Sandbox::new();
    let user = class("class A\nmethod static m ()V\ngetstatic B f I, return");
    sandbox
        .write("a.jar", jar(&[("META-INF/MANIFEST.MF", b"Class-Path: b/\n"), ("A.class", &user)]));
    sandbox.assemble("b", "class B\nfield static f I").assemble("next", "class B");
    sandbox.run("assumptions a.jar -o a.json");
    sandbox.jsonl("link --assumptions a.json -cp next").assert(1, &["A rejected missing-field"]);
    sandbox.run("link a.json").says("pass it to `link --assumptions`");
}

#[test]
fn nothing_is_overwritten_by_mistake() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A").write("a.json", "kept");
    assert_eq!(sandbox.run("assumptions in gone.jar -o a.json").says("is not written").status, 2);
    assert_eq!(sandbox.read("a.json"), "kept");
    assert_eq!(sandbox.run("assumptions in -o in/A.class").says("would be lost").status, 2);
}
