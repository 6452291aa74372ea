//! Archives as they really come. Where a test says what the JVM does, 17 and 25 were both asked.

use std::io::Write;

use zip::write::{FullFileOptions, SimpleFileOptions};
use zip::{CompressionMethod, ZipWriter};

use crate::support::{Output, Sandbox, broken, class, jar, jar_with, sound, stored_jar};

const PLAIN: [&str; 2] = ["a/A verified", "a/B rejected stack-underflow"];
const SCRIPT: &[u8] = b"#!/bin/sh\nexec java -jar \"$0\" \"$@\"\n";

/// Calls `make` with the entries of the plain jar under `root`, and `others` after them.
fn plain_under(
    root: &str,
    others: &[(&str, &[u8])],
    make: impl Fn(&[(&str, &[u8])]) -> Vec<u8>,
) -> Vec<u8> {
    let (a, b) = (format!("{root}a/A.class"), format!("{root}a/B.class"));
    make(&[&[(&*a, &*sound("a/A")), (&*b, &*broken("a/B"))], others].concat())
}

fn plain() -> Vec<u8> {
    plain_under("", &[], jar)
}

fn verify(bytes: impl AsRef<[u8]>) -> Output {
    Sandbox::new().write("app.jar", bytes).verify(&["app.jar"])
}

fn replaced(mut bytes: Vec<u8>, old: &[u8], new: &[u8]) -> Vec<u8> {
    while let Some(at) = bytes.windows(old.len()).position(|window| window == old) {
        bytes[at..at + new.len()].copy_from_slice(new);
    }
    bytes
}

#[test]
fn junk_before_and_after_is_ignored_whether_or_not_offsets_count_it() {
    verify([SCRIPT, &plain(), b"junk"].concat()).assert(1, &PLAIN);
    let adjusted = plain_under("", &[], |entries| {
        let mut file = std::io::Cursor::new(Vec::new());
        file.write_all(SCRIPT).unwrap();
        let mut zip = ZipWriter::new(file);
        for (path, bytes) in entries {
            zip.start_file(*path, SimpleFileOptions::default()).unwrap();
            zip.write_all(bytes).unwrap();
        }
        zip.finish().unwrap().into_inner()
    });
    verify(adjusted).assert(1, &PLAIN);
}

#[test]
fn zip64_is_read_and_with_a_prefix_draws_a_warning() {
    let large = SimpleFileOptions::default().large_file(true);
    verify(plain_under("", &[], |entries| jar_with(entries, large))).assert(1, &PLAIN);
    let names: Vec<String> = (0..66_000).map(|number| number.to_string()).collect();
    let filler: Vec<(&str, &[u8])> = names.iter().map(|name| (&**name, &[][..])).collect();
    let many = plain_under("", &filler, stored_jar);
    assert!(!verify(&many).assert(1, &PLAIN).stderr.contains("warning"));
    verify([SCRIPT, &many].concat()).assert(1, &PLAIN).says("zip64 archive whose offsets ignore");
}

#[test]
fn sizes_may_follow_the_data() {
    for method in [CompressionMethod::Deflated, CompressionMethod::Stored] {
        let streamed = plain_under("", &[], |entries| {
            let mut zip = ZipWriter::new_stream(Vec::new());
            for (path, bytes) in entries {
                zip.start_file(*path, SimpleFileOptions::default().compression_method(method))
                    .unwrap();
                zip.write_all(bytes).unwrap();
            }
            zip.finish().unwrap().into_inner()
        });
        assert!(streamed.windows(4).any(|bytes| bytes == b"PK\x07\x08"));
        verify(streamed).assert(1, &PLAIN);
    }
}

#[test]
fn long_extra_fields_are_skipped_and_malformed_ones_draw_a_warning() {
    let mut zip = ZipWriter::new(std::io::Cursor::new(Vec::new()));
    let mut options = FullFileOptions::default();
    options.add_extra_field(0xBEEF, [7; 0x400], false).unwrap();
    zip.start_file("A.class", options).unwrap();
    zip.write_all(&sound("A")).unwrap();
    let bytes = zip.finish().unwrap().into_inner();
    assert!(!verify(&bytes).assert(0, &["A verified"]).stderr.contains("warning"));
    let overlong = replaced(bytes, &[0xEF, 0xBE, 0, 4], &[0xEF, 0xBE, 0, 5]);
    verify(overlong).assert(0, &["A verified"]).says("malformed extra field");
}

#[test]
fn of_two_entries_with_one_path_the_later_is_taken_as_by_the_jvm() {
    let main = "class public A\nmethod public static main ([Ljava/lang/String;)V\nreturn";
    let entries = jar(&[("A.class", &broken("A")), ("Z.class", &class(main))]);
    let sandbox = Sandbox::new();
    sandbox.write("app.jar", replaced(entries, b"Z.class", b"A.class"));
    let output = sandbox.verify(&["app.jar"]);
    output.assert(1, &["A rejected stack-underflow", "A verified"]);
    assert_eq!(output.lines()[0]["shadowed"], true);
    sandbox.tool("java -cp app.jar A");
}

#[test]
fn a_class_may_look_like_a_directory_but_a_file_wins() {
    verify(jar(&[("A.class/", &broken("A"))])).assert(1, &["A rejected stack-underflow"]);
    verify(jar(&[("A.class", &sound("A")), ("A.class/", &broken("A"))])).assert(0, &["A verified"]);
    verify(plain_under("", &[("x.class/", b""), ("dir//", b"")], stored_jar)).assert(1, &PLAIN);
}

#[test]
fn a_name_that_is_not_utf8_draws_a_warning() {
    let latin1 = replaced(plain_under("", &[("cafe.txt", b"")], jar), b"cafe", b"caf\xE9");
    verify(latin1).assert(1, &PLAIN).says("not UTF-8, so the JVM refuses");
}

#[test]
fn a_resource_that_the_jvm_cannot_inflate_draws_a_warning() {
    let patched = |field: usize, value: u8| {
        let mut bytes = plain_under("", &[("notes.txt", b"")], jar);
        let record = bytes.windows(4).rposition(|it| it == b"PK\x01\x02").unwrap();
        bytes[record + field] = value;
        verify(bytes)
    };
    let (flags, method, bzip2) = (8, 10, 12);
    patched(flags, 1).assert(1, &PLAIN).says("notes.txt is encrypted, so the JVM refuses");
    patched(method, bzip2).assert(1, &PLAIN).says("notes.txt is compressed by another method");
}

#[test]
fn later_releases_refuse_a_count_of_entries_that_cannot_be() {
    let mut bytes = plain();
    let counts = bytes.len() - 14;
    bytes[counts..][..4].copy_from_slice(&[9, 0, 9, 0]);
    let sandbox = Sandbox::new();
    sandbox.write("app.jar", bytes).verify(&["app.jar"]).assert(1, &PLAIN).is_calm();
    sandbox.verify(&["app.jar", "--release", "21"]).says("counts more entries");
}

#[test]
fn a_comment_may_hold_the_signature_of_the_end_record() {
    let frameless = class("class A\nmethod static m ()V\ngoto end\nend: return");
    for (rest, junk) in [(&b""[..], &b""[..]), (&[0; 19], b""), (&[b'x'; 5000], b"junk")] {
        let (mut bytes, comment) =
            (jar(&[("A.class", &frameless)]), [b"PK\x05\x06", rest].concat());
        bytes.truncate(bytes.len() - 2);
        let tail = [&(comment.len() as u16).to_le_bytes(), &*comment, junk].concat();
        let sandbox = Sandbox::new();
        sandbox.write("app.jar", [bytes, tail.clone()].concat());
        sandbox.verify(&["app.jar"]).assert(1, &["A rejected missing-frame"]).is_calm();
        sandbox.run("frames app.jar -o new.jar");
        sandbox.verify(&["new.jar"]).assert(0, &["A verified"]);
        assert!(sandbox.bytes("new.jar").ends_with(&tail));
    }
}

#[test]
fn too_much_junk_hides_the_end_record_from_the_jvm() {
    verify([plain(), vec![b'x'; 65_614]].concat()).assert(1, &PLAIN).is_calm();
    verify([plain(), vec![b'x'; 65_615]].concat()).assert(1, &PLAIN).says("hides that record");
}

#[test]
fn a_truncated_archive_is_not_taken_for_one_that_is_stored_in_it() {
    let whole = stored_jar(&[("BOOT-INF/lib/lib.jar", &plain())]);
    verify(&whole[..whole.len() - 30]).assert(2, &[]).says("truncated");
}

#[test]
fn a_path_is_utf8_and_a_class_name_is_modified_utf8() {
    verify(jar(&[("é/𝔸.class", &sound("é/𝔸"))])).assert(0, &["é/𝔸 verified"]);
}

#[test]
fn litter_and_module_descriptors_are_no_classes() {
    let litter = [
        "__MACOSX/a/._A.class",
        "a/._B.class",
        "._lib.jar",
        "module-info.class",
        "META-INF/versions/9/module-info.class",
    ];
    verify(plain_under("", &litter.map(|path| (path, &b"junk"[..])), jar)).assert(1, &PLAIN);
}

#[test]
fn the_kind_of_a_file_is_told_from_its_content() {
    for name in ["APP.JAR", "app", "app.class", "app name.tar.gz"] {
        Sandbox::new().write(name, plain()).verify(&[name]).assert(1, &PLAIN);
    }
    verify(sound("A")).assert(0, &["A verified"]);
    verify(jar(&[("A.CLASS", &sound("A"))])).assert(0, &["A verified"]);
}

#[test]
fn frameworks_keep_their_classes_under_a_root() {
    verify(plain_under("BOOT-INF/classes/", &[], jar)).assert(1, &PLAIN);
    verify(plain_under("WEB-INF/classes/", &[], jar)).assert(1, &PLAIN);
    let jmod = plain_under("classes/", &[("lib/tool.jar", b"junk")], jar);
    verify([&b"JM\x01\x00"[..], &jmod].concat()).assert(1, &PLAIN);
}

#[test]
fn nested_archives_are_judged_and_named_level_by_level() {
    verify(jar(&[("classes.jar", &plain())])).assert(1, &PLAIN);
    verify(stored_jar(&[("BOOT-INF/lib/LIB.JAR", &plain())])).assert(1, &PLAIN);
    let war = stored_jar(&[("WEB-INF/lib/lib.jar", &plain())]);
    let ear = verify(jar(&[("web.war", &war)]));
    assert_eq!(
        ear.assert(1, &PLAIN).lines()[0]["source"],
        "app.jar!/web.war!/WEB-INF/lib/lib.jar!/a/A.class"
    );
    Sandbox::new().write("libs/lib.jar", plain()).verify(&["libs"]).assert(1, &PLAIN);
}

#[test]
fn spring_boot_orders_its_libraries_by_its_index() {
    let (first, second) = (jar(&[("A.class", &sound("A"))]), jar(&[("A.class", &broken("A"))]));
    let index = b"- \"BOOT-INF/lib/z.jar\"\r\n- \"BOOT-INF/lib/a.jar\"\r\n";
    let entries = [
        ("BOOT-INF/lib/a.jar", &*second),
        ("BOOT-INF/lib/z.jar", &first),
        ("BOOT-INF/classpath.idx", index),
    ];
    verify(stored_jar(&entries)).assert(1, &["A verified", "A rejected stack-underflow"]);
}

#[test]
fn a_damaged_part_is_named_and_the_rest_is_judged() {
    verify(plain_under("", &[("lib/cut.jar", &plain()[..60])], jar))
        .assert(1, &PLAIN)
        .says("app.jar!/lib/cut.jar: the archive has no directory at its end");
    let mut bytes = plain();
    bytes[40..50].fill(0xFF);
    verify(bytes)
        .assert(1, &["null undecided unreadable-class", PLAIN[1]])
        .says("does not inflate");
}

#[test]
fn what_is_no_archive_is_said_to_be_what_it_is() {
    let whole = plain();
    for (bytes, message) in [
        (&whole[..whole.len() - 30], "truncated, as by a broken download"),
        (&whole[..whole.len() - 5], "truncated"),
        ("\u{FEFF}\n<!DOCTYPE html><title>404</title>".as_bytes(), "an HTML or XML page"),
        (b"version https://git-lfs.github.com/spec/v1\n", "Git LFS pointer"),
        (b"\x1F\x8B\x08", "gzip"),
        (b"\xDA\xDA\xFE\xCA\0\0\x01\0", "JDK image is damaged"),
        (b"", "empty"),
        (b"text", "no class file, archive or JDK image"),
    ] {
        verify(bytes).assert(2, &[]).says(message);
    }
}

fn with_manifest(manifest: &[u8]) -> Output {
    let sandbox = Sandbox::new();
    let entries = [("A.class", &*class("class A extends B")), ("meta-inf/manifest.mf", manifest)];
    sandbox.write("dist/app.jar", jar(&entries));
    let onward = ("META-INF/MANIFEST.MF", &b"Class-Path: ../app.jar ../classes/\n"[..]);
    sandbox.write("dist/my lib/b.jar", jar(&[("B.class", &class("class B extends C")), onward]));
    sandbox.write("dist/classes/C.class", sound("C")).verify(&["dist/app.jar"])
}

#[test]
fn a_manifest_adds_to_the_class_path() {
    let manifest = "Manifest-Version: 1.0\r\nClass-Path: gone.jar my%20l\r\n ib/b.jar\r\n\r\n";
    with_manifest(manifest.as_bytes()).assert(0, &["A verified"]);
    with_manifest(format!("\u{FEFF}{manifest}").as_bytes())
        .assert(0, &["A verified"])
        .says("byte-order mark");
    with_manifest(manifest.trim_end().as_bytes()).assert(0, &["A conditional"]).says("no line end");
    with_manifest(format!("A: b\n\n{manifest}").as_bytes()).assert(0, &["A conditional"]);
}

#[test]
fn names_cannot_steer_a_terminal() {
    let name = "\x1b[2J\u{9b}\u{202e}\n";
    let escaped = r#""\x1b2J\xC2\x9B\xE2\x80\xAE\x0A""#;
    let text = format!("class {escaped} extends Absent\nmethod static {escaped} ()V\npop, return");
    let sandbox = Sandbox::new();
    sandbox.write(
        "app.jar",
        jar(&[(&format!("{name}.class"), &class(&text)), (&format!("{name}.jar"), b"")]),
    );
    for output in [
        sandbox.text(&["--isolate", "app.jar", "--color", "never"]),
        sandbox.verify(&["--isolate", "app.jar"]),
    ] {
        let all = output.says("2J").stdout.clone() + &output.stderr;
        assert!(!all.contains(['\x1b', '\u{9b}', '\u{202e}']), "{all:?}");
    }
    sandbox.text(&["--isolate", "app.jar"]).says(r".\u{1b}2J\u{9b}\u{202e}\u{a}(): void");
}

#[cfg(unix)]
#[test]
fn a_directory_that_links_to_itself_ends() {
    let sandbox = Sandbox::new();
    sandbox.write("in/A.class", sound("A"));
    std::os::unix::fs::symlink(".", sandbox.path("in/loop")).unwrap();
    sandbox.verify(&["in"]).assert(0, &["A verified"]);
}
