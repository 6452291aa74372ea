//! What stops the boot layer.

use super::{descriptor, module_with};
use crate::support::{JDK17, JDK25, Output, Sandbox, jar, sound};

const ALL: &str = "-p mods --add-modules ALL-MODULE-PATH";
const FIND: Option<&str> = Some("FindException");
const RESOLUTION: Option<&str> = Some("ResolutionException");
const LAYER: Option<&str> = Some("LayerInstantiationException");

impl Sandbox {
    /// Asserts that `java` and classproof both find this error in the boot layer, or none.
    #[track_caller]
    fn boots_on(&self, home: &str, options: &str, error: Option<&str>) -> Output {
        let said = self.launch(home, &format!("{options} -version"));
        let thrown = said.split_once("boot layer\n").and_then(|(_, it)| it.split(':').next());
        assert_eq!(thrown.and_then(|it| it.rsplit('.').next()), error, "{said}");

        self.write("in/main/Main.class", sound("main/Main"));
        let output = self.jsonl(&format!("verify in --jdk {home} {options}"));
        let lines = output.lines();
        let mut errors: Vec<_> =
            lines.iter().filter_map(|it| it["errors"][0]["jvm_error"].as_str()).collect();
        errors.dedup();
        assert_eq!(
            (errors, output.status),
            (Vec::from_iter(error), error.is_some().into()),
            "{output:#?}"
        );
        output
    }

    #[track_caller]
    fn boots(&self, options: &str, error: Option<&str>) -> Output {
        self.boots_on(&JDK25, options, error);
        self.boots_on(&JDK17, options, error)
    }
}

/// Each module is given by its declaration and its one class, and is named `a`, `b` and so on.
fn modules(modules: &[(&str, &str)]) -> Sandbox {
    let sandbox = Sandbox::new();
    for ((declaration, class), name) in modules.iter().zip('a'..) {
        sandbox.module(&name.to_string(), declaration, &format!("class public {class}"));
    }
    sandbox
}

#[test]
fn only_what_a_resolved_module_needs_at_run_time_must_be_there() {
    let sandbox = modules(&[("a; requires static x", "p/A"), ("b; requires x", "q/B")]);
    sandbox.boots("-p mods --add-modules a", None);
    sandbox.boots(ALL, FIND).says("the module b requires x, which is neither");
    sandbox.boots("-p mods --add-modules y", FIND).says("the root module y");
}

#[test]
fn a_provider_is_resolved_for_a_service_of_the_jdk() {
    let provider = "a; requires x; provides java/nio/file/spi/FileSystemProvider p/A";
    modules(&[(provider, "p/A")]).boots("-p mods", FIND);
}

#[test]
fn a_static_requires_closes_a_cycle_only_if_it_is_resolved() {
    let sandbox = modules(&[("a; requires b", "p/A"), ("b; requires static a", "q/B")]);
    sandbox.boots("-p mods --add-modules b", None);
    sandbox.boots(ALL, RESOLUTION).says("a -> b -> a");
}

#[test]
fn a_split_package_fails_resolution_only_if_some_module_gets_it_twice() {
    modules(&[("a; requires b", "p/A"), ("b; exports p", "p/B")]).boots(ALL, RESOLUTION);
    modules(&[("a; requires b", "p/A"), ("b; opens p", "p/B")]).boots(ALL, LAYER);
    modules(&[("a; requires b", "p/A"), ("b; exports p c", "p/B")]).boots(ALL, LAYER);
    modules(&[("a; exports p", "p/A"), ("b; exports p", "p/B"), ("", "q/C")])
        .boots(ALL, RESOLUTION)
        .says("the module c reads a and b, which both export the package p");
    modules(&[("", "p/A"), ("", "p/B")]).boots("-p mods --add-modules a", RESOLUTION);
    modules(&[("a", "sun/nio/ch/A")]).boots(ALL, LAYER).says("java.base and a");
}

#[test]
fn a_resource_makes_a_package_of_an_explicit_module_only() {
    for (declaration, error) in [("b", LAYER), ("", None)] {
        let sandbox = modules(&[("a", "p/A")]);
        sandbox.write("mods/b.jar", module_with(declaration, "class q/B", &[("p/x.txt", b"")]));
        sandbox.boots(ALL, error);
    }
}

#[test]
fn a_package_in_java_is_prohibited() {
    modules(&[("a", "java/p/A")]).boots(ALL, LAYER).says("prohibited-package");
}

#[test]
fn a_service_must_be_visible_unless_java_25_misses_a_static_requires() {
    modules(&[("a; uses java/sql/Driver", "p/A")]).boots(ALL, RESOLUTION).says("requires java.sql");
    modules(&[("a; requires b; uses r/C", "p/A"), ("", "q/B"), ("", "r/C")]).boots(ALL, None);
    let optional = modules(&[("a; requires static x; provides x/S p/A", "p/A")]);
    optional.boots_on(&JDK17, ALL, RESOLUTION);
    optional.boots_on(&JDK25, ALL, None);
}

#[test]
fn an_invalid_module_stops_java_even_if_nothing_needs_it() {
    for (declaration, class, words) in [
        ("a; exports q", "p/A", "no file in the package q"),
        ("a; exports p; packages q", "p/A", "ModulePackages"),
        ("a; requires a", "p/A", "requires itself"),
        ("open a; opens p", "p/A", "is open"),
        ("a; version 71", "p/A", "needs Java 27"),
        ("a", "A", "unnamed package"),
        ("", "A", "unnamed package"),
    ] {
        modules(&[(declaration, class)]).boots("-p mods", FIND).says(words);
    }
}

#[test]
fn a_transitive_java_base_needs_java_25() {
    let sandbox = modules(&[("a; requires transitive java.base; version 55", "p/A")]);
    sandbox.boots_on(&JDK17, ALL, FIND);
    sandbox.boots_on(&JDK25, ALL, None);
}

#[test]
fn an_automatic_module_needs_a_legal_name_and_its_own_providers() {
    let manifest = |text: &'static str| ("META-INF/MANIFEST.MF", text.as_bytes());
    for (file, extra, error) in [
        ("x-y-1.0.jar", ("x.txt", &b""[..]), None),
        ("x_2.13-1.0.jar", ("x.txt", b""), FIND),
        ("x_2.13-1.0.jar", manifest("Automatic-Module-Name: x.y\n"), None),
        ("x-y.jar", manifest("Automatic-Module-Name: x-y\n"), FIND),
        ("x-y.jar", ("META-INF/services/p.S", b"p.A # here\n"), None),
        ("x-y.jar", ("META-INF/services/p.S", b"q.B\n"), FIND),
    ] {
        let sandbox = Sandbox::new();
        sandbox.write(file, module_with("", "class p/A", &[extra]));
        sandbox.boots(&format!("-p {file} --add-modules x.y"), error);
    }
}

#[test]
fn a_versioned_descriptor_counts_from_its_release() {
    let (sandbox, versioned) = (Sandbox::new(), descriptor("a; requires x"));
    let files = [
        ("META-INF/MANIFEST.MF", &b"Multi-Release: true\n"[..]),
        ("META-INF/versions/21/module-info.class", &versioned),
    ];
    sandbox.write("mods/a.jar", module_with("a", "class p/A", &files));
    sandbox.boots_on(&JDK17, ALL, None);
    sandbox.boots_on(&JDK25, ALL, FIND);
}

#[cfg(unix)]
#[test]
fn the_first_module_of_a_name_wins_unless_a_directory_has_two() {
    let sandbox =
        modules(&[("a", "p/A"), ("a; requires x", "p/A"), ("java.sql; requires x", "q/B")]);
    sandbox.boots("-p mods/a.jar:mods/b.jar:mods/c.jar:absent --add-modules ALL-MODULE-PATH", None);
    sandbox.boots("-p mods", FIND).says("duplicate-module");
}

#[test]
fn only_a_jar_is_a_module_and_other_files_are_passed_over_in_a_directory() {
    let sandbox = modules(&[("a", "p/A")]);
    sandbox.write("mods/b.jmod", jar(&[])).boots(ALL, None);
    sandbox.boots("-p mods/b.jmod", FIND).says("a jmod is no module at run time");
    sandbox.write("mods/b.jar", "<html>").boots(ALL, FIND).says("a download may have failed");
}

#[cfg(unix)]
#[test]
fn limited_modules_are_resolved_first_and_hide_all_others() {
    let sandbox = modules(&[
        ("a; requires b", "p/A"),
        ("b; requires a", "q/B"),
        ("c; requires java.sql", "r/C"),
    ]);
    sandbox.boots("-p mods --limit-modules c --add-modules ALL-MODULE-PATH", None);
    sandbox.boots("-p mods --limit-modules java.base --add-modules c", FIND).says("leaves out");
    sandbox.write("junk.jar", "junk").boots("-p mods:junk.jar --limit-modules a", RESOLUTION);
    sandbox.boots("-p mods:junk.jar --limit-modules c", FIND);
}

#[test]
fn an_upgrade_is_a_default_root_and_may_not_replace_just_any_module() {
    modules(&[("a; exports p; requires x", "p/A")]).boots("--upgrade-module-path mods", FIND);
    let upgrade = modules(&[("java.sql; exports p", "p/A")]);
    upgrade.boots("--upgrade-module-path mods", FIND).says("not upgradeable");
}

#[test]
fn a_patch_adds_its_packages() {
    let sandbox = modules(&[("a", "p/A"), ("b", "q/B")]);
    sandbox.assemble("patch", "class q/C").boots(&format!("{ALL} --patch-module a=patch"), LAYER);
    sandbox.boots(&format!("{ALL} --patch-module b=patch"), None);
}

#[test]
fn no_damaged_descriptor_is_more_than_a_finding() {
    let (sandbox, whole) =
        (Sandbox::new(), descriptor("a; exports p b; uses p/A; provides p/A p/A; packages p"));
    for at in 0..whole.len() {
        let mut changed = whole.clone();
        changed[at] ^= 0xFF;
        sandbox.write(format!("mods/cut{at}/module-info.class"), &whole[..at]);
        sandbox.write(format!("mods/changed{at}/module-info.class"), changed);
    }
    let output = sandbox.assemble("in", "class A").jsonl("verify in -p mods");
    assert_eq!(output.status, 1);
    let lines = output.lines();
    let cut = lines.iter().filter(|line| line["source"].as_str().unwrap().contains("cut"));
    assert_eq!(
        cut.filter(|line| line["errors"][0]["code"] == "invalid-module").count(),
        whole.len()
    );
}

#[cfg(unix)]
#[test]
fn thousands_of_automatic_modules_are_resolved_up_to_the_limit() {
    let sandbox = Sandbox::new();
    sandbox
        .assemble("in", "class A")
        .write("one.jar", module_with("", "class p/A\nclass q/B", &[]));
    std::fs::create_dir(sandbox.path("mods")).unwrap();
    let add = |number| {
        std::fs::hard_link(sandbox.path("one.jar"), sandbox.path(format!("mods/m{number}.jar")))
    };
    let run = || {
        Output::of(
            sandbox.capped_command(20).args(format!("verify in --format jsonl {ALL}").split(' ')),
        )
    };
    let most = classproof_core::limits::MODULE_PATH_MODULES;
    (0..most).try_for_each(add).unwrap();
    run().assert(1, &["null rejected split-package", "A verified"]).says("(and 1 more)");
    add(most).unwrap();
    run().assert(2, &["null undecided limit-exceeded", "A verified"]);
}
