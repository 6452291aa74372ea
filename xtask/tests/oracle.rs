//! The oracle against a real JVM.

use std::num::NonZeroUsize;

use classproof_asm::{AssembledClass, assemble};
use xtask::jdk::Jdk;
use xtask::oracle::{Class, Oracle, link_class_path};

const OBJECT: &str = "java/lang/Object";
const RETURN: &str = "return";
const POP_OF_NOTHING: &str = "pop, return";
/// Java 17 verifies this, and then fails to link it.
const JSR_AT_THE_END: &str = "goto +4, return, jsr -1";

/// The name and the superclass of a package-private class, and the code of its one method.
type Sketch<'a> = (&'a str, &'a str, &'a str);

fn class(&(name, superclass, code): &Sketch<'_>) -> AssembledClass {
    let text = format!(
        "class super {name} extends {superclass} version 49
         method static m ()V stack 1 locals 0, {code}"
    );
    assemble(&text).unwrap().remove(0)
}

fn jdk() -> Jdk {
    Jdk::find(17).unwrap()
}

fn link(oracle: &mut Oracle, case: &[Sketch<'_>]) -> String {
    let classes: Vec<_> = case.iter().map(class).collect();
    let case: Vec<_> = classes.iter().map(Class::from).collect();
    oracle.link(&case).unwrap().label().to_owned()
}

fn directory_of(classes: &[Sketch<'_>]) -> tempfile::TempDir {
    let directory = tempfile::tempdir().unwrap();
    for sketch in classes {
        class(sketch).write_below(directory.path()).unwrap();
    }
    directory
}

#[test]
fn cases_do_not_see_each_other() {
    let oracle = &mut Oracle::start(&jdk(), &[]).unwrap();
    assert_eq!(link(oracle, &[("T", "A", RETURN), ("A", OBJECT, RETURN)]), "ok");
    assert_eq!(link(oracle, &[("T", "A", RETURN)]), "NoClassDefFoundError");
    assert_eq!(link(oracle, &[("T", OBJECT, POP_OF_NOTHING)]), "VerifyError");
    assert_eq!(link(oracle, &[("T", "A", RETURN), ("A", "T", RETURN)]), "ClassCircularityError");
}

#[test]
fn a_case_shares_packages_with_the_class_path_and_hides_its_namesake() {
    let classes = directory_of(&[("p/A", OBJECT, RETURN), ("p/T", OBJECT, POP_OF_NOTHING)]);
    let oracle = &mut Oracle::start(&jdk(), &[classes.path().into()]).unwrap();
    assert_eq!(link(oracle, &[("p/T", "p/A", RETURN)]), "ok");
    assert_eq!(link(oracle, &[("q/T", "p/A", RETURN)]), "IllegalAccessError");
    assert_eq!(link(oracle, &[("p/U", "p/T", RETURN)]), "VerifyError");
}

#[test]
fn a_failing_supertype_takes_the_blame() {
    let classes = directory_of(&[("Good", OBJECT, RETURN), ("Bad", OBJECT, POP_OF_NOTHING)]);
    let mut oracle = Oracle::start(&jdk(), &[classes.path().into()]).unwrap();
    for (superclass, blamed) in [("Good", false), ("Bad", true)] {
        let tested = class(&("T", superclass, POP_OF_NOTHING));
        let details = oracle.link_with_details(&[Class::from(&tested)]).unwrap();
        assert_eq!((details.verdict.label(), details.supertype_failed), ("VerifyError", blamed));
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
    let verdicts = link_class_path(&jdk(), &inputs, &[], NonZeroUsize::MIN).unwrap();
    let labels: Vec<_> =
        verdicts.iter().map(|it| (it.class.as_str(), it.verdict.label())).collect();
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
