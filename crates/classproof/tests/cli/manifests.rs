//! What a jar says of itself and of other jars. Java 11, 17, 21 and 25 were asked each of these.

use crate::support::{Output, Sandbox, class, jar, sound};

fn jar_of(manifest: &str, others: &[(&str, &[u8])]) -> Vec<u8> {
    jar(&[&[("META-INF/MANIFEST.MF", manifest.as_bytes())], others].concat())
}

/// Writes `dist/app.jar`, whose class needs `p/B`, and `dist/lib/b.jar`, which has that.
fn application(manifest: &str, others: &[(&str, &[u8])]) -> Sandbox {
    let sandbox = Sandbox::new();
    let entries = [("A.class", &*class("class A extends p/B"))];
    sandbox.write("dist/app.jar", jar_of(manifest, &[&entries, others].concat()));
    sandbox.write("dist/lib/b.jar", jar(&[("p/B.class", &sound("p/B"))]));
    sandbox
}

fn verify(manifest: &str) -> Output {
    application(manifest, &[]).verify(&["dist/app.jar"])
}

#[test]
fn a_manifest_that_the_jvm_refuses_draws_a_warning_and_is_read_as_it_was_meant() {
    let long = format!("Long: {}\n", "x".repeat(600));
    for (lines, words) in [
        ("Build.Time: 1\n", "the name in line 2 of the manifest"),
        ("Built-By:me\n", "line 2 of the manifest has no colon and space"),
        (&long, "line 2 of the manifest is too long"),
        ("\nMain-Class: A\n", "line 3 of the manifest follows a blank line"),
        ("\nName: A.class\nno header\n", "line 4 of the manifest"),
    ] {
        let output = verify(&format!("Class-Path: lib/b.jar\n{lines}"));
        output.assert(0, &["A verified"]).says(words).says("so the JVM refuses the jar");
    }
    verify("Class-Path: lib/b.jar\n\nName: A.class\nKey: \n").assert(0, &["A verified"]).is_calm();
}

#[test]
fn class_path_holds_urls() {
    for urls in ["gone/../lib/b.jar", "x\tfile:%6Cib/./b.jar#part", "mailto:x ../dist/lib/b.jar"] {
        verify(&format!("Class-Path: {urls}\n")).assert(0, &["A verified"]).is_calm();
    }
    for urls in ["lib/*", "lib/", "lib/b.jar/", "lib/b.jar,", "x\u{2003}lib/b.jar"] {
        verify(&format!("Class-Path: {urls}\n")).assert(0, &["A conditional"]).is_calm();
    }
    verify("Class-Path: lib/b.jar C:/c.jar\n")
        .says("`C:/c.jar` in the manifest's Class-Path is no URL");
    verify("Class-Path: 100%.jar lib/b.jar\n").says("starts no escape");
}

#[cfg(unix)]
#[test]
fn urls_start_beside_a_link_that_a_url_names_but_beside_the_target_of_one_that_is_given() {
    let sandbox = application("Class-Path: lib/mid.jar\n", &[]);
    sandbox.write("store/mid.jar", jar_of("Class-Path: b.jar\n", &[]));
    std::os::unix::fs::symlink("../../store/mid.jar", sandbox.path("dist/lib/mid.jar")).unwrap();
    sandbox.verify(&["dist/app.jar"]).assert(0, &["A verified"]);
    sandbox.verify(&["store/mid.jar", "dist/app.jar"]).assert(0, &["A verified"]);
    sandbox.assemble("in", "class A extends p/B");
    sandbox.verify(&["in", "-cp", "dist/lib/mid.jar"]).assert(0, &["A conditional"]);
}

#[cfg(unix)]
#[test]
fn urls_that_go_round_through_links_end() {
    let sandbox = application("Class-Path: x/app.jar y/app.jar x/lib/b.jar\n", &[]);
    for link in ["dist/x", "dist/y"] {
        std::os::unix::fs::symlink(".", sandbox.path(link)).unwrap();
    }
    let output = Output::of(sandbox.capped_command(10).args(["verify", "dist/app.jar"]));
    output.says("1 verified");
}

#[test]
fn up_to_java_17_an_index_takes_the_place_of_class_path() {
    let verify = |manifest: &str, index: &str, arguments: &str| {
        let index = format!("JarIndex-Version: 1.0\r\n\r\napp.jar\r\nA.class\r\n\r\n{index}");
        application(manifest, &[("META-INF/INDEX.LIST", index.as_bytes())])
            .jsonl(&format!("verify dist/app.jar {arguments}"))
    };
    let (found, absent) = (&["A verified"], &["A conditional"]);
    for index in ["lib/b.jar\np\n", "lib/b.jar\np/B.class"] {
        verify("", index, "--release 17").assert(0, found).is_calm();
        verify("", index, "--release 21").assert(0, absent).is_calm();
    }
    let class_path = "Class-Path: lib/b.jar\n";
    verify(class_path, "", "--release 17").assert(0, absent).says("not follow its Class-Path");
    verify(class_path, "", "--release 21").assert(0, found).is_calm();
    verify(class_path, "", "-cp dist/lib/b.jar").assert(0, found).is_calm();
    verify("", "lib/b.jar\nq\n", "-cp dist/lib/b.jar").assert(0, absent).says("leaves out 1 class");
}

#[test]
fn a_jar_that_can_be_run_may_export_and_open_packages() {
    let sandbox = Sandbox::new();
    let internal = class("class A extends sun/nio/ch/Net");
    let verify = |manifest: &str| {
        sandbox.write("app.jar", jar_of(manifest, &[("A.class", &internal)])).verify(&["app.jar"])
    };
    for header in
        ["Add-Exports: no/such java.base/sun.nio.ch", "add-opens: java.base/sun.n\n io.ch"]
    {
        assert_eq!(verify(&format!("{header}\n")).status, 1);
        verify(&format!("Main-Class: A\n{header}\n")).assert(0, &["A verified"]);
    }
    sandbox.write("in/A.class", &internal);
    assert_eq!(sandbox.verify(&["in", "-cp", "app.jar"]).status, 1);
    for value in
        ["java.base/sun.nio.ch=ALL-UNNAMED", "a/b,java.base/sun.nio.ch", "java.base/sun/nio/ch"]
    {
        assert_eq!(verify(&format!("Main-Class: A\nAdd-Exports: {value}\n")).status, 1, "{value}");
    }
    for (targets, status) in
        [("", 0), ("=ALL-UNNAMED", 0), ("=m,ALL-UNNAMED", 0), ("=m", 1), ("=", 2)]
    {
        let output = sandbox.run(&format!("verify in --add-opens java.base/sun.nio.ch{targets}"));
        assert_eq!(output.status, status, "{output:#?}");
    }
}
