//! A scratch directory to write inputs into, and to run `classproof` in.

use std::ffi::OsStr;
use std::fs;
use std::io::{Cursor, Write};
use std::path::{Path, PathBuf};
use std::process::Command;
use std::sync::LazyLock;

use classproof_asm::AssembledClass;
use serde_json::Value;
use tempfile::TempDir;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

pub(crate) static JDK17: LazyLock<String> = LazyLock::new(|| jdk(17));
pub(crate) static JDK25: LazyLock<String> = LazyLock::new(|| jdk(25));

/// The home of a JDK that has the classes of `release`.
pub(crate) fn jdk(release: u16) -> String {
    xtask::jdk::Jdk::with_api_of(release.into())
        .expect("run scripts/test")
        .home
        .display()
        .to_string()
}

pub(crate) fn repository() -> &'static Path {
    xtask::workspace::root()
}

/// A text file of `formats/`. Users have such files, so unlike a snapshot it is never rewritten.
pub(crate) fn golden(name: &str) -> String {
    fs::read_to_string(repository().join("formats").join(name)).unwrap().replace("\r\n", "\n")
}

/// The one class that `text` declares.
pub(crate) fn class(text: &str) -> Vec<u8> {
    let [class] = classproof_asm::assemble(text).unwrap().try_into().unwrap();
    class.bytes
}

pub(crate) fn sound(name: &str) -> Vec<u8> {
    class(&format!("class public {name}\nmethod static m ()V\nreturn"))
}

pub(crate) fn broken(name: &str) -> Vec<u8> {
    class(&format!("class public {name}\nmethod static m ()V\npop, return"))
}

pub(crate) fn jar(entries: &[(&str, &[u8])]) -> Vec<u8> {
    jar_with(entries, SimpleFileOptions::default())
}

pub(crate) fn stored_jar(entries: &[(&str, &[u8])]) -> Vec<u8> {
    jar_with(entries, SimpleFileOptions::default().compression_method(CompressionMethod::Stored))
}

pub(crate) fn jar_with(entries: &[(&str, &[u8])], options: SimpleFileOptions) -> Vec<u8> {
    let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
    for (path, bytes) in entries {
        zip.start_file(*path, options).unwrap();
        zip.write_all(bytes).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub(crate) struct Sandbox(TempDir);

impl Sandbox {
    pub(crate) fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub(crate) fn path(&self, relative: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(relative)
    }

    pub(crate) fn write(&self, relative: impl AsRef<Path>, bytes: impl AsRef<[u8]>) -> &Self {
        let path = self.path(relative);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, bytes).unwrap();
        self
    }

    /// Writes every class of `text` below `directory`.
    pub(crate) fn assemble(&self, directory: &str, text: &str) -> &Self {
        self.write_classes(directory, &classproof_asm::assemble(text).unwrap())
    }

    pub(crate) fn write_classes(&self, directory: &str, classes: &[AssembledClass]) -> &Self {
        for class in classes {
            class.write_below(&self.path(directory)).unwrap();
        }
        self
    }

    /// `program`, in an environment where the JDK that is found is 17.
    pub(crate) fn command_for(&self, program: impl AsRef<OsStr>) -> Command {
        let mut command = Command::new(program);
        command.current_dir(self.0.path()).env("JAVA_HOME", &*JDK17);
        command.env_remove("NO_COLOR").env_remove("CLICOLOR_FORCE");
        command
    }

    pub(crate) fn command(&self) -> Command {
        self.command_for(env!("CARGO_BIN_EXE_classproof"))
    }

    /// `classproof`, under a cap on memory and on processor time, which a busy machine does not use up.
    #[cfg(unix)]
    pub(crate) fn capped_command(&self, seconds: u32) -> Command {
        let script = format!(r#"ulimit -v 2000000 && ulimit -t {seconds} && exec "$@""#);
        let mut command = self.command_for("sh");
        command.args(["-c", &script, "sh", env!("CARGO_BIN_EXE_classproof")]);
        command
    }

    /// `classproof`, with arguments that are split at spaces.
    pub(crate) fn run(&self, arguments: &str) -> Output {
        Output::of(self.command().args(arguments.split(' ')))
    }

    /// The same with `--format jsonl`.
    pub(crate) fn jsonl(&self, arguments: &str) -> Output {
        self.run(&format!("{arguments} --format jsonl"))
    }

    pub(crate) fn bytes(&self, relative: &str) -> Vec<u8> {
        fs::read(self.path(relative)).unwrap()
    }

    /// What a program of JDK 17 prints, which must succeed.
    #[track_caller]
    pub(crate) fn tool(&self, command: &str) -> String {
        let (name, arguments) = command.split_once(' ').unwrap();
        let output = Output::of(
            self.command_for(format!("{}/bin/{name}", *JDK17)).args(arguments.split(' ')),
        );
        assert_eq!(output.status, 0, "{output:#?}");
        output.stdout
    }

    pub(crate) fn read(&self, relative: &str) -> String {
        fs::read_to_string(self.path(relative)).unwrap()
    }

    /// `classproof verify`, in the text format.
    pub(crate) fn text(&self, arguments: &[&str]) -> Output {
        Output::of(self.command().arg("verify").args(arguments))
    }

    /// `classproof verify --format jsonl`.
    pub(crate) fn verify(&self, arguments: &[&str]) -> Output {
        Output::of(self.command().args(["verify", "--format", "jsonl"]).args(arguments))
    }
}

#[derive(Debug)]
pub(crate) struct Output {
    pub(crate) status: i32,
    pub(crate) stdout: String,
    pub(crate) stderr: String,
}

impl Output {
    pub(crate) fn of(command: &mut Command) -> Self {
        let output = command.output().unwrap();
        let [stdout, stderr] =
            [output.stdout, output.stderr].map(|it| String::from_utf8(it).unwrap());
        let status = output.status.code().filter(|status| (0..=2).contains(status));
        Self {
            status: status.unwrap_or_else(|| panic!("{}: {stderr}", output.status)),
            stdout,
            stderr,
        }
    }

    pub(crate) fn lines(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }

    /// For each class, its name and verdict, then the codes of its errors.
    pub(crate) fn verdicts(&self) -> Vec<String> {
        let brief = |line: &Value| {
            let codes = line["errors"].as_array().unwrap().iter().map(|error| &error["code"]);
            let words = [&line["class"], &line["verdict"]].into_iter().chain(codes);
            words.map(|word| word.as_str().unwrap_or("null")).collect::<Vec<_>>().join(" ")
        };
        self.lines().iter().map(brief).collect()
    }

    #[track_caller]
    pub(crate) fn assert(&self, status: i32, verdicts: &[&str]) -> &Self {
        assert_eq!(self.verdicts(), verdicts, "{self:#?}");
        assert_eq!(self.status, status, "{self:#?}");
        self
    }

    /// Asserts that there is no warning.
    #[track_caller]
    pub(crate) fn is_calm(&self) -> &Self {
        assert!(!self.stderr.contains("warning"), "{self:#?}");
        self
    }

    #[track_caller]
    pub(crate) fn says(&self, text: &str) -> &Self {
        assert!(
            self.stdout.contains(text) || self.stderr.contains(text),
            "no {text:?} in {self:#?}"
        );
        self
    }
}
