//! What `--entry` and `--ignore` may hide, and how the faults of modules are then reported.

use super::access::application;
use crate::support::Sandbox;

#[test]
fn a_fault_of_the_boot_layer_is_reachable_from_any_entry() {
    let sandbox = application("app; requires lib", "lib; exports lib");
    sandbox.module("split", "split", "class lib/Other");
    sandbox
        .jsonl("link mods/app.jar -p mods --add-modules split --entry app.Main")
        .assert(1, &["null rejected split-package", "app/Main verified"]);
}

#[test]
fn access_is_checked_beside_an_unreadable_jar_and_that_is_no_class() {
    let command = "link mods/app.jar -p mods --ignore *junk.jar";
    let sandbox = application("app; requires lib", "lib");
    sandbox.write("mods/junk.jar", "junk");
    sandbox.jsonl(command).assert(1, &["app/Main rejected inaccessible-class"]);
    sandbox.module("lib", "lib; exports lib", "class public lib/Tool");
    let output = sandbox.run(command);
    assert!(!output.says("1 class: 1 verified").stdout.contains("not checked"), "{output:#?}");
}

#[test]
fn the_summary_says_when_access_is_not_checked() {
    application("app; requires lib; requires absent", "lib")
        .jsonl("link mods/app.jar -p mods --ignore absent")
        .assert(0, &["app/Main verified"])
        .says("note: access between modules was not checked");
}

#[test]
fn the_faults_of_modules_come_first_in_text_and_each_stands_alone() {
    let sandbox = application("app", "lib");
    sandbox.write("mods/x.jar", "junk").write("mods/y.jar", "junk");
    let output = sandbox.run("link mods/app.jar -p mods --open");
    assert!(output.stdout.starts_with("rejected mods/x.jar"), "{output:#?}");
    assert!(!output.says("rejected mods/y.jar").stdout.contains("more class"), "{output:#?}");
}

#[test]
fn the_providers_of_a_service_that_is_used_are_entries() {
    let provider = "class public lib/P implements java/lang/Runnable
        method public <init> ()V\naload_0, invokespecial java/lang/Object <init> ()V, return
        method public run ()V\nldc {Class lib/Absent}, return";
    for class in ["lib/P", "lib/Missing"] {
        for (uses, status) in [("; uses java/lang/Runnable", 1), ("", 0)] {
            let sandbox = Sandbox::new();
            sandbox.module("app", &format!("app{uses}"), "class app/Main");
            sandbox.module("lib", &format!("lib; provides java/lang/Runnable {class}"), provider);
            let output = sandbox.run("link mods -p mods --entry app.Main");
            assert_eq!(output.status, status, "{output:#?}");
        }
    }
}
