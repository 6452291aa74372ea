//! `show --format html`, in headless Chromium.

use std::env;

use percent_encoding::percent_decode_str;
use serde_json::{Value, json};

use crate::show::{BRANCHES, HOSTILE_NAME, HOSTILE_STRING, LOOP, hostile};
use crate::support::{JDK17, Output, Sandbox};

const BROWSER_OPTIONS: &str = "--headless --disable-gpu --disable-quic --no-first-run \
    --disable-background-networking --disable-component-update --disable-sync \
    --user-data-dir=profile --window-size=1280,800 --dump-dom";

/// Loads the page from a file, and gives what `script` returns there.
fn visit(sandbox: &Sandbox, arguments: &[&str], script: &str) -> Value {
    let page = sandbox.shown(&[arguments, &["--format", "html"]].concat());
    let verbs = include_str!("show_page.js");
    let driver = format!(
        r#"<script type="module">{verbs}
        addEventListener("load", () => {{
          const answer = JSON.stringify((() => {{ {script} }})());
          document.documentElement.dataset.answer = encodeURIComponent(answer);
        }});</script>"#
    );
    sandbox.write("page.html", page + &driver);

    let mut browser = sandbox.command_for(env::var_os("CHROMIUM").unwrap_or("chromium".into()));
    browser.args(BROWSER_OPTIONS.split(' ')).args(is_root(sandbox).then_some("--no-sandbox"));
    let output = Output::of(browser.arg(sandbox.path("page.html")));
    let answer = output.stdout.split_once("data-answer=\"").and_then(|it| it.1.split('"').next());
    let answer = answer.unwrap_or_else(|| panic!("the script gave no answer: {}", output.stderr));
    serde_json::from_str(&percent_decode_str(answer).decode_utf8_lossy()).unwrap()
}

/// Chromium refuses to run as root with its sandbox on.
fn is_root(sandbox: &Sandbox) -> bool {
    sandbox.command_for("id").arg("-u").output().is_ok_and(|it| it.stdout == b"0\n")
}

#[test]
fn the_page_opens_at_the_fault() {
    let script = r##"const seen = {
        method: texts("nav .selected"), instruction: selected(), locals: slots("locals"),
        path: all(".edge.on-path").map(({ dataset }) => `${dataset.from}-${dataset.to}`),
        diagnosed: texts("#verdict")[0].includes("a.Test.pick(int): int at offset 12"),
    };
    click("nav .passes");
    return { ...seen, other: selected(), dashed: all(".edge.exception").length };"##;
    let expected = json!({
        "method": ["pick(int): int"], "instruction": "12  iload_1",
        "locals": ["int", "- unusable (changed)"], "path": ["0-2"], "diagnosed": true,
        "other": "0  nop", "dashed": 1,
    });
    assert_eq!(visit(Sandbox::new().assemble("in", BRANCHES), &["in"], script), expected);
}

#[test]
fn clicks_and_keys_select_instructions() {
    let script = r##"click('[data-row="1"]');
    const state = () => [selected(), slots("stack"), slots("locals")[2], all(".declared").length];
    const keys = ["ArrowDown", "ArrowDown", "ArrowRight", "ArrowLeft", "ArrowUp", "ArrowUp"];
    return { clicked: state().slice(0, 2), declared: (press(keys.shift()), state()),
             then: keys.map((key) => (press(key), selected())) };"##;
    let expected = json!({
        "clicked": ["1  istore_2", ["int (changed)"]],
        "declared": ["2* iload_2", [], "int (changed)", 1],
        "then": ["3  ifeq 2", "2* iload_2", "1  istore_2", "0  iconst_0", "0  iconst_0"],
    });
    assert_eq!(visit(Sandbox::new().assemble("in", LOOP), &["in"], script), expected);
}

#[test]
fn a_distant_fault_is_scrolled_to_and_the_whole_graph_can_be_fitted() {
    let text = "class Tall version 49\nmethod static m ()V\nrepeat 60 goto +3\npop, return";
    let script = r##"const ends = () => ['[data-row="0"]', ".instruction.failing"].map(isInView);
    return [ends(), (click("#zoom-fit"), ends()), (press("1"), ends())];"##;
    let seen = visit(Sandbox::new().assemble("in", text), &["in"], script);
    assert_eq!(seen, json!([[false, true], [true, true], [false, true]]));
}

#[test]
fn no_edge_of_a_real_class_runs_through_a_block() {
    let script = r##"const counts = all("nav button").map((button) =>
        (button.click(), { edges: all(".edge").length, collisions: collisions() }));
    return [counts.some((it) => it.edges > 100), counts.filter((it) => it.collisions > 0)];"##;
    let arguments = [&*format!("{}/lib/modules", *JDK17), "java.util.concurrent.ForkJoinTask"];
    assert_eq!(visit(&Sandbox::new(), &arguments, script), json!([true, []]));
}

#[test]
fn names_stay_text_and_nothing_may_be_fetched() {
    let script = r##"click('[data-row="0"]');
    return { ran: "ran" in window, foreign: all("img, [src], [href]").length,
             policy: all("meta[http-equiv]")[0].content.split(";")[0],
             names: [...texts("h1"), ...slots("locals"), ...texts("#instruction")] };"##;
    let sandbox = Sandbox::new();
    let seen = visit(sandbox.write("X.class", hostile()), &["--isolate", "X.class"], script);
    let names = [HOSTILE_NAME, HOSTILE_NAME, &format!("ldc \"{HOSTILE_STRING}\"")];
    let policy = "default-src 'none'";
    assert_eq!(seen, json!({ "ran": false, "foreign": 0, "policy": policy, "names": names }));
}
