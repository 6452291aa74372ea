//! Whether a missing library was meant to be there, and how far away its use may then lie.

use super::programs::{findings, severities};
use crate::support::{JDK17, Sandbox};

const POM: &str = "lib/META-INF/maven/org.vendor/tool/pom.xml";

fn pom(details: &str) -> String {
    format!(
        "<project><groupId>org.vendor</groupId><artifactId>tool</artifactId><version>1</version><dependencies>\
         <dependency><groupId>gone</groupId><artifactId>gone</artifactId><version>2</version>{details}</dependency>\
         </dependencies></project>"
    )
}

/// A library that needs `gone.Lib` always, on request, or behind four deep branches.
fn library() -> Sandbox {
    let deep = |next: &str| format!("if (n > 0 && n > 1 && n > 2 && n > 3 && n > 4) {next};");
    let tool = format!(
        "public class Tool {{
            public static void always() {{ gone.Lib.f(); }}
            public static void onRequest(int n) {{ if (n > 0) gone.Lib.f(); }}
            public static void a(int n) {{ {} }} static void b(int n) {{ {} }}
            static void c(int n) {{ {} }} static void d(int n) {{ {} }}
        }}",
        deep("b(n)"),
        deep("c(n)"),
        deep("d(n)"),
        deep("gone.Lib.f()")
    );
    let sandbox = Sandbox::with_libraries();
    sandbox.compile("lib", "all", &[("org/vendor/tool/Tool", &tool)]);
    let programs = [
        ["Always", "org.vendor.tool.Tool.always();", ""],
        ["OnRequest", "org.vendor.tool.Tool.onRequest(args.length);", ""],
        ["Deep", "org.vendor.tool.Tool.a(args.length);", ""],
    ];
    sandbox.compile_programs("lib", programs.into_iter());
    sandbox
}

#[test]
fn what_a_jar_declares_decides_how_near_a_use_must_be() {
    let sandbox = library();
    let checked =
        |program: &str| sandbox.java(&format!("-cp app:lib.jar app.{program}")).checked(&JDK17);
    let all = || ["Always", "OnRequest", "Deep"].map(|it| severities(&checked(it))).join(" ");
    sandbox.tool("jar cf lib.jar -C lib .");
    assert_eq!(all(), "error error remote");

    sandbox
        .write("osgi.txt", "Import-Package: gone;resolution:=optional\n")
        .tool("jar cfm lib.jar osgi.txt -C lib .");
    assert_eq!(all(), "error optional optional");

    for details in ["<optional>true</optional>", "<scope>provided</scope>"] {
        sandbox.write(POM, pom(details)).tool("jar cf lib.jar -C lib .");
        assert_eq!(all(), "error optional optional", "{details}");
    }
    sandbox.judged("-cp app:lib.jar app.OnRequest");
    sandbox.judged("-cp app:lib.jar app.Always").says("as provided, but every run needs it");

    sandbox.write(POM, pom("")).tool("jar cf lib.jar -C lib .");
    assert_eq!(all(), "error error error");
    assert_eq!(
        findings(&checked("Deep"))[0]["notes"][0],
        "lib.jar (org.vendor:tool:1): its pom depends on gone:gone:2"
    );
}

#[test]
fn a_package_that_is_partly_there_is_a_conflict() {
    let sandbox = library();
    sandbox.assemble("other", "class public gone/Sibling");
    let output = sandbox.java("-cp app:lib:other app.Deep").checked(&JDK17);
    assert_eq!(severities(output.says("other classes of that package are in other")), "error");
}

#[test]
fn a_jar_that_lacks_many_dependencies_is_trimmed_on_purpose() {
    let sandbox = library();
    let others = "class public org/vendor/tool/Extras\nmethod public static use ()V
        invokestatic second/A f ()V, invokestatic third/A f ()V, return";
    let dependency = |name: &str| {
        format!("</dependency><dependency><groupId>{name}</groupId><artifactId>{name}</artifactId>")
    };
    sandbox.assemble("lib", others).write(POM, pom(&(dependency("second") + &dependency("third"))));
    sandbox.tool("jar cf lib.jar -C lib .");
    let checked = |options: &str| {
        severities(
            &sandbox
                .run(&format!("preflight --format jsonl{options} java -cp app:lib.jar app.Deep")),
        )
    };
    assert_eq!(checked(""), "error");
    assert_eq!(checked(" --entry org.vendor.tool.Extras --ignore second --ignore third"), "remote");
}
