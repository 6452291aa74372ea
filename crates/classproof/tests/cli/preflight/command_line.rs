//! How the arguments of `java` and its environment are read.

use super::{BAD_LIBRARY, GOOD_LIBRARY, MAIN, caller, packed};
use crate::support::{JDK17, JDK25, Output, Sandbox};

const NO_SUCH_METHOD: &str = "NoSuchMethodError";
const NOT_FOUND: &str = "Could not find or load main class";

/// `app/M` in `.`, with `good/l.jar` and `bad/l.jar` for it to call.
fn application() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.assemble(".", &caller("app/M"));
    sandbox
        .write("good/l.jar", packed("", GOOD_LIBRARY))
        .write("bad/l.jar", packed("", BAD_LIBRARY));
    sandbox
}

#[test]
fn the_last_class_path_counts() {
    let sandbox = application();
    sandbox.java("-cp bad/* --class-path=:good/* app/M").runs();
    sandbox
        .java("-cp .:good/* -Djava.class.path=.:bad/l.jar app.M")
        .fails(NO_SUCH_METHOD, "missing-method");
    sandbox.java("-Djava.class.path=.:good/* app.M").fails("lib/L", "missing-class");
    sandbox
        .java("-Xbootclasspath/a:bad/l.jar -classpath .:good/* app.M")
        .fails(NO_SUCH_METHOD, "missing-method");
    sandbox.java("app.M").fails("lib/L", "missing-class");
}

#[test]
fn variables_come_before_the_arguments_but_for_one() {
    let sandbox = application();
    let (plain, good) = (sandbox.java("app.M"), sandbox.java("-cp .:good/* app.M"));
    plain.with(&[("CLASSPATH", ".:good/*")]).runs();
    plain
        .with(&[("CLASSPATH", "bad/*"), ("JDK_JAVA_OPTIONS", "-Dx='a b' -cp \".:good\"/*")])
        .runs();
    good.with(&[("JDK_JAVA_OPTIONS", "-cp bad/*")]).runs();
    plain
        .with(&[("JAVA_TOOL_OPTIONS", "-Djava.class.path=.:good/l.jar")])
        .fails("lib/L", "missing-class");
    good.with(&[("_JAVA_OPTIONS", "-Djava.class.path=good")])
        .fails(NOT_FOUND, "missing-entry-point");
}

#[test]
fn argument_files_are_read_only_up_to_the_main_class() {
    let sandbox = application();
    sandbox
        .write("options", "# the class path\n-cp \".:\\\n   good/*\"\n")
        .write("main", "app.M @absent");
    sandbox
        .java("@options --add-opens java.base/java.lang=ALL-UNNAMED @main @absent -cp bad --help")
        .runs();
    sandbox.java("-cp @@x:.:good/* app.M").runs();
    sandbox.java("--disable-@files -cp @x:.:good/* app.M").on(&JDK25).runs();
    sandbox
        .write("nested", "@options app.M")
        .java("-cp good/* @nested")
        .fails(NOT_FOUND, "missing-entry-point");
}

#[test]
fn a_jar_brings_its_class_path_in_the_order_of_the_jvm() {
    let sandbox = application();
    let main = |class_path| {
        packed(&format!("Main-Class: app.M\nClass-Path: {class_path}"), &caller("app/M"))
    };
    sandbox
        .write("a.jar", main("absent.jar good/l.jar bad/l.jar"))
        .write("b.jar", main("bad/l.jar"));
    sandbox.java("-cp bad/* -jar -Dx=y a.jar").runs();
    sandbox.java("-cp b.jar:good/* app.M").fails(NO_SUCH_METHOD, "missing-method");
    sandbox.java("-cp good/*:b.jar app.M").runs();
}

#[test]
fn modules_are_resolved_as_for_the_command() {
    let sandbox = application();
    sandbox.write("mods/app.jar", packed("Main-Class: app.M", &caller("app/M")));
    sandbox.java("-p mods:good -m app").runs();
    sandbox
        .java("--module-path=mods:bad --module=app/app.M")
        .fails(NO_SUCH_METHOD, "missing-method");
    sandbox.java("-p mods:bad --patch-module l=good/l.jar -m app").runs();
    sandbox.java("-p good -m l").fails("ModuleMainClass", "missing-entry-point");
    sandbox.java("-p good -cp . -m l/app.M").fails(NOT_FOUND, "invalid-entry-point");
    sandbox
        .java("-cp .:good/* --add-modules java.xml.bind app.M")
        .fails("FindException", "missing-module");
}

#[test]
fn the_java_of_the_command_decides_what_is_too_new() {
    let sandbox = Sandbox::new();
    sandbox.assemble(".", &format!("class public M version 65\n{MAIN}\nreturn"));
    sandbox.java("M").on(&JDK25).runs();
    sandbox.java("M").on(&JDK17).fails("UnsupportedClassVersionError", "unsupported-version");
    let bare = |home: &str, options: &[&str]| {
        let mut command = sandbox.command();
        command.env("PATH", format!("{home}/bin")).env_remove("CLASSPATH");
        Output::of(command.arg("preflight").args(options).args(["java", "M"])).status
    };
    assert_eq!([bare(&JDK25, &[]), bare(&JDK17, &[]), bare(&JDK17, &["--jdk", &JDK25])], [0, 1, 0]);
}

#[test]
fn options_of_preflight_end_at_java() {
    let sandbox = application();
    sandbox.write("own", "--ignore java -cp good/* java -cp");
    assert_eq!(sandbox.run("preflight @own . app.M").status, 0);
    sandbox.run("preflight -cp good/* java -Xverify:none -cp . app.M").says("verifier off");
}

#[test]
fn absent_elements_take_one_line() {
    let sandbox = application();
    sandbox.run("preflight java -cp a:b:c:.:good/* app.M").says("a and 2 more: on the class path");
    sandbox.run("preflight -v java -cp a:b:c:.:good/* app.M").says("c: on the class path");
}

#[test]
fn a_command_without_an_application_is_wrong_usage() {
    let sandbox = application();
    sandbox.write("M.java", "");
    for (command, words) in [
        ("java", "names no main class"),
        ("java -version", "starts no application"),
        ("java M.java", "compile it first"),
        ("java -cp", "needs a value after -cp"),
        ("java -cp=. app.M", "a word of its own"),
        ("java --add-opens java.base/java.lang app.M", "PACKAGE=TARGETS"),
        ("java @absent", "@absent: "),
        ("java -jar absent.jar", "absent.jar: "),
        ("java -jar good", "-jar needs a file"),
        ("absent/java app.M", "no such program"),
        ("-p good java app.M", "go after `java`"),
        ("absent.war", "absent.war: "),
    ] {
        assert_eq!(sandbox.run(&format!("preflight {command}")).says(words).status, 2);
    }
    for (value, words) in [("app.M", "not what is to be run"), ("-Dx='", "opens a quote")] {
        let variables = [("JDK_JAVA_OPTIONS", value)];
        for (jvm, checked) in sandbox.java("app.M").with(&variables).outcomes() {
            assert_eq!((jvm.status, checked.says(words).status), (1, 2));
        }
    }
}
