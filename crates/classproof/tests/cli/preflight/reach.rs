//! The code that a program reaches without a call that names it. Each program is run too.

use super::programs::{findings, severities};
use crate::support::{JDK17, Sandbox};

const PLUGIN: &str =
    "public static class Plugin implements Runnable { public void run() { gone.Lib.f(); } }";

/// The name of a program, its `main`, its other members, and its findings.
const PROGRAMS: &[[&str; 4]] = &[
    ["ByName", "((Runnable) Class.forName(\"app.ByName$Plugin\").newInstance()).run();", PLUGIN, "error"],
    [
        "ByLoader",
        "((Runnable) ClassLoader.getSystemClassLoader().loadClass(\"app.ByLoader$Plugin\").newInstance()).run();",
        PLUGIN,
        "error",
    ],
    [
        "ByHelper",
        "make(\"app.ByHelper$Plugin\");",
        "static void make(String name) throws Exception { Class.forName(name).newInstance(); }
         public static class Plugin { public Plugin() { gone.Lib.f(); } }",
        "error",
    ],
    [
        "ByMethodName",
        "Class.forName(\"app.ByMethodName$Tool\").getMethod(\"go\").invoke(null);",
        "public static class Tool { public static void go() { gone.Lib.f(); } public static void stay() { old.Lib.f(); } }",
        "error",
    ],
    [
        "ByIntrospection",
        "Object o = new Maker(); for (var m : o.getClass().getDeclaredMethods()) m.invoke(o);",
        "static class Maker { void createThing() { gone.Lib.f(); } }",
        "error",
    ],
    ["AbsentName", "Class.forName(\"gone.Lib\");", "", "error"],
    ["AbsentInLocal", "String name = \"gone.Lib\"; Class.forName(name);", "", "error"],
    ["AbsentByHelper", "load(\"gone.Lib\");", "static void load(String name) throws Exception { Class.forName(name); }", "error"],
    ["OnlyNamed", "System.out.println(Tool.class.getName());", "static class Tool { Tool() { gone.Lib.f(); } }", "unreached"],
    [
        "UnseenReceiver",
        "((Base) Class.forName(\"app.Unseen\".concat(\"Receiver$Sub\")).newInstance()).go();",
        "public static abstract class Base { public void go() { gone.Lib.f(); } } public static class Sub extends Base {}",
        "error",
    ],
    ["ByLambda", "Runnable r = () -> gone.Lib.f(); r.run();", "", "error"],
    ["ByInitializer", "int n = Holder.n;", "static class Holder { static int n; static { gone.Lib.f(); } }", "error"],
    [
        "OtherReceiver",
        "Task t = new Sound(); t.go(); new Unrelated().toString();",
        "interface Task { void go(); } static class Sound implements Task { public void go() {} }
         static class Unmade implements Task { public void go() { gone.Lib.f(); } }
         static class Unrelated { public void go() { gone.Lib.f(); } public String toString() { return \"\"; } }",
        "",
    ],
    ["OnlyCast", "boolean b = (Object) args instanceof Broken;", "static class Broken { java.io.Writer w() { return new gone.Lib(); } }", ""],
    ["Services", "for (Runnable r : java.util.ServiceLoader.load(Runnable.class)) r.run();", PLUGIN, ""],
];

#[test]
fn reflection_and_services_are_followed() {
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

    for (providers, code) in [
        ("app.Services$Plugin", "missing-class"),
        ("app.Moved", "invalid-provider"),
        ("app.Services", "invalid-provider"),
        ("two words", "invalid-provider"),
    ] {
        sandbox.write("app/META-INF/services/java.lang.Runnable", providers);
        assert_eq!(
            findings(&sandbox.judged("-cp app app.Services"))[0]["code"],
            code,
            "{providers}"
        );
    }
    // Nothing asks for the service there.
    assert_eq!(severities(&sandbox.judged("-cp app app.OnlyCast")), "unreached");
}

#[test]
fn a_server_starts_what_web_xml_and_annotations_name() {
    let sandbox = Sandbox::with_libraries();
    let api = [
        ("jakarta/servlet/Servlet", "public interface Servlet { void service(); }"),
        ("jakarta/servlet/annotation/WebServlet", &annotation("WebServlet", "")),
    ];
    let servlet = |name: &str, annotation: &str, call: &str| {
        format!(
            "{annotation} public class {name} implements jakarta.servlet.Servlet {{ public void service() {{ {call} }} }}"
        )
    };
    let servlets = [
        (
            "web/Annotated",
            &*servlet("Annotated", "@jakarta.servlet.annotation.WebServlet", "old.Lib.f();"),
        ),
        ("web/Listed", &servlet("Listed", "", "gone.Lib.f();")),
        ("web/Unlisted", &servlet("Unlisted", "", "gone.Lib.f();")),
    ];
    sandbox.compile("api", ".", &api).compile("lib", "all:api", &servlets);
    let listed = |class: &str| format!("<servlet><servlet-class>{class}</servlet-class></servlet>");
    sandbox.write(
        "war/WEB-INF/web.xml",
        format!("<web-app>{}{}</web-app>", listed("web.Listed"), listed("web.Renamed")),
    );
    sandbox
        .write("war/WEB-INF/lib/notes.txt", "")
        .tool("jar cf war/WEB-INF/lib/lib.jar -C lib . -C old .");
    sandbox.tool("jar cf app.war -C war .");
    let expected = [
        "null rejected missing-class",
        "web/Annotated rejected missing-method",
        "web/Listed rejected missing-class",
    ];
    for container in ["", " --container api"] {
        let output = sandbox.run(&format!("preflight --format jsonl{container} app.war"));
        let mut rejected: Vec<String> =
            output.verdicts().into_iter().filter(|it| it.contains("rejected")).collect();
        rejected.sort();
        assert_eq!(
            (rejected, severities(&output)),
            (expected.map(String::from).into(), "error error error".into())
        );
        assert_eq!(output.stderr.contains("jakarta is assumed"), container.is_empty());
    }
}

fn annotation(name: &str, elements: &str) -> String {
    format!(
        "@java.lang.annotation.Retention(java.lang.annotation.RetentionPolicy.RUNTIME) public @interface {name} {{ {elements} }}"
    )
}

/// Only the annotations stand in for Spring. `cargo xtask applications` runs the real one.
#[test]
fn spring_starts_components_and_those_configurations_whose_classes_are_there() {
    const BOOT: &str = "org.springframework.boot.autoconfigure";
    let sandbox = Sandbox::with_libraries();
    let in_boot = |name: &str| format!("{}/{name}", BOOT.replace('.', "/"));
    let spring = [
        ("org/springframework/stereotype/Component".into(), annotation("Component", "")),
        (in_boot("EnableAutoConfiguration"), annotation("EnableAutoConfiguration", "")),
        (
            in_boot("SpringBootApplication"),
            format!("@EnableAutoConfiguration {}", annotation("SpringBootApplication", "")),
        ),
        (in_boot("ConditionalOnClass"), annotation("ConditionalOnClass", "Class<?>[] value();")),
    ];
    sandbox.compile("spring", ".", &spring.each_ref().map(|(a, b)| (&**a, &**b)));
    let class = |annotation: &str, name: &str, call: &str| {
        format!("{annotation} public class {name} {{ {name}() {{ {call}.Lib.f(); }} }}")
    };
    let component = "@org.springframework.stereotype.Component";
    let main = format!(
        "@{BOOT}.SpringBootApplication public class Main {{ public static void main(String[] a) {{}} }}"
    );
    let sources = [
        ("shop/Main", &*main),
        ("shop/orders/Scanned", &class(component, "Scanned", "gone")),
        ("elsewhere/Unscanned", &class(component, "Unscanned", "gone")),
        ("auto/Met", &class(&format!("@{BOOT}.ConditionalOnClass(old.Lib.class)"), "Met", "old")),
        (
            "auto/Unmet",
            &class(&format!("@{BOOT}.ConditionalOnClass(gone.Lib.class)"), "Unmet", "gone"),
        ),
    ];
    sandbox.compile("app", "all:spring", &sources);
    for (path, text) in [
        (
            "META-INF/spring.factories".into(),
            format!("{BOOT}.EnableAutoConfiguration=auto.Met,\\\n  auto.Unmet"),
        ),
        (
            format!("META-INF/spring/{BOOT}.AutoConfiguration.imports"),
            "auto.Met\nauto.Unmet".into(),
        ),
    ] {
        sandbox.write(format!("files/{path}"), text);
        let output = sandbox.java("-cp app:files:spring:old shop.Main").checked(&JDK17);
        let with_severity = |it: &serde_json::Value| {
            let error = it["errors"].get(0)?;
            Some(format!(
                "{} {}",
                it["class"].as_str()?,
                error.get("mitigation").unwrap_or(&error["severity"]).as_str()?
            ))
        };
        let found: Vec<String> = output.lines().iter().filter_map(with_severity).collect();
        assert_eq!(
            found,
            ["auto/Met error", "auto/Unmet probed", "shop/orders/Scanned error"],
            "{path}"
        );
        std::fs::remove_dir_all(sandbox.path("files")).unwrap();
    }
}
