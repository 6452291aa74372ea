//! The example that the README shows.

use std::fs;

use crate::support::{Output, Sandbox, repository};

#[test]
fn the_example_classes_are_made_from_their_text() {
    let text = fs::read_to_string(repository().join("examples/greeter.txt")).unwrap();
    for class in classproof_asm::assemble(&text).unwrap() {
        let shipped = repository().join("examples/classes").join(class.relative_path());
        assert_eq!(fs::read(shipped).unwrap(), class.bytes, "{}", class.name);
    }
}

#[test]
fn the_readme_shows_what_the_example_prints() {
    let mut command = Sandbox::new().command();
    let output = Output::of(command.current_dir(repository()).args(["verify", "examples/classes"]));
    let (shown, _platform) = output.stdout.split_once("for Java").unwrap();
    assert_eq!(output.status, 1);
    assert!(fs::read_to_string(repository().join("README.md")).unwrap().contains(shown), "{shown}");
}
