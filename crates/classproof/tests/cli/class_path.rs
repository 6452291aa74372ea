//! Which class a name finds, and which classes are judged.

use crate::support::{JDK17, Sandbox, broken, class, jar, sound};

const NEEDS_NUMBER: &str = "class A\nmethod static m (LB;)Ljava/lang/Number;\naload_0, areturn";

fn with_libraries() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", NEEDS_NUMBER);
    sandbox.write("lib/1.jar", jar(&[("B.class", &class("class B extends java/lang/Number"))]));
    sandbox.write("lib/2.JAR", jar(&[("B.class", &class("class B"))]));
    sandbox
}

#[test]
fn the_first_class_of_a_name_wins() {
    let sandbox = with_libraries();
    let path = |jars: [&str; 2]| std::env::join_paths(jars).unwrap().into_string().unwrap();
    sandbox.verify(&["in", "-cp", &path(["lib/1.jar", "lib/2.JAR"])]).assert(0, &["A verified"]);
    let reversed = path(["lib/2.JAR", "lib/1.jar"]);
    sandbox.verify(&["in", "--class-path", &reversed]).assert(1, &["A rejected return-type"]);
}

#[test]
fn a_wildcard_stands_for_the_jars_of_a_directory() {
    let sandbox = with_libraries();
    sandbox.verify(&["in", "--classpath", "lib/*"]).assert(0, &["A verified"]);
    std::fs::remove_file(sandbox.path("lib/1.jar")).unwrap();
    sandbox.verify(&["in", "--classpath", "lib/*"]).assert(1, &["A rejected return-type"]);
}

#[test]
fn inputs_come_before_the_class_path() {
    let output = with_libraries().verify(&["in", "lib/2.JAR", "-cp", "lib/1.jar"]);
    output.assert(1, &["A rejected return-type", "B verified"]);
}

#[test]
fn a_missing_class_path_element_is_a_warning() {
    let output = with_libraries().verify(&["in", "-cp", "gone.jar"]);
    output.assert(0, &["A conditional"]).says("gone.jar: on the class path, but not there");
}

#[test]
fn a_broken_supertype_has_a_verdict_only_if_it_is_an_input() {
    let sandbox = Sandbox::new();
    sandbox.assemble("sub", "class A extends B").assemble("middle", "class B extends C");
    sandbox.write("top/C.class", broken("C"));
    sandbox
        .verify(&["sub", "-cp", "middle", "-cp", "top"])
        .assert(1, &["A rejected broken-supertype"]);
    sandbox
        .verify(&["sub", "top", "-cp", "middle"])
        .assert(1, &["A rejected broken-supertype", "C rejected stack-underflow"])
        .says("its supertype C fails in m");
}

#[test]
fn a_malformed_class_on_the_class_path_fails_those_that_load_it() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", NEEDS_NUMBER).assemble("lib", "class B\ntrailing 0");
    let output = sandbox.verify(&["in", "-cp", "lib"]);
    output.assert(1, &["A rejected unloadable-class"]).says("ClassFormatError");
}

#[test]
fn a_shadowed_class_is_judged_in_place_of_its_twin_and_harms_no_other() {
    let sandbox = Sandbox::new();
    sandbox.assemble("one", "class A extends B\nclass B").write("two/B.class", broken("B"));
    let output = sandbox.verify(&["one", "two"]);
    output.assert(1, &["A verified", "B verified", "B rejected stack-underflow"]);
    let shadowed: Vec<bool> = output.lines().iter().map(|line| line["shadowed"] == true).collect();
    assert_eq!(shadowed, [false, false, true]);
}

#[test]
fn isolated_classes_do_not_see_each_other() {
    let sandbox = Sandbox::new();
    sandbox.write("dump/1.class", class("class A extends B")).write("dump/2.class", broken("B"));
    sandbox.write("dump/3.class", sound("B"));
    sandbox
        .verify(&["--isolate", "dump"])
        .assert(1, &["A conditional", "B rejected stack-underflow", "B verified"]);
}

#[test]
fn an_isolated_class_hides_its_namesake_from_the_class_path_too() {
    let sandbox = Sandbox::new();
    sandbox.assemble("lib", "class B\nclass C extends B\nclass D extends C");
    sandbox.write("dump/1.class", class("class B extends D"));
    let returns_d =
        "class B extends java/lang/Number\nmethod m (LD;)Ljava/lang/Number;\naload_1, areturn";
    sandbox.write("dump/2.class", class(returns_d));
    sandbox
        .verify(&["--isolate", "--closed", "-cp", "lib", "dump"])
        .assert(1, &["B rejected circular-inheritance", "B verified"]);
}

#[test]
fn a_class_must_lie_where_its_name_says_unless_it_is_given_alone() {
    let sandbox = Sandbox::new();
    sandbox.write("build/classes/a/B.class", sound("a/B"));
    sandbox.verify(&["build"]).assert(1, &["a/B rejected wrong-name"]).says("would be classes/");
    sandbox.verify(&["build/classes"]).assert(0, &["a/B verified"]);
    sandbox.write("download", sound("a/B")).verify(&["download"]).assert(0, &["a/B verified"]);
}

#[test]
fn a_multi_release_jar_is_judged_as_the_release_sees_it() {
    let (sound, broken) = (sound("A"), broken("A"));
    let entries = |manifest: &str| {
        jar(&[
            ("META-INF/versions/21/A.class", &sound),
            ("A.class", &sound),
            ("META-INF/versions/11/A.class", &broken),
            ("META-INF/MANIFEST.MF", manifest.as_bytes()),
        ])
    };
    let sandbox = Sandbox::new();
    sandbox.write("multi.jar", entries("Multi-Release: true\r\n")).write("plain.jar", entries(""));
    let source = |release: &str| {
        sandbox.verify(&["--release", release, "multi.jar"]).lines()[0]["source"].clone()
    };
    assert_eq!(source("10"), "multi.jar!/A.class");
    assert_eq!(source("25"), "multi.jar!/META-INF/versions/21/A.class");
    sandbox.verify(&["multi.jar"]).assert(1, &["A rejected stack-underflow"]);
    sandbox
        .verify(&["plain.jar"])
        .assert(0, &["A verified"])
        .says("2 classes are outside the multi-release view");
}

#[test]
fn an_engine_can_be_forced() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A\nmethod static m ()V\ngoto end\nend: return");
    sandbox.verify(&["in"]).assert(1, &["A rejected missing-frame"]);
    sandbox.verify(&["in", "--engine", "kildall"]).assert(0, &["A verified"]);
}

#[test]
fn a_shadowed_class_is_judged_with_the_classes_beside_it() {
    let sandbox = Sandbox::new();
    sandbox.assemble("new", "class A\nclass final B");
    sandbox.assemble("old", "class A extends B\nclass B");
    sandbox
        .verify(&["new", "old"])
        .assert(0, &["A verified", "B verified", "A verified", "B verified"]);
    let output = sandbox.verify(&[&format!("{}/lib/jrt-fs.jar", *JDK17)]);
    assert_eq!(output.status, 0, "{output:#?}");
}

#[test]
fn only_the_libraries_in_an_input_join_its_class_loader() {
    let sandbox = with_libraries();
    let old = std::fs::read(sandbox.path("lib/2.JAR")).unwrap();
    sandbox.write("data.jar", jar(&[("testdata/old.jar", &old), ("testdata/empty.zip", b"")]));
    sandbox.write("boot.jar", jar(&[("BOOT-INF/lib/old.jar", &old)]));
    let with = |input: &str| sandbox.verify(&["in", input, "-cp", "lib/1.jar"]);
    with("data.jar")
        .assert(0, &["A verified", "B verified"])
        .says("warning: data.jar!/testdata/empty.zip");
    with("boot.jar").assert(1, &["A rejected return-type", "B verified"]);
    sandbox.verify(&["in", "-cp=boot.jar"]).assert(0, &["A conditional"]);
}

#[test]
fn a_directory_has_no_versions() {
    let sandbox = Sandbox::new();
    sandbox.write("in/A.class", broken("A")).write("in/META-INF/versions/9/A.class", sound("A"));
    sandbox.write("in/META-INF/MANIFEST.MF", "Multi-Release: true\n");
    sandbox.verify(&["in"]).assert(1, &["A rejected stack-underflow"]);
}

#[test]
fn what_java_passes_over_on_the_class_path_is_a_warning() {
    let sandbox = with_libraries();
    let whole = sandbox.bytes("lib/1.jar");
    for (name, bytes, words) in [
        ("x.pom", &b"<project/>"[..], "x.pom: on the class path, but no jar"),
        ("libx.so", b"\x7FELF", "no jar"),
        ("._1.jar", b"\0\x05\x16\x07", "no jar"),
        ("cut.jar", &whole[..whole.len() - 30], "truncated, as by a broken download"),
        ("page.jar", b"<html>", "a download may have failed"),
        ("empty.jar", b"", "the file is empty"),
    ] {
        sandbox.write(name, bytes);
        let output = sandbox.verify(&["--closed", "in", "-cp", name, "-cp", "lib/1.jar"]);
        output.assert(0, &["A verified"]).says("passed over").says(words);
        assert_eq!(sandbox.verify(&["in", name]).status, 2);
    }
    assert_eq!(sandbox.verify(&["--closed", "in", "-cp", "cut.jar"]).status, 1);
    for command in [
        "frames in -o out",
        "certify in -o out",
        "assumptions in -o out",
        "link in --write-baseline --baseline out",
    ] {
        assert_eq!(sandbox.run(&format!("{command} -cp cut.jar")).says("truncated").status, 2);
        assert!(!sandbox.path("out").exists());
    }
    assert_eq!(sandbox.run("frames in -o out -cp x.pom").status, 0);
}

#[test]
fn a_class_file_on_the_class_path_is_read_with_a_warning() {
    let sandbox = with_libraries();
    sandbox.write("B.class", class("class B extends java/lang/Number"));
    let output = sandbox.verify(&["in", "-cp", "B.class"]);
    output.assert(0, &["A verified"]).says("the JVM passes over a class file");
}

#[test]
fn an_element_may_pass_through_a_directory_that_is_not_there() {
    with_libraries().verify(&["in", "-cp", "gone/../lib/1.jar"]).assert(0, &["A verified"]);
}

#[test]
fn a_wildcard_takes_two_spellings_of_jar() {
    let sandbox = with_libraries();
    sandbox.write("other/1.Jar", sandbox.bytes("lib/1.jar"));
    sandbox.verify(&["in", "-cp", "other/*"]).assert(0, &["A conditional"]);
}

#[test]
fn a_result_that_rests_on_the_order_of_a_wildcard_draws_a_warning() {
    let sandbox = with_libraries();
    sandbox.jsonl("verify in -cp lib/*").says("no fixed order").says("duplicate of B");
    sandbox.jsonl("verify in -cp lib/1.jar -cp lib/*").is_calm();
    sandbox.jsonl("verify in -cp lib/1.jar -cp lib/2.JAR").is_calm();
    sandbox.write("other/C.class", sound("C")).jsonl("verify other -cp lib/*").is_calm();

    let onward = jar(&[("META-INF/MANIFEST.MF", b"Class-Path: ../2.jar\n")]);
    sandbox.write("2.jar", sandbox.bytes("lib/2.JAR")).write("lib/2.JAR", onward);
    sandbox.jsonl("verify in -cp lib/*").says("no fixed order");
    sandbox.write("lib/2.JAR", sandbox.bytes("lib/1.jar")).jsonl("verify in -cp lib/*").is_calm();
}

#[test]
fn an_input_that_is_in_a_wildcard_too_has_no_fixed_place() {
    let sandbox = Sandbox::new();
    sandbox.write("lib/a.jar", jar(&[("A.class", &sound("A"))]));
    sandbox.write("lib/b.jar", jar(&[("A.class", &broken("A"))]));
    let output = sandbox.jsonl("verify lib/a.jar -cp lib/*");
    output.assert(0, &["A verified"]).says("in no fixed order");
}

#[test]
fn a_native_library_with_the_signatures_of_an_archive_is_no_damaged_jar() {
    let sandbox = Sandbox::new();
    sandbox.write("A.class", sound("A"));
    sandbox.write("libzip.so", [&b"\x7FELF PK\x01\x02 PK\x05\x06"[..], &[7; 40]].concat());
    let output = sandbox.jsonl("frames A.class -o B.class -cp libzip.so");
    output.assert(0, &["A verified"]).says("no jar, so it is passed over");
}
