//! The engine of Coglio, Goldberg and Qian.

use expect_test::expect_file;

use crate::support::{JDK17, Sandbox};

/// Their figure 3. Its instruction 7 is at offset 11.
const FIGURE_3: &str = "class C
    field Fld LD;
    method m (LJ1;LJ2;)V stack 3 locals 3
    aload_0, aload_1, aload_2, if_acmpeq six
    aload_1, goto seven
    six: aload_2
    seven: putfield C Fld LD;
    return";

#[test]
fn figure_4_is_the_solution_of_figure_3() {
    let output = Sandbox::new().assemble("in", FIGURE_3).run("show --constraints in C.m");
    let at_7 = output.stdout.lines().find(|line| line.contains("putfield C.Fld")).unwrap();
    assert!(at_7.contains("[C, {J1, J2}]") && at_7.ends_with("[C, J1, J2]"), "{at_7}");
    let (_, assumptions) = output.stdout.split_once("assumptions\n").unwrap();
    let assumptions: Vec<&str> = assumptions.trim().lines().map(str::trim).collect();
    let expected = [
        "11  J1 is assignable to D",
        "11  J2 is assignable to D",
        "11  C.Fld: D is an instance field that can be written",
    ];
    assert_eq!(assumptions, expected);
    expect_file!["snapshots/figure-4.txt"].assert_eq(&output.stdout);
}

#[test]
fn the_assumptions_of_figure_4_are_discharged_by_the_hierarchy() {
    let verdict = |others: &str| {
        let sandbox = Sandbox::new();
        sandbox.assemble("in", FIGURE_3).assemble("lib", others);
        sandbox.jsonl("verify --engine constraints in -cp lib").verdicts().concat()
    };
    assert_eq!(verdict("interface D"), "C verified");
    assert_eq!(verdict("class D\nclass J1 extends D\nclass J2 extends D"), "C verified");
    assert_eq!(verdict("class D\nclass J1 extends D"), "C conditional");
    assert_eq!(verdict("class D\nclass J1 extends D\nclass J2"), "C rejected false-assumption");
}

#[test]
fn the_solution_is_the_same_whatever_classes_are_present() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", FIGURE_3).assemble("lib", "class D\nclass J1 extends D\nclass J2");
    let alone = sandbox.run("show --constraints in C.m").stdout;
    let refuted = sandbox.run("show --constraints in C.m -cp lib").stdout;
    let unmarked = refuted.replace("\n>", "\n ");
    let diagnostic = unmarked.strip_prefix(&alone).unwrap();
    assert!(diagnostic.contains("it is not true that J2 is assignable to D"), "{diagnostic}");
}

#[test]
fn handlers_and_subroutines_have_their_inequalities() {
    let text = "class A version 49
        method static m ()V
        start: jsr sub
        back: return
        sub: astore_0, ret 0
        handler: athrow
        catch start back handler";
    Sandbox::new()
        .assemble("in", text)
        .run("show --constraints in A.m")
        .says("u4 ⊒ jsr(u0)")
        .says("u7 ⊒ catch Throwable(abandon(u0))")
        .says("u3 ⊒ return from 4(u5, u0)");
}

#[test]
fn code_that_is_wrong_alone_needs_no_hierarchy_to_be_rejected() {
    for (code, fault) in [
        ("iconst_0, areturn", "operand-type"),
        ("nop", "falls-off-end"),
        ("iconst_0, ifeq end, aconst_null\nend: aconst_null, areturn", "stack-merge"),
    ] {
        let text = format!("class A\nmethod static m ()LX;\n{code}");
        let output = Sandbox::new().assemble("in", &text).jsonl("verify --engine constraints in");
        output.assert(1, &[&format!("A rejected {fault}")]);
    }
}

#[test]
fn it_accepts_a_module_of_the_jdk() {
    let command = format!("verify --closed --engine constraints {}/jmods/java.xml.jmod", *JDK17);
    let output = Sandbox::new().jsonl(&command);
    assert!(output.status == 0 && output.lines().len() > 2000, "{}", output.stderr);
}
