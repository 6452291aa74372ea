//! Any bytes as an input of the whole command: archives, manifests, JDK images, assumption files,
//! the class loader, linking, rewriting and the reports.
#![no_main]

mod platform;

use std::ffi::OsString;
use std::fs;
use std::path::Path;

use platform::HOME;

const OPTIONS: [&str; 7] = [
    "--closed",
    "--isolate",
    "--release=25",
    "--format=jsonl",
    "--format=sarif",
    "--format=junit",
    "--format=github",
];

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
