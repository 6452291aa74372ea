//! The JDK: finding it, reading it, and judging its own classes.

use std::path::Path;

use classproof_asm::fixture::COMPARED_RELEASES;

use crate::support::{JDK17, JDK25, Output, Sandbox, class, jar, jdk, sound};

#[track_caller]
fn assert_all_verified(arguments: &[&str], at_least: usize) {
    let output = Sandbox::new().verify(arguments);
    let verified = output.stdout.matches(r#""verdict":"verified""#).count();
    assert_eq!((output.status, verified), (0, output.stdout.lines().count()), "{}", output.stderr);
    assert!(verified >= at_least, "only {verified} classes");
}

#[test]
fn every_class_of_each_jdk_is_verified() {
    for jdk in COMPARED_RELEASES.map(jdk) {
        assert_all_verified(&["--closed", &format!("{jdk}/lib/modules")], 6000);
    }
}

#[test]
fn inference_accepts_the_jdk_too() {
    assert_all_verified(
        &["--closed", "--engine", "kildall", &format!("{}/lib/modules", *JDK17)],
        6000,
    );
}

#[test]
fn a_compressed_image_is_read() {
    for level in [1, 2] {
        let sandbox = Sandbox::new();
        sandbox.tool(&format!("jlink --add-modules=java.base --compress={level} --output=small"));
        let home = sandbox.path("small").display().to_string();
        assert_all_verified(&["--closed", "--jdk", &home, &format!("{home}/lib/modules")], 6000);
    }
}

#[test]
fn a_jmod_is_judged_as_its_module() {
    assert_all_verified(&["--closed", &format!("{}/jmods/java.sql.jmod", *JDK17)], 70);
}

#[test]
fn a_jdk_of_jmods_or_of_rt_jar_is_a_platform() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A extends java/lang/Number");
    let base = std::fs::read(Path::new(&*JDK17).join("jmods/java.base.jmod")).unwrap();
    sandbox.write("new/jmods/java.base.jmod", base);
    sandbox.verify(&["--closed", "--jdk", "new", "in"]).assert(0, &["A verified"]).says("JDK 17");

    let (object, number) =
        (class("class public java/lang/Object extends #0"), sound("java/lang/Number"));
    let rt = jar(&[("java/lang/Object.class", &object), ("java/lang/Number.class", &number)]);
    sandbox.write("old/jre/lib/rt.jar", rt);
    sandbox.verify(&["--closed", "--jdk", "old", "in"]).assert(0, &["A verified"]).says("JDK 8");
}

#[test]
fn java_8_has_its_boot_class_path_and_its_extensions() {
    let sandbox = Sandbox::new();
    let object = class("class public java/lang/Object extends #0");
    let final_api = class("class public final Api");
    sandbox.write(
        "old/jre/lib/rt.jar",
        jar(&[("java/lang/Object.class", &object), ("Api.class", &final_api)]),
    );
    for (archive, name) in [
        ("endorsed/a.jar", "Api"),
        ("jce.jar", "Boot"),
        ("ext/a.zip", "Ext"),
        ("javaws.jar", "Tool"),
    ] {
        let entry = format!("{name}.class");
        sandbox.write(format!("old/jre/lib/{archive}"), jar(&[(&entry, &sound(name))]));
        sandbox.assemble("in", &format!("class Of{name} extends {name}"));
    }
    sandbox.write("old/jre/lib/ext/meta-index", "% VERSION 2");
    sandbox.write("old/jre/classes/Loose.class", sound("Loose"));
    sandbox.assemble("in", "class OfLoose extends Loose");
    sandbox.verify(&["--closed", "--jdk", "old", "in"]).assert(
        1,
        &[
            "OfApi verified",
            "OfBoot verified",
            "OfExt verified",
            "OfLoose verified",
            "OfTool rejected missing-class",
        ],
    );
}

#[test]
fn the_update_of_the_jdk_counts_for_its_own_release() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A version 49\nmethod static m ()V\ns: return, jsr s");
    let object = class("class public java/lang/Object extends #0 version 65");
    sandbox.write("jdk/lib/rt.jar", jar(&[("java/lang/Object.class", &object)]));
    let (refused, accepted) = ((1, "A rejected illegal-subroutine"), (0, "A verified"));
    for (version, (status, verdict)) in [
        ("21", refused),
        ("21.0.4", refused),
        ("21.0.8.1", accepted),
        ("17.0.2", accepted),
        ("?", accepted),
    ] {
        sandbox.write("jdk/release", format!("JAVA_VERSION=\"{version}\"\n"));
        sandbox.verify(&["--jdk", "jdk", "in"]).assert(status, &[verdict]);
    }
    sandbox.verify(&["--release", "21", "in"]).assert(0, &["A verified"]);
}

#[test]
fn a_shim_on_path_is_not_passed_over_in_silence() {
    let sandbox = Sandbox::new();
    let launcher = format!("shims/java{}", std::env::consts::EXE_SUFFIX);
    sandbox.write("A.class", sound("A")).write(&launcher, "#!/bin/sh\nexec manager java");
    #[cfg(unix)]
    std::fs::set_permissions(
        sandbox.path(launcher),
        std::os::unix::fs::PermissionsExt::from_mode(0o755),
    )
    .unwrap();
    let (shims, real) = (sandbox.path("shims"), Path::new(&*JDK25).join("bin"));
    let run = |path: &[&Path]| {
        let mut command = sandbox.command();
        command.env_remove("JAVA_HOME").env("PATH", std::env::join_paths(path).unwrap());
        Output::of(command.args(["verify", "A.class"]))
    };
    run(&[&shims, &real]).says("comes first on PATH").says("another Java than the JDK at");
    run(&[&shims]).says("another Java than the built-in table").says("or pass --jdk");
    let unaffected = run(&[&real, &shims]);
    assert!(!unaffected.says("(java on PATH)").stderr.contains("comes first"), "{unaffected:?}");
}

#[test]
fn a_repair_keeps_the_short_header_of_the_oldest_code() {
    let (sandbox, java_11) = (Sandbox::new(), jdk(11));
    let code = "attribute Code u1 0 1 u2 2 u1 0x1A 0xB1 u2 0 0";
    sandbox.assemble("in", &format!("class A version 45\nmethod static m (I)V, {code}"));
    sandbox.verify(&["--jdk", &java_11, "in"]).assert(1, &["A rejected stack-overflow"]);
    for options in [&["-o", "same"][..], &["-o", "raised", "--target-version", "52"]] {
        let mut frames = sandbox.command();
        let output = Output::of(frames.args(["frames", "in", "--jdk", &java_11]).args(options));
        assert_eq!(output.status, 0, "{output:?}");
        sandbox.verify(&["--jdk", &java_11, options[1]]).assert(0, &["A verified"]);
    }
}

#[test]
fn the_jdk_is_found_on_path_and_the_summary_says_so() {
    let sandbox = Sandbox::new();
    sandbox.write("A.class", sound("A"));
    let run = |path: &Path| {
        let mut command = sandbox.command();
        Output::of(command.env_remove("JAVA_HOME").env("PATH", path).args(["verify", "A.class"]))
    };
    run(&Path::new(&*JDK25).join("bin")).says("for Java 25").says("(java on PATH)");
    run(&sandbox.path("")).says("(no JDK found)");
    sandbox.verify(&["--jdk", ".", "A.class"]).assert(2, &[]).says("is no JDK");
}

#[test]
fn a_newer_class_is_refused_only_by_a_jvm_that_was_asked_for() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A version 71");
    sandbox.verify(&["in"]).assert(0, &["A verified"]).says("newer than Java 17");
    sandbox.verify(&["in", "--jdk", &JDK17]).assert(1, &["A rejected unsupported-version"]);
    sandbox.verify(&["in", "--release", "26"]).assert(1, &["A rejected unsupported-version"]);
}

#[test]
fn an_unknown_version_is_undecided_and_so_are_its_subclasses() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A version 73\nclass B extends A\nclass C version 73.65535");
    let expected = ["A", "B", "C"].map(|name| format!("{name} undecided unknown-version"));
    let output = sandbox.verify(&["in"]);
    output.assert(2, &expected.each_ref().map(String::as_str)).says("with preview features");
    assert!(output.lines()[0]["errors"][0]["jvm_error"].is_null());
}

#[test]
fn version_72_is_judged_without_its_preview_features() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A version 72\nclass B version 72.65535");
    sandbox.verify(&["in"]).assert(1, &["A verified", "B rejected unsupported-version"]);
    let enabled = sandbox.verify(&["in", "--enable-preview"]);
    enabled.assert(2, &["A verified", "B undecided unknown-version"]).says("value classes");
}

#[test]
fn preview_features_must_be_enabled() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A version 61.65535");
    sandbox.verify(&["in"]).assert(1, &["A rejected unsupported-version"]);
    sandbox.verify(&["in", "--enable-preview"]).assert(0, &["A verified"]);
}

#[test]
fn a_supertype_must_be_exported() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A implements sun/nio/ch/Interruptible");
    let export = "java.base/sun.nio.ch=ALL-UNNAMED";
    sandbox.verify(&["in"]).assert(1, &["A rejected inaccessible-supertype"]).says(export);
    sandbox.verify(&["in", "--add-exports", export]).assert(0, &["A verified"]);
    sandbox.verify(&["in", "--release", "17", "--release", "1.8"]).assert(0, &["A verified"]);
}

#[test]
fn an_incubator_module_is_absent_until_it_is_added() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A extends jdk/incubator/vector/Vector");
    sandbox.verify(&["in", "--closed"]).assert(1, &["A rejected missing-class"]);
    sandbox.verify(&["in", "--add-modules", "jdk.incubator.vector"]).assert(0, &["A verified"]);
    sandbox.verify(&["in", "--add-modules", "typo"]).assert(2, &[]).says("no module typo");
}

#[test]
fn the_platform_hides_an_input_of_the_same_name() {
    let sandbox = Sandbox::new();
    sandbox.assemble("in", "class A implements org/w3c/dom/Node\nclass public org/w3c/dom/Node");
    let output = sandbox.verify(&["in"]);
    output.assert(0, &["A verified", "org/w3c/dom/Node verified"]).says(r#""shadowed":true"#);
}
