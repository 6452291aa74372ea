//! Several classes, spread over two inputs and two jars on the class path, through any command with
//! any options. So classes shadow each other, fail to load and go missing in every combination.
//! Some commands take the same jars as wars or as modules.
//!
//! The first bytes choose the command line. The rest are class files, each followed by a byte whose
//! bits choose its jars.
#![no_main]

mod platform;

use std::ffi::OsString;
use std::fs;
use std::io::{Cursor, Write};
use std::sync::LazyLock;

use classproof_core::classfile::{MAGIC, declared_name};
use memchr::memmem;
use platform::{CLASSES, HOME};
use zip::write::SimpleFileOptions;
use zip::{CompressionMethod, ZipWriter};

const JARS: [&str; 4] = ["first", "second", "near", "far"];

/// The commands of a run. A word that starts with `~` is a file in the run's directory.
const COMMANDS: [&[&str]; 15] = [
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
    &["link ~first.war ~second.war --container ~near"],
    &["link ~first.war --container ~far --parent-first --entry=*"],
    &["frames ~first.war --container ~near --check"],
    &["link ~mods --module-path ~mods --jdk ~modular"],
    &["verify ~first --module-path ~mods --add-modules=ALL-MODULE-PATH --jdk ~modular"],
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

/// Writes the classes of the tiny JDK once more, as the `java.base` of a JDK 17 in `modular`.
static MODULAR_JDK: LazyLock<()> = LazyLock::new(|| {
    let descriptor = "class module module-info extends #0
        attribute Module {Module java.base} 0 0  0  1 {Package java/lang} 0 0  0 0 0";
    let classes = classproof_asm::assemble(&format!("{CLASSES}\n{descriptor}")).unwrap();
    let mut jmod = ZipWriter::new(Cursor::new(Vec::new()));
    for mut class in classes {
        // The major version, from which the release is read.
        class.bytes[7] = 61;
        jmod.start_file(format!("classes/{}.class", class.name), SimpleFileOptions::default())
            .unwrap();
        jmod.write_all(&class.bytes).unwrap();
    }
    for directory in ["modular/jmods", "mods"] {
        fs::create_dir_all(HOME.path().join(directory)).unwrap();
    }
    let bytes = [&b"JM\x01\x00"[..], &jmod.finish().unwrap().into_inner()].concat();
    fs::write(HOME.path().join("modular/jmods/java.base.jmod"), bytes).unwrap();
});

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let Some(([command, choices @ ..], classes)) = bytes.split_first_chunk::<8>() else { return };
    let commands = choose(&COMMANDS, *command);
    write_jars(classes, |jar| jar.into(), "");
    if commands[0].contains(".war") {
        write_jars(classes, |jar| format!("{jar}.war"), "WEB-INF/classes/");
    } else if commands[0].contains("~mods") {
        LazyLock::force(&MODULAR_JDK);
        write_jars(classes, |jar| format!("mods/{jar}.jar"), "");
    }
    let options = OPTIONS.iter().zip(choices).map(|(row, &choice)| choose(row, choice));
    let options = options.collect::<Vec<&str>>().join(" ");
    for command in commands {
        let jdk = if command.contains("--jdk") { "" } else { "--jdk ~" };
        let line = format!("classproof {command} {options} --threads=1 {jdk}");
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

fn write_jars(classes: &[u8], file_name: impl Fn(&str) -> String, root: &str) {
    let starts: Vec<usize> = memmem::find_iter(classes, &MAGIC).chain([classes.len()]).collect();
    let stored = SimpleFileOptions::default().compression_method(CompressionMethod::Stored);
    for (bit, jar) in JARS.into_iter().enumerate() {
        let mut zip = ZipWriter::new(Cursor::new(Vec::new()));
        for bounds in starts.windows(2) {
            let (places, class) = classes[bounds[0]..bounds[1]].split_last().unwrap();
            let name = declared_name(class).unwrap_or_else(|| b"Base"[..].into());
            let path = format!("{root}{}.class", String::from_utf8_lossy(&name));
            // The writer refuses a second entry with one path.
            if places >> bit & 1 == 1 && zip.start_file(path, stored).is_ok() {
                zip.write_all(class).unwrap();
            }
        }
        fs::write(HOME.path().join(file_name(jar)), zip.finish().unwrap().into_inner()).unwrap();
    }
}
