//! Loader constraints.

use super::{library, news, war};
use crate::support::{Sandbox, jar};

const REQUEST: &str = "class public net/Req";
/// It loads its own `Req`.
const CLIENT: &str = "class public net/Client
    field public static last [Lnet/Req;
    method public static make ()Lnet/Req;\nldc {Class net/Req}, aconst_null, areturn
    method public take (Lnet/Req;)V\nreturn
    interface public net/Sink\nmethod public abstract put (Lnet/Req;)V";
const LOADS: &str = "method static load ()V\nldc {Class net/Req}, return";
const CALL: &str = "class A\nmethod static m ()V\ninvokestatic net/Client make ()Lnet/Req;, return";
pub(crate) const CALLER: &str = "class A\nmethod static m ()V
    invokestatic net/Client make ()Lnet/Req;, ldc {Class net/Req}, return";

/// `app.war` has these classes, and both it and the directory `server` have a `Req`.
pub(crate) fn with_two_copies(classes: &str) -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox
        .write("app.war", war(classes, REQUEST))
        .assemble("server", REQUEST)
        .assemble("server", CLIENT);
    sandbox
}

#[test]
fn the_message_names_the_class_the_loaders_the_jars_and_the_call() {
    let sandbox = with_two_copies(CALLER);
    let output = sandbox.jsonl("link app.war --container server");
    let error = &output.assert(1, &["A rejected loader-constraint", "net/Req verified"]).lines()[0]
        ["errors"][0];
    assert_eq!(
        (&error["jvm_error"], &error["target"], &error["method"]),
        (&"LinkageError".into(), &"net/Req".into(), &"m".into())
    );
    output.says(
        "the call of net.Client.make(): net.Req passes net.Req between the loaders of app.war and the \
         container, but that is not one class: app.war has the one in \
         app.war!/WEB-INF/lib/lib.jar, and the container has the one in server",
    );
    for sound in [
        "link app.war --container server --parent-first",
        "link app.war -cp server",
        "verify app.war --container server",
    ] {
        assert_eq!(sandbox.run(sound).status, 0, "{sound}");
    }
    assert_eq!(sandbox.run("link app.war --container server --ignore net.Req").status, 0);
}

#[test]
fn fields_overriding_and_implementing_impose_constraints() {
    for (classes, cause) in [
        (
            "class A\nmethod m ()V\ngetstatic net/Client last [Lnet/Req;, return",
            "the use of net.Client.last",
        ),
        (
            "class A extends net/Client\nmethod public take (Lnet/Req;)V\nreturn",
            "overriding net.Client.take(net.Req): void in A",
        ),
        (
            "class A extends B implements net/Sink\nclass B\nmethod public put (Lnet/Req;)V\nreturn",
            "implementing net.Sink.put(net.Req): void in B",
        ),
    ] {
        let output = with_two_copies(&format!("{classes}\nclass L\n{LOADS}"))
            .jsonl("link app.war --container server");
        assert_eq!(news(output.says(cause)), ["A rejected loader-constraint"]);
    }
}

#[test]
fn a_lambda_implements_its_interface() {
    let lambda = "class A\nmethod static body (Lnet/Req;)V\nreturn\nmethod m ()V
        invokedynamic put ()Lnet/Sink; invokeStatic java/lang/invoke/LambdaMetafactory metafactory \\
        (Ljava/lang/invoke/MethodHandles$Lookup;Ljava/lang/String;Ljava/lang/invoke/MethodType;\
        Ljava/lang/invoke/MethodType;Ljava/lang/invoke/MethodHandle;Ljava/lang/invoke/MethodType;)\
        Ljava/lang/invoke/CallSite; {MethodType (Lnet/Req;)V} \\
        {MethodHandle invokeStatic A body (Lnet/Req;)V} {MethodType (Lnet/Req;)V}, return";
    let output = with_two_copies(lambda).jsonl("link app.war --container server");
    assert_eq!(
        news(output.says("implementing net.Sink.put(net.Req): void in a lambda")),
        ["A rejected loader-constraint"]
    );
}

#[test]
fn a_method_handle_has_both_loaders_load_its_type() {
    let sandbox = with_two_copies(
        "class A\nmethod m ()V\nldc {MethodHandle invokeVirtual net/Other take (Lnet/Req;)V}, return",
    );
    let other = "class public net/Other\nmethod public take (Lnet/Req;)V\nreturn";
    sandbox.assemble("server", other).assemble("bare", other);
    for (server, words) in [
        ("server", "the container has the one in server"),
        ("bare", "the container cannot load it"),
    ] {
        let output = sandbox.jsonl(&format!("link app.war --container {server}"));
        assert_eq!(
            news(output.says(words).says("IllegalAccessError")),
            ["A rejected loader-constraint"]
        );
    }
}

#[test]
fn an_interface_holds_the_abstract_methods_that_it_inherits_beside_a_default() {
    let call = "class A\nmethod m ()V\naconst_null, aconst_null, invokeinterface Own put (Lnet/Req;)V, return";
    let implementation = "class A extends net/Base implements Own";
    for (class, has_default, status) in
        [(call, false, 1), (call, true, 0), (implementation, false, 0), (implementation, true, 1)]
    {
        let default = if has_default { "method public other ()V\nreturn" } else { "" };
        let sandbox = with_two_copies(&format!(
            "{class}\ninterface Own implements net/Sink\n{default}\nclass L\n{LOADS}"
        ));
        sandbox.assemble("server", "class public net/Base\nmethod public put (Lnet/Req;)V\nreturn");
        assert_eq!(
            sandbox.run("link app.war --container server").status,
            status,
            "{class} {default}"
        );
    }
}

#[test]
fn a_handle_of_an_inaccessible_field_loads_its_type_all_the_same() {
    let call =
        "class A\nmethod m ()V\naconst_null, invokestatic net/Other take (Lnet/Req;)V, return";
    let handle =
        "class L\nmethod m ()V\nldc {MethodHandle getStatic net/Other own Lnet/Req;}, return";
    let sandbox = with_two_copies(&format!("{call}\n{handle}"));
    let other = "class public net/Other\nfield static own Lnet/Req;\nmethod public static take (Lnet/Req;)V\nreturn";
    let output = sandbox
        .assemble("idle", REQUEST)
        .assemble("idle", other)
        .jsonl("link app.war --container idle");
    assert_eq!(news(&output), ["A rejected loader-constraint", "L rejected loader-constraint"]);
}

#[test]
fn a_handle_that_fails_loads_no_type() {
    let failing =
        "class L\nmethod m ()V\nldc {MethodHandle getStatic net/Client gone Lnet/Req;}, return";
    let output =
        with_two_copies(&format!("{CALL}\n{failing}")).jsonl("link app.war --container server");
    assert_eq!(news(&output), ["L rejected missing-field"]);
}

#[test]
fn code_that_never_runs_imposes_nothing_and_loads_nothing() {
    let broken = "class Broken\nmethod m ()V\npop, return";
    let of_caller = format!("{}\n{broken}", CALLER.replace("class A", "class A extends Broken"));
    for classes in [of_caller, format!("{CALL}\nclass L extends Broken\n{LOADS}\n{broken}")] {
        let output = with_two_copies(&classes).jsonl("link app.war --container server");
        assert!(
            !output.says("broken-supertype").stdout.contains("loader-constraint"),
            "{output:#?}"
        );
    }
}

#[test]
fn a_constraint_holds_until_both_loaders_have_loaded_the_class() {
    let output = with_two_copies(CALL).run("link app.war --container server");
    assert_eq!(
        output.says("net.Req is passed between loaders that each have their own, in app.war!/WEB-INF/lib/lib.jar and server").status,
        0
    );
    for loading in [
        "class L extends net/Req",
        "class L\nmethod m (LL;)Lnet/Req;\naload_1, areturn",
        "class L\nmethod m ()V\nldc \"net.Req\", return",
        "class L\nmethod public static main ([Ljava/lang/String;)V\nreturn\nmethod public m (Lnet/Req;)V\nreturn",
    ] {
        let output =
            with_two_copies(&format!("{CALL}\n{loading}")).jsonl("link app.war --container server");
        assert_eq!(output.verdicts()[0], "A rejected loader-constraint", "{loading}");
    }
}

#[test]
fn only_code_that_the_entries_reach_loads_a_class() {
    let sandbox = with_two_copies(&format!("{CALL}\nclass L\n{LOADS}"));
    assert_eq!(sandbox.run("link app.war --container server --entry A").status, 0);
    assert_eq!(sandbox.run("link app.war --container server --entry L").status, 0);
    assert_eq!(sandbox.run("link app.war --container server --entry A --entry L").status, 1);
}

#[test]
fn two_wars_are_joined_through_a_parent_that_lacks_the_class() {
    let shared = library(
        "class public net/Client\nmethod public static make ()Lnet/Req;\naconst_null, areturn",
    );
    let (sandbox, calls) = (Sandbox::new(), war(CALLER, REQUEST));
    sandbox.write(
        "app.ear",
        jar(&[("lib/shared.jar", &shared), ("one.war", &calls), ("two.war", &calls)]),
    );
    let output = sandbox.jsonl("link app.ear");
    assert_eq!(news(&output), ["A rejected loader-constraint"; 2]);
    output.says("and other code passes it on to that of app.ear!/two.war");

    let apart = war(&format!("class L\n{LOADS}"), REQUEST);
    sandbox.write(
        "app.ear",
        jar(&[("lib/shared.jar", &shared), ("one.war", &calls), ("two.war", &apart)]),
    );
    assert_eq!(sandbox.run("link app.ear").status, 0);
}
