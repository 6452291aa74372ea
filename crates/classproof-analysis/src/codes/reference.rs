//! Generates `docs/codes.md`, and tests that the committed page is that.

use classproof_core::fault::FaultCode;

use super::{CodeEntry, entry, exception};

const INTRODUCTION: &str = "\
# Diagnostic codes

<!-- Generated from crates/classproof-analysis/src/codes by: UPDATE_EXPECT=1 cargo test -p classproof-analysis --lib codes -->

Every fault has a code, whose name never changes. `classproof explain CODE` prints its entry.
Sections are those of the Java Virtual Machine Specification (JVMS). The exception is the usual
one; a diagnostic names the one that HotSpot throws in its case.

| Code | Meaning |
|---|---|
";

fn row(&code: &FaultCode) -> String {
    format!("| [`{0}`](#{0}) | {1} |\n", code.name(), entry(code).summary)
}

fn section(&code: &FaultCode) -> String {
    let CodeEntry { summary, rule, sections, causes } = entry(code);
    let (name, exception) = (code.name(), exception(code));
    let jvms = match sections {
        [] => String::new(),
        _ => format!(" JVMS {}.", sections.join(", ")),
    };
    let causes: String = causes.iter().map(|cause| format!("- {cause}\n")).collect();
    format!(
        "\n## {name}\n\n**{summary}.** Exception: {exception}.{jvms}\n\n{rule}\n\n\
         Usual causes:\n\n{causes}"
    )
}

#[test]
fn the_reference_page_is_current() {
    let mut page = String::from(INTRODUCTION);
    page.extend(FaultCode::ALL.iter().map(row));
    page.extend(FaultCode::ALL.iter().map(section));
    let path = xtask::workspace::root().join("docs/codes.md");
    expect_test::expect_file![path].assert_eq(&page);
}
