//! `classproof micro` on µJVM code, and on Bertot's.

use crate::support::Sandbox;

const PLAIN: &str = "class A { int x; int m(int) { Load 1 Return } } class B extends A {}";
const WITH_CONSTRUCTORS: &str = "
    class A { int x; void init() { Load 0 Invoke-spcl Object init [] Return } }
    class B extends A {
        void init() { Load 0 LitPush 5 Invoke-special B (init, [int]) Return }
        void init(int) { Load 0 Invoke-spcl A init [] Load 0 Load 1 Putfield x A Return }
    }";

fn program(classes: &str, main: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.write("P.ujvm", format!("{classes} class Main {{ int main() {main} }}"));
    sandbox
}

#[test]
fn verified_code_runs() {
    let constructed = "{ New B Dup Store 1 Invoke-spcl B init [] Load 1 Getfield x A Return }
        void init() { Load 0 Invoke-spcl Object init [] Return }";
    for (classes, main, printed) in [
        (PLAIN, "stack 2 locals 0 { Bipush 1 Bipush 3 Swap ISub Return }", "2"),
        (PLAIN, "{ New B LitPush 4 Invoke m [int] Return }", "4"),
        (PLAIN, "{ Aconst_null Invoke absent [] Pop Pop Return }", "exception NullPointer"),
        (WITH_CONSTRUCTORS, constructed, "5"),
    ] {
        let sandbox = program(classes, main);
        assert_eq!(sandbox.run("micro verify P.ujvm").status, 0, "{main}");
        assert_eq!(sandbox.run("micro run P.ujvm").stdout.trim_end(), printed);
    }
}

#[test]
fn a_slip_in_the_text_is_told_in_the_terms_of_the_machine() {
    for (classes, main, message) in [
        ("", "{ iconst_1 Return }", "no instruction `iconst_1`; the µJVM has Load, Store"),
        ("", "{ top: Goto top }", "there are no labels"),
        ("", "{ Goto end end: Return }", "there are no labels"),
        ("", "{ LitPush \"a\" Return }", "are Java, but not µJVM code"),
        ("class A { A() { Return } }", "{ Return }", "a constructor is written `void init(...)`"),
    ] {
        assert_eq!(program(classes, main).run("micro verify P.ujvm").says(message).status, 1);
    }
}

#[test]
fn the_verifier_refuses_where_the_machine_gets_stuck() {
    let plain = [
        ("{ Pop Return }", 0),
        ("{ Load 1 Return }", 0),
        ("locals 0 { LitPush 1 Store 1 Return }", 1),
        ("stack 1 { LitPush 1 Dup Return }", 1),
        ("{ LitPush 1 LitPush true IAdd Return }", 2),
        ("{ LitPush 1 LitPush null Ifcmpeq 1 Return }", 2),
        ("{ New B Getfield x B Return }", 1),
        ("{ New A LitPush null Putfield x A Return }", 2),
        ("{ LitPush 1 Checkcast A Return }", 1),
        ("{ Load 0 LitPush 1 Invoke A m [int] Return }", 2),
        ("{ New A Invoke m [] Return }", 1),
        ("{ Load 0 Return }", 1),
        ("{ Goto -1 }", 0),
        ("{ LitPush 1 }", 0),
    ];
    let constructing = [
        ("{ New A Getfield x A Return }", 1),
        ("{ New B Invoke-spcl A init [] Return }", 1),
        ("{ New A Dup Invoke-spcl A init [] Invoke-spcl A init [] Return }", 3),
        ("{ LitPush 1 Return } void init() { Return }", 0),
        ("{ LitPush 1 Return } void init() { Load 0 Invoke-spcl A init [] Return }", 1),
    ];
    for (classes, cases) in [(PLAIN, &plain[..]), (WITH_CONSTRUCTORS, &constructing)] {
        for (main, pc) in cases {
            let (sandbox, place) = (program(classes, main), format!("() at pc {pc}, "));
            assert_eq!(sandbox.run("micro verify P.ujvm").says(&place).status, 1);
            assert_eq!(sandbox.run("micro run P.ujvm").says("is stuck").says(&place).status, 1);
        }
    }
}

#[test]
fn paths_must_agree_on_the_stack_and_on_the_superclasss_constructor() {
    for main in [
        "{ LitPush 1 Goto -1 }",
        "{ LitPush 1 Pop Load 0 Goto -2 }",
        "{ Goto 0 } void init() { Load 0 Invoke-spcl Object init [] Goto -2 }",
    ] {
        assert_eq!(program(PLAIN, main).run("micro verify P.ujvm").says("has no join").status, 1);
    }
}

#[test]
fn a_runaway_ends_at_a_limit() {
    for (main, message) in [
        ("{ Goto 0 }", "--steps allows more"),
        ("{ Load 0 Invoke main [] Return }", "more than 9 deep"),
        ("{ LitPush 1 Goto -1 }", "255 values on the stack"),
    ] {
        let output = program(PLAIN, main).run("micro run --steps 1000 --depth 9 P.ujvm");
        assert_eq!(output.says(message).status, 2);
    }
}

#[test]
fn bertots_language_has_the_same_statuses() {
    let too_long = "pop\n".repeat(10_001);
    for (text, verify, run) in [
        ("new A // ended by CR\rinit A\r\nhalt", 0, 0),
        ("new A\nuse A\nhalt", 1, 1),
        ("push0\ninc\nif 0\nhalt", 0, 2),
        (&too_long, 2, 2),
        ("", 2, 2),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("P.init", text);
        let commands = ["micro verify --trace P.init", "micro run --steps 99 P.init"];
        assert_eq!(commands.map(|command| sandbox.run(command).status), [verify, run], "{text}");
    }
}

#[test]
fn the_extension_must_suit_the_command() {
    let sandbox = program(PLAIN, "{ Goto 0 }");
    assert_eq!(sandbox.run("micro compile P.ujvm").says("takes a .java file").status, 2);
    assert_eq!(sandbox.run("micro run P.class").says("expected a .java, .ujvm or").status, 2);
}
