//! What is said after the slips that people make.

use crate::support::{Output, Sandbox, jar, sound};

fn project() -> Sandbox {
    let sandbox = Sandbox::new();
    sandbox.assemble("app", "class public a/A extends B");
    sandbox.write("lib/b.jar", jar(&[("B.class", &sound("B"))]));
    sandbox.write("lib/c.jar", jar(&[("C.class", &sound("C"))]));
    sandbox.write("pom.xml", "<project></project>").write("A.java", "package a;");
    sandbox.write("P.ujvm", "class A {}").write("P.java", "class A {}");
    sandbox.write("build.log", "java.lang.NoSuchMethodError: 'void A.m()'");
    sandbox
}

#[test]
fn a_slip_gets_a_hint_and_keeps_its_status() {
    let sandbox = project();
    for (command, status, hint) in [
        ("app", 2, "try `classproof verify app`"),
        ("verify app -o report.txt", 2, "redirect it"),
        ("frames app out", 2, "the output follows -o"),
        ("check app a.cert", 2, "follows --certificate"),
        ("frames app --check -cp lib/b.jar lib/c.jar", 2, "quote a wildcard"),
        ("link app -cp lib/b.jar lib/c.jar", 0, "the rest are inputs"),
        ("link app -cp lib", 1, "holds jars and no classes"),
        ("link app -cp lib/*.jar", 1, "the only wildcard"),
        ("link app -cp lib/b.jar,lib/c.jar", 1, "entries are separated by"),
        ("link app", 1, "no class path was given"),
        ("verify app --release 61", 0, "for Java 17, pass --release 17"),
        ("verify lib/*", 2, "give the directory itself"),
        ("verify -cp app a.A", 2, "not a class"),
        ("link app --ignore org.other", 1, "--ignore org.other matches no finding"),
        ("verify app/a", 1, "its class path root would be above a/"),
        ("verify app --mapping lib/b.jar", 2, "pass the shrinker's mapping.txt"),
        ("verify P.ujvm", 2, "try `classproof micro verify P.ujvm`"),
        ("micro P.java", 2, "try `classproof micro run P.java`"),
        ("micro app", 2, "try `classproof verify app`"),
        ("P.ujvm", 2, "try `classproof micro verify P.ujvm`"),
        ("micro verify app", 2, "use `classproof verify`"),
        ("micro compile P.java -o P.class", 0, "class files go to -d"),
        ("frames app -o fixed.jar", 0, "a directory gives a directory"),
        ("verify pom.xml", 2, "Maven pom"),
        ("verify A.java", 2, "compile it"),
        ("show app b.A.run", 2, "did you mean a.A?"),
        ("show app -o a.html", 0, "add --format html"),
        ("certify app -o a.jar", 0, "add --embed"),
        ("check a.jar", 2, "this is a certificate"),
        ("explain build.log", 2, "classproof link"),
        ("explain NoSuchMethodError", 2, "did you mean missing-method"),
    ] {
        assert_eq!(sandbox.run(command).says(hint).status, status, "{command}");
    }
}

#[test]
fn a_wildcard_may_be_of_the_current_directory() {
    let sandbox = project();
    let arguments = ["link", "../app", "-cp", "b.jar", "c.jar"];
    Output::of(sandbox.command().current_dir(sandbox.path("lib")).args(arguments))
        .says("the rest are inputs");
}

#[test]
fn a_nested_class_is_suggested_before_its_namesake() {
    Sandbox::new()
        .assemble("in", "class a/Outer$Builder\nclass b/Builder")
        .run("show in a.Outer.Builder.build")
        .says("did you mean a.Outer$Builder?");
}

#[test]
fn what_is_meant_gets_none() {
    let sandbox = project();
    sandbox.write("lib/notes.txt", "");
    let ignores = sandbox.run("link app -cp lib/* --ignore org.other");
    assert!(!ignores.stdout.contains("--ignore"), "{ignores:#?}");
    for command in ["link app -cp lib/*", "link -cp lib/b.jar lib/c.jar", "show app a/A.class"] {
        let output = sandbox.run(command);
        assert_eq!((output.status, output.stderr.as_str()), (0, ""), "{command}");
    }
}
