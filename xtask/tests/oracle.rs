//! The oracle against a real JVM.

use std::fs;
use std::num::NonZeroUsize;

use xtask::jdk::Jdk;
use xtask::oracle::{Class, Oracle, judge_class_path};

const OBJECT: &str = "java/lang/Object";
const RETURN: &[u8] = &[0xb1];
const POP_OF_NOTHING: &[u8] = &[0x57, 0xb1];
/// `goto +4; return; jsr -1`, which Java 17 verifies and then fails to link.
const JSR_AT_THE_END: &[u8] = &[0xa7, 0, 4, 0xb1, 0xa8, 0xff, 0xff];

/// A package-private class of version 49 with one method, `static void m()`.
fn class(name: &str, superclass: &str, code: &[u8]) -> Vec<u8> {
    let words = |words: &[usize]| -> Vec<u8> {
        words.iter().flat_map(|&word| (word as u16).to_be_bytes()).collect()
    };
    let mut bytes = words(&[0xcafe, 0xbabe, 0, 49, 8]);
    for text in [name, superclass, "m", "()V", "Code"] {
        bytes.extend([&[1], &*words(&[text.len()]), text.as_bytes()].concat());
    }
    let class_constants = vec![7, 0, 1, 7, 0, 2];
    let header = words(&[0x20, 6, 7, 0, 0, 1]);
    let method = words(&[0x08, 3, 4, 1, 5, 0, 12 + code.len(), 1, 0, 0, code.len()]);
    [bytes, class_constants, header, method, code.to_vec(), words(&[0, 0, 0])].concat()
}

fn jdk() -> Jdk {
    Jdk::find(17).unwrap()
}

fn judge(oracle: &mut Oracle, case: &[(&str, &str, &[u8])]) -> String {
    let files: Vec<_> =
        case.iter().map(|&(name, parent, code)| (name, class(name, parent, code))).collect();
    let case: Vec<_> = files.iter().map(|(name, bytes)| Class { name, bytes }).collect();
    oracle.judge(&case).unwrap().label().to_owned()
}

fn directory_of(classes: &[(&str, &str, &[u8])]) -> tempfile::TempDir {
    let directory = tempfile::tempdir().unwrap();
    for &(name, superclass, code) in classes {
        let file = directory.path().join(format!("{name}.class"));
        fs::create_dir_all(file.parent().unwrap()).unwrap();
        fs::write(file, class(name, superclass, code)).unwrap();
    }
    directory
}

#[test]
fn cases_do_not_see_each_other() {
    let oracle = &mut Oracle::start(&jdk(), &[]).unwrap();
    assert_eq!(judge(oracle, &[("T", "A", RETURN), ("A", OBJECT, RETURN)]), "ok");
    assert_eq!(judge(oracle, &[("T", "A", RETURN)]), "NoClassDefFoundError");
    assert_eq!(judge(oracle, &[("T", OBJECT, POP_OF_NOTHING)]), "VerifyError");
    assert_eq!(judge(oracle, &[("T", "A", RETURN), ("A", "T", RETURN)]), "ClassCircularityError");
}

#[test]
fn a_case_shares_packages_with_the_class_path_and_hides_its_namesake() {
    let classes = directory_of(&[("p/A", OBJECT, RETURN), ("p/T", OBJECT, POP_OF_NOTHING)]);
    let oracle = &mut Oracle::start(&jdk(), &[classes.path().into()]).unwrap();
    assert_eq!(judge(oracle, &[("p/T", "p/A", RETURN)]), "ok");
    assert_eq!(judge(oracle, &[("q/T", "p/A", RETURN)]), "IllegalAccessError");
    assert_eq!(judge(oracle, &[("p/U", "p/T", RETURN)]), "VerifyError");
}

#[test]
fn a_failing_supertype_takes_the_blame() {
    let classes = directory_of(&[("Good", OBJECT, RETURN), ("Bad", OBJECT, POP_OF_NOTHING)]);
    let mut oracle = Oracle::start(&jdk(), &[classes.path().into()]).unwrap();
    for (superclass, blamed) in [("Good", false), ("Bad", true)] {
        let bytes = &class("T", superclass, POP_OF_NOTHING);
        let ruling = oracle.rule_on(&[Class { name: "T", bytes }]).unwrap();
        assert_eq!((ruling.verdict.label(), ruling.supertype_failed), ("VerifyError", blamed));
    }
}

#[test]
fn a_class_path_gets_first_attempts_at_first_copies() {
    let first = directory_of(&[
        ("A", "B", RETURN),
        ("B", OBJECT, JSR_AT_THE_END),
        ("C", OBJECT, RETURN),
        ("org/w3c/dom/Node", OBJECT, POP_OF_NOTHING),
    ]);
    let second = directory_of(&[("C", OBJECT, POP_OF_NOTHING)]);
    let inputs = [first.path().into(), second.path().into()];
    let judged = judge_class_path(&jdk(), &inputs, &[], NonZeroUsize::MIN).unwrap();
    let labels: Vec<_> = judged.iter().map(|it| (it.class.as_str(), it.verdict.label())).collect();
    assert_eq!(
        labels,
        [
            ("A", "LinkageError"),
            ("B", "LinkageError"),
            ("C", "ok"),
            ("org/w3c/dom/Node", "platform")
        ]
    );
}
