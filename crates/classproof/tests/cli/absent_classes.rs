//! Classes that are missing give assumptions, and with `--closed` errors.

use crate::support::Sandbox;

/// The assumptions of the first class, which must be conditional, and rejected when closed.
#[track_caller]
fn assumptions(text: &str) -> Vec<String> {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", text);
    let closed = sandbox.verify(&["--closed", "in"]);
    assert_eq!((closed.status, &closed.lines()[0]["verdict"]), (1, &"rejected".into()));
    let open = sandbox.verify(&["in"]);
    let line = &open.lines()[0];
    assert_eq!((open.status, &line["verdict"]), (0, &"conditional".into()), "{open:#?}");
    let brief = |it: &serde_json::Value| {
        ["kind", "class", "target"].map(|field| it[field].as_str().unwrap_or("-")).join(" ")
    };
    line["assumptions"].as_array().unwrap().iter().map(brief).collect()
}

#[test]
fn absent_supertypes_are_assumed_however_far_up() {
    let text = "class A extends B implements I\nclass B extends C";
    assert_eq!(assumptions(text), ["extends B C", "implements A I"]);
}

#[test]
fn an_assignment_is_assumed_when_either_side_is_absent() {
    let text = "class A
        method static from (LX;)Ljava/lang/Number;\naload_0, areturn
        method static to (Ljava/lang/String;)LY;\naload_0, areturn";
    assert_eq!(
        assumptions(text),
        ["assignable X java/lang/Number", "assignable java/lang/String Y"]
    );
}

#[test]
fn a_catch_type_is_assumed_to_be_throwable() {
    let text = "class A\nmethod static m ()V\na: return\nh: frame stack X\nathrow\ncatch a h h X";
    assert_eq!(assumptions(text), ["assignable X java/lang/Throwable"]);
}

#[test]
fn a_join_of_absent_classes_is_not_guessed() {
    let text = "class A version 49
        method static m (LX;LY;I)Ljava/lang/Number;
        iload_2, ifeq y, aload_0, goto end
        y: aload_1
        end: areturn";
    let expected = [
        "present X -",
        "present Y -",
        "assignable X java/lang/Number",
        "assignable Y java/lang/Number",
    ];
    assert_eq!(assumptions(text), expected);
}

#[test]
fn a_join_with_an_absent_class_keeps_what_is_known_of_the_other() {
    let text = "class A version 49
        method static m (LX;Ljava/lang/String;I)Ljava/lang/Number;
        iload_2, ifeq y, aload_0, goto end
        y: aload_1
        end: areturn";
    Sandbox::new().assemble("in", text).verify(&["in"]).assert(1, &["A rejected return-type"]);
}

#[test]
fn a_member_of_an_absent_superclass_may_be_protected() {
    let text = "class A extends p/X\nmethod static m (Lp/X;)I\naload_0, getfield p/X f I, ireturn";
    assert_eq!(assumptions(text), ["extends A p/X", "protected-access A p/X"]);
}

#[test]
fn a_super_call_past_an_absent_class_is_assumed_to_reach_a_superclass() {
    let text = "class A extends X version 49\nmethod m ()V\naload_0, invokespecial Y m ()V, return";
    assert_eq!(assumptions(text), ["extends A X", "subclass A Y"]);
}

#[test]
fn a_subclass_inherits_the_assumptions_of_its_superclass() {
    let text = "class A extends B\nclass B\nmethod static m (LX;)LY;\naload_0, areturn";
    assert_eq!(assumptions(text), ["assignable X Y"]);
}

#[test]
fn a_class_that_the_jvm_would_not_load_needs_no_assumption() {
    let text = "class A\nmethod static m (LX;)Ljava/lang/Runnable;\nnew Y, pop, aload_0, areturn";
    Sandbox::new().assemble("in", text).verify(&["in"]).assert(0, &["A verified"]);
}

#[test]
fn absent_classes_hide_no_fault() {
    let text = "class A extends X\nmethod static m (LY;)I\naload_0, ireturn";
    let output = Sandbox::new().assemble("in", text).verify(&["in"]);
    output.assert(1, &["A rejected operand-type"]);
    assert_eq!(output.lines()[0]["assumptions"], serde_json::json!([]));
}
