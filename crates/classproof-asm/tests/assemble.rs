//! The bytes that the assembler writes, against encodings worked out from the JVMS.

use classproof_asm::{AssembledClass, assemble};

fn class(text: &str) -> Vec<u8> {
    assemble(text).unwrap().remove(0).bytes
}

fn method(body: &str) -> Vec<u8> {
    class(&format!("class A, method m ()V stack 0xAAAA locals 0xBBBB\n{body}"))
}

/// The instructions of `body`, found by the limits that precede them.
fn code(body: &str) -> Vec<u8> {
    let bytes = method(body);
    let start = bytes.windows(4).position(|window| window == [0xAA, 0xAA, 0xBB, 0xBB]).unwrap() + 8;
    let length = u32::from_be_bytes(bytes[start - 4..start].try_into().unwrap());
    bytes[start..][..length as usize].to_vec()
}

#[track_caller]
fn assert_contains(bytes: &[u8], part: &[u8]) {
    assert!(bytes.windows(part.len()).any(|window| window == part), "{part:?} is not in {bytes:?}");
}

#[test]
fn smallest_class() {
    let expected = b"\xCA\xFE\xBA\xBE\0\x03\0\x2D\0\x05\
        \x01\0\x01A\x07\0\x01\x01\0\x10java/lang/Object\x07\0\x03\
        \0\x21\0\x02\0\x04\0\0\0\0\0\0\0\0";
    assert_eq!(class("class public super A version 45.3"), expected);
}

#[test]
fn opcodes_are_numbered_as_in_the_specification() {
    assert_eq!(code("nop, aload_0, saload, astore_3, swap, lxor"), [0, 42, 53, 78, 95, 131]);
    assert_eq!(code("i2s, dcmpg, return, monitorexit"), [147, 152, 177, 195]);
    assert_eq!(code("jsr_w +0"), [201, 0, 0, 0, 0]);
}

#[test]
fn operands() {
    assert_eq!(code("bipush -1, sipush 0x102, newarray long"), [16, 255, 17, 1, 2, 188, 11]);
    assert_eq!(code("iinc 1 -2, wide iinc 256 -1"), [132, 1, 254, 196, 132, 1, 0, 255, 255]);
    assert_eq!(code("ldc #9, multianewarray #7 2"), [18, 9, 197, 0, 7, 2]);
    assert_eq!(code("repeat 2 raw 0xFE u2 1"), [254, 0, 1, 254, 0, 1]);
}

#[test]
fn invokeinterface_counts_its_arguments() {
    assert_eq!(code("invokeinterface I m (J[DLJ;[[LD;)D")[3..], [6, 0]);
    assert_eq!(code("invokeinterface I m (J)V count 1")[3..], [1, 0]);
}

#[test]
fn branches() {
    assert_eq!(code("a: ifeq b, goto a+1, b: goto -1"), [153, 0, 6, 167, 255, 254, 167, 255, 255]);
    assert_eq!(
        code("a: nop, tableswitch 5 a default +2 padding 9"),
        [0, 170, 9, 9, 0, 0, 0, 2, 0, 0, 0, 5, 0, 0, 0, 5, 255, 255, 255, 255]
    );
    assert_eq!(
        code("lookupswitch 7 +1 default +2"),
        [171, 0, 0, 0, 0, 0, 0, 2, 0, 0, 0, 1, 0, 0, 0, 7, 0, 0, 0, 1]
    );
}

#[test]
fn frames_of_every_kind() {
    let bytes = method(
        "frame same, nop, frame same stack int, nop, frame same extended, nop, frame chop 2, nop
         a: frame append long A, repeat 65 nop, frame same stack uninit@a
         frame at +3 locals top stack null uninit_this",
    );
    let frames = [
        0, 7, 0, 64, 1, 251, 0, 0, 249, 0, 0, 253, 0, 0, 4, 7, 0, 2, 247, 0, 64, 8, 0, 4, 255, 0,
        2, 0, 1, 0, 0, 2, 5, 6,
    ];
    assert_contains(&bytes, &frames);
}

#[test]
fn handlers_and_code_attributes_see_later_labels() {
    let bytes = method("catch a b 9 A, code_attribute A @a..b, nop, a: nop, nop, b:");
    assert_contains(&bytes, &[0, 1, 0, 1, 0, 3, 0, 9, 0, 2, 0, 1, 0, 1, 0, 0, 0, 4, 0, 1, 0, 2]);
}

#[test]
fn nested_attributes_and_false_lengths() {
    let bytes = class("class A, attribute A length 99 u1 7 \\\n {attribute A {Class A} u4 1}");
    assert!(bytes.ends_with(&[0, 1, 0, 1, 0, 0, 0, 99, 7, 0, 1, 0, 0, 0, 6, 0, 2, 0, 0, 0, 1]));
}

#[test]
fn longs_and_doubles_take_two_pool_slots() {
    let bytes = class("class A, constant Long -2, constant Double 1.0, constant Float 1.0");
    assert_eq!(bytes[8..10], [0, 10]);
    assert_contains(&bytes, &[255, 254, 6, 0x3F, 0xF0, 0, 0, 0, 0, 0, 0, 4, 0x3F, 0x80, 0, 0]);
}

#[test]
fn dynamic_constants_fill_the_bootstrap_table() {
    let bytes =
        class("class A, constant Dynamic {NameAndType #3 #3} invokeStatic {Methodref #2 #1} #4");
    assert_contains(&bytes, &[12, 0, 3, 0, 3, 10, 0, 2, 0, 1, 15, 6, 0, 6, 17, 0, 0, 0, 5]);
    assert!(bytes.ends_with(&[0, 9, 0, 0, 0, 8, 0, 1, 0, 7, 0, 1, 0, 4]));
}

#[test]
fn names_are_modified_utf8_with_escapes() {
    let bytes = class("class A, constant Utf8 \"\\xFF\\\", é\0😀\"");
    assert_contains(&bytes, b"\x01\0\x0E\xFF\", \xC3\xA9\xC0\x80\xED\xA0\xBD\xED\xB8\x80");
}

#[test]
fn damage_is_applied_in_order() {
    let mut expected = class("class A");
    expected[1] = 0;
    *expected.last_mut().unwrap() = 7;
    assert_eq!(class("class A, patch 1 0, truncate 1, trailing 7"), expected);
}

#[test]
fn paths_stay_below_the_directory() {
    let path = |name: &str| AssembledClass { name: name.into(), bytes: vec![] }.relative_path();
    assert_eq!(path("a/B$C").to_str(), Some("a/B$C.class"));
    assert_eq!(path("/../B").to_str(), Some("_/__/B.class"));
}

#[test]
fn errors_name_their_line() {
    for (body, message) in [
        ("frobnicate", "expected an instruction, found `frobnicate`"),
        ("nop nop", "expected the end of the statement, found `nop`"),
        ("iload 256", "256 does not fit in u1"),
        ("goto nowhere", "unknown label `nowhere`"),
        ("goto +40000", "`+40000` is too far away"),
        ("a: a: nop", "label `a` is defined twice"),
        ("ldc \"open", "unclosed string"),
        ("ldc {Class A", "expected `}`"),
        ("frame, frame", "frames must be at increasing offsets"),
        ("truncate 9999", "the file is not that long"),
        (&format!("new {}", "{Class ".repeat(100)), "braces are nested too deeply"),
    ] {
        let error = assemble(&format!("class A\nmethod m ()V\n{body}\nclass B")).unwrap_err();
        assert_eq!(error.to_string(), format!("line 3: {message}"));
    }
}

#[test]
fn no_cut_of_a_text_panics() {
    let text = "class A implements B, field f I, attribute X {attribute Y u4 1} \"é\\x00\"
        method m ()V stack 1, a: lookupswitch 1 a default a+1, frame append uninit@a
        invokedynamic m ()V invokeStatic A b ()V 1.5 {Raw 3 u4 1}, catch a a a, patch 0 1";
    assemble(text).unwrap();
    for (cut, removed) in text.char_indices() {
        let _ = assemble(&text[..cut]);
        let _ = assemble(&[&text[..cut], &text[cut + removed.len_utf8()..]].concat());
    }
}
