//! Hostile inputs, under a cap on memory and processor time. Past a limit the verdict is
//! `undecided` and names it; below, it is the JVM's.
#![cfg(unix)]

use std::fmt::Write;

use classproof_core::limits;

use crate::support::{Output, Sandbox, class, jar, sound, stored_jar};

/// The caps are many times what any of these needs: they turn a runaway into a failure.
pub(crate) fn capped_command(sandbox: &Sandbox, name: &str, arguments: &[&str]) -> Output {
    let mut command = sandbox.capped_command(120);
    command.args([name, "--threads=2", "--format=jsonl"]);
    Output::of(command.args(arguments))
}

fn capped(sandbox: &Sandbox, arguments: &[&str]) -> Output {
    capped_command(sandbox, "verify", arguments)
}

fn verify(bytes: impl AsRef<[u8]>) -> Output {
    capped(Sandbox::new().write("input", bytes), &["input"])
}

pub(crate) fn each(count: usize, line: impl Fn(usize) -> String) -> String {
    (0..count).fold(String::new(), |text, number| text + &line(number) + "\n")
}

fn method(version: u16, body: &str) -> Vec<u8> {
    class(&format!("class A version {version}\nmethod static m ()V locals 65535\n{body}"))
}

#[track_caller]
pub(crate) fn assert_past(output: &Output, limit: impl std::fmt::Display) {
    assert_eq!(output.status, 2, "{output:#?}");
    output
        .says(r#""verdict":"undecided""#)
        .says("limit-exceeded")
        .says(&format!("limit of {limit} "));
}

/// Makes the directory claim a size for every entry, in place of really having it.
fn claiming(size: u64, mut archive: Vec<u8>) -> Vec<u8> {
    for at in 0..archive.len() - 28 {
        if archive[at..].starts_with(b"PK\x01\x02") {
            archive[at + 24..at + 28].copy_from_slice(&u32::try_from(size).unwrap().to_le_bytes());
        }
    }
    archive
}

#[test]
fn all_locals_and_thousands_of_branches_verify() {
    let all_locals = format!("frame locals {}int", "top ".repeat(65534));
    let branches = each(10_000, |n| format!("iconst_0, ifeq l{n}\nl{n}: frame same"));
    let body =
        format!("iconst_0, wide istore 65534\n{all_locals}\n{branches}wide iload 65534, return");
    for version in [49, 52] {
        verify(method(version, &body)).assert(0, &["A verified"]);
    }
    verify(method(49, "fconst_0, wide fstore 65534, wide iload 65534, return"))
        .says("in local 65534");
}

#[test]
fn thousands_of_handlers_verify() {
    let code = each(8000, |n| format!("iconst_0, istore_0, goto l{n}\nl{n}: frame"));
    let handlers = each(5000, |n| {
        format!("h{n}: frame stack java/lang/Throwable\nathrow\ncatch l{n} end h{n}")
    });
    for version in [49, 52] {
        verify(method(version, &format!("{code}end: return\n{handlers}")))
            .assert(0, &["A verified"]);
    }
}

#[test]
fn a_chain_of_backward_branches_verifies() {
    let chain = each(13_000, |n| format!("l{}: goto_w l{n}", n + 1));
    verify(method(49, &format!("goto_w l13000\nl0: return\n{chain}"))).assert(0, &["A verified"]);
}

fn nested_subroutines(depth: usize) -> Vec<u8> {
    let levels = each(depth, |n| format!("s{n}: wide astore {n}, jsr s{}, wide ret {n}", n + 1));
    method(49, &format!("jsr s0, return\n{levels}s{depth}: wide astore {depth}, wide ret {depth}"))
}

#[test]
fn nested_subroutines_verify() {
    verify(nested_subroutines(500)).assert(0, &["A verified"]);
}

fn chain_of_classes(root: &str, with_absent_interfaces: bool) -> Output {
    let text = each(10_000, |n| {
        let superclass = if n == 9999 { root.into() } else { format!("C{}", n + 1) };
        let absent =
            if with_absent_interfaces { format!("implements I{n}") } else { String::new() };
        format!("class C{n} extends {superclass} {absent}\nmethod m ()LC9999;\naload_0, areturn")
    });
    let classes = classproof_asm::assemble(&text).unwrap();
    let paths: Vec<String> = classes.iter().map(|class| format!("{}.class", class.name)).collect();
    let entries: Vec<(&str, &[u8])> =
        paths.iter().zip(&classes).map(|(path, it)| (&**path, &*it.bytes)).collect();
    verify(stored_jar(&entries))
}

#[test]
fn a_hierarchy_may_be_ten_thousand_deep_or_circular() {
    chain_of_classes("java/lang/Object", false).says("10000 verified");
    chain_of_classes("java/lang/Object", true).says("10000 conditional").says(r#""kind":"links""#);
    let circular = chain_of_classes("C0", false);
    assert_eq!(circular.stdout.matches("ClassCircularityError").count(), 10_000);
}

/// Each store changes what every handler sees.
fn laborious_method(name: usize) -> String {
    let stores = "iconst_0, istore_0, fconst_0, fstore_0\n".repeat(15_000);
    let handlers = "catch start end handler\n".repeat(20_000);
    format!(
        "method static m{name} ()V\nstart: {stores}end: return\nhandler: frame stack java/lang/Throwable\nathrow\n{handlers}"
    )
}

#[test]
fn the_work_for_a_method_and_for_a_class_is_limited() {
    let output = verify(class(&format!("class A\n{}", each(6, laborious_method))));
    assert_past(&output, limits::STEPS_PER_METHOD);
    assert_past(&output, limits::STEPS_PER_CLASS);
}

#[test]
fn the_frames_of_a_method_are_limited() {
    assert_past(&verify(nested_subroutines(5000)), limits::SLOTS_PER_METHOD);
    let all_locals = format!("frame locals {}", "top ".repeat(65535));
    let copies = "nop\nframe chop 1\nnop\nframe append top\n".repeat(2000);
    assert_past(
        &verify(method(52, &format!("{all_locals}\n{copies}return"))),
        limits::SLOTS_PER_METHOD,
    );
}

#[test]
fn the_names_in_a_class_are_limited() {
    let mut text = String::from("class A\n");
    for number in 0..limits::NAMES_PER_CLASS / 250 + 1 {
        let parameters: String = (0..250).map(|at| format!("L{number}_{at};")).collect();
        writeln!(text, "method static m ({parameters})V locals 250\nreturn").unwrap();
    }
    assert_past(&verify(class(&text)), limits::NAMES_PER_CLASS);
}

#[test]
fn the_size_of_a_class_is_limited() {
    let huge = [sound("A"), vec![0; limits::CLASS_BYTES as usize]].concat();
    assert_past(&verify(&huge), limits::CLASS_BYTES);
    let output = verify(jar(&[("A.class", &huge), ("B.class", &sound("B"))]));
    assert_past(output.says("1 verified"), limits::CLASS_BYTES);
}

#[test]
fn the_expansion_of_an_input_is_limited() {
    let names: Vec<String> = (0..200).map(|number| format!("{number}.class")).collect();
    let entries: Vec<(&str, &[u8])> = names.iter().map(|name| (&**name, &b"x"[..])).collect();
    assert_past(&verify(claiming(limits::CLASS_BYTES, jar(&entries))), limits::INPUT_BYTES);
    let nested = claiming(limits::NESTED_ARCHIVE_BYTES + 1, jar(&[("lib.jar", b"x")]));
    assert_past(&verify(nested), limits::NESTED_ARCHIVE_BYTES);
    let manifest = claiming(limits::MANIFEST_BYTES + 1, jar(&[("META-INF/MANIFEST.MF", b"x")]));
    assert_past(&verify(manifest), limits::MANIFEST_BYTES);
}

#[test]
fn the_entries_of_an_input_are_limited() {
    // One record, repeated: the JVM and classproof both read a directory to its end.
    let one = stored_jar(&[("A.class", b"")]);
    let at = |signature: &[u8]| one.windows(4).position(|bytes| bytes == signature).unwrap();
    let (directory, end) = (at(b"PK\x01\x02"), at(b"PK\x05\x06"));
    let records = one[directory..end].repeat(limits::INPUT_ENTRIES as usize + 1);
    let mut last = one[end..].to_vec();
    last[12..16].copy_from_slice(&u32::try_from(records.len()).unwrap().to_le_bytes());
    assert_past(&verify([&one[..directory], &records, &last].concat()), limits::INPUT_ENTRIES);
}

#[test]
fn the_depth_of_archives_is_limited() {
    let nested =
        |depth| (0..depth).fold(jar(&[("A.class", &sound("A"))]), |it, _| jar(&[("in.jar", &it)]));
    verify(nested(limits::ARCHIVE_DEPTH)).assert(0, &["A verified"]);
    assert_past(&verify(nested(limits::ARCHIVE_DEPTH + 1)), limits::ARCHIVE_DEPTH);
}

/// An image of `count` modules that hold nothing but one descriptor of the stated size.
fn image(count: u32, size: u32) -> Vec<u8> {
    let descriptor = class(
        "class module module-info extends #0 version 53\nattribute Module {Module m} 0 0 0 0 0 0 0",
    );
    let size = size.max(descriptor.len() as u32);
    let strings = b"\0module-info\0class\0";
    let attributes = |module: u32| {
        [&[0x0B][..], &module.to_be_bytes(), &[0x18, 1, 0x20, 13, 0x3B], &size.to_be_bytes(), &[0]]
            .concat()
    };
    let each = attributes(0).len() as u32;
    let header = [0xCAFE_DADA, 1 << 16, 0, count, count, count * each, strings.len() as u32];
    let tables = (0..2 * count).map(|number| number % count * each);
    let words = header.into_iter().chain(tables).flat_map(u32::to_le_bytes);
    words.chain((0..count).flat_map(attributes)).chain(*strings).chain(descriptor).collect()
}

#[test]
fn an_image_is_limited() {
    verify(image(limits::IMAGE_MODULES as u32, 0)).says("the inputs hold no class");
    assert_past(&verify(image(limits::IMAGE_MODULES as u32 + 1, 0)), limits::IMAGE_MODULES);
    assert_past(&verify(image(1, limits::MODULE_INFO_BYTES as u32 + 1)), limits::MODULE_INFO_BYTES);
    let header = [0xCAFE_DADA, 1 << 16, 0, 0, 0, 0, u32::MAX].map(u32::to_le_bytes);
    assert_past(&verify(header.as_flattened()), limits::IMAGE_INDEX_BYTES);
}

#[test]
fn the_findings_of_a_class_are_limited() {
    let long = "x".repeat(60_000);
    let interfaces: String = (0..8000).map(|number| format!(" I{number}")).collect();
    assert_past(
        &verify(class(&format!("class {long} implements{interfaces}"))),
        limits::FINDINGS_BYTES,
    );
    let methods = each(500, |number| format!("method static m{number} (L{long};)V\npop"));
    let output = verify(class(&format!("class A\n{methods}")));
    assert!(output.status == 1 && output.stdout.len() < 2 * limits::FINDINGS_BYTES);
}

#[test]
fn the_manifests_of_an_input_are_limited() {
    let inner = jar(&[("META-INF/MANIFEST.MF", &vec![b'\n'; limits::MANIFEST_BYTES as usize])]);
    let names: Vec<String> = (0..20).map(|number| format!("{number}.jar")).collect();
    let entries: Vec<(&str, &[u8])> = names.iter().map(|name| (&**name, &*inner)).collect();
    assert_past(&verify(jar(&entries)), limits::LISTING_BYTES);
}

#[test]
fn a_directory_that_many_links_lead_to_is_listed_once() {
    let sandbox = Sandbox::new();
    for level in 0..20 {
        sandbox.write(format!("d{level}/.keep"), "");
        for link in ["a", "b"] {
            std::os::unix::fs::symlink(
                format!("../d{}", level + 1),
                sandbox.path(format!("d{level}/{link}")),
            )
            .unwrap();
        }
    }
    capped(sandbox.write("d20/lib.jar", jar(&[("A.class", &sound("A"))])), &["d0"])
        .assert(0, &["A verified"]);
}
