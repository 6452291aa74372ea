//! `@FILE`.

use crate::support::{Output, Sandbox, class, sound};

fn verify(arguments: impl AsRef<[u8]>) -> Output {
    let sandbox = Sandbox::new();
    sandbox.write("my lib/B.class", sound("B")).write("é A.class", class("class A extends B"));
    sandbox.write("arguments", arguments).verify(&["@arguments"])
}

const ARGUMENTS: &str = "# The build.\n--closed -cp 'my lib'  # Quoted.\n\né A.class\n";

#[test]
fn it_may_come_from_any_editor() {
    let utf16 = |unit: fn(u16) -> [u8; 2]| -> Vec<u8> {
        format!("\u{FEFF}{ARGUMENTS}").encode_utf16().flat_map(unit).collect()
    };
    for bytes in [
        ARGUMENTS.into(),
        format!("\u{FEFF}{}", ARGUMENTS.replace('\n', "\r\n")).into_bytes(),
        ARGUMENTS.replace('\n', "\r").into_bytes(),
        utf16(u16::to_le_bytes),
        utf16(u16::to_be_bytes),
    ] {
        verify(bytes).assert(0, &["A verified"]);
    }
}

#[test]
fn what_cannot_be_read_is_named() {
    verify(b"\xE9 A.class").assert(2, &[]).says("neither UTF-8 nor UTF-16");
    verify("--closed\n\"my lib").assert(2, &[]).says("line 2 opens a quote");
    Sandbox::new().verify(&["@gone"]).assert(2, &[]).says("@gone: ");
}

#[test]
fn quotes_continue_lines_and_hold_escapes() {
    for line_end in ["\n", "\r\n", "\r"] {
        let arguments = "-cp \"my\\\n   \\ l\\\n\n\tib\"\né A.class".replace('\n', line_end);
        verify(arguments).assert(0, &["A verified"]).is_calm();
    }
    let open = verify("-cp \"m\\\n y lib\"\n'é A.class\n");
    open.assert(0, &["A verified"]).says("line 3 opens a quote, which ends with the line");
}

#[cfg(unix)]
#[test]
fn a_backslash_is_read_in_the_way_that_finds_the_files() {
    for directory in ["a\tb", r"a\tb"] {
        let sandbox = Sandbox::new();
        sandbox
            .write(format!("{directory}/B.class"), sound("B"))
            .assemble("in", "class A extends B");
        sandbox.write("arguments", r#"in "--class-path=in:a\tb""#);
        sandbox.verify(&["@arguments"]).assert(0, &["A verified"]);
    }
}
