//! What `preflight` and `link --entry` say, and what they say that they have left out.

use expect_test::expect_file;

use super::programs::findings;
use super::{MAIN, packed};
use crate::support::Sandbox;

fn application() -> Sandbox {
    let app = format!(
        "class public app/Main\n{MAIN}
        invokestatic app/Main probe ()V, invokestatic mid/Middle run ()V, return
        method static probe ()V
        start: invokestatic log/Logger info ()V, return
        end: frame stack java/lang/Error, return
        catch start end end java/lang/NoClassDefFoundError
        class public app/Unused\nmethod static m ()V\npop, return"
    );
    let middle = "class public mid/Middle
        method public static run ()V\ninvokestatic lib/Tool fresh ()V, invokestatic com/acme/json/Parser parse ()V, return";
    let sandbox = Sandbox::new();
    sandbox
        .write(
            "app.jar",
            packed("Main-Class: app.Main\nClass-Path: mid.jar tool.jar json.jar", &app),
        )
        .write("mid.jar", packed("", middle))
        .write(
            "tool.jar",
            packed("", "class public lib/Tool\nmethod public static old ()V\nreturn"),
        );
    sandbox
}

#[test]
fn errors_have_a_path_and_advice_and_warnings_a_line() {
    let sandbox = application();
    let output = sandbox.run("preflight app.jar");
    assert_eq!(output.status, 1);
    let directory = sandbox.path("").canonicalize().unwrap().display().to_string();
    let text = output.stdout.split("for Java").next().unwrap().replace(&directory, "/opt/app");
    expect_file!["../snapshots/preflight.txt"].assert_eq(&text);
}

#[test]
fn only_classes_that_are_reached_have_a_verdict() {
    let output = application().run("preflight --format jsonl app.jar");
    output.assert(
        1,
        &["app/Main rejected missing-class", "mid/Middle rejected missing-method missing-class"],
    );
    assert_eq!(
        findings(&output)[1]["path"],
        serde_json::json!(["app.Main.main", "mid.Middle.run"])
    );
}

#[test]
fn a_warning_is_no_failure_in_any_format() {
    let sandbox = application();
    let run =
        |format: &str| sandbox.run(&format!("preflight --ignore mid --format {format} app.jar"));
    for (format, words) in [
        ("junit", r#"failures="0""#),
        ("sarif", r#""level":"warning""#),
        ("github", "::warning"),
        ("concise", "only a warning"),
    ] {
        assert_eq!(run(format).says(words).status, 0, "{format}");
    }
    assert!(!run("junit").stdout.contains("<failure"));
}

#[test]
fn link_with_an_entry_tells_what_it_has_not_reached_or_linked() {
    let sandbox = application();
    let output = sandbox.run("link app.jar --entry app.Main");
    output.says("1 class that can be reached is on the class path, and so not linked");
    output.says("1 of 2 classes can be reached (50%): 1 rejected; what is wrong with the others is left out");
    sandbox.run("link app.jar mid.jar --entry app.Main").says("the path from an entry point:");
}

#[test]
fn an_application_whose_only_fault_is_set_aside_still_has_classes() {
    let output = application().run("preflight --ignore no.Main java -cp app.jar no.Main");
    assert_eq!(output.says("0 of 4 classes can be reached").status, 0);
}

#[test]
fn an_input_that_does_not_load_is_reached_from_the_class_path() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class Main\nmethod static m ()V\ninvokestatic Lib m ()V, return\nclass Hook extends Absent");
    sandbox.assemble("lib", "class Lib\nmethod static m ()V\nnew Hook, return");
    let output = sandbox.jsonl("link in -cp lib --entry Main --fail-on error");
    output.assert(1, &["Hook rejected missing-class", "Main verified"]);
}
