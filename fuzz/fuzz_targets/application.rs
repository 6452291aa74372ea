//! Several classes, spread over two inputs and two jars on the class path, through any command with
//! any options. So classes shadow each other, fail to load and go missing in every combination.
//!
//! The first bytes choose the command line. The rest are class files, each followed by a byte whose
//! bits choose its jars.
#![no_main]

mod platform;

use std::ffi::OsString;
use std::fs;
use std::io::{Cursor, Write};

use classproof_core::classfile::{MAGIC, declared_name};
use memchr::memmem;
use platform::HOME;
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

const JARS: [&str; 4] = ["first", "second", "near", "far"];

/// The commands of a run. A word that starts with `~` is a file in the run's directory.
const COMMANDS: [&[&str]; 10] = [
    &["verify ~first ~second"],
    &["link ~first ~second"],
    &["link ~first ~second --open"],
    &["link ~first --entry=*"],
    &["link ~first --ignore=*e* --baseline ~baseline --write-baseline"],
    &["assumptions ~first -o ~stored", "link ~second --assumptions ~stored"],
    &["frames ~first -o ~output"],
    &["frames ~first --check --all"],
    &["certify ~first -o ~certificate", "check ~first --certificate ~certificate"],
    &["show ~first"],
];

/// One of each row is taken. A command that lacks an option refuses it, which costs next to nothing.
const OPTIONS: [&[&str]; 7] = [
    &["--classpath ~near --classpath ~far", "--classpath ~far --classpath ~first", ""],
    &["", "--isolate"],
    &["", "--closed"],
    &["", "", "--engine=frames", "--engine=kildall", "--engine=constraints", "--cldc"],
    &["", "", "--verbose", "--format=jsonl", "--format=sarif", "--format=concise"],
    &["", "", "--read-access", "--enable-preview"],
    &["", "--release=8", "--release=11", "--release=25"],
];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(([command, choices @ ..], classes)) = bytes.split_first_chunk::<8>() else { return };
    write_jars(classes);
    let options = OPTIONS.iter().zip(choices).map(|(row, &choice)| choose(row, choice));
    let options = options.collect::<Vec<&str>>().join(" ");
    for command in choose(&COMMANDS, *command) {
        let line = format!("classproof {command} {options} --threads=1 --jdk ~");
        let argument = |word: &str| match word.strip_prefix('~') {
            Some(file) => HOME.path().join(file).into(),
            None => OsString::from(word),
        };
        classproof::__run(line.split_whitespace().map(argument));
    }
});

fn choose<T: Copy>(alternatives: &[T], choice: u8) -> T {
    alternatives[usize::from(choice) % alternatives.len()]
}

fn write_jars(classes: &[u8]) {
    let starts: Vec<usize> = memmem::find_iter(classes, &MAGIC).chain([classes.len()]).collect();
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (bit, jar) in JARS.into_iter().enumerate() {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for bounds in starts.windows(2) {
            let (places, class) = classes[bounds[0]..bounds[1]].split_last().unwrap();
            let name = declared_name(class).unwrap_or_else(|| b"Base"[..].into());
            let path = format!("{}.class", String::from_utf8_lossy(&name));
            // The writer refuses a second entry with one path.
            if places >> bit & 1 == 1 && zip.start_file(path, stored).is_ok() {
                zip.write_all(class).unwrap();
            }
        }
        fs::write(HOME.path().join(jar), zip.finish().unwrap().into_inner()).unwrap();
    }
}
