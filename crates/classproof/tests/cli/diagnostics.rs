//! What the text format says of a fault. `UPDATE_EXPECT=1` rewrites the snapshots.

use classproof_asm::fixture::{self, Run};
use expect_test::expect_file;
use rayon::prelude::*;

use crate::support::{Sandbox, class, jar, repository};

/// The diagnostics, without the summary, which names the JDK.
fn explained(sandbox: &Sandbox, arguments: &[&str]) -> String {
    let output = sandbox.text(&[arguments, &["--quiet"]].concat());
    assert_eq!(output.status, 1, "{output:#?}");
    output.stdout
}

fn explained_case(run: &Run) -> String {
    let (sandbox, judged) = (Sandbox::new(), &run.classes[0]);
    let paths: Vec<String> = run.classes.iter().map(|it| format!("{}.class", it.name)).collect();
    let entries: Vec<(&str, &[u8])> =
        paths.iter().zip(&run.classes).map(|(path, it)| (&**path, &*it.bytes)).collect();
    sandbox
        .write("app.jar", jar(&[(&paths[0], &judged.bytes)]))
        .write("lib.jar", jar(&entries[1..]));
    let text = explained(&sandbox, &["app.jar", "--classpath", "lib.jar"]);
    format!("=== {} at {}\n{text}", run.name, run.version)
}

#[test]
fn faults_from_the_field_are_explained() {
    let mut runs = fixture::load(&repository().join("fixtures/field.txt")).unwrap();
    runs.retain(|run| run.release == 17 && run.error.is_some());
    let text: String = runs.par_iter().map(explained_case).collect();
    expect_file!["snapshots/field.txt"].assert_eq(&text);
}

#[test]
fn a_version_conflict_names_the_copy_that_would_pass() {
    let library = |base: &str| {
        let timestamp = class(&format!("class public proto/Timestamp extends proto/{base}"));
        let path = format!("proto/{base}.class");
        let base = class(&format!("class public proto/{base}"));
        jar(&[("proto/Timestamp.class", &timestamp), (&path, &base)])
    };
    let client = "class app/Client
        method static upcast (Lproto/Timestamp;)Lproto/GeneratedMessage;\naload_0, areturn";
    let sandbox = Sandbox::new();
    sandbox.write("app.jar", jar(&[("app/Client.class", &class(client))]));
    sandbox.write("lib/proto-2.jar", library("GeneratedMessage"));
    sandbox.write("proto-3.jar", library("GeneratedMessageV3"));
    let text = explained(&sandbox, &["app.jar", "proto-3.jar", "-cp", "lib/proto-2.jar"]);
    expect_file!["snapshots/version-conflict.txt"].assert_eq(&text);
    let mended = sandbox.verify(&["app.jar", "lib/proto-2.jar", "-cp", "proto-3.jar"]);
    assert_eq!(mended.status, 0, "{mended:#?}");
}

#[test]
fn a_value_is_followed_to_its_origin() {
    let text = "class A
        method static shuffled ()V\nfconst_0, iconst_0, dup_x1, pop, swap, pop, ineg, return
        method static halved ()V\nlconst_0, lstore_0, iconst_0, istore_1, lload_0, return
        method static dropped ()V\niconst_0, istore_0\nframe\niload_0, return
        method static unset ()V\nnop, iload_3, return
        method static handled (IF)V
          start: nop, end: return
          handler: frame locals float int stack java/lang/Throwable\nathrow
          catch start end handler
        class B version 49
        method static merged (I)V
          iload_0, ifeq other, fconst_0, goto join, other: iconst_0, join: return
        method static passed (LA;)V\naload_0, invokestatic B take (LB;)V, return
        method static finally ()V
          fconst_0, fstore_0, jsr body, iload_0, return, body: astore_1, ret 1";
    let sandbox = Sandbox::new();
    sandbox.assemble("in", text);
    expect_file!["snapshots/origins.txt"]
        .assert_eq(&explained(&sandbox, &["in"]).replace('\\', "/"));
}

#[test]
fn classes_that_fail_for_one_cause_are_grouped() {
    let sandbox = Sandbox::new();
    for number in 0..6 {
        sandbox.assemble("in", &format!("class C{number} extends lib/Gone"));
    }
    let grouped = explained(&sandbox, &["in", "--closed"]);
    assert_eq!(grouped.matches("[missing-class]").count(), 1, "{grouped}");
    assert!(grouped.contains("the same cause fails 5 more classes: C1, C2, C3, …"), "{grouped}");
    let each = sandbox.text(&["in", "--closed", "--verbose"]).stdout;
    assert_eq!(each.matches("[missing-class]").count(), 6, "{each}");
}

#[test]
fn thousands_of_failing_methods_are_listed_or_explained() {
    let methods: String = (0..5000).map(|n| format!("method static m{n} ()V\npop\n")).collect();
    let sandbox = Sandbox::new();
    sandbox.write("A.class", class(&format!("class A\n{methods}")));
    let usual = sandbox.text(&["A.class"]);
    assert_eq!(usual.says("4990 more faults").stdout.matches("fails here").count(), 10);
    let verbose = sandbox.text(&["A.class", "--verbose"]);
    assert_eq!(verbose.stdout.matches("fails here").count(), 5000);
}

#[test]
fn an_origin_is_found_across_the_longest_method() {
    let (moves, handlers) =
        ("fload_0, fstore_0\n".repeat(32_000), "catch 0 1 handler\n".repeat(5000));
    for version in [49, 52] {
        let text = format!(
            "class A version {version}\nmethod static m ()V locals 1\nfconst_0, fstore_0\n{moves}
            fload_0, ineg, return\nhandler: frame stack java/lang/Throwable\nathrow\n{handlers}"
        );
        let text = explained(Sandbox::new().write("A.class", class(&text)), &["A.class"]);
        assert!(text.contains("float comes from here") && text.lines().count() < 20, "{text}");
    }
}

#[test]
fn every_fixture_is_explained_without_a_stray_mark() {
    let sandbox = Sandbox::new();
    let mut runs = fixture::load(&repository().join("fixtures")).unwrap();
    runs.retain(|run| run.release == 17);
    for (number, run) in runs.iter().enumerate() {
        sandbox.write(format!("in/{number}.class"), &run.classes[0].bytes);
        for class in &run.classes[1..] {
            sandbox.write(sandbox.path("lib").join(class.relative_path()), &class.bytes);
        }
    }
    for format in ["text", "concise", "jsonl", "sarif", "junit", "github"] {
        let output =
            sandbox.text(&["in", "-cp", "lib", "--isolate", "--verbose", "--format", format]);
        let marked = output.stdout.lines().find(|line| line.contains(crate::formats::MARKS));
        assert_eq!((output.status, marked), (1, None), "{format}");
    }
}

#[test]
fn a_slot_that_a_loop_makes_unusable_names_both_values() {
    let text = "class A version 49
        method static m (I)I
        iconst_0, istore_1, goto head
        out: iload_1, ireturn
        head: iload_0, ifeq body, goto out
        body: iload_0, ifeq again, fconst_0, fstore_1
        again: goto head";
    let output = Sandbox::new().assemble("in", text).text(&["in"]);
    output.says("local 1 is int on the path from offset 2 but float on the path from offset 19");
}
