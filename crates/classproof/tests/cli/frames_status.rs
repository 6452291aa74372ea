//! `frames` never succeeds with an output that `verify` rejects under the same options.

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
    output.assert(1, &["A rejected unsupported-version"]);
}

#[test]
fn paths_exports_and_the_format_of_dependencies_count() {
    for (text, verdict) in [
        ("class p/A", "p/A rejected wrong-name"),
        ("class A implements sun/nio/ch/Interruptible", "A rejected inaccessible-supertype"),
        ("class A extends Malformed", "A rejected broken-supertype"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.assemble("lib", "class Malformed\nmethod m ()V locals 0\nreturn");
        sandbox.write("in/A.class", class(&format!("{text}\n{BRANCHES}")));
        assert_rejected_as_by_verify(&sandbox, "in", " -cp lib", verdict);
    }
}
