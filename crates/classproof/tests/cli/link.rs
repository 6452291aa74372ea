//! `classproof link`. Which error each change of a library gives is tested by `cargo xtask changes`.

use expect_test::expect_file;
use serde_json::json;

use crate::support::{JDK17, JDK25, Sandbox, class, jar};

pub(crate) const CALLER: &str = "class app/Main
    attribute SourceFile Main.java
    method static run ()V
    at: invokestatic lib/Tool use ()V, return
    code_attribute LineNumberTable 1 @at 7";

fn library(members: &str) -> Vec<u8> {
    jar(&[("lib/Tool.class", &class(&format!("class public lib/Tool\n{members}")))])
}

pub(crate) fn conflict() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", CALLER);
    sandbox.write("new.jar", library("method public static native use (I)V"));
    sandbox.write("old.jar", library("method public static native use ()V"));
    sandbox
}

#[test]
fn a_finding_names_the_caller_and_the_jars() {
    let sandbox = conflict();
    sandbox.jsonl("link in -cp old.jar -cp new.jar").assert(0, &["app/Main verified"]);
    let output = sandbox.jsonl("link in -cp new.jar -cp old.jar");
    let expected = json!([{
        "code": "missing-method", "severity": "error", "jvm_error": "NoSuchMethodError",
        "method": "run", "descriptor": "()V", "pc": 0,
        "message": "there is no method lib.Tool.use(): void, only lib.Tool.use(int): void",
        "target": "lib/Tool", "member": "use", "member_descriptor": "()V",
        "supplier": "new.jar", "shadowed_suppliers": ["old.jar"],
    }]);
    assert_eq!((output.status, &output.lines()[0]["errors"]), (1, &expected));
    let text = sandbox.run("link --quiet in -cp new.jar -cp old.jar");
    expect_file!["snapshots/link-conflict.txt"].assert_eq(&text.stdout);
}

#[test]
fn every_format_has_the_finding() {
    let sandbox = conflict();
    for format in ["concise", "sarif", "junit", "github"] {
        let output = sandbox.run(&format!("link in -cp new.jar -cp old.jar --format {format}"));
        assert_eq!(output.status, 1);
        assert!(output.stdout.contains("the one in old.jar would do"), "{output:#?}");
    }
}

#[test]
fn the_class_path_is_complete_unless_it_is_said_to_be_open() {
    let sandbox = conflict();
    sandbox.jsonl("link in").assert(1, &["app/Main rejected missing-class"]);
    sandbox.jsonl("link in --closed").assert(1, &["app/Main rejected missing-class"]);
    let open = sandbox.jsonl("link in --open");
    open.assert(0, &["app/Main conditional"]).says("lib.Tool.use(): void is a static method");
    sandbox.jsonl("link in --open -cp new.jar").assert(1, &["app/Main rejected missing-method"]);
}

#[test]
fn a_method_is_told_once_of_a_missing_class_and_a_subclass_not_at_all() {
    let text = "class A
        method static m ()V\ngetstatic X f I, getstatic X g I, getstatic A f I, getstatic A f I, return
        method static n ()V\ngetstatic X f I, return
        class B extends A";
    let expected = ["A rejected missing-class missing-field missing-class", "B verified"];
    Sandbox::new().assemble("in", text).jsonl("link in").assert(1, &expected);
}

#[test]
fn a_fault_of_verification_comes_before_those_of_linking_until_it_is_set_aside() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A\nmethod static m (LX;)LY;\ngetstatic A f I, aload_0, areturn");
    sandbox.jsonl("link in").assert(1, &["A rejected missing-class"]);
    sandbox.jsonl("link in --ignore Y").assert(1, &["A rejected missing-field"]);
    sandbox.jsonl("link in --baseline b.json --write-baseline").assert(0, &["A verified"]);
    sandbox.jsonl("link in --baseline b.json").assert(0, &["A verified"]);
}

#[test]
fn a_file_with_the_name_of_an_array_is_not_that_array() {
    let sandbox = Sandbox::new();
    sandbox.assemble(
        "in",
        "class A\nmethod static m ()V\naconst_null, invokevirtual [I no ()V, return",
    );
    sandbox.write("lib/[I.class", class("class B"));
    sandbox.jsonl("link in -cp lib").assert(1, &["A rejected missing-method"]);
}

#[test]
fn nothing_is_found_in_java_base() {
    let inputs =
        [(&*JDK17, "jmods/java.base.jmod"), (&*JDK17, "lib/modules"), (&*JDK25, "lib/modules")];
    for (jdk, input) in inputs {
        let output =
            Sandbox::new().run(&format!("link --jdk {jdk} {jdk}/{input} --format concise"));
        let is_of_base = |line: &&str| line.contains("java.base");
        assert_eq!(output.stdout.lines().find(is_of_base), None);
        assert!(output.stderr.contains(" verified"), "{}", output.stderr);
    }
}

#[test]
fn a_release_has_its_own_api() {
    let sandbox = Sandbox::new();
    let flip = "class A\nmethod static m (Ljava/nio/ByteBuffer;)V
        aload_0, invokevirtual java/nio/ByteBuffer flip ()Ljava/nio/ByteBuffer;, return";
    sandbox.assemble("flip", flip);
    sandbox.assemble("removed", "class A extends javax/xml/bind/JAXBException");
    sandbox.assemble("added", "class A\nmethod static m ()V\nldc {Class java/lang/Module}, return");
    sandbox.assemble("internal", "class A\nmethod static m ()V\nldc {Class sun/misc/Unsafe}, ldc {Class sun/nio/ch/DirectBuffer}, return");

    sandbox.jsonl("link flip").assert(0, &["A verified"]);
    sandbox.jsonl("link flip --release 9").assert(0, &["A verified"]);
    let for_8 = sandbox.jsonl("link flip --release 8");
    for_8
        .assert(1, &["A rejected missing-method"])
        .says("only java.nio.Buffer.flip()")
        .says("ct.sym");
    sandbox.jsonl("link removed --release 8").assert(0, &["A verified"]);
    sandbox.jsonl("verify --closed removed --release 8").assert(0, &["A verified"]);
    sandbox.jsonl("link removed --release 11").assert(1, &["A rejected missing-class"]);
    sandbox.jsonl("link added --release 8").assert(1, &["A rejected missing-class"]);
    sandbox.jsonl("link internal --release 8").assert(0, &["A verified"]);
    sandbox.jsonl("link internal --release 11").assert(0, &["A verified"]);
    sandbox
        .jsonl("link internal --release 16")
        .assert(1, &["A rejected inaccessible-class"])
        .says("internal classes");
}

#[test]
fn a_release_whose_api_is_not_there_is_not_passed_over() {
    let sandbox = conflict();
    sandbox
        .jsonl("link in --release 6")
        .assert(2, &[])
        .says("no lib/ct.sym with the API of Java 6");
    sandbox
        .jsonl("link in -cp old.jar --release 21")
        .says("warning: JDK 17 lacks what Java has gained");
}

#[test]
fn read_access_widens_reading_and_not_writing() {
    let verdict = |flags: &str, user: &str, code: &str, option: &str| {
        let sandbox = Sandbox::new();
        sandbox.assemble("lib", &format!("class public p/Card\nfield {flags} it I"));
        sandbox.assemble("in", &format!("class {user}\nmethod m (Lp/Card;)V\n{code}, return"));
        let verdict = sandbox.jsonl(&format!("link in -cp lib{option}")).verdicts().concat();
        verdict.rsplit(' ').next().unwrap().to_owned()
    };
    let (get, put) = ("aload_1, getfield p/Card it I", "aload_1, iconst_0, putfield p/Card it I");
    let (get_own, heir) = ("aload_0, getfield p/Card it I", "Heir extends p/Card");
    let refused = "inaccessible-member";
    for (flags, user, code, usual, widened) in [
        ("private 0x0100", "Other", get, refused, "verified"),
        ("private 0x0100", "Other", put, refused, refused),
        ("private 0x0200", "p/Near", get, refused, refused),
        ("public 0x0200", "Other", get, "verified", "verified"),
        ("private 0x0400", "Other", get, refused, refused),
        ("private 0x0400", "p/Near", get, refused, "verified"),
        ("private 0x0400", heir, get_own, refused, "verified"),
        ("private 0x0400", heir, get, refused, "protected-access"),
        ("protected 0x0100", heir, get, "protected-access", "verified"),
        ("protected 0x0100", heir, put, "protected-access", "protected-access"),
    ] {
        let found = ["", " --read-access"].map(|option| verdict(flags, user, code, option));
        assert_eq!(found, [usual, widened], "{flags}, {user}: {code}");
    }
}
