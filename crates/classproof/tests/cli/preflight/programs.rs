//! Small Java programs that are compiled against more than they are run with.

use serde_json::Value;

use crate::support::{JDK17, Output, Sandbox};

/// `gone.Lib` is not there when the programs run, and `old.Lib` lacks its method then.
const AT_COMPILE_TIME: [(&str, &str); 2] = [
    ("gone/Lib", "public class Lib extends java.io.StringWriter { public static void f() {} }"),
    ("old/Lib", "public class Lib { public static void f() {} }"),
];

impl Sandbox {
    /// Compiles each source, given with its class and without its package, into `directory`.
    pub(super) fn compile(
        &self,
        directory: &str,
        class_path: &str,
        sources: &[(&str, &str)],
    ) -> &Self {
        let mut command =
            format!("javac -J-XX:TieredStopAtLevel=1 -nowarn -d {directory} -cp {class_path}");
        for (class, source) in sources {
            let (path, package) =
                (format!("src/{directory}/{class}.java"), class.rsplit_once('/').unwrap().0);
            self.write(&path, format!("package {};\n{source}", package.replace('/', ".")));
            command += &format!(" {path}");
        }
        self.tool(&command);
        self
    }

    /// Has `gone.Lib` and `old.Lib` in `all` to compile against, and the other `old.Lib` in `old`.
    pub(super) fn with_libraries() -> Self {
        let sandbox = Self::new();
        sandbox.compile("all", ".", &AT_COMPILE_TIME).assemble("old", "class public old/Lib");
        sandbox
    }

    /// Compiles a class `app.NAME` into `app` for each name, with the body of its `main` and its other members.
    pub(super) fn compile_programs<'a>(
        &self,
        class_path: &str,
        programs: impl Iterator<Item = [&'a str; 3]>,
    ) {
        let source = |[name, main, rest]: [&str; 3]| {
            let main =
                format!("public static void main(String[] args) throws Throwable {{ {main} }}");
            (format!("app/{name}"), format!("public class {name} {{\n{main}\n{rest}\n}}"))
        };
        let sources: Vec<(String, String)> = programs.map(source).collect();
        self.compile(
            "app",
            class_path,
            &sources.iter().map(|(a, b)| (&**a, &**b)).collect::<Vec<_>>(),
        );
    }

    /// Asserts that there is an error just if the program dies on a real JVM, and gives the output.
    #[track_caller]
    pub(super) fn judged(&self, arguments: &str) -> Output {
        let (jvm, checked) = self.java(arguments).on(&JDK17).outcomes().remove(0);
        assert_eq!(checked.status, jvm.status, "{arguments}: {jvm:#?} {checked:#?}");
        checked
    }
}

pub(super) fn findings(output: &Output) -> Vec<Value> {
    output.lines().iter().flat_map(|line| line["errors"].as_array().unwrap().clone()).collect()
}

/// For each finding, `error` or else why it is a warning.
pub(super) fn severities(output: &Output) -> String {
    let word =
        |it: &Value| it.get("mitigation").unwrap_or(&it["severity"]).as_str().unwrap().to_owned();
    findings(output).iter().map(word).collect::<Vec<_>>().join(" ")
}
