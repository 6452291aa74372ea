//! Which classes of other modules a class may use.

use super::module_with;
use crate::support::{JDK17, Output, Sandbox};

const MAIN: &str = "class public app/Main
    method public static main ([Ljava/lang/String;)V
    ldc {Class lib/Tool}, return";

const INACCESSIBLE: Option<&str> = Some("IllegalAccessError");
const MISSING: Option<&str> = Some("NoClassDefFoundError");

/// The module `app`, whose main class uses a class of `lib`.
pub(super) fn application(app: &str, lib: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.module("app", app, MAIN).module("lib", lib, "class public lib/Tool");
    sandbox
}

impl Sandbox {
    /// Asserts that running the application and linking it both give this error, or none.
    #[track_caller]
    fn runs(&self, options: &str, error: Option<&str>) -> Output {
        let options = format!("-p mods {options} -m app/app.Main").replace("  ", " ");
        let said = self.launch(&JDK17, &options);
        assert!(error.map_or(said.is_empty(), |error| said.contains(error)), "{said}");
        let output = self.jsonl(&format!("link mods/app.jar {options}"));
        assert_eq!(output.lines()[0]["errors"][0]["jvm_error"].as_str(), error, "{output:#?}");
        assert_eq!((output.lines().len(), output.status), (1, error.is_some().into()));
        output
    }
}

#[test]
fn a_package_must_be_exported_or_open_to_the_user() {
    for lib in ["lib; exports lib", "lib; exports lib x app", "lib; opens lib", "open lib", ""] {
        application("app; requires lib", lib).runs("", None);
    }
    let sandbox = application("app; requires lib", "lib; exports lib other");
    sandbox.runs("", INACCESSIBLE).says("add `exports lib to app` to lib");
    sandbox.runs("--add-exports lib/lib=ALL-UNNAMED", INACCESSIBLE);
    sandbox.runs("--add-exports lib/lib=app", None);
    sandbox.runs("--add-opens lib/lib=ALL-UNNAMED,app", None);
}

#[test]
fn a_module_must_be_resolved_and_read() {
    let sandbox = application("app", "lib; exports lib");
    sandbox.runs("", MISSING).says("the module lib, and that is not resolved");
    sandbox.runs("--add-modules lib", INACCESSIBLE).says("add `requires lib` to app");
    sandbox.runs("--add-modules lib --add-reads app=lib", None);

    let optional = application("app; requires static lib", "lib; exports lib");
    optional.runs("", MISSING);
    optional.runs("--add-modules lib", None);
}

#[test]
fn the_text_tells_how_to_resolve_a_module_in_a_way_that_suits_the_user() {
    for (app, advice) in [
        ("app", "not resolved; add `requires lib` to app"),
        ("app; requires static lib", "not resolved; pass --add-modules lib"),
        ("", "not resolved; pass --add-modules lib"),
    ] {
        let output = application(app, "lib; exports lib").run("link mods/app.jar -p mods");
        let words = output.stdout.split_whitespace().collect::<Vec<_>>().join(" ");
        assert!(words.contains(advice), "{output:#?}");
    }
}

#[test]
fn readability_is_implied_by_transitive_and_among_automatic_modules() {
    for (between, lib, error) in [
        ("mid; requires transitive lib", "lib; exports lib", None),
        ("mid; requires lib", "lib; exports lib", INACCESSIBLE),
        ("", "", None),
        ("", "lib; exports lib", INACCESSIBLE),
    ] {
        let sandbox = application("app; requires mid", lib);
        sandbox.module("mid", between, "class mid/M").runs("--add-modules lib", error);
    }
}

#[test]
fn only_an_automatic_module_reads_the_class_path() {
    let sandbox = Sandbox::new();
    sandbox
        .assemble("classes", "class public lib/Tool")
        .module("app", "", MAIN)
        .runs("-cp classes", None);
    sandbox.module("app", "app", MAIN).runs("-cp classes", INACCESSIBLE).says("unnamed module");
    sandbox.runs("-cp classes --add-reads app=ALL-UNNAMED", None);
}

#[test]
fn a_package_of_a_module_hides_the_class_path() {
    let sandbox = Sandbox::new();
    sandbox.assemble("classes", "class public lib/Tool").module("app", "", MAIN);
    sandbox.write("mods/lib.jar", module_with("lib", "class x/X", &[("lib/notes.txt", b"")]));
    sandbox.runs("-cp classes", None);
    sandbox.runs("-cp classes --add-modules lib", MISSING).says("belongs to the module lib");
}

#[test]
fn a_patch_wins_over_its_module() {
    let sandbox = application("app; requires lib", "lib; exports lib");
    sandbox.assemble("patch", "class lib/Tool").runs("--patch-module lib=patch", INACCESSIBLE);
    let both = sandbox.jsonl("link mods -p mods --patch-module lib=patch");
    both.assert(1, &["app/Main rejected inaccessible-class", "lib/Tool verified"]);
    assert_eq!(both.lines()[1]["shadowed"], true);
}

#[test]
fn tests_are_judged_as_part_of_the_module_that_they_patch() {
    let sandbox = Sandbox::new();
    sandbox
        .module("lib", "lib", "class lib/Hidden")
        .assemble("junit", "interface public junit/Test");
    sandbox.assemble("tests", "class lib/Test extends lib/Hidden implements junit/Test");
    let command = "verify tests -p mods -cp junit --patch-module lib=tests";
    sandbox.jsonl(command).assert(1, &["lib/Test rejected inaccessible-supertype"]);
    sandbox
        .jsonl(&format!("{command} --add-reads lib=ALL-UNNAMED"))
        .assert(0, &["lib/Test verified"]);
}

#[test]
fn a_patch_of_the_jdk_belongs_to_the_platform() {
    let sandbox = Sandbox::new();
    sandbox.assemble("patch", "class java/lang/Mine extends java/lang/Shutdown");
    sandbox
        .jsonl("verify patch --patch-module java.base=patch")
        .assert(0, &["java/lang/Mine verified"]);
}

#[test]
fn a_sealed_class_permits_none_in_another_module() {
    let sandbox = Sandbox::new();
    let sealed =
        "class public lib/Shape version 61\nattribute PermittedSubclasses 1 {Class app/Square}";
    sandbox.module("lib", "lib; exports lib", sealed);
    sandbox.module("app", "app; requires lib", "class public app/Square extends lib/Shape");
    sandbox.jsonl("verify mods").assert(0, &["app/Square verified", "lib/Shape verified"]);
    sandbox
        .jsonl("verify mods/app.jar -p mods")
        .assert(1, &["app/Square rejected sealed-supertype"]);
}

#[test]
fn the_default_roots_are_resolved_only_for_code_on_the_class_path() {
    let sandbox = Sandbox::new();
    sandbox
        .module("app", "", "class app/Failure extends java/sql/SQLException")
        .assemble("in", "class A");
    let alone = sandbox.jsonl("verify --closed mods -p mods");
    alone.assert(1, &["app/Failure rejected missing-class"]).says("--add-modules java.sql");
    sandbox
        .jsonl("verify --closed mods in -p mods")
        .assert(0, &["app/Failure verified", "A verified"]);
}
