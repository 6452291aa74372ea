//! The formats that other programs read: `concise`, `github`, `junit` and `sarif`.

use roxmltree::{Document, Node};
use serde_json::{Value, json};

use crate::support::{Output, Sandbox, class, jar, sound};

/// What the verifier puts around the names in its messages.
pub(crate) const MARKS: [char; 4] = ['\u{FDD0}', '\u{FDD1}', '\u{FDD2}', '\u{FDD3}'];

const SENTENCE: &str = "in a.B.run(String): void at offset 1 (B.java:12): ineg needs int on the stack, but finds float";

/// A sound class, a broken one, and a conditional one.
fn report(format: &str) -> Output {
    let broken = "class a/B\nattribute SourceFile B.java
        method static run (Ljava/lang/String;)V
        fconst_0, ineg, return\ncode_attribute LineNumberTable 1 0 12";
    let (broken, conditional) = (class(broken), class("class C extends Gone"));
    let entries = [("A.class", &*sound("A")), ("a/B.class", &broken), ("C.class", &conditional)];
    let output =
        Sandbox::new().write("app.jar", jar(&entries)).text(&["app.jar", "--format", format]);
    assert_eq!(output.status, 1, "{output:#?}");
    assert!(output.stderr.contains("3 classes"), "{output:#?}");
    output
}

/// Every name holds markup, workflow commands, controls, the marks, U+FFFF and a lone surrogate.
fn hostile_report(format: &str) -> String {
    let odd = concat!(
        r#"&\"]]%0A::error ::{0}\x0a::error::\x0d\x1b\x07\xc0\x80\xc2\x9b\xe2\x80\xae"#,
        r#"\xef\xb7\x90\xef\xb7\x91\xef\xb7\x92\xef\xb7\x93\xef\xbf\xbf\xed\xa0\x80"#,
    );
    let text = format!(
        r#"class "<{odd}>"
        attribute SourceFile "]]>##[error]{odd}"
        method static "{odd}" (I)V
          start: ldc "]]>##[error]", pop, getstatic A "{odd}" "L<b{odd};", astore_0
          end: iload_0, return
          code_attribute LineNumberTable 1 0 1
          code_attribute LocalVariableTable 1 0 9 "{odd}" I 0"#
    );
    let sandbox = Sandbox::new();
    sandbox.write("app.jar", jar(&[("<\x1b\n::error::##[x].class", &class(&text))]));
    let output = sandbox.text(&["app.jar", "--isolate", "--format", format]);
    assert_eq!(output.says("local-type").status, 1);
    let is_raw = |c: char| (c.is_control() && c != '\n') || c == '\u{202E}' || MARKS.contains(&c);
    assert!(!output.stdout.contains(is_raw), "{output:#?}");
    output.stdout
}

fn elements<'a>(document: &'a Document<'_>, name: &str) -> Vec<Node<'a, 'a>> {
    document.descendants().filter(|node| node.has_tag_name(name)).collect()
}

#[test]
fn concise_has_a_line_for_each_fault() {
    let line = format!("app.jar!/a/B.class: VerifyError [operand-type] {SENTENCE}\n");
    assert_eq!(report("concise").stdout, line);
    assert_eq!(hostile_report("concise").lines().count(), 1);
}

#[test]
fn github_has_one_command_for_each_fault() {
    let properties = "title=VerifyError [operand-type],file=a/B.java,line=12";
    let command = format!("::error {properties}::{SENTENCE} (in app.jar!/a/B.class)\n");
    assert_eq!(report("github").stdout, command);

    let hostile = hostile_report("github");
    assert_eq!(hostile.lines().count(), 1);
    assert!(!hostile.contains("##[") && !hostile.contains("%0A"), "{hostile}");
    let (properties, _) = hostile.strip_prefix("::error ").unwrap().split_once("::").unwrap();
    assert!(properties.ends_with(",line=1") && properties.split(',').count() == 3, "{hostile}");
}

#[test]
fn junit_has_a_case_for_each_class() {
    let xml = report("junit").stdout;
    let document = Document::parse(&xml).unwrap();
    let suite = elements(&document, "testsuite")[0];
    let totals = ["tests", "failures", "errors"].map(|name| suite.attribute(name).unwrap());
    assert_eq!(totals, ["3", "1", "0"]);
    let cases = elements(&document, "testcase");
    let names: Vec<_> = cases.iter().filter_map(|case| case.attribute("classname")).collect();
    assert_eq!(names, ["A", "a.B", "C"]);
    let failure = cases[1].first_element_child().unwrap();
    assert_eq!(failure.tag_name().name(), "failure");
    assert_eq!(failure.attribute("type"), Some("VerifyError"));
    assert_eq!(failure.attribute("message"), Some(SENTENCE));
    assert!(failure.text().unwrap().contains("float comes from here"));
    assert!(elements(&document, "system-out")[0].text().unwrap().starts_with("assuming that Gone"));
}

#[test]
fn junit_keeps_names_as_text() {
    let xml = hostile_report("junit");
    let document = Document::parse(&xml).unwrap();
    let tags = document.descendants().filter(Node::is_element).map(|node| node.tag_name().name());
    assert_eq!(tags.collect::<Vec<_>>(), ["testsuites", "testsuite", "testcase", "failure"]);
    assert!(elements(&document, "failure")[0].text().unwrap().contains("]]>##[error]"));
}

#[test]
fn sarif_has_a_result_and_a_rule_for_a_fault() {
    let log: Value = serde_json::from_str(&report("sarif").stdout).unwrap();
    let run = &log["runs"][0];
    assert_eq!(log["version"], "2.1.0");
    assert_eq!(run["tool"]["driver"]["name"], "classproof");
    assert_eq!(run["tool"]["driver"]["rules"][0]["id"], "operand-type");
    assert_eq!(run["invocations"][0]["executionSuccessful"], true);
    let result = json!({
        "ruleId": "operand-type",
        "level": "error",
        "message": {"text": SENTENCE},
        "locations": [{
            "physicalLocation": {"artifactLocation": {"uri": "a/B.java"}, "region": {"startLine": 12}},
            "logicalLocations": [{"fullyQualifiedName": "a.B.run(String): void", "kind": "function"}],
        }],
        "properties": {"source": "app.jar!/a/B.class", "jvmError": "VerifyError"},
    });
    assert_eq!(run["results"], json!([result]));
}

#[test]
fn sarif_keeps_names_as_text() {
    let log: Value = serde_json::from_str(&hostile_report("sarif")).unwrap();
    let result = &log["runs"][0]["results"][0];
    assert!(result["message"]["text"].as_str().unwrap().contains("{{0}}"), "{result}");
    let uri =
        result["locations"][0]["physicalLocation"]["artifactLocation"]["uri"].as_str().unwrap();
    assert!(uri.chars().all(|c| c.is_ascii_alphanumeric() || c == '%'), "{uri}");
}

#[test]
fn no_name_starts_a_line_of_text_or_jsonl() {
    assert!(hostile_report("text").lines().all(|line| !line.trim_start().starts_with("::")));
    assert_eq!(hostile_report("jsonl").lines().count(), 1);
}

#[test]
fn an_unreadable_input_is_no_success() {
    let sandbox = Sandbox::new();
    sandbox.write("A.class", sound("A"));
    let run = |format| sandbox.text(&["A.class", "gone.jar", "--format", format]).stdout;
    let log: Value = serde_json::from_str(&run("sarif")).unwrap();
    assert_eq!(log["runs"][0]["invocations"][0]["executionSuccessful"], false);
    let xml = run("junit");
    let document = Document::parse(&xml).unwrap();
    assert_eq!(elements(&document, "error")[0].attribute("type"), Some("unreadable-input"));
}
