//! What `ServiceLoader` would throw.

use crate::support::{JDK17, JDK25, Sandbox};

pub(super) const LOAD: &str = "ldc {Class java/lang/Runnable}
    invokestatic java/util/ServiceLoader load (Ljava/lang/Class;)Ljava/util/ServiceLoader;";

const CONSTRUCTOR: &str =
    "method public <init> ()V\naload_0, invokespecial java/lang/Object <init> ()V, return";
const RUN: &str = "method public run ()V\nreturn";

/// Asserts that `java` throws for a main class that gets the first provider if `link` has this code.
#[track_caller]
fn check(declaration: &str, load: &str, provider: &str, code: Option<&str>) {
    let main = format!(
        "class public app/Main\nmethod public static main ([Ljava/lang/String;)V\n{load}
        invokevirtual java/util/ServiceLoader findFirst ()Ljava/util/Optional;, return\n{provider}"
    );
    let sandbox = Sandbox::new();
    let said = sandbox.module("app", declaration, &main).launch(&JDK17, "-p mods -m app/app.Main");
    assert!(code.map_or(said.is_empty(), |_| said.contains("ServiceConfigurationError")), "{said}");
    let lines = sandbox.jsonl("link mods -p mods").lines();
    let codes: Vec<_> =
        lines.iter().filter_map(|line| line["errors"][0]["code"].as_str()).collect();
    assert_eq!(codes, Vec::from_iter(code), "{lines:#?}");
    assert_eq!(sandbox.run("verify mods -p mods").status, 0);
}

#[test]
fn an_explicit_module_must_declare_what_it_loads() {
    let with_loader = "ldc {Class java/lang/Runnable}
        invokestatic java/lang/Thread currentThread ()Ljava/lang/Thread;
        invokevirtual java/lang/Thread getContextClassLoader ()Ljava/lang/ClassLoader;
        invokestatic java/util/ServiceLoader load (Ljava/lang/Class;Ljava/lang/ClassLoader;)Ljava/util/ServiceLoader;";
    check("app", LOAD, "", Some("undeclared-service"));
    check("app", with_loader, "", Some("undeclared-service"));
    check("app; uses java/lang/Runnable", with_loader, "", None);
    check("", LOAD, "", None);
}

#[test]
fn any_class_of_a_module_may_add_a_use() {
    let add = "ldc {Class app/Main}
        invokevirtual java/lang/Class getModule ()Ljava/lang/Module;
        ldc {Class java/lang/Runnable}
        invokevirtual java/lang/Module addUses (Ljava/lang/Class;)Ljava/lang/Module;";
    let setup = format!("class app/Setup\nmethod static add ()V\n{add}\nreturn");
    check("app", &format!("invokestatic app/Setup add ()V\n{LOAD}"), &setup, None);
}

#[test]
fn a_provider_must_be_there_and_fit_for_its_service() {
    let factory = |result: &str| {
        format!("class public app/P\nmethod public static provider ()L{result};\nnew java/lang/Thread, dup
        invokespecial java/lang/Thread <init> ()V, areturn")
    };
    for (provider, is_fit) in [
        (format!("class public app/P implements java/lang/Runnable\n{CONSTRUCTOR}\n{RUN}"), true),
        (format!("class app/P implements java/lang/Runnable\n{CONSTRUCTOR}\n{RUN}"), false),
        (
            format!("class public abstract app/P implements java/lang/Runnable\n{CONSTRUCTOR}"),
            false,
        ),
        (format!("class public app/P implements java/lang/Runnable\n{RUN}"), false),
        (format!("class public app/P\n{CONSTRUCTOR}"), false),
        (factory("java/lang/Thread"), true),
        (factory("java/lang/Object"), false),
        (String::new(), false),
    ] {
        let declaration = "app; uses java/lang/Runnable; provides java/lang/Runnable app/P";
        check(declaration, LOAD, &provider, (!is_fit).then_some("invalid-provider"));
    }
}

#[test]
fn a_provider_is_passed_over_if_its_module_does_not_read_the_service() {
    // From Java 25, a `requires static` that is not resolved lets such a module into the boot layer.
    for (requires, status) in [("static absent", 0), ("api", 1)] {
        let sandbox = Sandbox::new();
        sandbox.module("api", "api; exports s", "interface public s/Service");
        let declaration = format!("app; requires {requires}; provides s/Service app/P");
        sandbox.module("app", &declaration, "class public app/P");
        let output = sandbox.run(&format!("link mods -p mods --jdk {}", *JDK25));
        assert_eq!(output.status, status, "{output:#?}");
    }
}
