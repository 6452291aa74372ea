//! From Java 9, `java` does not search the class path for a class in a package of the JDK.

use crate::support::{JDK17, Output, Sandbox, class, jar};

const EXTRA: &str = "class public org/w3c/dom/Extra\nmethod public static native run ()V";
const MAIN: &str = "class public Main extends org/w3c/dom/Extra
    method public static main ([Ljava/lang/String;)V
    invokestatic org/w3c/dom/Extra run ()V, return";

fn sandbox() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", MAIN).assemble("lib", EXTRA);
    sandbox
}

#[test]
fn such_a_class_is_missing_even_on_an_open_class_path() {
    let sandbox = sandbox();
    let class_path = std::env::join_paths(["in", "lib"]).unwrap().into_string().unwrap();
    let java = format!("{}/bin/java", *JDK17);
    let jvm = Output::of(sandbox.command_for(java).args(["-cp", &class_path, "Main"]));
    jvm.says("NoClassDefFoundError: org/w3c/dom/Extra");
    for command in ["verify", "verify --closed", "verify --release 11", "link", "link --open"] {
        let output = sandbox.jsonl(&format!("{command} in -cp lib"));
        output.assert(1, &["Main rejected missing-class"]).says("the JDK's module java.xml");
    }
    sandbox.run("link in -cp lib").says("java.xml").says("org.w3c.dom.Extra is from lib");
}

#[test]
fn as_an_input_it_is_judged_but_no_other_class_sees_it() {
    let output = sandbox().jsonl("verify in lib");
    output.assert(1, &["Main rejected missing-class", "org/w3c/dom/Extra verified"]);
    output.says("1 class is in a package of the JDK's module java.xml");
    assert_eq!(output.lines()[1]["shadowed"], true);
}

#[test]
fn frames_finds_it() {
    sandbox().jsonl("frames in -o out --closed -cp lib").assert(0, &["Main verified"]);
}

#[test]
fn java_8_finds_it() {
    sandbox().jsonl("link --release 8 in -cp lib").assert(0, &["Main verified"]);
}

#[test]
fn a_module_that_is_not_resolved_hides_nothing() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A extends jdk/incubator/vector/Extra");
    sandbox.assemble("lib", "class public jdk/incubator/vector/Extra");
    sandbox.jsonl("link in -cp lib").assert(0, &["A verified"]);
    let resolved = sandbox.jsonl("link in -cp lib --add-modules jdk.incubator.vector");
    resolved.assert(1, &["A rejected missing-class"]);
}

#[test]
fn the_loaders_of_wars_and_of_spring_boot_find_it() {
    let library = jar(&[("org/w3c/dom/Extra.class", &class(EXTRA))]);
    let main = class(MAIN);
    let sandbox = Sandbox::new();
    sandbox.write(
        "a.war",
        jar(&[("WEB-INF/classes/Main.class", &main), ("WEB-INF/lib/x.jar", &library)]),
    );
    let extra = ("BOOT-INF/classes/org/w3c/dom/Extra.class", &class(EXTRA)[..]);
    sandbox.write("boot.jar", jar(&[("BOOT-INF/classes/Main.class", &main), extra]));
    for input in ["a.war", "boot.jar"] {
        let output = sandbox.jsonl(&format!("link {input}"));
        output.assert(0, &["Main verified", "org/w3c/dom/Extra verified"]);
    }
}
