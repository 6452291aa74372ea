//! `classproof frames --target-version`. `cargo xtask subroutines` runs compiled programs.

use crate::support::Sandbox;

const PRINT: &str = "method static print (I)V
    getstatic java/lang/System out Ljava/io/PrintStream;, iload_0
    invokevirtual java/io/PrintStream print (I)V, return";

fn program(main: &str) -> String {
    let main = main.replace("print", "invokestatic A print (I)V");
    format!(
        "class public A version 46\n{PRINT}\nmethod public static main ([Ljava/lang/String;)V\n{main}"
    )
}

/// A subroutine of a thousand bytes, called this often.
pub(crate) fn calls(count: usize) -> String {
    program(&format!(
        "{}return\ns: astore_1\nrepeat 1000 nop\niconst_1, print, ret 1",
        "jsr s\n".repeat(count)
    ))
}

/// Gives the listing of the result.
#[track_caller]
fn assert_prints_as_before(text: &str, expected: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox
        .assemble("old", text)
        .jsonl("frames old -o new --target-version 52")
        .assert(0, &["A verified"]);
    assert_eq!(["old", "new"].map(|it| sandbox.tool(&format!("java -cp {it} A"))), [expected; 2]);
    let listing = sandbox.tool("javap -v -p new/A.class");
    assert!(listing.contains("major version: 52") && !listing.contains("jsr"), "{listing}");
    listing
}

#[test]
fn subroutines_that_are_left_in_every_way_are_inlined() {
    let text = program(
        "iconst_0, istore_3
        again: jsr outer, iconst_1, print, jsr outer, iconst_2, print
        iinc 3 1, iload_3, iconst_3, if_icmplt again, return
        outer: astore_1, jsr inner, iconst_3, print
        leave: ret 1
        inner: astore_2, iload_3, tableswitch 0 back two_levels default throws
        back: ret 2
        two_levels: iconst_4, print, goto leave
        throws: aconst_null, athrow
        handler: pop, iconst_5, print, return
        catch throws handler handler",
    );
    assert_prints_as_before(&text, "313241425");
}

#[test]
fn jumps_that_no_longer_reach_are_widened() {
    let listing = assert_prints_as_before(&calls(40), &"1".repeat(40));
    assert!(listing.contains("goto_w"));
    let calls = "iconst_0, jsr s\n".repeat(40);
    let leaving = format!(
        "{calls}iconst_1, jsr s\nout: iconst_2, print, return\ns: astore_1\nrepeat 1000 nop\nifne out, ret 1"
    );
    assert_prints_as_before(&program(&leaving), "2");
}

#[test]
fn a_method_that_would_pass_64_kb_is_an_error() {
    let sandbox = Sandbox::new();
    let output = sandbox.assemble("in", &calls(70)).jsonl("frames in -o out --target-version 52");
    output.assert(2, &["A undecided too-large"]).says("would pass 64 KB");
    assert_eq!(sandbox.bytes("out/A.class"), sandbox.bytes("in/A.class"));
}

#[test]
fn debug_tables_follow_each_copy() {
    let text = program(
        "a: jsr s, jsr s, return
        s: astore_1, iconst_1, istore_2
        b: iload_2, print
        c: ret 1
        code_attribute LineNumberTable 2 @a 10 @b 20
        code_attribute LocalVariableTable 2 @b..c n I 2 @b..c n I 2",
    );
    let listing = assert_prints_as_before(&text, "11");
    let count = |words: &[&str]| {
        listing.lines().filter(|it| it.split_whitespace().skip(1).eq(words.iter().copied())).count()
    };
    assert_eq!(
        (listing.matches("line 20:").count(), count(&["4", "2", "n", "I"])),
        (2, 2),
        "{listing}"
    );
}

#[test]
fn what_a_later_version_forbids_is_mended() {
    let text = "class public interface super A version 45.3
        attribute InnerClasses 2 {Class A$B} {Class A} B 0x0220 {Class A$B} {Class A} B 0x0220 0
        field public static final enum f I
        method public protected abstract synchronized strict m ()V
        method <clinit> ()V\nreturn
        class annotation B version 48
        field static final late I
        field static final early I
        method bridge <init> ()V\naload_0, invokespecial java/lang/Object <init> ()V, return
        method static <clinit> ()V\niconst_0, putstatic B early I, return
        method static m ()V\niconst_0, putstatic B late I, return";
    let sandbox = Sandbox::new();
    sandbox.assemble("in", text).jsonl("link in").assert(0, &["A verified", "B verified"]);
    for version in [49, 52, 61] {
        sandbox.run(&format!("frames in -o {version} --target-version {version}"));
        sandbox.jsonl(&format!("link {version}")).assert(0, &["A verified", "B verified"]);
        let listing = sandbox.tool(&format!("javap -p -v {version}/B.class"));
        assert!(
            listing.contains(&format!("major version: {version}"))
                && listing.contains("final int early")
        );
        assert_eq!(listing.contains("final int late"), version < 53);
    }
}

#[test]
fn version_50_keeps_its_subroutines_and_a_later_one_loses_them() {
    for (version, changes) in [(49, false), (50, false), (51, true)] {
        let sandbox = Sandbox::new();
        sandbox.assemble("in", &calls(1).replace("version 46", &format!("version {version}")));
        let output = sandbox.jsonl("frames in -o out");
        assert_eq!(output.assert(0, &["A verified"]).lines()[0]["repaired"].is_array(), changes);
    }
}

#[test]
fn a_release_is_not_taken_for_a_version() {
    let output = Sandbox::new().run("frames in -o out --target-version 8");
    assert_eq!(output.says("Java 8 has 52").status, 2);
}

#[test]
fn an_attribute_that_was_ignored_does_not_start_to_bind() {
    let sandbox = Sandbox::new();
    let text = "class A version 52\nattribute PermittedSubclasses 1 {Class C}\nclass B extends A";
    sandbox.assemble("in", text).run("frames in -o out --target-version 61");
    sandbox.jsonl("verify out").assert(0, &["A verified", "B verified"]);
}

#[test]
fn a_new_serial_version_is_told_of() {
    let text = "class A implements java/io/Serializable version 48\nfield final f I\n\
                method m ()V\naload_0, iconst_0, putfield A f I, return";
    let sandbox = Sandbox::new();
    let run = |version| sandbox.run(&format!("frames in -o out --target-version {version}"));
    sandbox.assemble("in", text);
    assert!(!run(52).stdout.contains("serialVersionUID"));
    run(55).says("mended flags change the default serialVersionUID of 1");
    run(65).says("Java 17 does not load version 65");
}

#[test]
fn check_names_a_class_that_would_only_be_raised() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class Old version 49\nmethod static m ()V\nreturn");
    for format in ["concise", "junit", "github"] {
        let output =
            sandbox.run(&format!("frames in --check --target-version 52 --format {format}"));
        assert_eq!(output.status, 1);
        assert!(output.stdout.contains("in Old: `frames` would change it"), "{output:#?}");
    }
    let written = sandbox.run("frames in -o out --target-version 52 --format concise");
    assert_eq!((written.status, &*written.stdout), (0, ""));
}
