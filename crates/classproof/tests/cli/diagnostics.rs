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
        sandbox.write_classes("lib", &run.classes[1..]);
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

#[test]
fn a_caught_class_of_the_wrong_version_is_traced_to_its_jar() {
    let text = "class A
        method static alone ()V
        from: return
        handler: frame stack E, athrow
        catch from handler handler E
        class B
        method static among_others ()V
        from: return
        handler: frame stack java/io/IOException, athrow
        catch from handler handler java/io/IOException
        catch from handler handler F";
    let sandbox = Sandbox::new();
    sandbox.assemble("in", text).assemble("old", "class E\nclass F extends java/lang/Error");
    sandbox.assemble("new", "class E extends java/lang/Error\nclass F extends java/io/IOException");
    let output = explained(&sandbox, &["in", "-cp", "old", "-cp", "new"]);
    assert_eq!(output.matches("version conflict").count(), 2, "{output}");
    assert!(!output.contains("frames are at fault"), "{output}");
}

#[test]
fn a_frame_that_widens_or_drops_a_value_is_named() {
    let text = "class A
        method static widens ()V
        from: return
        handler: frame stack java/lang/Object, athrow
        catch from handler handler java/io/IOException
        method static drops (I)I
        iconst_0, istore_1, iload_0, ifeq end, iload_0, ifeq dropped
        dropped: frame locals int, nop
        end: frame locals int, iload_1, ireturn";
    let output = Sandbox::new().assemble("in", text).text(&["in"]);
    output
        .says("IOException is caught here, and the frame declares Object")
        .says("the frame here drops local 1");
}

#[test]
fn namesakes_keep_their_packages_and_separate_slips_stay_separate() {
    let text = "class A version 49
        method static m (Ljava/util/Date;Ljava/sql/Date;I)Ljava/sql/Date;
        iload_2, ifeq other, aload_0, goto end
        other: aload_1
        end: areturn
        method static one ()Ljava/lang/String;\niconst_0, areturn
        method static two ()Ljava/lang/String;\niconst_0, areturn";
    let sandbox = Sandbox::new();
    let output = sandbox.assemble("in", text).text(&["in"]);
    output.says("A.m(java.util.Date, java.sql.Date, int)").says("A.one()").says("A.two()");
}

#[test]
fn a_deep_stack_of_long_names_is_abridged() {
    let long = "x".repeat(60_000);
    let text = format!(
        "class A\nmethod static m (L{long};)V stack 4000\naload_0, repeat 3000 dup\nframe same\nreturn"
    );
    let output = Sandbox::new().assemble("in", &text).text(&["in"]);
    assert!(output.says("… 2993 more").stdout.len() < 1 << 20);
}
