//! An archive in the place of a command, and archives that have loaders of their own.

use super::{BAD_LIBRARY, GOOD_LIBRARY, caller, codes, packed, runnable};
use crate::support::{Sandbox, class, stored_jar};

const LAUNCHER: &str = "org/springframework/boot/loader/launch/PropertiesLauncher";

fn faults(sandbox: &Sandbox, arguments: &str) -> Vec<String> {
    let output = sandbox.run(&format!("preflight --format jsonl {arguments}"));
    let codes = codes(&output);
    assert_eq!(output.status, i32::from(!codes.is_empty()), "{output:#?}");
    codes
}

/// Writes a Spring Boot application as `app.jar`, and unpacked in `app`.
fn boot_application(start_class: &str, library: &str) -> Sandbox {
    let manifest = format!("Main-Class: {LAUNCHER}\nStart-Class: {start_class}\n");
    let entries: [(&str, &[u8]); 4] = [
        ("META-INF/MANIFEST.MF", &manifest.replacen('/', ".", 5).into_bytes()),
        (&format!("{LAUNCHER}.class"), &class(&runnable(LAUNCHER))),
        ("BOOT-INF/classes/app/M.class", &class(&caller("app/M"))),
        ("BOOT-INF/lib/l.jar", &packed("", library)),
    ];
    let sandbox = Sandbox::new();
    sandbox.write("app.jar", stored_jar(&entries));
    entries.iter().for_each(|(path, bytes)| _ = sandbox.write(format!("app/{path}"), bytes));
    sandbox
}

#[test]
fn spring_boot_starts_at_its_start_class() {
    let unpacked = format!("java -cp app {}", LAUNCHER.replace('/', "."));
    for (start_class, library, expected) in [
        ("app.M", GOOD_LIBRARY, &[][..]),
        ("app.M", BAD_LIBRARY, &["missing-method"]),
        ("app.Absent", GOOD_LIBRARY, &["missing-entry-point"]),
        ("lib.L", GOOD_LIBRARY, &["invalid-entry-point"]),
    ] {
        let sandbox = boot_application(start_class, library);
        for arguments in ["app.jar", "app", "java -jar app.jar", &unpacked] {
            assert_eq!(faults(&sandbox, arguments), expected, "{arguments}");
        }
    }
}

#[test]
fn loader_properties_add_jars_and_choose_the_class() {
    let sandbox = boot_application("app.Absent", "class lib/Other");
    sandbox.write("extra/l.jar", packed("", GOOD_LIBRARY));
    assert_eq!(faults(&sandbox, "java -Dloader.main=app.M -jar app.jar"), ["missing-class"]);
    assert!(
        faults(&sandbox, "java -Dloader.main=app.M -Dloader.path=extra -jar app.jar").is_empty()
    );
}

#[test]
fn a_jar_needs_a_main_class_unless_entries_are_named() {
    let sandbox = Sandbox::new();
    sandbox.write("app.jar", packed("", &(caller("app/M") + GOOD_LIBRARY)));
    assert_eq!(faults(&sandbox, "app.jar"), ["missing-entry-point"]);
    assert!(faults(&sandbox, "app.jar --entry app.M").is_empty());
}

#[test]
fn a_war_is_completed_by_its_container() {
    let sandbox = Sandbox::new();
    sandbox
        .write("app.war", stored_jar(&[("WEB-INF/classes/app/M.class", &class(&caller("app/M")))]));
    sandbox.assemble("app/WEB-INF/classes", &caller("app/M"));
    sandbox.write("good.jar", packed("", GOOD_LIBRARY)).write("bad.jar", packed("", BAD_LIBRARY));
    for war in ["app.war", "app"] {
        assert!(faults(&sandbox, &format!("{war} --entry app.M --container good.jar")).is_empty());
        assert_eq!(
            faults(&sandbox, &format!("{war} --entry app.M --container bad.jar")),
            ["missing-method"]
        );
    }
}
