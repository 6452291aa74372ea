//! `classproof preflight`. What the launcher is said to do is put to a real one as well.

mod archives;
mod command_line;
mod entry_points;
mod evidence;
mod guards;
mod jars;
mod programs;
mod reach;
mod report;

use std::process::Command;

use classproof_core::fault::FaultCode;

use crate::support::{JDK17, JDK25, Output, Sandbox, jar};

const VARIABLES: [&str; 4] =
    ["CLASSPATH", "JDK_JAVA_OPTIONS", "JAVA_TOOL_OPTIONS", "_JAVA_OPTIONS"];
const MAIN: &str = "method public static main ([Ljava/lang/String;)V";

/// A class whose `main` does nothing.
fn runnable(name: &str) -> String {
    format!("class public {name}\n{MAIN}\nreturn\n")
}

/// A class whose `main` calls `lib/L.f`.
fn caller(name: &str) -> String {
    format!("class public {name}\n{MAIN}\ninvokestatic lib/L f ()V, return\n")
}

const GOOD_LIBRARY: &str = "class public lib/L\nmethod public static f ()V\nreturn\n";
const BAD_LIBRARY: &str = "class public lib/L\n";

/// A jar with the classes of `text`, and with a manifest that has these lines after its first.
fn packed(manifest: &str, text: &str) -> Vec<u8> {
    let manifest = format!("Manifest-Version: 1.0\n{manifest}\n");
    let classes = classproof_asm::assemble(text).unwrap();
    let paths: Vec<String> = classes.iter().map(|it| format!("{}.class", it.name)).collect();
    let mut entries = vec![("META-INF/MANIFEST.MF", manifest.as_bytes())];
    entries.extend(paths.iter().zip(&classes).map(|(path, it)| (&**path, &*it.bytes)));
    jar(&entries)
}

/// A command of `java`, which is both run and checked.
#[derive(Clone, Copy)]
struct JavaCommand<'a> {
    sandbox: &'a Sandbox,
    arguments: &'a str,
    variables: &'a [(&'a str, &'a str)],
    /// The JDKs that it is put to. By default they are 17 and 25.
    only: Option<&'a str>,
}

impl Sandbox {
    fn java<'a>(&'a self, arguments: &'a str) -> JavaCommand<'a> {
        JavaCommand { sandbox: self, arguments, variables: &[], only: None }
    }
}

impl<'a> JavaCommand<'a> {
    fn with(self, variables: &'a [(&'a str, &'a str)]) -> Self {
        Self { variables, ..self }
    }

    fn on(self, home: &'a str) -> Self {
        Self { only: Some(home), ..self }
    }

    fn output(self, command: &mut Command) -> Output {
        VARIABLES.iter().for_each(|name| _ = command.env_remove(name));
        Output::of(command.envs(self.variables.iter().copied()).args(self.arguments.split(' ')))
    }

    fn checked(self, home: &str) -> Output {
        let java = format!("{home}/bin/java");
        self.output(self.sandbox.command().args(["preflight", "--format", "jsonl", &java]))
    }

    /// What the JVM and what `preflight` make of it, for each JDK.
    fn outcomes(self) -> Vec<(Output, Output)> {
        let outcome = |home: &str| {
            let mut java = self.sandbox.command_for(format!("{home}/bin/java"));
            let options = ["-Xint", "-XX:+UseSerialGC", "-XX:-CreateCoredumpOnCrash"];
            (self.output(java.args(options)), self.checked(home))
        };
        self.only
            .map_or(vec![&**JDK17, &**JDK25], |home| vec![home])
            .into_iter()
            .map(outcome)
            .collect()
    }

    #[track_caller]
    fn runs(self) {
        for (jvm, checked) in self.outcomes() {
            assert_eq!((jvm.status, checked.status), (0, 0), "{jvm:#?} {checked:#?}");
        }
    }

    /// Asserts that the JVM fails with `words`, and that there is one fault. Gives the last output.
    #[track_caller]
    fn fails(self, words: &str, code: &str) -> Output {
        let mut outcomes = self.outcomes();
        for (jvm, checked) in &outcomes {
            assert_ne!(jvm.says(words).status, 0);
            assert_eq!((checked.status, codes(checked)), (1, vec![code.into()]), "{checked:#?}");
        }
        outcomes.pop().unwrap().1
    }
}

/// The codes of all errors in `jsonl`.
fn codes(output: &Output) -> Vec<String> {
    let lines = output.lines();
    let errors = lines.iter().filter_map(|line| line["errors"].as_array()).flatten();
    errors.map(|error| error["code"].as_str().unwrap().into()).collect()
}

/// The codes that `preflight` gives for an application with a fault of this code.
pub(crate) fn launched_with_fault(code: FaultCode) -> Option<Vec<String>> {
    let sandbox = Sandbox::new();
    let arguments = match code {
        FaultCode::MissingEntryPoint => "-cp a.jar Absent",
        FaultCode::InvalidEntryPoint => "-cp a.jar lib.L",
        FaultCode::RefusedJar => "-jar a.jar -cp",
        FaultCode::SealedPackage => "-cp a.jar:b.jar lib.M",
        FaultCode::StaleSignature | FaultCode::DigestMismatch | FaultCode::SignerMismatch => {
            jars::write_signed_jars(&sandbox);
            jars::arguments_for(code)
        }
        _ => return None,
    };
    let manifest = if code == FaultCode::RefusedJar { "no header" } else { "Sealed: true" };
    sandbox
        .write("a.jar", packed(manifest, GOOD_LIBRARY))
        .write("b.jar", packed("", &caller("lib/M")));
    Some(codes(&sandbox.java(arguments).checked(&JDK17)))
}
