//! Help, completions and manual pages.

use crate::support::Sandbox;

const COMMANDS: &str =
    "verify link preflight assumptions frames certify check show explain micro completions man";

#[test]
fn each_command_has_examples_and_a_manual_page() {
    let sandbox = Sandbox::new();
    assert_eq!(sandbox.run("man man1").status, 0);
    for command in COMMANDS.split(' ') {
        let example = format!("classproof {command} ");
        let help = sandbox.run(&format!("{command} --help")).stdout;
        assert!(help.split_once("Examples:").unwrap().1.contains(&example), "{help}");
        let page = sandbox.read(&format!("man1/classproof-{command}.1"));
        assert!(page.split_once(".SH EXAMPLES").unwrap().1.contains(&example), "{page}");
        assert!(sandbox.read("man1/classproof.1").contains(&format!("classproof\\-{command}")));
    }
    let page = sandbox.read("man1/classproof-assumptions.1").replace("\\-", "-");
    assert!(page.contains("classproof assumptions [OPTIONS] --output <FILE> <INPUT>..."), "{page}");
    assert!(sandbox.read("man1/classproof.1").contains(".SH ENVIRONMENT"));
    assert_eq!(sandbox.run("man man1/classproof.1").says("cannot write").status, 2);
}

#[test]
fn completions_know_the_options() {
    for shell in ["bash", "zsh", "fish", "powershell", "elvish"] {
        Sandbox::new().run(&format!("completions {shell}")).says("closed").says("target-version");
    }
}
