//! Archives that another archive holds as data.

use crate::support::{Sandbox, broken, class, jar};

/// A library whose class `user` calls `method` of its class `L`.
fn tool(user: &str, method: &str) -> Vec<u8> {
    let library = class(&format!("class public L\nmethod public static {method} ()V\nreturn"));
    jar(&[("L.class", &library), (&format!("{user}.class"), &caller(user, method))])
}

fn caller(name: &str, method: &str) -> Vec<u8> {
    class(&format!("class {name}\nmethod static m ()V\ninvokestatic L {method} ()V, return"))
}

#[test]
fn each_is_linked_with_its_own_classes() {
    let sandbox = Sandbox::new();
    let (old, new) = (tool("Old", "f"), tool("New", "g"));
    sandbox.write("app.jar", jar(&[("tools/old.jar", &old), ("tools/new.jar", &new)]));
    sandbox.write("own.jar", tool("Own", "h"));
    for options in ["", " --open"] {
        let output = sandbox.jsonl(&format!("link own.jar app.jar{options}"));
        assert_eq!((output.status, output.lines().len()), (0, 6), "{output:#?}");
        assert!(!output.stdout.contains("shadowed"));
    }
    sandbox.run("assumptions own.jar app.jar -o app.json");
    sandbox.jsonl("link --assumptions app.json").assert(0, &["L verified", "Own verified"]);
}

#[test]
fn they_are_still_judged() {
    let sandbox = Sandbox::new();
    let (base, derived) = (broken("B"), class("class C extends B"));
    let faulty = jar(&[("A.class", &caller("A", "f")), ("B.class", &base), ("C.class", &derived)]);
    sandbox.write("app.jar", jar(&[("data/faulty.jar", &faulty)]));
    let verdicts =
        ["A rejected missing-class", "B rejected stack-underflow", "C rejected broken-supertype"];
    sandbox.jsonl("link app.jar").assert(1, &verdicts);
    sandbox.run("link --open app.jar").says("3 classes: 1 conditional, 2 rejected");
}

#[test]
fn the_application_sees_one_only_if_its_bundle_names_it() {
    let link = |manifest: &[u8]| {
        let entries = [
            ("META-INF/MANIFEST.MF", manifest),
            ("A.class", &caller("A", "f")),
            ("tools/t.jar", &tool("T", "f")),
        ];
        Sandbox::new().write("app.jar", jar(&entries)).jsonl("link app.jar")
    };
    link(b"").assert(1, &["A rejected missing-class", "L verified", "T verified"]);
    assert_eq!(link(b"Bundle-ClassPath: ., tools/t.jar\n").status, 0);
}

#[test]
fn one_sees_the_application_and_the_archives_beside_it() {
    let (plugin, library) = (jar(&[("P.class", &caller("P", "f"))]), tool("T", "f"));
    let status = |entries: &[(&str, &[u8])], arguments: &str| {
        let sandbox = Sandbox::new();
        sandbox.write("app.jar", jar(entries)).write("lib.jar", &library).run(arguments).status
    };
    assert_eq!(status(&[("a/p.jar", &plugin)], "link app.jar lib.jar"), 0);
    assert_eq!(status(&[("a/p.jar", &plugin), ("a/t.jar", &library)], "link app.jar"), 0);
    assert_eq!(status(&[("a/p.jar", &plugin), ("b/t.jar", &library)], "link app.jar"), 1);
}

#[test]
fn the_jars_of_a_distribution_are_no_resources() {
    let main = jar(&[("A.class", &caller("A", "f"))]);
    let zip = jar(&[("app-1/bin/main.jar", &main), ("app-1/lib/t.jar", &tool("T", "f"))]);
    assert_eq!(Sandbox::new().write("app.zip", zip).run("link app.zip").status, 0);
}

#[test]
fn a_jar_beside_classes_loses_to_the_class_path_or_is_a_resource() {
    let holder = jar(&[("H.class", &class("class H")), ("agent.jar", &tool("Old", "f"))]);
    let sandbox = Sandbox::new();
    sandbox.write("holder.jar", &holder).write("own.jar", tool("Own", "h"));
    sandbox.write("A.class", caller("A", "h"));
    assert_eq!(sandbox.jsonl("link A.class holder.jar -cp own.jar").verdicts()[0], "A verified");
    let entries = [("BOOT-INF/lib/a.jar", &holder[..]), ("BOOT-INF/lib/b.jar", &tool("Own", "h"))];
    let output = sandbox.write("boot.jar", jar(&entries)).jsonl("link boot.jar");
    assert_eq!((output.status, output.lines().len()), (0, 5), "{output:#?}");
}

#[test]
fn a_class_that_is_missing_but_in_a_resource_is_pointed_out() {
    let entries = [("A.class", &caller("A", "f")[..]), ("tools/t.jar", &tool("T", "f"))];
    let output = Sandbox::new().write("app.jar", jar(&entries)).run("link app.jar");
    output.says("L is in app.jar!/tools/t.jar, which is only a resource");
}
