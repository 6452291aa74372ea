//! How fixture files expand into runs.

use std::path::Path;

use classproof_asm::Error;
use classproof_asm::fixture::{self, Run};

fn parse(text: &str) -> Result<Vec<Run>, Error> {
    fixture::parse(Path::new("f.txt"), text)
}

#[test]
fn a_case_runs_for_each_version_and_release() {
    let runs = parse(
        "// About the file.
         === first
         expect 49 65 verified
         expect 52 on 17 VerifyError operand-type
         expect 52 on 25 27 ClassFormatError
         class A
         class B version 50
         === second
         expect 52 verified
         expect 52 on 11 21 VerifyError
         unrecorded
         class A",
    )
    .unwrap();
    let summary: Vec<_> = runs
        .iter()
        .map(|run| (run.to_string(), run.error.as_deref(), run.code.as_deref()))
        .collect();
    assert_eq!(
        summary,
        [
            ("f.txt:3: first at 49 on 8".to_owned(), None, None),
            ("f.txt:3: first at 49 on 11".to_owned(), None, None),
            ("f.txt:3: first at 49 on 17".to_owned(), None, None),
            ("f.txt:3: first at 49 on 21".to_owned(), None, None),
            ("f.txt:3: first at 49 on 25".to_owned(), None, None),
            ("f.txt:3: first at 65 on 21".to_owned(), None, None),
            ("f.txt:3: first at 65 on 25".to_owned(), None, None),
            ("f.txt:4: first at 52 on 17".to_owned(), Some("VerifyError"), Some("operand-type")),
            ("f.txt:5: first at 52 on 25".to_owned(), Some("ClassFormatError"), None),
            ("f.txt:5: first at 52 on 27".to_owned(), Some("ClassFormatError"), None),
            ("f.txt:9: second at 52 on 17".to_owned(), None, None),
            ("f.txt:9: second at 52 on 25".to_owned(), None, None),
            ("f.txt:10: second at 52 on 11".to_owned(), Some("VerifyError"), None),
            ("f.txt:10: second at 52 on 21".to_owned(), Some("VerifyError"), None),
        ]
    );
    let major_versions: Vec<u8> = runs[0].classes.iter().map(|class| class.bytes[7]).collect();
    assert_eq!(major_versions, [49, 50]);
}

#[test]
fn errors_name_their_line_in_the_file() {
    for (text, message) in [
        ("class A", "line 1: expected `=== NAME`"),
        ("=== a\nclass A", "line 1: the case expects nothing"),
        ("=== a\nexpect 52 verified", "line 1: the case has no class"),
        ("=== a\n=== a", "line 2: case `a` is defined twice"),
        ("=== a\nexpect verified", "line 2: expected a class file version"),
        ("=== a\nexpect 52 fine", "line 2: expected `verified`, or an error and maybe a code"),
        ("=== a\nexpect 52 52 verified\nclass A", "line 2: 52 on 8 is stated twice"),
        ("=== a\nexpect 71 verified\nclass A", "line 2: version 71 needs `on RELEASE`"),
        ("\n=== a\nexpect 52 verified\nclass", "line 4: expected a name"),
    ] {
        assert_eq!(parse(text).unwrap_err().to_string(), message);
    }
}
