//! `classproof frames`: which frames it writes.

use expect_test::{expect, expect_file};

use crate::support::Sandbox;

/// An `X` or a `Y` meets the other in local 0, and is then put to `uses`.
fn join(uses: &str) -> String {
    format!(
        "class A\nmethod static m (LX;LY;I)V\niload_2, ifeq meet, aload_1, astore_0\nmeet: {uses}\nreturn"
    )
}

pub(crate) const TWO_DEMANDS: &str = "class A\nmethod static m (LX;LY;I)V
    iload_2, ifeq meet, aload_1, astore_0
    meet: aload_0, putstatic A p LP;, aload_0, putstatic A q LQ;, return";

/// The type of local 0 where the two meet.
#[track_caller]
fn chosen(text: &str, class_path: &str) -> String {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", text).assemble("lib", &format!("class Unrelated\n{class_path}"));
    let output = sandbox.run("frames in -o out -cp lib");
    assert_eq!(output.status, 0, "{output:#?}");
    let listing = sandbox.run("show out A.m").stdout;
    let declared = listing.lines().find(|line| line.contains("* ")).unwrap();
    declared
        .rsplit(" [")
        .next()
        .unwrap()
        .split([',', ' '])
        .next()
        .unwrap()
        .replace("]]", "]")
        .trim_end_matches("]")
        .into()
}

#[test]
fn a_join_of_absent_classes_is_what_the_code_demands_of_it() {
    assert_eq!(chosen(&join("aload_0, putstatic A p LP;"), ""), "P");
    assert_eq!(chosen(&join("aload_0, invokevirtual P m ()V, aload_0, monitorenter"), ""), "P");
    assert_eq!(
        chosen(&join("aload_0, putstatic A p LP;, aload_0, invokeinterface I m ()V"), ""),
        "P"
    );
    assert_eq!(chosen(&join("aload_0, putstatic A p LP;, aload_0, putstatic A x LX;"), ""), "X");
    assert_eq!(chosen(&join("aload_0, monitorenter"), ""), "Object");
    let arrays =
        join("aload_0, iconst_0, aaload, putstatic A p LP;").replace("(LX;LY;", "([LX;[LY;");
    assert_eq!(chosen(&arrays, ""), "P[");
}

#[test]
fn a_demand_counts_through_later_joins() {
    let uses =
        "iload_2, ifeq again, getstatic A z LZ;, astore_0\nagain: aload_0, putstatic A p LP;";
    assert_eq!(chosen(&join(uses), ""), "P");
}

#[test]
fn two_demands_take_the_hierarchy_to_choose_between() {
    assert_eq!(chosen(TWO_DEMANDS, "class P extends Q"), "P");
    assert_eq!(chosen(TWO_DEMANDS, "class Q extends P"), "Q");
    assert_eq!(chosen(TWO_DEMANDS, "interface P"), "Q");
    assert_eq!(chosen(TWO_DEMANDS, "class X extends Z\nclass Y extends Z"), "Z");
}

#[test]
fn without_a_sound_choice_the_class_stays_and_the_absent_classes_are_named() {
    let sandbox = Sandbox::new();
    let output = sandbox.assemble("in", TWO_DEMANDS).jsonl("frames in -o out");
    output.assert(2, &["A undecided unknown-join"]).says("put {P, Q} on the class path");
    assert_eq!(sandbox.bytes("out/A.class"), sandbox.bytes("in/A.class"));
}

#[test]
fn frames_that_pass_are_kept_where_none_can_be_computed() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", &TWO_DEMANDS.replace("meet: ", "meet: frame locals Z\n"));
    sandbox.jsonl("frames in -o out --all").assert(0, &["A conditional"]);
    assert_eq!(sandbox.bytes("out/A.class"), sandbox.bytes("in/A.class"));
}

#[test]
fn each_frame_is_of_the_shortest_kind() {
    let text = "class A\nmethod static m (I)V
        iload_0, ifeq a
        a: iconst_0, iload_0, ifeq b
        b: istore_1, lconst_0, lstore_2, iload_0, ifeq c
        c: iload_1, pop, lload_2, pop2, iload_0, ifeq d\nrepeat 70 nop
        d: lload_2, pop2, fconst_0, fstore_2, iload_0, ifeq e, aconst_null, astore_1
        e: iconst_0, iconst_0, iload_0, ifeq f
        f: return";
    let sandbox = Sandbox::new();
    sandbox.assemble("in", text).run("frames in -o out");
    let listing = sandbox.tool("javap -v out/A.class");
    let lines = listing
        .lines()
        .map(str::trim)
        .filter(|it| ["frame_type", "stack=", "locals ="].iter().any(|key| it.starts_with(key)));
    expect![[r#"
        stack=3, locals=4, args_size=1
        frame_type = 4 /* same */
        frame_type = 68 /* same_locals_1_stack_item */
        frame_type = 253 /* append */
        locals = [ int, long ]
        frame_type = 251 /* same_frame_extended */
        frame_type = 249 /* chop */
        frame_type = 255 /* full_frame */
        locals = [ int ]"#]]
    .assert_eq(&lines.collect::<Vec<_>>().join("\n"));
}

#[test]
fn only_the_methods_that_fail_are_touched_unless_all_are_asked_for() {
    let text = "class A
        method static roomy ()V stack 9 locals 9\nreturn
        method static tight (J)V stack 1 locals 1\nlload_0, lstore 4, return";
    let sandbox = Sandbox::new();
    sandbox.assemble("in", text);
    for (option, roomy, repaired) in
        [("", "stack=9, locals=9", 1), (" --all", "stack=0, locals=0", 2)]
    {
        let output = sandbox.jsonl(&format!("frames in -o out{option}"));
        assert_eq!(
            output.assert(0, &["A verified"]).lines()[0]["repaired"].as_array().unwrap().len(),
            repaired
        );
        let listing = sandbox.tool("javap -v out/A.class");
        assert!(listing.contains(roomy) && listing.contains("stack=2, locals=6"), "{listing}");
    }
    assert!(sandbox.jsonl("frames out -o again --all").lines()[0]["repaired"].is_null());
}

#[test]
fn dead_code_is_blanked_and_taken_out_of_handlers() {
    let text = "class public A\nmethod public static main ([Ljava/lang/String;)V
        start: goto live
        iadd, ireturn
        live: aconst_null, athrow
        end: getstatic java/lang/System out Ljava/io/PrintStream;, ldc \"caught\"
        invokevirtual java/io/PrintStream print (Ljava/lang/String;)V, return
        unused: pop, return
        orphan: athrow
        catch start end end\ncatch unused orphan orphan";
    let sandbox = Sandbox::new();
    sandbox.assemble("in", text).jsonl("frames in -o out").assert(0, &["A verified"]);
    assert_eq!(sandbox.tool("java -cp out A"), "caught");
    expect_file!["snapshots/frames-dead-code.txt"].assert_eq(&sandbox.run("show out").stdout);
}

#[test]
fn ill_typed_code_is_reported_and_left() {
    for (code, fault) in [
        ("iload_0, ifeq a\na: fload_0, return", "local-type"),
        ("iload_0, ifeq a, iconst_0\na: return", "stack-merge"),
        ("goto a+1\na: sipush 0xB1B1", "branch-target"),
        ("ldc \"\", iload_0, ifeq a, pop, ldc {Class A}\na: athrow", "operand-type"),
    ] {
        let sandbox = Sandbox::new();
        sandbox.assemble(
            "in",
            &format!("class A\nmethod static m (I)V\n{code}\nmethod static n ()V\ngoto 0"),
        );
        sandbox.jsonl("frames in -o out").assert(1, &[&format!("A rejected {fault}")]);
        assert_eq!(sandbox.bytes("out/A.class"), sandbox.bytes("in/A.class"));
    }
}

#[test]
fn check_reports_and_writes_nothing() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A\nmethod static m ()V\ngoto 0");
    let output = sandbox.run("frames in --check -o out");
    output.says("would change 1 method in 1 class").says("missing-frame");
    assert_eq!((output.status, sandbox.path("out").exists()), (1, false));
    sandbox.run("verify in").says("recompute them with `classproof frames`");
    sandbox.run("frames in --in-place").says("changed 1 method in 1 class");
    assert_eq!(
        ["frames in --check", "frames in --check --target-version 53"]
            .map(|it| sandbox.run(it).status),
        [0, 1]
    );
}

#[test]
fn the_kvms_frames_are_written_and_checked() {
    let text = "class A version 47\nmethod static m (JI)V\njsr s\niload_2, ifeq a\na: return\ns: astore_3, ret 3";
    let sandbox = Sandbox::new();
    sandbox
        .assemble("in", text)
        .jsonl("verify --cldc in")
        .assert(1, &["A rejected illegal-instruction"]);
    sandbox.jsonl("frames in -o out --cldc").assert(0, &["A verified"]);
    sandbox.jsonl("verify --cldc out").assert(0, &["A verified"]);
    let listing = sandbox.tool("javap -v out/A.class");
    assert!(
        listing.contains("major version: 47")
            && listing.contains("StackMap: number_of_entries = 3"),
        "{listing}"
    );
    assert!(
        listing.contains("locals = [ long, int ]") && !listing.contains("StackMapTable"),
        "{listing}"
    );

    for (frames, verdict) in [
        ("1 4 1 u1 1 u2 0", "A verified"),
        ("1 4 1 u1 2 u2 0", "A rejected frame-mismatch"),
        ("2 4 0 0 4 0 0", "A rejected malformed-frame"),
        ("0", "A rejected missing-frame"),
    ] {
        let text = format!(
            "class A version 47\nmethod static m (I)V\niload_0, ifeq 4, return\ncode_attribute StackMap {frames}"
        );
        assert_eq!(sandbox.assemble("in", &text).jsonl("verify --cldc in").verdicts(), [verdict]);
    }
}

#[test]
fn a_receiver_that_may_have_to_be_the_class_itself_is_not_guessed() {
    let text = "class A extends p/S\nmethod static m (LB;LC;I)V\n\
                iload_2, ifeq meet, aload_1, astore_0\nmeet: aload_0, invokevirtual p/S f ()V, return";
    let sandbox = Sandbox::new();
    sandbox.assemble("in", text).jsonl("frames in -o out").assert(2, &["A undecided unknown-join"]);
    // The superclass is no instance of the class, so the member had better not be protected.
    sandbox.assemble("in", &text.replace("LC;", "Lp/S;"));
    assert_eq!(sandbox.run("frames in -o out -v").says("protected").status, 0);
}
