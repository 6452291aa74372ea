//! What counts as a war, and which of its parts a container loads.

use super::{FRESH, OLD, archive, calling, library, news, war};
use crate::support::{Sandbox, class, jar, stored_jar};

#[test]
fn an_unpacked_war_has_its_own_loader() {
    let sandbox = Sandbox::new();
    sandbox.assemble("webapps/one/WEB-INF/classes", &calling("A", "lib/Tool old"));
    sandbox.assemble("webapps/two/WEB-INF/classes", &calling("B", "lib/Tool fresh"));
    sandbox.write("webapps/one/WEB-INF/lib/tool.jar", library(OLD));
    sandbox.write("webapps/two/WEB-INF/lib/tool.jar", library(FRESH));
    let all = ["A verified", "lib/Tool verified", "B verified", "lib/Tool verified"];
    sandbox.jsonl("link webapps").assert(0, &all);
    sandbox.jsonl("link webapps/one webapps/two/").assert(0, &all);
    sandbox
        .assemble("server", FRESH)
        .jsonl("link webapps/one --container server")
        .assert(0, &all[..2]);
}

#[test]
fn wars_and_ears_may_lie_unpacked_in_a_directory_or_an_archive() {
    let [a, b] =
        [calling("A", "lib/Tool old"), calling("B", "lib/Tool fresh")].map(|it| class(&it));
    let (old, fresh) = (library(OLD), class(FRESH));
    let entries = [
        ("x.ear/lib/tool.jar", &old[..]),
        ("x.ear/web.war/WEB-INF/classes/A.class", &a),
        ("y.ear/APP-INF/classes/lib/Tool.class", &fresh),
        ("y.ear/web/WEB-INF/classes/B.class", &b),
    ];
    let sandbox = Sandbox::new();
    entries.iter().for_each(|(path, bytes)| _ = sandbox.write(format!("deploy/{path}"), bytes));
    sandbox.write("deploy.zip", jar(&entries));
    for input in ["deploy", "deploy.zip"] {
        let output = sandbox.jsonl(&format!("link {input}"));
        output.assert(0, &["lib/Tool verified", "A verified", "lib/Tool verified", "B verified"]);
        assert!(
            output.lines()[1]["source"].as_str().unwrap().ends_with(entries[1].0),
            "{output:#?}"
        );
    }
}

#[test]
fn an_unpacked_ear_is_known_by_its_descriptor() {
    let sandbox = Sandbox::new();
    sandbox
        .write("app/lib/shared.jar", library(&calling("Shared", "lib/Tool old")))
        .write("app/web.war", war("", OLD));
    assert_eq!(sandbox.run("link app").status, 0);
    let output = sandbox.write("app/META-INF/application.xml", "").jsonl("link app");
    assert_eq!(news(&output), ["Shared rejected missing-class"]);
}

#[test]
fn the_classes_of_a_war_in_an_ear_are_read_wherever_they_lie_among_its_data() {
    let (data, tool, caller) =
        (vec![7; 1 << 20], library(OLD), class(&calling("A", "lib/Tool old")));
    let mut entries = [
        ("a.bin", &data[..]),
        ("WEB-INF/classes/A.class", &caller),
        ("WEB-INF/lib/tool.jar", &tool),
        ("z.bin", &data),
    ];
    for _ in 0..entries.len() {
        entries.rotate_left(1);
        let ear = jar(&[("app.war", &stored_jar(&entries))]);
        Sandbox::new()
            .write("app.ear", ear)
            .jsonl("link app.ear")
            .assert(0, &["A verified", "lib/Tool verified"]);
    }
}

#[test]
fn a_container_loads_only_the_classes_and_the_libraries_of_a_war() {
    let (tool, jar) = (class(OLD), library(OLD));
    for (entry, is_loaded) in [
        (("WEB-INF/lib/tool.jar", &jar[..]), true),
        (("WEB-INF/classes/lib/Tool.class", &tool), true),
        (("WEB-INF/lib-provided/tool.jar", &jar), false),
        (("WEB-INF/lib/TOOL.JAR", &jar), false),
        (("lib/Tool.class", &tool), false),
    ] {
        let sandbox = Sandbox::new();
        sandbox
            .write("app.war", archive("WEB-INF/classes/", &calling("A", "lib/Tool old"), &[entry]));
        // The launcher of an executable war sees all of these.
        assert_eq!(sandbox.run("link app.war").status, 0);
        let output = sandbox.assemble("server", "class S").jsonl("link app.war --container server");
        let first = if is_loaded { "A verified" } else { "A rejected missing-class" };
        output.assert(i32::from(!is_loaded), &[first, "lib/Tool verified"]);
    }
}
