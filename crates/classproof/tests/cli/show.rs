//! `show` as text, and what its formats have in common.

use std::fs;

use crate::support::{Output, Sandbox, broken, class, jar, sound};

/// `pick` fails at offset 12, where one path brings an int and the other a float.
pub(crate) const BRANCHES: &str = "
class public a/Test version 49
method static fine ()V stack 1 locals 0
  from: nop
  until: return
  handler: athrow
  catch from until handler java/lang/Error
method static pick (I)I stack 1 locals 2
  iconst_0, istore_1, iload_0, ifeq join
  fconst_0, fstore_1, nop, nop, nop, nop
  join: iload_1, ireturn";

pub(crate) const LOOP: &str = "
class public Loop
method static count (J)V stack 1 locals 3
  iconst_0, istore_2
  again: frame append int
  iload_2, ifeq again
  return";

/// How the string of [`hostile`] must read, in any format.
pub(crate) const HOSTILE_STRING: &str = r"</script><script>ran=1</script><!--<script>";
/// The same for the name of its class.
pub(crate) const HOSTILE_NAME: &str = r#"<img src=x onerror=ran=1>"'&lt\N\u{1b}\u{a}\"#;

pub(crate) fn hostile() -> Vec<u8> {
    let name = r#""<img src=x onerror=ran=1>\"'&lt\\N\x1b\x0a\\""#;
    class(&format!(
        r#"class public {name}
        method "m\"'&\\" ()I stack 2 locals 1
          ldc "{HOSTILE_STRING}", ldc "&lt;", pop, aload_0, ireturn"#
    ))
}

impl Sandbox {
    pub(crate) fn show(&self, arguments: &[&str]) -> Output {
        Output::of(self.command().arg("show").args(arguments))
    }

    /// What a `show` that succeeds prints.
    #[track_caller]
    pub(crate) fn shown(&self, arguments: &[&str]) -> String {
        let output = self.show(arguments);
        assert_eq!((output.status, &*output.stderr), (0, ""), "{output:#?}");
        output.stdout
    }
}

#[track_caller]
fn assert_rows(listing: &str, expected: &[&str]) {
    let squeeze = |row: &str| row.split_whitespace().collect::<Vec<_>>().join(" ");
    let rows: Vec<String> = listing.lines().map(squeeze).collect();
    assert!(rows.windows(expected.len()).any(|it| it == expected), "{listing}");
}

#[track_caller]
fn assert_refused(output: &Output, reason: &str) {
    assert_eq!((output.says(reason).status, &*output.stdout), (2, ""));
}

#[test]
fn a_failing_method_is_listed_with_its_diagnostic() {
    let listing = Sandbox::new().assemble("in", BRANCHES).shown(&["in"]);
    assert_rows(&listing, &["pick(int): int, with types inferred"]);
    assert_rows(&listing, &["7 fstore_1 [float] [int, int]", "8 nop [] [int, float]"]);
    assert_rows(&listing, &["> 12 iload_1 [] [int, -]"]);
    assert_rows(&listing, &["2 athrow [Error] []", "catch Error from 0 until 1 at 2"]);
    assert!(listing.contains("--> a.Test.pick(int): int at offset 12"), "{listing}");
}

#[test]
fn declared_frames_are_marked() {
    let listing = Sandbox::new().assemble("in", LOOP).shown(&["in"]);
    assert_rows(&listing, &["2* iload_2 [] [long, ^, int]", "3 ifeq 2 [int] [long, ^, int]"]);
}

#[test]
fn a_subroutine_has_its_return_address() {
    let text = "class Old version 49\nmethod static m ()V locals 1
        jsr sub, return, sub: astore_0, ret 0";
    let listing = Sandbox::new().assemble("in", text).shown(&["in"]);
    assert_rows(&listing, &["5 ret 0 [] [return@4]"]);
}

#[test]
fn methods_are_selected_by_name_and_descriptor() {
    let sandbox = Sandbox::new();
    let text = "class a/B\nmethod static m (I)V\nreturn\nmethod static m (J)V\nreturn
        method static more ()V\nreturn";
    sandbox.assemble("in", text);
    let selected = |pattern: &str| -> Vec<String> {
        let listing = sandbox.shown(&["in", pattern]);
        listing.lines().filter_map(|it| Some(it.split_once(": void")?.0.into())).collect()
    };
    assert_eq!(selected("a/B"), ["m(int)", "m(long)", "more()"]);
    assert_eq!(selected("B.m"), ["m(int)", "m(long)"]);
    assert_eq!(selected("a.B.m(J)V"), ["m(long)"]);
    assert_eq!(selected("more"), ["more()"]);
}

#[test]
fn a_selection_must_name_one_class() {
    let sandbox = Sandbox::new();
    sandbox.write("in.jar", jar(&[("a/C.class", &sound("a/C")), ("b/C.class", &broken("b/C"))]));
    assert_refused(&sandbox.show(&["in.jar", "C"]), "C may be any of a.C, b.C");
    assert_refused(&sandbox.show(&["in.jar", "D"]), "the input has no class D");
    assert_refused(&sandbox.show(&["in.jar", "a.C.n"]), "a.C has no method n");
    for format in ["dot", "html"] {
        assert_refused(&sandbox.show(&["in.jar", "--format", format]), "holds 2 classes");
    }
}

#[test]
fn the_output_may_be_a_file_other_than_the_input() {
    let sandbox = Sandbox::new();
    sandbox.write("C.class", broken("C"));
    assert_refused(&sandbox.show(&["C.class", "-o", "./C.class"]), "would overwrite the input");
    assert_eq!(sandbox.shown(&["C.class", "--color", "always", "-o", "out"]), "");
    assert_eq!(fs::read_to_string(sandbox.path("out")).unwrap(), sandbox.shown(&["C.class"]));
}

#[test]
fn a_class_that_does_not_load_stops_no_other() {
    let sandbox = Sandbox::new();
    sandbox.write("in/A.class", &sound("A")[..20]).write("in/B.class", sound("B"));
    assert_eq!(sandbox.show(&["in"]).says("A does not load").says("class B").status, 2);
}

#[test]
fn names_cannot_steer_a_terminal() {
    let listing = Sandbox::new().write("X.class", hostile()).shown(&["--isolate", "X.class"]);
    assert!(listing.contains(HOSTILE_NAME) && !listing.contains('\x1b'), "{listing}");
}

#[test]
fn ten_thousand_blocks_with_long_jumps_are_drawn() {
    let sandbox = Sandbox::new();
    let text = "class Big version 49\nmethod static m ()V
        repeat 5000 goto +15000\nrepeat 5000 goto -14997\nreturn";
    let page = sandbox.assemble("in", text).shown(&["in", "--format", "html"]);
    assert_eq!(page.matches("<g class=\"block").count(), 10_001);
    assert_eq!(page.matches("<polyline").count(), 10_000);
}
