//! `classproof micro` on µJava.

use crate::support::{JDK17, Output, Sandbox};

const CLASSES: &str = "
    class A { int x; A next; A self() { return this; } int f(B b) { return 1; } void nothing() {} }
    class B extends A { boolean x; B self() { return this; } int f(A a) { return 2; } }
    class C { int hashCode() { return 7; } int getClass() { return 8; } void notify() {} }";

fn with_main(ty: &str, body: &str) -> String {
    format!("{CLASSES}\nclass Main {{ {ty} main() {{ {body} }} }}")
}

fn micro(command: &str, source: impl AsRef<[u8]>) -> Output {
    Sandbox::new().write("P.java", source).run(&format!("micro {command} P.java"))
}

#[track_caller]
fn assert_fails(command: &str, source: impl AsRef<[u8]>, status: i32, message: &str) {
    assert_eq!(micro(command, source).says(message).status, status);
}

#[test]
fn the_evaluator_the_machine_and_a_jvm_print_and_exit_alike() {
    for (ty, body, printed) in [
        ("int", "return 2147483647 + 1 - -2147483648 - 40000;", "-40000"),
        ("int", "int a; int b = b + 1; while (a == 0) { int c; a = c + b; } return a;", "1"),
        ("int", "C c = new C(); c.notify(); return c.hashCode() + c.getClass();", "15"),
        ("int", "B b = new B(); b.x = true; return (((A) b).x = 4) + ((A) b.self()).x;", "8"),
        ("boolean", "A a = new B(); return a.self() == a;", "true"),
        ("void", "return new A().nothing();", "Unit"),
        ("A", "return new A().next;", "null"),
        ("Object", "return new B().self();", "object B"),
        ("Object", "return new Object();", "object Object"),
        ("int", "return new A().next.x;", "exception NullPointer"),
        ("int", "A a; return a.f((B) new A());", "exception ClassCast"),
        ("void", "A a; a.next = (B) new A();", "exception ClassCast"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write("P.java", with_main(ty, body));
        assert_eq!(sandbox.run("micro compile P.java -o P.ujvm -d out").status, 0, "{body}");
        assert_eq!(sandbox.run("verify --closed out").status, 0, "{body}");
        let mut java = sandbox.command_for(format!("{}/bin/java", *JDK17));
        let java = Output::of(java.args(["-cp", "out", "Main"]));
        for output in [sandbox.run("micro run P.java"), sandbox.run("micro run P.ujvm"), java] {
            let status = printed.starts_with("exception").into();
            assert_eq!((output.stdout.trim_end(), output.status), (printed, status), "{body}");
        }
    }
}

#[test]
fn faults_in_a_body_are_named() {
    for (body, message) in [
        ("int i = true;", "expected int, but found boolean"),
        ("new B().f(new B());", "neither B.f(A) nor A.f(B) is more specific"),
        ("new A().f(1);", "no method of A fits f(int)"),
        ("new A().y;", "A has no field y"),
        ("{ int i; } i = 1;", "there is no variable or field i"),
        ("int i; { int i; }", "variable i is declared twice"),
        ("this = null;", "only a variable or field can be assigned"),
        ("(C) new A();", "A can never be cast to C"),
        ("new C() == new A();", "C cannot be compared with A"),
        ("null.x;", "expected a class, but found NT"),
        ("return 1;", "expected void, but found int"),
        ("if (true) return;", "`return` can only be the last statement"),
        ("2147483648;", "a number must fit an int"),
        ("010;", "no leading zero"),
        ("for (;;) {}", "`for` is Java, but not µJava, whose loop is `while`"),
        ("int i; i++;", "`++` is Java, but not µJava"),
        ("int[] a;", "arrays are Java, but not µJava"),
        ("/* ", "this comment is never closed"),
    ] {
        assert_fails("check", with_main("void", body), 1, message);
    }
}

#[test]
fn faults_in_declarations_are_named() {
    for (source, message) in [
        ("class A {} class A {}", "class A is declared twice"),
        ("class Object {}", "Object is built in"),
        (
            "class C extends A {} class A extends B {} class B extends A {}",
            "A is its own superclass",
        ),
        ("class A { B b; }", "there is no class B"),
        ("class A { int x; A x; }", "field x is declared twice"),
        ("class A { void f() {} void f() {} }", "method f() is declared twice"),
        ("class A { A f() { return null; } } class B extends A { void f() {} }", "not widen to A"),
        ("class A { int f() {} }", "A.f() must end by returning a value of type int"),
        ("class A { A() {} }", "constructors are Java, but not µJava"),
        ("class A {", "but the file ends"),
    ] {
        assert_fails("check", source, 1, message);
    }
}

#[test]
fn an_error_shows_its_place_and_no_control_character() {
    let output =
        micro("check", "class A {\r\n  int f() { /*\x1b[2J\u{9b}\u{202e}*/ return \x07; }\r\n}");
    output.says("P.java:2:31").says("found `\\u{7}`");
    assert!(!output.stderr.contains(['\x1b', '\x07', '\u{9b}', '\u{202e}']), "{output:?}");
}

#[test]
fn encodings_are_read_or_refused() {
    let source = "class Größe𝒳 {} class Main { Object main() { return new Größe𝒳(); } }";
    let utf16 = format!("\u{FEFF}{source}").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [format!("\u{FEFF}// \r{source}").into_bytes(), utf16] {
        assert_eq!(micro("run", bytes).stdout, "object Größe𝒳\n");
    }
    assert_fails("check", b"class Gr\xF6\xDFe {}", 1, "this is not UTF-8");
    assert_fails("check", "", 2, "there is no class in this file");
    assert_fails("run", "class A {}", 2, "there is nothing to run");
}

#[test]
fn a_runaway_ends_at_a_limit() {
    for command in ["run --steps 1000", "run"] {
        assert_fails(command, with_main("void", "while (true);"), 2, "--steps allows more");
    }
    let recursion = with_main("int", "return main();");
    assert_fails("run", &recursion, 2, "more than 2000 deep; --depth allows more");
    assert_fails("run --depth 999999999", &recursion, 2, "unfinished evaluations");
    let nested = with_main("void", &format!("{}main();{}", "{".repeat(200), "}".repeat(200)));
    assert_fails("run", nested, 2, "unfinished evaluations");
}

#[test]
fn a_program_that_is_too_large_is_undecided() {
    for opening in ["(", "{", "1+", "(A)", "a=", "a.", "f(", "if(a)"] {
        assert_fails("check", with_main("void", &opening.repeat(20_000)), 2, "levels of nesting");
    }
    assert_fails("check", " ".repeat(300_000), 2, "over 256 KiB");
    assert_fails("compile", with_main("void", &"1;".repeat(9000)), 2, "instructions in a method");
    let long_jump = with_main("void", &format!("if (true) {{ {} }}", "new A();".repeat(5000)));
    assert_fails("compile -d out", long_jump, 2, "too long a method or jump");
}

#[test]
fn compiling_keeps_the_source() {
    assert_fails("compile -o ./P.java", CLASSES, 2, "would overwrite the input");
}
