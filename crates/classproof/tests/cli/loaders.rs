//! The class loaders of wars, ears and containers. `cargo xtask deployments` puts the rules to HotSpot.

mod constraints;
mod layouts;

pub(crate) use constraints::{CALLER, with_two_copies};

use crate::support::{Output, Sandbox, jar};

const OLD: &str = "class public lib/Tool\nmethod public static old ()V\nreturn";
const FRESH: &str = "class public lib/Tool\nmethod public static fresh ()V\nreturn";

/// An archive with the classes of `text` below `root`, and further entries.
fn archive(root: &str, text: &str, others: &[(&str, &[u8])]) -> Vec<u8> {
    let classes =
        if text.is_empty() { Vec::new() } else { classproof_asm::assemble(text).unwrap() };
    let paths: Vec<String> = classes.iter().map(|it| format!("{root}{}.class", it.name)).collect();
    let own = paths.iter().zip(&classes).map(|(path, class)| (&path[..], &class.bytes[..]));
    jar(&own.chain(others.iter().copied()).collect::<Vec<_>>())
}

fn library(text: &str) -> Vec<u8> {
    archive("", text, &[])
}

/// A war with classes of its own, and perhaps a library.
pub(crate) fn war(classes: &str, bundled: &str) -> Vec<u8> {
    archive("WEB-INF/classes/", classes, &[("WEB-INF/lib/lib.jar", &library(bundled))])
}

fn calling(class: &str, method: &str) -> String {
    format!("class public {class}\nmethod static m ()V\ninvokestatic {method} ()V, return")
}

/// The classes that are not plainly verified.
fn news(output: &Output) -> Vec<String> {
    output.verdicts().into_iter().filter(|it| !it.ends_with(" verified")).collect()
}

#[test]
fn each_war_has_its_own_version_of_a_library() {
    let (one, two) =
        (war(&calling("A", "lib/Tool old"), OLD), war(&calling("B", "lib/Tool fresh"), FRESH));
    let sandbox = Sandbox::new();
    sandbox.write("app.ear", jar(&[("one.war", &one), ("web/two.war", &two)]));
    sandbox.write("webapps/one.war", one).write("webapps/two.war", two);
    let all = ["A verified", "lib/Tool verified", "B verified", "lib/Tool verified"];
    for inputs in ["app.ear", "webapps", "webapps/one.war webapps/two.war"] {
        let output = sandbox.jsonl(&format!("link {inputs}"));
        assert!(!output.assert(0, &all).stdout.contains("shadowed"), "{output:#?}");
    }
    assert_eq!(sandbox.run("assumptions app.ear -o app.json").status, 0);
    assert!(
        !sandbox.jsonl("link --assumptions app.json").assert(0, &all).stdout.contains("shadowed")
    );
}

#[test]
fn a_war_sees_its_ear_but_neither_the_ear_nor_another_war_sees_it() {
    let sandbox = Sandbox::new();
    let ear = jar(&[
        (
            "lib/shared.jar",
            &library(&calling("Shared", "lib/Tool old").replace("static m", "public static m")),
        ),
        ("one.war", &war(&calling("A", "Shared m"), OLD)),
        ("two.war", &war(&calling("B", "lib/Tool old"), "")),
    ]);
    let output = sandbox.write("app.ear", ear).jsonl("link app.ear");
    assert_eq!(news(&output), ["Shared rejected missing-class", "B rejected missing-class"]);
    output.says(
        "the loader of app.ear!/two.war does not see, since it belongs to that of app.ear!/one.war",
    );
    assert_eq!(sandbox.run("link app.ear --open").status, 0);
}

#[test]
fn a_war_asks_itself_first_unless_it_is_told_otherwise() {
    let sandbox = Sandbox::new();
    sandbox
        .write("app.war", war(&calling("A", "lib/Tool fresh"), FRESH))
        .write("server.jar", library(OLD));
    sandbox
        .jsonl("link app.war --container server.jar")
        .assert(0, &["A verified", "lib/Tool verified"]);
    let output = sandbox.jsonl("link app.war --container server.jar --parent-first");
    output.assert(1, &["A rejected missing-method", "lib/Tool verified"]);
    assert_eq!(
        output.lines()[0]["errors"][0]["shadowed_suppliers"][0],
        "app.war!/WEB-INF/lib/lib.jar"
    );
    assert_eq!(output.lines()[1]["shadowed"], true);

    sandbox.write("app.jar", library(&[&calling("A", "lib/Tool fresh"), FRESH].join("\n")));
    assert_eq!(
        news(&sandbox.jsonl("link app.jar --container server.jar")),
        ["A rejected missing-method"]
    );
}

#[test]
fn text_tells_apart_what_two_loaders_have_under_one_name() {
    let (sandbox, broken) = (Sandbox::new(), war(&calling("A", "lib/Tool fresh"), OLD));
    sandbox.write("one.war", &broken).write("two.war", &broken).write("server.jar", library(OLD));
    sandbox.run("link one.war two.war --container server.jar")
        .says("the same cause fails 1 more class: A in two.war")
        .says("2 classes have identical copies in a parent loader, and to the JVM those are other classes");
    sandbox.run("link server.jar --parent-first").says("only a war can ask its parent first");
}

#[test]
fn advice_names_the_copy_that_a_war_hides() {
    let sandbox = Sandbox::new();
    sandbox
        .write("app.war", war(&calling("A", "lib/Tool old"), FRESH))
        .write("server.jar", library(OLD));
    sandbox.run("link app.war --container server.jar").says("the one in server.jar would do");
}

#[test]
fn a_war_cannot_override_the_servlet_api() {
    for (name, status) in [
        ("jakarta/servlet/Tool", 1),
        ("jakarta/servlet/jsp/jstl/Tool", 0),
        ("jakarta/servletx/Tool", 0),
    ] {
        let [caller, own, shared] =
            [&calling("A", "lib/Tool fresh"), FRESH, OLD].map(|it| it.replace("lib/Tool", name));
        let sandbox = Sandbox::new();
        sandbox.write("app.war", war(&caller, &own)).write("server.jar", library(&shared));
        assert_eq!(sandbox.run("link app.war --container server.jar").status, status, "{name}");
    }
}

#[test]
fn a_package_in_two_loaders_is_two_runtime_packages() {
    let sandbox = Sandbox::new();
    sandbox
        .write("app.war", war(&calling("p/A", "p/B m"), ""))
        .assemble("lib", "class public p/B\nmethod static m ()V\nreturn");
    sandbox
        .jsonl("link app.war --container lib")
        .assert(1, &["p/A rejected inaccessible-member"])
        .says("split between the loaders of app.war and the container");
    // The class path completes a lone war.
    sandbox.jsonl("link app.war -cp lib").assert(0, &["p/A verified"]);
}

#[test]
fn nothing_package_private_is_overridden_and_nothing_sealed_is_extended_across_loaders() {
    let sandbox = Sandbox::new();
    sandbox.assemble(
        "lib",
        "class public abstract p/Base\nmethod abstract m ()V
        class public p/Sealed version 61\nattribute PermittedSubclasses 1 {Class p/B}",
    );
    sandbox.write(
        "app.war",
        war("class p/A extends p/Base\nmethod m ()V\nreturn\nclass p/B extends p/Sealed", ""),
    );
    let output = sandbox.jsonl("link app.war --container lib");
    output.assert(1, &["p/A rejected unimplemented-method", "p/B rejected sealed-supertype"]);
    output.says("is not overridden by the method of p.A, since the package is split");
    assert_eq!(sandbox.run("link app.war -cp lib").status, 0);
}

#[test]
fn a_war_overrides_the_tools_of_the_jdk_but_not_its_platform() {
    for (name, status) in [("com/sun/source/util/TreePath", 0), ("javax/naming/InitialContext", 1)]
    {
        let [caller, own] =
            [&calling("A", "lib/Tool fresh"), FRESH].map(|it| it.replace("lib/Tool", name));
        let sandbox = Sandbox::new();
        sandbox.write("app.war", war(&caller, &own)).assemble("server", "class S");
        assert_eq!(sandbox.run("link app.war --container server").status, status, "{name}");
    }
}

/// The container's `Base` extends the container's `Top`.
const HIERARCHY: &str =
    "class public s/Top\nfield protected f I\nclass public s/Base extends s/Top";

#[test]
fn a_namesake_of_a_superclass_is_no_superclass() {
    let sandbox = Sandbox::new();
    let classes = "class A extends s/Base\nmethod m (Ls/Top;)Ls/Top;\n\
        aload_1, getfield s/Top f I, aload_0, areturn
        class B extends s/Base\nmethod m (Ls/Top;)I\naload_1, getfield s/Top f I, ireturn";
    sandbox
        .assemble("server", HIERARCHY)
        .write("app.war", war(classes, "class public s/Top\nfield protected f I"));
    assert_eq!(
        news(&sandbox.jsonl("verify app.war --container server")),
        ["A rejected return-type"]
    );
    sandbox
        .run("verify app.war --container server")
        .says("two loaders each define their own s.Top")
        .says("the s.Top in server would pass, but app.war!/WEB-INF/lib/lib.jar comes first");
    let output = sandbox.jsonl("verify app.war --container server --parent-first");
    assert_eq!(news(&output), ["A rejected protected-access", "B rejected protected-access"]);
}

#[test]
fn verification_loads_the_namesake_of_a_superclass() {
    let sandbox = Sandbox::new();
    sandbox.assemble("server", HIERARCHY);
    for (version, code, verdict) in [
        (52, "aconst_null, getfield s/Top f I", "A rejected missing-class"),
        (52, "ldc {Class s/Top}", "A verified"),
        (49, "ldc {Class s/Top}", "A rejected missing-class"),
        (49, "ldc {Class s/Base}", "A verified"),
    ] {
        let class =
            format!("class A extends s/Base version {version}\nmethod m ()V\n{code}, return");
        sandbox.write("app.war", war(&class, "class public s/Top extends Absent"));
        assert_eq!(
            sandbox.jsonl("verify app.war --container server --closed").verdicts()[0],
            verdict,
            "{class}"
        );
    }
}

#[test]
fn the_wars_of_an_ear_may_assume_different_things_of_one_name() {
    let sandbox = Sandbox::new();
    let [one, two] = ["class A extends X", "class B implements X"].map(|it| war(it, ""));
    sandbox.write("app.ear", jar(&[("one.war", &one), ("two.war", &two)]));
    sandbox.jsonl("link app.ear --open").assert(0, &["A conditional", "B conditional"]);
}

#[test]
fn wars_past_the_limit_on_loaders_are_undecided() {
    let (one, names) =
        (war("class A", ""), Vec::from_iter((0..1026).map(|it| format!("{it}.war"))));
    let wars: Vec<(&str, &[u8])> = names.iter().map(|name| (&name[..], &one[..])).collect();
    let output = Sandbox::new().write("all.zip", jar(&wars)).jsonl("link all.zip");
    assert_eq!(news(&output), ["null undecided limit-exceeded"; 2]);
    assert_eq!(output.says("limit of 1024 wars and ears").says("all.zip!/1025.war").status, 2);
}
