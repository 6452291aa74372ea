//! Any bytes as an input of the whole command: archives, manifests, JDK images, assumption files,
//! the class loader, linking, rewriting and the reports.
#![no_main]

use std::ffi::OsString;
use std::fs;
use std::path::Path;
use std::sync::LazyLock;

use tempfile::TempDir;

/// A real JDK would take a hundred times longer to open than the rest of a run.
const PLATFORM: &str = "
    class public java/lang/Object extends #0
    method public final native notify ()V
    method protected native clone ()Ljava/lang/Object;
    class public java/lang/Throwable
    class public final java/lang/String
    interface public java/lang/Runnable";

const OPTIONS: [&str; 7] = [
    "--closed",
    "--isolate",
    "--release=25",
    "--format=jsonl",
    "--format=sarif",
    "--format=junit",
    "--format=github",
];

static HOME: LazyLock<TempDir> = LazyLock::new(|| {
    let home = TempDir::new().unwrap();
    // Whatever is in `jmods` is opened for what it is, even a lone class file.
    fs::create_dir(home.path().join("jmods")).unwrap();
    for (number, class) in classproof_asm::assemble(PLATFORM).unwrap().into_iter().enumerate() {
        fs::write(home.path().join(format!("jmods/{number}")), class.bytes).unwrap();
    }
    home
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    // A manifest could send the run to any directory of the machine.
    let has_class_path = bytes.windows(5).any(|text| text.eq_ignore_ascii_case(b"-Path"));
    if has_class_path && bytes.windows(2).any(|text| matches!(text, b" /" | b":/" | b".." | b"%2"))
    {
        return;
    }
    let input = HOME.path().join("input");
    fs::write(&input, bytes).unwrap();
    let option = OPTIONS[bytes.len() % OPTIONS.len()];
    let run = |command: &[&str], last: &[&Path]| {
        let words =
            [&["classproof"], command, &["--threads=1", option, "--jdk"]].concat().into_iter();
        let paths = [HOME.path()].into_iter().chain(last.iter().copied());
        classproof::__run(words.map(OsString::from).chain(paths.map(OsString::from)));
    };
    let (file, stored) = (HOME.path().join("file"), Path::new("--assumptions"));
    match bytes.len() / OPTIONS.len() % 5 {
        _ if bytes.starts_with(b"{") => run(&["link"], &[stored, &input]),
        0 => run(&["verify"], &[&input]),
        1 if option == "--isolate" => run(&["link"], &[&input]),
        1 => run(&["link", "--entry=*"], &[&input]),
        2 => run(&["link", "--engine=constraints"], &[&input]),
        3 => {
            let output = HOME.path().join("output");
            run(
                &["frames", "--all", "--target-version=52", "--strip-signature"],
                &[&input, Path::new("-o"), &output],
            );
        }
        _ => {
            run(&["assumptions"], &[&input, Path::new("-o"), &file]);
            run(&["link"], &[stored, &file]);
        }
    }
});
