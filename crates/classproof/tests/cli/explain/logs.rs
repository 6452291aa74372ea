//! Logs, as loggers and people leave them.

use std::fs::File;

use expect_test::{ExpectFile, expect_file};
use serde_json::json;

use super::{explain, explain_log};
use crate::support::{Output, Sandbox};

const CART: &str = include_str!("cart.log");

#[track_caller]
fn assert_shows(output: &Output, snapshot: ExpectFile) {
    assert_eq!(output.status, 0, "{output:#?}");
    snapshot.assert_eq(&output.stdout);
}

#[test]
fn a_frame_mismatch_shows_the_slots_that_differ() {
    assert_shows(&explain_log(CART), expect_file!["cart.out"]);
}

#[test]
fn each_error_of_a_build_is_explained_once() {
    assert_shows(&explain_log(include_str!("build.log")), expect_file!["build.out"]);
}

#[test]
fn a_dash_reads_standard_input() {
    let sandbox = Sandbox::new();
    let log = File::open(sandbox.write("a.log", CART).path("a.log")).unwrap();
    let output = Output::of(sandbox.command().args(["explain", "-"]).stdin(log));
    assert_eq!((output.status, output.stdout), (0, explain_log(CART).stdout));
}

#[test]
fn the_form_of_the_log_makes_no_difference() {
    let each_line = |dress: fn(usize, &str) -> String| -> Vec<u8> {
        CART.lines().enumerate().flat_map(|(n, line)| dress(n, line).into_bytes()).collect()
    };
    let utf16 = |mark: &str, unit: fn(u16) -> [u8; 2]| -> Vec<u8> {
        mark.encode_utf16().chain(CART.encode_utf16()).flat_map(unit).collect()
    };
    let record = json!({"level": "ERROR", "error": CART, "thread": "main"}).to_string();
    let forms = [
        each_line(|_, line| format!("{}\r\n\r\n", line.trim())),
        each_line(|_, line| format!("[ERROR]{}\n", line.trim())),
        each_line(|n, line| format!("10:15:{n}.123 [pool-{n}] a.b.Log (Log.java:{n}) - {line}\n")),
        each_line(|_, line| format!("[\x1b[1;31mERROR\x1b[m] \x1b[31m{line}\x1b[0m\n")),
        each_line(|n, line| format!("{}\n", json!({"log": format!("{line}\n"), "time": n}))),
        each_line(|_, line| format!("{} ", line.trim())),
        CART.replace('\n', "#012").into(),
        CART.replace('\'', "&apos;").replace('>', "&gt;").into(),
        CART.replace("java.lang.VerifyError: ", "").replace("Caused by: ", "").into(),
        json!({"log": record}).to_string().into(),
        record.replace('\'', "\\u0027").into(),
        record.into(),
        utf16("", u16::to_le_bytes),
        utf16("", u16::to_be_bytes),
        utf16("\u{FEFF}", u16::to_le_bytes),
    ];
    let expected = explain_log(CART).stdout;
    for form in forms {
        assert_eq!(explain_log(&form).stdout, expected, "{}", String::from_utf8_lossy(&form));
    }
}

#[test]
fn a_legacy_code_page_is_pointed_out() {
    let log = b"VerifyError: (class: Caf\xE9, method: m signature: ()V) Stack size too large";
    explain_log(log).says("[stack-overflow]").says("convert the log to UTF-8");
}

#[test]
fn a_mismatch_shows_what_arrives_over_a_jump_or_at_a_handler() {
    assert_shows(&explain_log(include_str!("edges.log")), expect_file!["edges.out"]);
}

#[test]
fn a_log_may_break_off_anywhere() {
    let start = CART.find("VerifyError: ").unwrap() + "VerifyError: ".len();
    let code_of_failure = CART.find("ff20").unwrap() + "ff20".len();
    for end in (start..CART.len()).step_by(5) {
        let output = explain_log(&CART[..end]);
        assert_eq!(output.status, 0);
        assert_eq!(output.stdout.contains("fails here"), end >= code_of_failure, "{output:#?}");
    }
}

#[test]
fn a_mapping_puts_names_back_and_colour_can_be_forced() {
    let sandbox = Sandbox::new();
    let mapping =
        "com.example.Basket -> shop.Cart:\n long sum(int,java.lang.StringBuilder) -> total";
    sandbox.write("a.log", CART).write("mapping.txt", mapping);
    explain(&sandbox, &["a.log", "--mapping", "mapping.txt", "--color", "always"])
        .says("com.example.Basket.sum(int, StringBuilder): long at offset 17")
        .says("\x1b[");
}

#[test]
fn text_from_the_log_stays_text() {
    let hostile = "\x1b]0;title\x07\u{202E}\u{FDD0}x/y\u{FDD3}";
    let log = CART.replace("total", &format!("$(a b){hostile}")).replace("target 17", hostile);
    let sandbox = Sandbox::new();
    let output = explain(sandbox.write("a.log", log), &["a.log"]);
    output.says("\\u{1b}]0;title\\u{7}\\u{202e}\u{FFFD}x/y\u{FFFD}").says("'shop.Cart.$(a b)");
    assert!(!output.stdout.contains(['\x1b', '\x07', '\u{202E}', '\u{FDD0}']));
}

#[test]
fn an_error_without_a_known_message_is_still_reported() {
    explain_log("java.lang.VerifyError\n\tat a.B.c(B.java)").says("no reason is given");
    explain_log("java.lang.VerifyError: Verifier rejected class a.B")
        .says("not a message of HotSpot");
    explain_log("java.lang.VerifyError: Cannot inherit from final class")
        .says("[final-superclass]");
}

#[test]
fn nothing_to_explain_is_an_error() {
    let sandbox = Sandbox::new();
    sandbox.write("a.log", "catch (VerifyError e)").write("A.class", b"\xCA\xFE\xBA\xBE");
    for (file, complaint) in [
        ("a.log", "found no VerifyError in a.log"),
        ("A.class", "use `classproof verify`"),
        ("absent.log", "cannot read absent.log"),
        (".", "cannot read ."),
    ] {
        let output = explain(&sandbox, &[file]);
        assert_eq!((output.says(complaint).status, output.stdout.as_str()), (2, ""));
    }
}

#[cfg(unix)]
#[test]
fn repetitive_input_takes_linear_time() {
    let pieces = ["VerifyError:", "Exception Details:", "\\n", "\x1b[", "(@", "bci [", "0000000: "];
    let before_tables = &CART[..CART.find("    full_frame").unwrap()];
    for piece in pieces {
        let sandbox = Sandbox::new();
        sandbox.write("a.log", format!("{before_tables}{}", piece.repeat(200_000)));
        let output = sandbox.capped_command(60).args(["explain", "a.log"]).output().unwrap();
        assert!(output.status.success(), "{piece:?}: {}", output.status);
    }
}
