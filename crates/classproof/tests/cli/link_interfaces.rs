//! A value that is used as an interface which its class does not implement. `changes/` has the rules.

use crate::support::Sandbox;

const CREATES: &str = "class Main\nmethod static m ()Ljava/lang/Runnable;
    new Worker, dup, invokespecial Worker <init> ()V, areturn";
const RECEIVES: &str =
    "class Main\nmethod static m (LWorker;)Ljava/lang/Runnable;\naload_0, areturn";
const RUNNABLE: &str = "implements java/lang/Runnable";

fn sandbox(client: &str) -> Sandbox {
    let worker = |interfaces: &str| {
        format!(
            "class Worker {interfaces}
            method <init> ()V\naload_0, invokespecial java/lang/Object <init> ()V, return"
        )
    };
    let sandbox = Sandbox::new();
    sandbox.assemble("in", client).assemble("old", &worker(RUNNABLE)).assemble("new", &worker(""));
    sandbox
}

#[test]
fn the_finding_names_the_copy_that_would_do() {
    let sandbox = sandbox(CREATES);
    sandbox.jsonl("link in -cp old -cp new").assert(0, &["Main verified"]);
    sandbox.jsonl("verify in -cp new -cp old").assert(0, &["Main verified"]);
    sandbox.jsonl("link in -cp new -cp old").assert(1, &["Main rejected unimplemented-interface"]);
    let conflict = "version conflict: Worker is from new, and the one in old would do";
    sandbox.run("link in -cp new -cp old").says(conflict);
    sandbox.jsonl("link in -cp new --ignore Worker").assert(0, &["Main verified"]);
}

#[test]
fn a_subclass_anywhere_on_the_class_path_may_be_the_value() {
    let sandbox = sandbox(RECEIVES);
    sandbox.assemble("far", &format!("class Sub extends Worker {RUNNABLE}"));
    sandbox.jsonl("link in -cp new").assert(1, &["Main rejected unimplemented-interface"]);
    sandbox.jsonl("link in -cp new -cp far").assert(0, &["Main verified"]);
}

#[test]
fn on_an_open_class_path_only_a_known_class_counts() {
    let command = "link --open in -cp new";
    sandbox(RECEIVES).jsonl(command).assert(0, &["Main verified"]);
    sandbox(CREATES).jsonl(command).assert(1, &["Main rejected unimplemented-interface"]);
}

#[test]
fn each_method_has_its_own_finding() {
    let second =
        "method static n (LWorker;)V\naload_0, invokeinterface java/lang/Runnable run ()V, return";
    let output = sandbox(&format!("{RECEIVES}\n{second}")).jsonl("link in -cp new");
    output.assert(1, &["Main rejected unimplemented-interface unimplemented-interface"]);
}
