//! `cargo xtask compat` fails on every kind of difference between two mock binaries.
#![cfg(unix)]

use std::os::unix::fs::symlink;
use std::process::Command;

use tempfile::TempDir;

struct Comparison {
    status: i32,
    report: String,
    /// Holds the mocks and whatever the task saves.
    _directory: TempDir,
}

/// Compares two of the behaviours that `mock.sh` knows.
fn compare(old: &str, new: &str) -> Comparison {
    let directory = tempfile::tempdir().unwrap();
    let mut xtask = Command::new(env!("CARGO_BIN_EXE_xtask"));
    xtask.args(["compat", "--only", "usage"]).env("TMPDIR", directory.path());
    for (option, behaviour) in [("--old-binary", old), ("--binary", new)] {
        let link = directory.path().join(behaviour);
        symlink(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/compat/mock.sh"), &link).unwrap();
        xtask.arg(option).arg(link);
    }
    let output = xtask.output().unwrap();
    let report = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
    Comparison { status: output.status.code().unwrap(), report, _directory: directory }
}

impl Comparison {
    #[track_caller]
    fn assert(&self, status: i32, phrases: &[&str]) {
        let Self { report, .. } = self;
        assert_eq!(self.status, status, "{report}");
        for phrase in phrases {
            assert!(report.contains(phrase), "{phrase:?} is not in {report}");
        }
    }
}

#[test]
fn equal_binaries_pass() {
    compare("plain", "equal").assert(0, &["runs are the same", "corpus: left out by --only"]);
}

#[test]
fn one_changed_byte_fails() {
    for (behaviour, place) in
        [("stdout", "stdout"), ("stderr", "stderr"), ("file", "file out/page")]
    {
        let lines = format!("{place}, line 2\n    old: same\\n\n    new: sane\\n\n");
        compare("plain", behaviour).assert(1, &[&lines, "1 runs differ"]);
    }
}

#[test]
fn another_status_fails() {
    compare("plain", "status").assert(1, &["old: exit status: 0\n    new: exit status: 1"]);
}

#[test]
fn a_file_that_only_one_binary_writes_fails() {
    compare("plain", "extra-file").assert(1, &["file out/extra\n    old: (absent)"]);
    compare("extra-file", "plain").assert(1, &["new: (absent)"]);
    compare("plain", "input").assert(1, &["file mapping.txt, line 1", "1 runs differ"]);
}

#[test]
fn only_a_crash_of_the_new_binary_fails() {
    compare("signal", "plain").assert(0, &["Old crashed: usage"]);
    compare("panic", "plain").assert(0, &["Old crashed: usage"]);
    compare("plain", "signal").assert(1, &["the new binary crashed in 1"]);
    compare("signal", "panic").assert(1, &["the new binary crashed in 1"]);
}

#[test]
fn the_reported_command_replays_the_difference() {
    let comparison = compare("plain", "stdout");
    let replay = comparison.report.lines().find(|line| line.starts_with("  cd ")).unwrap();
    let output = Command::new("sh").args(["-c", replay]).output().unwrap();
    assert_eq!((output.status.code(), &output.stdout[..]), (Some(0), &b"first\nsane\n"[..]));
}
