//! Command lines that `java` would take, and that probably do not say what was meant.

use super::access::application;
use super::descriptor;
use crate::support::{Output, Sandbox};

fn link(options: &str) -> Output {
    application("app; requires lib", "lib; exports lib").jsonl(&format!("link {options}"))
}

#[test]
fn a_modular_input_that_is_not_on_the_module_path_gets_a_warning() {
    link("mods/app.jar -p mods/lib.jar --add-modules lib")
        .assert(0, &["app/Main verified"])
        .says("mods/app.jar is the module app, but is not on the module path")
        .says("add mods/app.jar to --module-path");
    link("mods/app.jar --classpath mods/lib.jar").is_calm();
}

#[test]
fn an_input_that_lies_in_a_module_or_loses_to_one_gets_a_warning() {
    let sandbox = Sandbox::new();
    sandbox.assemble("app", "class p/A").write("app/module-info.class", descriptor("app"));
    sandbox.run("link app/p/A.class -p app -m app").says("lies inside the module app");
    sandbox.assemble("copy", "class p/A");
    sandbox.run("link copy -p app -m app").says("copy has a package of the module app");
    sandbox.run("link copy -p app -m app --patch-module app=copy").is_calm();
}

#[test]
fn inputs_that_are_not_resolved_are_counted() {
    link("mods -p mods -m lib").says("note: 1 module among the inputs is not resolved");
    link("mods/app.jar -p mods -m lib")
        .assert(2, &[])
        .says("the inputs hold no class of a resolved module");
}

#[test]
fn a_name_or_a_path_that_finds_nothing_gets_a_warning() {
    for (options, words) in [
        ("--add-reads typo=lib", "--add-reads names the unknown module typo"),
        ("--add-reads app=java.se", "java.se, which is not resolved"),
        ("--add-exports lib/lib=typo", "unknown module typo"),
        ("--add-opens typo/lib", "unknown module typo"),
        ("--patch-module typo=mods/lib.jar", "--patch-module names the unknown module typo"),
        ("--upgrade-module-path absent", "absent: no such file"),
    ] {
        link(&format!("mods/app.jar -p mods {options}"))
            .assert(0, &["app/Main verified"])
            .says(words);
    }
    link("mods/app.jar -p mods/*").says("no wildcards");
    link("mods -p mods --add-reads app=ALL-UNNAMED --add-opens lib/lib").is_calm();
    link("mods --add-exports typo/lib").is_calm();
}

#[test]
fn an_unknown_limit_keeps_java_base() {
    link("mods/lib.jar -p mods --limit-modules typo")
        .assert(1, &["null rejected missing-module", "lib/Tool verified"]);
}

#[test]
fn show_warns_of_the_faults_of_modules() {
    let sandbox = application("app; requires lib", "lib; exports lib");
    let output = sandbox.write("mods/junk.jar", "junk").run("show mods/app.jar -p mods");
    assert_eq!(output.says("warning: mods/junk.jar: java cannot read").status, 0, "{output:#?}");
}

#[test]
fn the_last_limit_on_modules_counts() {
    let sandbox = Sandbox::new();
    sandbox.module("app", "app; requires java.sql", "class public app/A");
    for (first, last, status) in
        [("java.sql", "java.base", 1), ("java.base", "java.xml,java.sql", 0)]
    {
        let output = sandbox
            .run(&format!("link mods -p mods --limit-modules {first} --limit-modules {last}"));
        assert_eq!(output.status, status, "{output:#?}");
    }
}
