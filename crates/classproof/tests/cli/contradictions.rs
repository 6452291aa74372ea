//! A class whose own code contradicts what it assumes of an absent class.

use crate::support::Sandbox;

/// Joins two absent classes to `Object`, as a tool does that cannot load them, and then goes on.
fn joined(result: &str, rest: &str) -> String {
    format!(
        "class A
        method static m (LCircle;LSquare;I){result}
        iload_2, ifeq other, aload_0, goto end
        other: frame same
        aload_1
        end: frame same stack java/lang/Object
        {rest}"
    )
}

fn classic_faults() -> Vec<String> {
    let returned = |evidence: &str| joined("LShape;", "areturn") + "\nmethod static n " + evidence;
    vec![
        joined("V", "invokevirtual Shape draw ()V, return"),
        joined("V", "invokestatic Shape draw (LShape;)V, return"),
        joined("I", "getfield Shape size I, ireturn"),
        joined("V", "iconst_0, putfield Shape size I, return"),
        returned("()V\nnew Shape, pop, return"),
        returned("(LShape;)V\naload_0, invokevirtual Shape draw ()V, return"),
        returned("(LShape;)V\naload_0, athrow"),
        joined("LShape;", "areturn").replacen("class A", "class A extends Shape", 1),
    ]
}

#[test]
fn an_object_does_not_pass_for_an_absent_class() {
    for text in classic_faults() {
        let sandbox = Sandbox::new();
        sandbox.assemble("in", &text);
        for command in ["verify", "verify --isolate", "link --open"] {
            let output = sandbox.jsonl(&format!("{command} in"));
            output.assert(1, &["A rejected contradictory-assumptions"]);
            let error = &output.lines()[0]["errors"][0];
            assert_eq!([&error["method"], &error["jvm_error"]], ["m", "VerifyError"], "{text}");
        }
        sandbox
            .run("verify in")
            .says("only if the absent Shape is an interface")
            .says("the frames are at fault");
    }
}

#[test]
fn frames_repairs_it_without_the_absent_classes() {
    let library = "class Shape extends java/lang/Exception
        class Circle extends Shape\nclass Square extends Shape";
    for text in classic_faults() {
        let sandbox = Sandbox::new();
        sandbox.assemble("in", &text).assemble("lib", library);
        assert_eq!(sandbox.run("verify in -cp lib").status, 1, "{text}");
        sandbox.jsonl("frames in --check").assert(1, &["A rejected contradictory-assumptions"]);
        sandbox.jsonl("frames in -o out").assert(0, &["A conditional"]);
        sandbox.jsonl("verify out -cp lib").assert(0, &["A verified"]);
    }
}

#[test]
fn frames_finds_which_of_two_methods_has_the_wrong_frame() {
    let method = |name: &str, declared: &str, result: &str| {
        format!(
            "method static {name} (LX;){result}\naload_0, goto end\nend: frame same stack {declared}\nareturn\n"
        )
    };
    let wrong = method("wrong", "java/lang/Thread", "Ljava/lang/Object;");
    let sound = method("sound", "X", "Ljava/lang/Number;");
    let sandbox = Sandbox::new();
    sandbox.assemble("in", &format!("class A\n{wrong}{sound}"));
    sandbox.assemble("lib", "class X extends java/lang/Number");
    sandbox.jsonl("verify in").assert(1, &["A rejected contradictory-assumptions"]);
    sandbox.jsonl("frames in -o out").assert(0, &["A conditional"]);
    sandbox.jsonl("verify out -cp lib").assert(0, &["A verified"]);
}

#[test]
fn an_object_may_pass_for_what_can_be_an_interface() {
    for text in [
        joined("V", "invokeinterface Shape draw ()V, return"),
        joined("LShape;", "areturn"),
        joined("LShape;", "getstatic Shape SIZE I, pop, areturn"),
        joined("LShape;", "areturn\nconstant Methodref Shape draw ()V"),
    ] {
        Sandbox::new().assemble("in", &text).jsonl("verify in").assert(0, &["A conditional"]);
    }
}

#[test]
fn at_version_50_inference_gets_its_chance() {
    let text = classic_faults()[0].replacen("class A", "class A version 50", 1);
    for command in ["verify", "link --open"] {
        let output = Sandbox::new().assemble("in", &text).jsonl(&format!("{command} in"));
        output.assert(0, &["A conditional"]).says("Circle is assignable to Shape");
    }
}

#[test]
fn code_that_is_wrong_whatever_its_frames_is_rejected_by_every_engine() {
    for code in [
        "(Ljava/lang/Object;)V\naload_0, invokevirtual X draw ()V, return",
        "(Ljava/lang/String;)V\naload_0, invokevirtual X draw ()V, return",
        "(Ljava/lang/Runnable;)V\naload_0, invokevirtual X draw ()V, return",
        "([Ljava/lang/Object;)[LX;\nnew X, pop, aload_0, areturn",
        "(LX;)Ljava/lang/String;\naload_0, areturn",
    ] {
        let sandbox = Sandbox::new();
        sandbox.assemble("in", &format!("class A\nmethod static m {code}\nclass B extends A"));
        for command in [
            "verify",
            "verify --engine kildall",
            "verify --engine constraints",
            "certify -o c",
            "check",
            "frames -o out",
        ] {
            let verdicts = ["A rejected contradictory-assumptions", "B rejected broken-supertype"];
            sandbox.jsonl(&format!("{command} in")).assert(1, &verdicts);
        }
    }
}

#[test]
fn a_class_that_can_link_is_left_to_link() {
    let text =
        "class A extends X\nmethod static m (LX;)V\naload_0, invokeinterface X run ()V, return";
    let sandbox = Sandbox::new();
    sandbox.assemble("in", text).jsonl("verify in").assert(0, &["A conditional"]);
    sandbox.jsonl("link --open in").assert(1, &["A rejected contradictory-assumptions"]);
}
