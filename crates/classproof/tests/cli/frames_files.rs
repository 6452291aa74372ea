//! `classproof frames`: what it writes keeps all but the classes, and nothing is lost.

use std::fs::{self, File};
use std::io::{Cursor, Read, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::time::{Duration, SystemTime};

use zip::write::SimpleFileOptions;
use zip::{DateTime, ZipArchive, ZipWriter};

use crate::support::{Output, Sandbox, class, jar, jar_with, sound, stored_jar};

fn stale(name: &str) -> Vec<u8> {
    class(&format!(
        "class public {name}\nmethod public static main ([Ljava/lang/String;)V\naload_0, ifnull a\na: return"
    ))
}

/// The name, time and content of each entry, read by another library, which checks each CRC.
fn entries(archive: &[u8]) -> Vec<(String, Option<DateTime>, Vec<u8>)> {
    let mut zip = ZipArchive::new(Cursor::new(archive)).unwrap();
    let entry = |number| {
        let (mut file, mut content) = (zip.by_index(number).unwrap(), Vec::new());
        file.read_to_end(&mut content).unwrap();
        (String::from_utf8_lossy(file.name_raw()).into(), file.last_modified(), content)
    };
    (0..ZipArchive::new(Cursor::new(archive)).unwrap().len()).map(entry).collect()
}

#[test]
fn an_archive_of_any_kind_keeps_all_but_the_classes_that_change() {
    let (a, b, c) = (stale("A"), sound("B"), stale("C"));
    let files: [(&str, &[u8]); 5] =
        [("z.txt", b"z"), ("A.class", &a), ("B.class", &b), ("C.class", &c), ("../up", b"u")];
    let dated = SimpleFileOptions::default()
        .last_modified_time(DateTime::from_date_and_time(2001, 2, 3, 4, 5, 6).unwrap());
    let mut streamed = ZipWriter::new_stream(Vec::new());
    streamed.set_comment("a comment").unwrap();
    for (name, bytes) in files {
        streamed.start_file(name, dated).unwrap();
        streamed.write_all(bytes).unwrap();
    }
    let script = b"#!/bin/sh\nexec java -cp \"$0\" A\n";
    let plain = jar_with(&files, dated);
    let kinds = [
        [&script[..], &plain].concat(),
        stored_jar(&files),
        jar_with(&files, dated.large_file(true)),
        streamed.finish().unwrap().into_inner(),
        plain,
    ];
    for before in kinds {
        let sandbox = Sandbox::new();
        fs::set_permissions(
            sandbox.write("in.jar", &before).path("in.jar"),
            PermissionsExt::from_mode(0o750),
        )
        .unwrap();
        sandbox
            .jsonl("frames in.jar -o sub/out.jar")
            .assert(0, &["A verified", "B verified", "C verified"]);
        let after = sandbox.bytes("sub/out.jar");
        let changed = entries(&before).into_iter().zip(entries(&after)).map(|(old, new)| {
            assert_eq!((&old.0, old.1), (&new.0, new.1));
            old.2 != new.2
        });
        assert_eq!(changed.collect::<Vec<_>>(), [false, true, false, true, false]);
        assert_eq!(
            [after.starts_with(script), after.ends_with(b"a comment")],
            [before.starts_with(script), before.ends_with(b"a comment")]
        );
        assert_eq!(
            sandbox.path("sub/out.jar").metadata().unwrap().permissions().mode() & 0o777,
            0o750
        );
        sandbox.tool("java -cp sub/out.jar C");

        sandbox.run("frames sub/out.jar -o again.jar");
        assert!(sandbox.bytes("again.jar") == after && !sandbox.path("up").exists());
    }
}

#[test]
fn an_archive_with_a_zip64_directory_stays_one() {
    let (names, a): (Vec<String>, _) = ((0..70_000).map(|n| n.to_string()).collect(), stale("A"));
    let files = names.iter().map(|name| (name.as_str(), &b""[..]));
    let files: Vec<_> =
        [("A.class", &a[..]), ("META-INF/A.SF", b"")].into_iter().chain(files).collect();
    let sandbox = Sandbox::new();
    sandbox.write("in.jar", stored_jar(&files)).run("frames in.jar -o out.jar --strip-signature");
    assert_eq!(entries(&sandbox.bytes("out.jar")).len(), 70_001);
    sandbox.tool("java -cp out.jar A");
}

#[test]
fn nested_archives_and_every_release_are_repaired() {
    let versions = jar(&[
        ("META-INF/MANIFEST.MF", b"Multi-Release: true\n"),
        ("B.class", &stale("B")),
        ("META-INF/versions/11/B.class", &stale("B")),
        ("META-INF/versions/25/B.class", &stale("B")),
    ]);
    let middle = jar(&[("lib/b.jar", &versions), ("lib/c.jar", &jar(&[("C.class", &stale("C"))]))]);
    let outer =
        stored_jar(&[("BOOT-INF/classes/A.class", &stale("A")), ("BOOT-INF/lib/m.jar", &middle)]);
    let sandbox = Sandbox::new();
    sandbox
        .write("app.jar", outer)
        .run("frames app.jar --in-place")
        .says("changed 5 methods in 5 classes");
    for release in [8, 11, 25] {
        assert_eq!(
            sandbox
                .run(&format!("verify app.jar --release {release}"))
                .says("3 classes: 3 verified")
                .status,
            0
        );
    }
}

#[test]
fn a_signed_jar_is_refused_unless_its_signature_is_to_go() {
    let sandbox = Sandbox::new();
    let manifest = "Manifest-Version: 1.0\r\nMain-Class: A\r\n\r\nName: p/\r\nSealed: true\r\n\r\n";
    sandbox.write(
        "in/a.jar",
        jar(&[("META-INF/MANIFEST.MF", manifest.as_bytes()), ("A.class", &stale("A"))]),
    );
    sandbox.tool(
        "keytool -genkeypair -keyalg EC -keystore keys -storepass secret -alias me -dname CN=Test",
    );
    sandbox.tool("jarsigner -keystore keys -storepass secret in/a.jar me");
    sandbox.write("in/B.class", stale("B"));
    for input in ["in/a.jar", "in"] {
        assert_eq!(
            sandbox
                .run(&format!("frames {input} -o out"))
                .says("--strip-signature removes it")
                .status,
            2
        );
        assert!(!sandbox.path("out").exists());
    }
    sandbox.run("frames in/a.jar -o out.jar --strip-signature");
    let [(_, _, stripped), (class, ..)] = &entries(&sandbox.bytes("out.jar"))[..] else { panic!() };
    assert_eq!((String::from_utf8_lossy(stripped), class.as_str()), (manifest.into(), "A.class"));
    sandbox.tool("java -jar out.jar");
}

#[test]
fn a_directory_is_copied_with_its_times_and_links() {
    let sandbox = Sandbox::new();
    sandbox
        .write("in/p/A.class", stale("p/A"))
        .write("in/misplaced.class", stale("M"))
        .write("in/notes.txt", "n");
    sandbox.write("in/lib/b.jar", jar(&[("B.class", &stale("B"))])).write("elsewhere/keep", "k");
    let then = SystemTime::UNIX_EPOCH + Duration::from_secs(1_000_000);
    File::open(sandbox.path("in/p/A.class")).unwrap().set_modified(then).unwrap();
    symlink("notes.txt", sandbox.path("in/link")).unwrap();
    fs::create_dir_all(sandbox.path("in/empty")).unwrap();
    fs::create_dir(sandbox.path("out")).unwrap();
    symlink("../elsewhere", sandbox.path("out/p")).unwrap();

    sandbox.run("frames in -o out").says("changed 3 methods in 3 classes");
    assert_eq!(sandbox.run("verify --isolate out").says("3 verified").status, 0);
    assert_eq!(sandbox.path("out/p/A.class").metadata().unwrap().modified().unwrap(), then);
    assert!(sandbox.path("out/link").is_symlink() && sandbox.path("out/empty").is_dir());
    assert_eq!(
        (sandbox.read("out/link"), sandbox.path("elsewhere").read_dir().unwrap().count()),
        ("n".into(), 1)
    );
}

#[test]
fn the_input_is_replaced_only_on_request() {
    let sandbox = Sandbox::new();
    sandbox.write("in/A.class", stale("A"));
    for (arguments, objection) in [
        ("in/A.class -o in/../in/A.class", "pass --in-place"),
        ("in -o in/out", "must not lie in one another"),
        ("in -o .", "must not lie in one another"),
        ("in/A.class -o in", "the output must be one"),
        ("in", "required"),
        ("bad.jar -o out", "HTML"),
        ("in -o out -cp in/A.class:bad.jar", "nothing is written"),
    ] {
        assert_eq!(
            sandbox
                .write("bad.jar", "<html>")
                .run(&format!("frames {arguments}"))
                .says(objection)
                .status,
            2
        );
    }
    assert_eq!((sandbox.bytes("in/A.class"), sandbox.path("out").exists()), (stale("A"), false));
}

/// The limit on a file's size kills the process in mid-write, or if it ignores that, fails the write.
#[test]
fn a_full_disk_or_a_kill_leaves_the_input_whole() {
    let before = stored_jar(&[("A.class", &stale("A")), ("big", &[7; 100_000])]);
    let sandbox = Sandbox::new();
    let run = |trap: &str| {
        let mut shell = sandbox.write("d/a.jar", &before).command_for("sh");
        let script =
            format!("{trap} ulimit -c 0; ulimit -f 16; exec \"$0\" frames d/a.jar --in-place");
        shell.args(["-c", &script, env!("CARGO_BIN_EXE_classproof")]);
        shell
    };
    assert_eq!(Output::of(&mut run("trap '' XFSZ;")).says("cannot write it").status, 2);
    assert!(
        sandbox.bytes("d/a.jar") == before && sandbox.path("d").read_dir().unwrap().count() == 1
    );
    assert_eq!(run("").output().unwrap().status.code(), None);
    assert!(sandbox.bytes("d/a.jar") == before);
}

#[test]
fn links_in_the_output_lead_to_what_is_repaired_and_never_to_the_input() {
    let sandbox = Sandbox::new();
    let stale_jar = |name| jar(&[(&format!("{name}.class"), &stale(name))]);
    sandbox.write("in/a-1.jar", stale_jar("A")).write("far/b.jar", stale_jar("B"));
    sandbox.write("far/notes", "n");
    symlink(sandbox.path("in/a-1.jar"), sandbox.path("in/a.jar")).unwrap();
    for (target, link) in [("b.jar", "b.jar"), ("b.jar", "c.jar"), ("notes", "notes")] {
        symlink(format!("../far/{target}"), sandbox.path(format!("in/{link}"))).unwrap();
    }
    assert_eq!(sandbox.run("frames in -o deep/out").status, 0);
    for name in ["a", "b", "c"] {
        assert_eq!(sandbox.run(&format!("verify deep/out/{name}.jar")).status, 0);
    }
    assert_eq!(
        (sandbox.read("deep/out/notes"), sandbox.bytes("far/b.jar")),
        ("n".into(), stale_jar("B"))
    );

    symlink("../far", sandbox.path("in/lib")).unwrap();
    assert_eq!(sandbox.run("frames in -o far").says("a link that leads to the output").status, 2);
    assert_eq!(sandbox.bytes("far/b.jar"), stale_jar("B"));
}

#[test]
fn what_needs_nothing_is_left_alone() {
    let sandbox = Sandbox::new();
    let resources = jar(&[("META-INF/public.rsa", b"key")]);
    let inode = || sandbox.path("in/a.jar").metadata().unwrap().ino();
    let (_, before) = (sandbox.write("in/a.jar", &resources), inode());
    assert_eq!((sandbox.run("frames in/a.jar --in-place").status, inode()), (0, before));

    fs::set_permissions(sandbox.path("in"), fs::Permissions::from_mode(0o700)).unwrap();
    for arguments in ["in/a.jar -o b.jar --strip-signature", "in -o out"] {
        assert_eq!(sandbox.run(&format!("frames {arguments}")).says("holds no class").status, 0);
    }
    assert_eq!(
        [sandbox.bytes("b.jar"), sandbox.bytes("out/a.jar")],
        [resources.clone(), resources]
    );
    assert_eq!(sandbox.path("out").metadata().unwrap().mode() & 0o777, 0o700);
}

#[test]
fn a_fault_is_explained_from_the_bytes_that_had_it() {
    let sandbox = Sandbox::new();
    let frameless = class("class A\nmethod static m (I)V\niload_0, ifeq end\nend: return");
    let ill_typed = class("class B\nmethod static m ()V\npop, return");
    // Repairing the first class moves the second within the jar.
    sandbox.write("a.jar", jar(&[("A.class", &frameless), ("B.class", &ill_typed)]));
    sandbox.run("frames a.jar --in-place").says("repaired A").says("^^^ fails here");
}
