//! The JVM links the supertypes of a class first, so those on the class path are verified too.

use crate::support::Sandbox;

const BROKEN: &str = "method static m ()V\npop, return";
const UPCAST: &str = "method static m (LPart;)Ljava/lang/Throwable;\naload_0, areturn";

fn with_class_path(text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class Main extends Base implements Face").assemble("lib", text);
    sandbox
}

#[test]
fn a_broken_supertype_rejects_however_far_up_it_is() {
    for library in [
        format!("class Base\n{BROKEN}\ninterface Face"),
        format!("class Base extends Top\nclass Top\n{BROKEN}\ninterface Face"),
        "class Base\ninterface Face implements Top\ninterface Top\nmethod public m ()V\npop, return".into(),
    ] {
        let sandbox = with_class_path(&library);
        for command in ["verify", "verify --isolate", "link", "frames --check", "certify -o c"] {
            let output = sandbox.jsonl(&format!("{command} in -cp lib"));
            output.assert(1, &["Main rejected broken-supertype"]).says(r#""supplier":"lib""#);
        }
    }
}

#[test]
fn a_class_that_is_only_used_is_not_verified() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", &format!("class Main\n{UPCAST}"));
    sandbox.assemble("lib", &format!("class Part extends java/lang/Exception\n{BROKEN}"));
    sandbox.verify(&["in", "-cp", "lib"]).assert(0, &["Main verified"]);
}

#[test]
fn the_superclass_fails_before_an_interface_wherever_each_is() {
    let sandbox = Sandbox::new();
    let face = "interface Face\nmethod public m ()V\npop, return";
    sandbox.assemble("in", &format!("class Main extends Base implements Face\n{face}"));
    sandbox.assemble("lib", &format!("class Base\n{UPCAST}"));
    let output = sandbox.jsonl("verify --closed in -cp lib");
    output.assert(1, &["Face rejected stack-underflow", "Main rejected missing-class"]);
}

#[test]
fn what_a_supertype_assumes_is_assumed() {
    let sandbox = with_class_path(&format!("class Base\n{UPCAST}\ninterface Face"));
    for command in ["verify", "verify --isolate"] {
        let open = sandbox.jsonl(&format!("{command} in -cp lib"));
        open.assert(0, &["Main conditional"]).says("Part is assignable to java.lang.Throwable");
    }
    sandbox.jsonl("link in -cp lib").assert(1, &["Main rejected missing-class"]);
}

#[test]
fn an_input_between_classes_on_the_class_path_passes_the_fault_on() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class Main extends Base\nclass Middle extends Top");
    sandbox.assemble("lib", &format!("class Base extends Middle\nclass Top\n{BROKEN}"));
    let output = sandbox.jsonl("verify in -cp lib");
    output.assert(1, &["Main rejected broken-supertype", "Middle rejected broken-supertype"]);
}

#[test]
fn the_code_of_a_supertype_sees_the_isolated_class() {
    let sandbox = Sandbox::new();
    let base = "class Base extends Top\nmethod static m (LSub;)LMiddle;\naload_0, areturn";
    let others = "class Top\nclass Middle extends Base\nclass Sub extends Middle";
    sandbox.assemble("lib", &format!("{base}\n{others}"));
    sandbox.assemble("a", "class Sub extends Middle").assemble("b", "class Sub extends Base");
    let output = sandbox.jsonl("verify --isolate --threads 1 a b a/Sub.class -cp lib");
    output.assert(1, &["Sub verified", "Sub rejected broken-supertype", "Sub verified"]);
}

#[test]
fn the_code_of_a_supertype_sees_a_shadowed_or_misplaced_class() {
    let sandbox = Sandbox::new();
    sandbox.assemble("lib", "class Base\nmethod static m (LKid;)LBase;\naload_0, areturn");
    sandbox.assemble("first", "class Kid").assemble("loose/below", "class Kid extends Base");
    sandbox.jsonl("verify first loose/below -cp lib").assert(0, &["Kid verified"; 2]);
    sandbox.jsonl("frames loose -o out --closed -cp lib").assert(0, &["Kid verified"]);
}

#[test]
fn stale_frames_on_the_class_path_do_not_fail_a_job_that_goes_without_frames() {
    let frameless = "method static m (I)V\niload_0, ifeq end\nend: return";
    let sandbox = with_class_path(&format!("class Base\n{frameless}\ninterface Face"));
    sandbox.jsonl("verify in -cp lib").assert(1, &["Main rejected broken-supertype"]);
    for command in ["verify --engine kildall", "frames -o out", "frames --check", "certify -o c"] {
        sandbox.jsonl(&format!("{command} in -cp lib")).assert(0, &["Main verified"]);
    }
}

#[test]
fn a_dependency_that_is_newer_than_the_jdk_gets_a_note() {
    let sandbox = with_class_path("class Base version 65\ninterface Face");
    let note = "lib needs Java 21, and so is newer than Java 17";
    sandbox.jsonl("verify in -cp lib").assert(0, &["Main verified"]).says(note);
    sandbox.jsonl("verify --release 17 in -cp lib").assert(1, &["Main rejected broken-supertype"]);
    let current = with_class_path("class Base version 61\ninterface Face").run("verify in -cp lib");
    assert!(!current.stderr.contains("newer") && !current.stdout.contains("newer"), "{current:#?}");
}
