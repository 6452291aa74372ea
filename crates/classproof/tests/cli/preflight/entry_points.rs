//! The main class, agents and the system class loader.

use super::{MAIN, packed, runnable};
use crate::support::{JDK17, JDK25, Sandbox};

const INVALID: &str = "invalid-entry-point";
const MISSING: &str = "missing-entry-point";
const CONSTRUCTOR: &str =
    "method public <init> ()V\naload_0, invokespecial java/lang/Object <init> ()V, return";
const USES_ABSENT: &str = "f (LAbsent;)V\nreturn";

fn with_classes(text: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.assemble(".", text);
    sandbox
}

#[test]
fn a_main_class_that_is_not_found_gets_advice() {
    let sandbox = with_classes(&(runnable("app/Main") + &runnable("javax/xml/Main")));
    for (arguments, advice) in [
        ("app.Mian", "did you mean app.Main?"),
        ("app/Main.class", "did you mean app.Main?"),
        ("-cp . Main", "did you mean app.Main?"),
        ("app.jar", "put -jar before it"),
        ("-cp classes app.Main", "names classes, which is not there"),
        ("javax.xml.Main", "the module java.xml has its package"),
    ] {
        sandbox.java(arguments).fails("Could not find or load main class", MISSING).says(advice);
    }
}

#[test]
fn a_main_jar_needs_a_manifest_that_names_a_class() {
    let sandbox = Sandbox::new();
    let run = |manifest: &str| {
        sandbox.write("a.jar", packed(manifest, &runnable("p/M"))).java("-jar a.jar")
    };
    run("Main-Class:  p/M ").runs();
    run("A: b").fails("no main manifest attribute", MISSING).says("has no Main-Class");
    run("Main-Class: q.N\nClass-Path: n.jar")
        .fails("Could not find", MISSING)
        .says("a.jar refers to");
    sandbox.write("a.jar", packed("Main-Class: M\nbad", &runnable("M")));
    sandbox.java("-jar a.jar").fails("Invalid or corrupt", "refused-jar").says("line 3");
    sandbox.write("a.jar", "<html>").java("-jar a.jar").fails("Invalid or corrupt", "refused-jar");
}

#[test]
fn main_may_be_inherited_but_not_as_a_static_method_of_an_interface() {
    let sandbox = with_classes(&format!(
        "{}class Sub extends Base\ninterface I\n{MAIN}\nreturn\nclass C implements I",
        runnable("Base")
    ));
    sandbox.java("Sub").runs();
    sandbox.java("I").runs();
    sandbox.java("C").fails("Main method not found", INVALID);
}

#[test]
fn java_25_takes_more_methods_for_main() {
    for method in
        ["static main ([Ljava/lang/String;)V", "public main ([Ljava/lang/String;)V", "main ()V"]
    {
        let sandbox = with_classes(&format!("class M\n{CONSTRUCTOR}\nmethod {method}\nreturn"));
        sandbox.java("M").on(&JDK17).fails("Main method", INVALID);
        sandbox.java("M").on(&JDK25).runs();
    }
    for text in [
        "class M\nmethod private static main ([Ljava/lang/String;)V\nreturn",
        "class M\nmethod public static main ([Ljava/lang/String;)I\niconst_0, ireturn",
        "class M\nmethod main ()V\nreturn",
        &format!("class abstract M\n{CONSTRUCTOR}\nmethod main ()V\nreturn"),
    ] {
        with_classes(text).java("M").fails("Error: ", INVALID);
    }
}

#[test]
fn the_search_for_main_loads_the_types_of_the_methods_on_its_way() {
    let sandbox = with_classes(&format!(
        "{}method public {USES_ABSENT}\n{}method private {USES_ABSENT}
        class Above extends Public\n{MAIN}\nreturn
        interface I\nmethod public {USES_ABSENT}\nclass Beside extends Private implements I
        class Hidden\nmethod static main ()V\nreturn\nmethod private {USES_ABSENT}",
        runnable("Public"),
        runnable("Private"),
    ));
    let fails = |command: super::JavaCommand<'_>| {
        command.fails("Unable to initialize main class", "missing-class")
    };
    fails(sandbox.java("Public")).says("to find main");
    fails(sandbox.java("Beside"));
    fails(sandbox.java("Hidden").on(&JDK25));
    sandbox.java("Private").runs();
    sandbox.java("Above").runs();

    let source =
        "class T { public static void main(String[] a) throws E {} } class E extends Exception {}";
    sandbox.write("T.java", source).tool("javac T.java");
    std::fs::remove_file(sandbox.path("E.class")).unwrap();
    fails(sandbox.java("T"));
}

#[test]
fn javafx_must_be_a_module() {
    let sandbox = with_classes(&format!(
        "class public javafx/application/Application
        class public M extends javafx/application/Application\n{MAIN}\nreturn"
    ));
    sandbox.java("M").fails("JavaFX runtime components are missing", INVALID).says("module path");
}

#[test]
fn an_agent_joins_the_class_path_and_needs_a_public_premain() {
    let sandbox = with_classes(&runnable("M"));
    let run = |manifest: &str, members: &str| {
        let agent = packed(manifest, &format!("class public A\n{members}"));
        sandbox.write("agent.jar", agent).java("-javaagent:agent.jar=option M").on(&JDK17)
    };
    let premain = "static premain (Ljava/lang/String;)V";
    let good = format!("method public {premain}\nreturn");
    run("Premain-Class: A", &good).runs();
    run("A: b", &good).fails("Failed to find Premain-Class", MISSING);
    sandbox.java("-javaagent:absent.jar M").fails("Error opening zip file", "refused-jar");

    // The JVM aborts for these, so it is not run.
    for (manifest, members, code) in [
        ("Premain-Class: B", good.clone(), MISSING),
        ("Premain-Class: A", format!("method {premain}\nreturn"), INVALID),
        ("Premain-Class: A", format!("{good}\nmethod private {USES_ABSENT}"), "missing-class"),
        (
            "Premain-Class: A",
            format!("method public {premain}\ninvokestatic M g ()V, return"),
            "missing-method",
        ),
    ] {
        assert_eq!(super::codes(&run(manifest, &members).checked(&JDK17)), [code]);
    }
}

#[test]
fn a_system_class_loader_takes_its_parent() {
    let constructor = "<init> (Ljava/lang/ClassLoader;)V";
    let sandbox = with_classes(&format!(
        "{}class public Good extends java/lang/ClassLoader
        method public {constructor}
        aload_0, aload_1, invokespecial java/lang/ClassLoader {constructor}, return
        class public Bad extends java/lang/ClassLoader",
        runnable("M")
    ));
    sandbox.java("-Djava.system.class.loader=Good M").runs();
    sandbox.java("-Djava.system.class.loader=Bad M").fails("NoSuchMethodException", INVALID);
    sandbox.java("-Djava.system.class.loader=Absent M").fails("ClassNotFoundException", MISSING);
}
