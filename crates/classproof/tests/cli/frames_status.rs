//! `frames` repairs a class for any JVM, but fails if the one that it is asked about refuses the version.

use crate::support::{Sandbox, class, jar};

/// It needs a frame.
const BRANCHES: &str = "method static m ()V\ngoto end\nend: return";

#[track_caller]
fn assert_rejected_as_by_verify(sandbox: &Sandbox, input: &str, options: &str, verdict: &str) {
    sandbox.jsonl(&format!("frames {input} -o out{options}")).assert(1, &[verdict]);
    sandbox.jsonl(&format!("verify out{options}")).assert(1, &[verdict]);
    sandbox.jsonl(&format!("frames out --check{options}")).assert(1, &[verdict]);
    sandbox.jsonl(&format!("frames {input} --in-place{options}")).assert(1, &[verdict]);
}

#[test]
fn a_preview_class_is_repaired_but_needs_its_option() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", &format!("class A version 61.65535\n{BRANCHES}"));
    assert_rejected_as_by_verify(&sandbox, "./in/", "", "A rejected unsupported-version");
    sandbox.jsonl("verify out --enable-preview").assert(0, &["A verified"]);
    sandbox.jsonl("frames in -o out --enable-preview").assert(0, &["A verified"]);
}

#[test]
fn the_release_counts() {
    let sandbox = Sandbox::new();
    sandbox
        .write("in.jar", jar(&[("A.class", &class(&format!("class A version 61\n{BRANCHES}")))]));
    assert_rejected_as_by_verify(
        &sandbox,
        "in.jar",
        " --release 11",
        "A rejected unsupported-version",
    );
    sandbox.assemble("old", "class A version 49");
    let output = sandbox.jsonl("frames old -o new --target-version 61 --release 11");
    output.assert(0, &["A verified"]).says("Java 11 does not load version 61");
}

#[test]
fn a_subclass_of_a_refused_class_is_refused() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A version 61.65535\nclass B extends A");
    let output = sandbox.jsonl("frames in -o out");
    output.assert(1, &["A rejected unsupported-version", "B rejected broken-supertype"]);
}

#[test]
fn the_classes_for_other_releases_are_repaired_and_not_refused() {
    let manifest = ("META-INF/MANIFEST.MF", &b"Multi-Release: true\n"[..]);
    let newer = class(&format!("class A version 65\n{BRANCHES}"));
    let sandbox = Sandbox::new();
    sandbox.write("in.jar", jar(&[manifest, ("META-INF/versions/21/A.class", &newer)]));
    sandbox.jsonl("frames in.jar -o out.jar --release 17").assert(0, &["A verified"]);
    sandbox.jsonl("verify out.jar --release 21").assert(0, &["A verified"]);
}

#[test]
fn where_a_class_lies_and_how_it_is_launched_do_not_count() {
    for (text, verdict) in [
        ("class p/A", "p/A verified"),
        ("class A implements sun/nio/ch/Interruptible", "A verified"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("in/A.class", class(&format!("{text}\n{BRANCHES}")));
        sandbox.jsonl("frames in -o out").assert(0, &[verdict]).says("repaired");
    }
}
