//! What the summary says of jars that have classes of the same names.

use xtask::jar::Entry;

use crate::support::{Output, Sandbox, class, jar, sound, stored_jar};

/// A class as long as the one that [`sound`] gives, with other bytes.
fn variant(name: &str) -> Vec<u8> {
    class(&format!("class public {name}\nmethod static n ()V\nreturn"))
}

fn longer(name: &str) -> Vec<u8> {
    class(&format!("class public {name}\nmethod static m ()V\nnop, return"))
}

/// `1.jar` and `2.jar` overlap in `p.A`, `p.B` and `p.C`, and agree only on the first.
fn with_two_versions() -> Sandbox {
    let sandbox = Sandbox::new();
    let [a, b, c] = ["p/A", "p/B", "p/C"].map(sound);
    let (other_b, other_c) = (variant("p/B"), longer("p/C"));
    sandbox.write("1.jar", jar(&[("p/A.class", &a), ("p/B.class", &b), ("p/C.class", &c)]));
    let second = jar(&[("p/C.class", &other_c), ("p/B.class", &other_b), ("p/A.class", &a)]);
    sandbox.write("2.jar", second).write("in/Main.class", sound("Main"));
    sandbox
}

/// The lines of the summary before the count of verdicts, for a run that is accepted.
#[track_caller]
fn notes(output: &Output) -> Vec<&str> {
    assert_eq!(output.status, 0, "{output:#?}");
    let lines = output.stdout.lines().skip_while(|line| !line.starts_with("note: "));
    lines.map_while(|line| line.strip_prefix("note: ").or(line.strip_prefix("  "))).collect()
}

const TWO_VERSIONS: &str =
    "1.jar and 2.jar overlap in 3 classes, of which 2 differ (such as p.B); the first wins";

#[test]
fn jars_that_differ_are_named_among_the_inputs_and_on_the_class_path() {
    let sandbox = with_two_versions();
    let count = "3 classes are shadowed by another of the same name, which the JVM loads instead";
    for command in ["verify", "link"] {
        assert_eq!(notes(&sandbox.run(&format!("{command} 1.jar 2.jar"))), [count, TWO_VERSIONS]);
        assert_eq!(notes(&sandbox.run(&format!("{command} 1.jar -cp 2.jar"))), [TWO_VERSIONS]);
    }
    let verbose = sandbox.run("verify in -cp 1.jar -cp 2.jar --verbose");
    assert_eq!(notes(&verbose), [TWO_VERSIONS, "  p.B", "  p.C"]);
    assert!(sandbox.jsonl("verify 1.jar 2.jar").stderr.contains(TWO_VERSIONS));
    assert_eq!(sandbox.run("verify 1.jar 2.jar --quiet").stdout, "");
}

#[test]
fn identical_copies_get_one_line_however_they_are_stored() {
    let (sandbox, a) = (Sandbox::new(), sound("A"));
    let entries = [("A.class", &a[..])];
    sandbox.write("1.jar", jar(&entries)).write("2.jar", jar(&entries));
    sandbox.write("3.jar", stored_jar(&entries)).write("4/A.class", &a);
    let one = sandbox.run("verify 1.jar -cp 2.jar");
    assert_eq!(notes(&one), ["1 class has an identical copy: 1.jar and 2.jar"]);

    let all = "verify 1.jar -cp 2.jar -cp 3.jar -cp 4";
    let line = "3 classes have identical copies: 1.jar and 2.jar, and 2 more pairs";
    assert_eq!(notes(&sandbox.run(all)), [line]);
    assert_eq!(
        notes(&sandbox.run(&format!("{all} --verbose"))),
        [line, "  1 in 1.jar and 2.jar", "  1 in 1.jar and 3.jar", "  1 in 1.jar and 4"]
    );
}

#[test]
fn only_the_pairs_that_differ_most_are_shown_unless_verbose() {
    let sandbox = with_two_versions();
    for name in ["a", "b", "c", "d"] {
        sandbox.write(format!("lib/{name}.jar"), jar(&[("p/A.class", &variant("p/A"))]));
    }
    let usual = sandbox.run("verify 1.jar -cp lib/* -cp 2.jar");
    let [first, _, _, rest] = notes(&usual)[..] else { panic!("{usual:#?}") };
    assert_eq!(first, TWO_VERSIONS);
    assert_eq!(rest, "2 more pairs overlap; --verbose lists every pair and class");
    let verbose = sandbox.run("verify 1.jar -cp lib/* -cp 2.jar --verbose");
    assert_eq!(verbose.stdout.matches(" overlap in ").count(), 5);
}

#[test]
fn the_jars_of_a_war_have_no_defined_order_but_its_classes_come_first() {
    let sandbox = with_two_versions();
    let [one, two] = ["1.jar", "2.jar"].map(|it| sandbox.bytes(it));
    sandbox.write("a.war", jar(&[("WEB-INF/lib/1.jar", &one), ("WEB-INF/lib/2.jar", &two)]));
    sandbox.run("link a.war").says(
        "note: 1.jar and 2.jar in a.war!/WEB-INF/lib overlap in 3 classes, of which 2 differ \
         (such as p.B); containers read them in no defined order, and the first won here\n",
    );
    let patched = [("WEB-INF/lib/1.jar", &one[..]), ("WEB-INF/classes/p/A.class", &longer("p/A"))];
    let output = sandbox.write("b.war", jar(&patched)).run("link b.war");
    output.says("1.jar overlap in 1 class, of which 1 differs (p.A); the first wins\n");
}

#[test]
fn a_war_overlaps_with_its_container_but_not_with_another_war() {
    let sandbox = with_two_versions();
    let [a, b] = ["1.jar", "2.jar"].map(|it| jar(&[("WEB-INF/lib/x.jar", &sandbox.bytes(it))]));
    sandbox.write("a.war", &a).write("app.ear", jar(&[("a.war", &a), ("b.war", &b)]));
    assert_eq!(notes(&sandbox.run("link app.ear")), [""; 0]);

    let (own, extent) = ("a.war!/WEB-INF/lib/x.jar", "3 classes, of which 2 differ (such as p.B)");
    let child_first = sandbox.run("link a.war --container 2.jar");
    let note = format!("{own} and 2.jar overlap in {extent}; each loader takes its own");
    assert_eq!(notes(&child_first), [note]);
    let parent_first = sandbox.run("link a.war --container 2.jar --parent-first");
    parent_first.says(&format!("note: 2.jar and {own} overlap in {extent}; the first wins\n"));
}

#[test]
fn an_input_that_is_isolated_or_on_the_class_path_too_overlaps_with_nothing() {
    let sandbox = with_two_versions();
    for arguments in ["verify 1.jar -cp 1.jar", "verify --isolate 1.jar -cp 2.jar"] {
        assert_eq!(notes(&sandbox.run(arguments)), [""; 0]);
    }
}

#[test]
fn two_entries_for_one_class_are_named_as_such() {
    let sandbox = Sandbox::new();
    let entries = [sound("A"), variant("A")].map(|class| Entry::stored("A.class", &class));
    let output = sandbox.write("a.jar", xtask::jar::write(&entries).unwrap()).run("verify a.jar");
    output.says("note: a.jar has a second entry for 1 class, of which 1 differs (A)\n");
}

#[test]
fn a_copy_of_a_class_of_the_jdk_is_not_compared() {
    let sandbox = with_two_versions();
    sandbox.write("xml.jar", jar(&[("org/w3c/dom/Node.class", &sound("org/w3c/dom/Node"))]));
    let note = "the JDK's module java.xml and xml.jar overlap in 1 class (org.w3c.dom.Node); \
                the JDK wins";
    assert_eq!(notes(&sandbox.run("verify in -cp xml.jar")), [note]);
}

#[test]
fn names_are_those_before_obfuscation_and_cannot_steer_a_terminal() {
    let sandbox = with_two_versions();
    sandbox.write("map.txt", "com.example.Tool -> p.B:\n");
    sandbox.run("verify 1.jar 2.jar --mapping map.txt").says("(such as com.example.Tool)");
    for (name, bytes) in [("3.jar", b"3"), ("4.jar", b"4")] {
        sandbox.write(name, jar(&[("\u{202E}A.class", bytes)]));
    }
    let output = sandbox.run("verify in -cp 3.jar -cp 4.jar --verbose");
    assert_eq!(output.stdout.matches(r"\u{202e}A").count(), 2, "{output:#?}");
}

#[test]
fn comparing_stops_at_a_limit_and_says_so() {
    let sandbox = with_two_versions();
    let huge = xtask::jar::read(&jar(&[("A.class", &vec![0; 16 << 20])])).unwrap().remove(0);
    let copy = |number| {
        let mut copy = huge.clone();
        copy.path = format!("A{number:03}.class");
        copy
    };
    let bomb = xtask::jar::write(&Vec::from_iter((0..130).map(copy))).unwrap();
    let output = sandbox.write("3.jar", &bomb).write("4.jar", &bomb);
    let output = output.run("verify in -cp 3.jar -cp 4.jar");
    output.says("overlap in 130 classes, of which 2 could not be compared (such as A128)");
}
