//! What makes a finding a warning, and what does not. Each program is run too.

use super::programs::severities;
use crate::support::Sandbox;

const USE: &str = "static void use() { gone.Lib.f(); }";
const FLAG: &str = "static class Flags {
    static final boolean GONE = isPresent(\"gone.Lib\"), OLD = isPresent(\"old.Lib\");
    static boolean hasGone() { return GONE; }
    static boolean isPresent(String name) {
        try { Class.forName(name); return true; } catch (ClassNotFoundException e) { return false; }
    }
}";

/// The name of a program, its `main`, its other members, and its findings.
const PROGRAMS: &[[&str; 4]] = &[
    ["Plain", "gone.Lib.f();", "", "error"],
    ["Here", "try { gone.Lib.f(); } catch (NoClassDefFoundError e) {}", "", "caught"],
    ["InCaller", "try { use(); } catch (LinkageError e) {}", USE, "caught"],
    ["Blanket", "try { use(); } catch (Throwable e) {}", USE, "caught"],
    ["InOneCaller", "try { use(); } catch (LinkageError e) {} use();", USE, "error"],
    ["AtOneUse", "try { gone.Lib.f(); } catch (LinkageError e) {} new gone.Lib();", "", "error"],
    ["OfException", "try { use(); } catch (Exception e) {}", USE, "error"],
    ["Rethrown", "try { use(); } catch (LinkageError e) { throw new Exception(e); }", USE, "error"],
    ["Exits", "try { use(); } catch (Throwable e) { System.exit(1); }", USE, "error"],
    [
        "OfOtherError",
        "try { m(); } catch (NoClassDefFoundError e) {}",
        "static void m() { old.Lib.f(); }",
        "error",
    ],
    [
        "OfMember",
        "try { m(); } catch (NoSuchMethodError e) {}",
        "static void m() { old.Lib.f(); }",
        "caught",
    ],
    [
        "FarAbove",
        "int status = 0; try { a(); } catch (Throwable e) { status = 1; } if (status > 0) System.exit(1);",
        "static void a() { b(); } static void b() { c(); } static void c() { d(); } static void d() { gone.Lib.f(); }",
        "error",
    ],
    [
        "CannotLink",
        "new Inner().m();",
        "static class Inner { java.io.Writer m() { try { return new gone.Lib(); } catch (LinkageError e) { return null; } } }",
        "error",
    ],
    [
        "CallerOfCannotLink",
        "try { new Inner().m(); } catch (LinkageError e) {}",
        "static class Inner { java.io.Writer m() { return new gone.Lib(); } }",
        "caught",
    ],
    [
        "ProbeInTry",
        "try { Class.forName(\"gone.Lib\"); use(); } catch (ClassNotFoundException e) {}",
        USE,
        "probed",
    ],
    [
        "ProbeFirst",
        "try { Class.forName(\"gone.Lib\"); } catch (ClassNotFoundException e) { return; } use();",
        USE,
        "probed",
    ],
    [
        "ProbeInVain",
        "try { Class.forName(\"gone.Lib\"); } catch (ClassNotFoundException e) {} use();",
        USE,
        "error",
    ],
    ["ProbeInField", "if (Flags.GONE) gone.Lib.f();", FLAG, "probed"],
    ["ProbeInMethod", "if (!Flags.hasGone()) return; gone.Lib.f();", FLAG, "probed"],
    ["ProbeTested", "if (Flags.isPresent(\"gone.Lib\")) gone.Lib.f();", FLAG, "probed"],
    ["ProbeSucceeds", "if (Flags.OLD) old.Lib.f();", FLAG, "error"],
    [
        "ProbeOfFile",
        "if (ProbeOfFile.class.getResource(\"/gone/Lib.class\") != null) use();",
        USE,
        "probed",
    ],
    [
        "ProbeOfMethod",
        "try { old.Lib.class.getMethod(\"f\"); } catch (NoSuchMethodException e) { return; } if (args != null) old.Lib.f();",
        "",
        "optional",
    ],
    [
        "NoProbe",
        "if (on) gone.Lib.f();",
        "static boolean on = !Boolean.getBoolean(\"app.DisableCache\");",
        "error",
    ],
    ["OfModule", "Class.forName(Object.class.getModule(), \"gone.Lib\");", "", ""],
    [
        "Dies",
        "try { gone.Lib.f(); } catch (Throwable e) { die(e); }",
        "static void die(Throwable e) { System.exit(1); }",
        "error",
    ],
    [
        "WithStatus",
        "System.exit(run());",
        "static int run() { try { gone.Lib.f(); return 0; } catch (Throwable e) { return 1; } }",
        "error",
    ],
    [
        "OtherExit",
        "try { gone.Lib.f(); } catch (LinkageError e) { exit(); }",
        "static void exit() {}",
        "caught",
    ],
    [
        "Escapes",
        "Task t; try { t = new Late(); } catch (LinkageError e) { return; } t.go();",
        "interface Task { void go(); } static class Late implements Task { public void go() { gone.Lib.f(); } }",
        "error",
    ],
    [
        "NeverMade",
        "Task t; try { t = new Early(); } catch (LinkageError e) { return; } t.go();",
        "interface Task { void go(); } static class Early implements Task { Early() { gone.Lib.f(); } public void go() { gone.Lib.f(); } }",
        "caught caught",
    ],
    [
        "PassedLambda",
        "safely(() -> gone.Lib.f());",
        "static void safely(Runnable r) { try { r.run(); } catch (LinkageError e) {} }",
        "caught",
    ],
    ["NeverCalled", "", USE, ""],
];

#[test]
fn a_finding_is_an_error_unless_every_path_to_it_is_guarded() {
    let sandbox = Sandbox::with_libraries();
    sandbox
        .compile_programs("all", PROGRAMS.iter().map(|&[name, main, rest, _]| [name, main, rest]));
    for &[name, .., expected] in PROGRAMS {
        assert_eq!(
            severities(&sandbox.judged(&format!("-cp app:old app.{name}"))),
            expected,
            "{name}"
        );
    }

    // Without entry points, `link` knows only the guards in the method itself.
    let linked = |name: &str, options: &str| {
        let output = sandbox.jsonl(&format!("link app/app/{name}.class -cp app:old{options}"));
        (severities(&output), output.status)
    };
    assert_eq!(linked("Here", ""), ("caught".into(), 1));
    assert_eq!(linked("Here", " --fail-on error"), ("caught".into(), 0));
    assert_eq!(linked("ProbeInField", " --fail-on error"), ("probed".into(), 0));
    assert_eq!(linked("InCaller", " --fail-on error"), ("error".into(), 1));

    assert_eq!(sandbox.run("preflight --fail-on any java -cp app:old app.Here").status, 1);
}

#[test]
fn a_bridge_that_every_subclass_overrides_is_no_error() {
    let text = "class public abstract Base\nmethod public abstract m ()V
        class public abstract Middle extends Base
        method public bridge synthetic m ()V\naload_0, invokespecial Base m ()V, return
        class public Leaf extends Middle\nmethod public m ()V\nreturn
        class public Main\nmethod public static main ([Ljava/lang/String;)V
        new Leaf, pop, aconst_null, invokevirtual Base m ()V, return";
    let sandbox = Sandbox::new();
    sandbox.assemble("in", text);
    assert_eq!(severities(&sandbox.jsonl("link in")), "unreached");
    assert_eq!(severities(&sandbox.run("preflight --format jsonl java -cp in Main")), "");
}
