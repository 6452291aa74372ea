//! Two rules for the sources of every crate: imports go one way, and a name means one type.

mod cycles;
mod duplicates;
mod module;
mod resolve;
mod samples;
mod scan;
mod tree;

use tree::Crate;
use xtask::workspace;

/// Names that one crate gives to several related types on purpose, each with the reason.
const SHARED_NAMES: &[(&str, &str)] = &[
    // Each command's module has the clap arguments of that command.
    ("classproof", "Arguments"),
    // Each task's module has the clap arguments of that task.
    ("xtask", "Args"),
    // Each language has its program, which callers write as `java::Program` or `init::Program`.
    ("classproof-micro", "Program"),
];

#[track_caller]
fn assert_holds_in_every_crate(violations: impl Fn(&Crate) -> Vec<String>) {
    let crates = tree::crates_below(workspace::root());
    assert!(crates.iter().any(|it| it.name == "classproof"), "the crates were not found");
    let violations: Vec<_> = crates.iter().flat_map(violations).collect();
    assert!(violations.is_empty(), "\n{}\n", violations.join("\n"));
}

#[test]
fn modules_import_in_one_direction() {
    assert_holds_in_every_crate(cycles::find);
}

#[test]
fn no_two_types_of_a_crate_have_one_name() {
    assert_holds_in_every_crate(|it| duplicates::find(it, SHARED_NAMES));
}
