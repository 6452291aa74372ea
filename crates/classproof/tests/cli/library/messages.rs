//! The diagnostics, errors and warnings of the library.

use classproof::{ClassPath, Verdict, certify, verify_class, verify_paths};

use super::on_17;
use crate::support::{Sandbox, class, repository, sound};

#[test]
fn bytes_get_the_diagnostic_that_the_command_prints() {
    let (sandbox, class_path) = (Sandbox::new(), ClassPath::open_with_options(&on_17()).unwrap());
    let rejected =
        std::fs::read(repository().join("examples/classes/demo/Optimised.class")).unwrap();
    for (bytes, ending) in [(rejected, "      |"), (class("class A extends B"), "A may extend")] {
        let diagnostic = verify_class(&bytes, &class_path).diagnostic();
        assert!(diagnostic.ends_with(ending), "{diagnostic}");
        let printed = sandbox.write("A.class", bytes).run("verify --verbose A.class").stdout;
        assert!(printed.replace("A.class", "<bytes>").starts_with(&diagnostic), "{printed}");
    }
    assert_eq!(verify_class(&sound("A"), &class_path).diagnostic(), "");
}

#[test]
fn the_diagnostic_of_bytes_names_the_shadowed_copy_that_would_pass() {
    let sandbox = Sandbox::new();
    sandbox.assemble("new", "class Base\nclass X").assemble("old", "class Base extends X");
    let entries = ["new", "old"].map(|it| sandbox.path(it));
    let class_path = ClassPath::open_with_options(&on_17().class_path(entries)).unwrap();
    let bytes = class("class A extends Base\nmethod m ()LX;\naload_0, areturn");
    let report = verify_class(&bytes, &class_path);
    // The diagnostic outlives the class path.
    drop(class_path);
    assert!(report.diagnostic().contains("old would pass"), "{}", report.diagnostic());
}

#[test]
fn a_misspelled_entry_of_the_class_path_gets_a_warning() {
    let class_path = ClassPath::open_with_options(&on_17().class_path(["gauva.jar"])).unwrap();
    assert_eq!(class_path.warnings(), ["gauva.jar: on the class path, but not there"]);
}

#[test]
fn no_message_names_an_option_of_the_command() {
    let (sandbox, class_path) = (Sandbox::new(), ClassPath::open_with_options(&on_17()).unwrap());
    sandbox.write("A.class", sound("A")).run("certify A.class -o a.cert");
    sandbox.run("assumptions A.class -o a.json");
    let no_jdk = ClassPath::open_with_jdk(sandbox.path("a.cert"), [""; 0]).unwrap_err();
    let stored = verify_paths(["a.cert", "a.json"].map(|it| sandbox.path(it)), &on_17()).unwrap();
    let internal = verify_class(&class("class A extends sun/nio/ch/Net"), &class_path);
    assert_eq!(internal.verdict, Verdict::Rejected);
    let frameless = class("class A\nmethod static m (I)V\niload_0, ifeq end\nend: return");
    let with_jsr =
        class("class A version 49\nmethod static m ()V\njsr s, return\ns: astore_0, ret 0");
    let uncertified = certify(&with_jsr, &class_path).unwrap_err();

    for (message, ending) in [
        (no_jdk.to_string(), "a.cert is no JDK: it has no lib/modules, jmods or lib/rt.jar"),
        (stored.unreadable[0].to_string(), "this is a certificate"),
        (stored.unreadable[1].to_string(), "this is an assumption file"),
        (internal.findings[0].message.clone(), "does not export to it"),
        (internal.diagnostic(), "does not export to it"),
        (verify_class(&frameless, &class_path).diagnostic(), "so recompute them"),
        (
            verify_class(&class("class A version 61.65535"), &class_path).diagnostic(),
            "with those enabled",
        ),
        (uncertified.to_string(), "inline the subroutines"),
        (uncertified.diagnostic(), "at offset 0"),
    ] {
        assert!(message.ends_with(ending), "{message}");
        let is_option = |rest: &str| rest.starts_with(char::is_alphabetic);
        assert!(
            !message.split("--").skip(1).any(is_option) && !message.contains("classproof "),
            "{message}"
        );
    }
}
