//! Hostile inputs for `link` and the constraint engine, under the same caps as for `verify`.
#![cfg(unix)]

use classproof_core::limits;

use crate::limits::{assert_past, capped_command, each};
use crate::support::{Output, Sandbox};

fn run(command: &str, options: &[&str], text: &str) -> Output {
    capped_command(Sandbox::new().assemble("in", text), command, &[&["in"], options].concat())
}

#[test]
fn a_deep_hierarchy_links() {
    let class = |n: usize| {
        format!("class C{} extends C{n}\nmethod static m ()V\ngetstatic C{n} f I, return", n + 1)
    };
    let text =
        format!("class C0 implements I\nfield static f I\ninterface I\n{}", each(3000, class));
    assert_eq!(run("link", &["--entry=C3000"], &text).status, 0);
}

#[test]
fn the_lookups_of_a_class_are_limited() {
    let chain = each(1500, |n| format!("class abstract C{} extends C{n}", n + 1));
    let methods = each(50_000, |n| format!("method public abstract m{n} ()V"));
    let text =
        format!("class A extends C1500 implements I\nclass C0\n{chain}interface I\n{methods}");
    assert_past(&run("link", &[], &text), limits::LOOKUPS_PER_CLASS);
}

#[test]
fn the_references_of_a_class_are_limited() {
    let (handle, arguments) = ("invokeStatic A boot ()V", "1 ".repeat(60_000));
    let methods = each(100, |n| format!("method static m{n} ()V\ninvokedynamic run ()V 0, return"));
    let text = format!(
        "class A\nconstant InvokeDynamic run ()V {handle} {arguments}\n\
         method static native boot ()V\n{methods}"
    );
    assert_past(&run("link", &[], &text), limits::REFERENCES_PER_CLASS);
}

#[test]
fn a_dynamic_constant_may_be_its_own_argument() {
    let text = "class A version 55
        method static native boot ()V
        method static m ()V\nldc {Dynamic it I 0}, return
        attribute Deprecated";
    let table =
        "attribute BootstrapMethods 1 {MethodHandle invokeStatic A boot ()V} 1 {Dynamic it I 0}";
    let text = text.replacen('\n', &format!("\n{table}\n"), 1);
    run("link", &[], &text).assert(0, &["A verified"]);
}

#[test]
fn what_a_class_needs_place_by_place_is_limited() {
    let long = "X".repeat(60_000);
    let methods = each(1200, |n| format!("method static m{n} (L{long};)LY;\naload_0, areturn"));
    for (command, option) in [("verify", "--engine=constraints"), ("link", "--open")] {
        assert_past(
            &run(command, &[option], &format!("class A\n{methods}")),
            limits::LOCATED_ASSUMPTION_BYTES,
        );
    }
}

#[test]
fn the_inequalities_of_a_method_are_limited() {
    let handlers = each(1000, |_| "catch a h h".into());
    let text =
        format!("class A\nmethod static m ()V\na: repeat 5000 nop\nreturn\nh: athrow\n{handlers}");
    assert_past(&run("verify", &["--engine=constraints"], &text), limits::SLOTS_PER_METHOD);
}

#[test]
fn a_stored_file_is_limited() {
    let sandbox = Sandbox::new();
    std::fs::File::create(sandbox.path("a.json"))
        .unwrap()
        .set_len(limits::STORED_FILE_BYTES + 1)
        .unwrap();
    let output = capped_command(&sandbox, "link", &["--assumptions=a.json"]);
    assert_eq!(output.says(&format!("limit of {} ", limits::STORED_FILE_BYTES)).status, 2);
}
