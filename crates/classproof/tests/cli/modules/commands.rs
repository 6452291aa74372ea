//! Which inputs are modules, and what each command makes of a boot layer that fails.

use super::descriptor;
use crate::support::{JDK25, Sandbox};

/// The class of `app` extends one of `lib`, which is exported to `app` alone.
fn application() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.module("app", "app; requires lib", "class app/A extends lib/B");
    sandbox.module("lib", "lib; exports lib app", "class public lib/B");
    sandbox
}

#[test]
fn an_input_on_the_module_path_is_listed_once_and_the_others_get_no_verdict() {
    let sandbox = application();
    sandbox.jsonl("link mods -p ./mods").assert(0, &["app/A verified", "lib/B verified"]).is_calm();
    sandbox.jsonl("link mods/app.jar -p mods").assert(0, &["app/A verified"]).is_calm();
    sandbox
        .jsonl("verify --closed --isolate mods -p mods")
        .assert(0, &["app/A verified", "lib/B verified"]);
    sandbox.jsonl("link mods/app.jar -p mods --release 11").assert(0, &["app/A verified"]);
}

#[test]
fn the_modules_of_an_earlier_api_are_in_no_conflict_with_the_internals_of_the_jdk() {
    let options = format!("--jdk {} --release 17 --add-modules ALL-SYSTEM", *JDK25);
    application()
        .jsonl(&format!("link mods/app.jar -p mods {options}"))
        .assert(0, &["app/A verified"]);
}

#[test]
fn a_directory_of_exploded_modules_may_be_an_input() {
    let sandbox = application();
    sandbox.write("out/a/module-info.class", descriptor("a; exports p"));
    sandbox.write("out/b/module-info.class", descriptor("b; requires a"));
    sandbox.assemble("out/a", "class public p/A").assemble("out/b", "class q/B extends p/A");
    sandbox.jsonl("link out -p out").assert(0, &["p/A verified", "q/B verified"]);
}

#[test]
fn an_input_that_java_would_not_load_gets_a_warning_and_no_verdict() {
    let sandbox = application();
    sandbox
        .jsonl("link mods -p mods -m lib")
        .assert(0, &["lib/B verified"])
        .says("app is not resolved");
    sandbox.module("lib", "lib; exports lib; packages lib", "class public lib/B\nclass other/C");
    let unlisted = sandbox.jsonl("link mods/lib.jar -p mods");
    unlisted.assert(0, &["lib/B verified"]).says("1 class is in no package of the module lib");
}

#[test]
fn a_missing_module_is_one_finding_that_can_be_set_aside() {
    let sandbox = application();
    let command = "link mods/app.jar -p mods/app.jar";
    let output = sandbox.jsonl(command);
    output
        .assert(1, &["null rejected missing-module", "app/A conditional"])
        .says("would not start");
    assert_eq!(output.lines()[0]["source"], "mods/app.jar");
    for format in ["text", "concise", "sarif", "junit", "github"] {
        assert_eq!(
            sandbox.run(&format!("{command} --format {format}")).says("requires lib").status,
            1
        );
    }
    assert_eq!(sandbox.run(&format!("{command} --ignore lib")).status, 0);
    assert_eq!(sandbox.run(&format!("{command} --baseline known.json --write-baseline")).status, 0);
    sandbox.write("app-2.jar", sandbox.bytes("mods/app.jar"));
    assert_eq!(
        sandbox.run("link app-2.jar -p app-2.jar --baseline known.json").is_calm().status,
        0
    );
}

#[test]
fn the_other_commands_find_classes_on_the_module_path() {
    let sandbox = application();
    for command in [
        "frames --check --closed",
        "certify -o app.cert --closed",
        "assumptions -o app.json",
        "check",
    ] {
        sandbox.jsonl(&format!("{command} mods/app.jar -p mods")).assert(0, &["app/A verified"]);
    }
    for (command, status) in
        [("frames --check", 0), ("certify -o no.cert", 1), ("assumptions -o no.json", 1)]
    {
        let output = sandbox.run(&format!("{command} mods/app.jar -p mods/app.jar"));
        assert_eq!(output.says("requires lib").status, status, "{output:#?}");
    }
}

#[test]
fn wrong_usage_is_no_finding() {
    let sandbox = application();
    for (options, words) in [
        ("-p mods --release 8", "Java 8 has no modules"),
        ("--patch-module a=x --patch-module a=y", "patched twice"),
        ("--patch-module a", "expected MODULE=PATH"),
        ("--add-reads a", "expected MODULE=TARGET"),
        ("--limit-modules java.base --add-modules typo", "no module typo"),
    ] {
        assert_eq!(sandbox.run(&format!("verify mods {options}")).says(words).status, 2);
    }
}
