//! `show --format dot`, as Graphviz reads it.

use serde_json::Value;

use crate::show::{BRANCHES, HOSTILE_NAME, HOSTILE_STRING, hostile};
use crate::support::{Output, Sandbox};

fn laid_out(sandbox: &Sandbox, arguments: &[&str]) -> Value {
    sandbox.shown(&[arguments, &["--format", "dot", "-o", "graph.dot"]].concat());
    let output = Output::of(sandbox.command_for("dot").args(["-Tjson", "graph.dot"]));
    assert_eq!(output.status, 0, "{output:#?}");
    serde_json::from_str(&output.stdout).unwrap()
}

/// The lines that Graphviz draws in a cluster or a node.
fn drawn_text<'a>(graph: &'a Value, name: &str) -> Vec<&'a str> {
    let object = graph["objects"].as_array().unwrap().iter().find(|it| it["name"] == name).unwrap();
    object["_ldraw_"].as_array().unwrap().iter().filter_map(|it| it["text"].as_str()).collect()
}

#[test]
fn blocks_have_their_entry_frames_and_instructions() {
    let graph = laid_out(Sandbox::new().assemble("in", BRANCHES), &["in"]);
    let expected = ["stack  []", "locals [int, -]", ">  12  iload_1", "   13  ireturn"];
    assert_eq!(drawn_text(&graph, "m1_12"), expected);
    let objects = graph["objects"].as_array().unwrap().iter();
    let filled: Vec<_> =
        objects.filter(|it| it["style"] == "filled").map(|it| &it["name"]).collect();
    assert_eq!(filled, ["m1_12"]);
}

#[test]
fn exceptions_are_dashed_and_the_path_passes_the_cause() {
    let text = "class Test version 49
        method static m (I)I
          iload_0, ifeq short
          from: fconst_0, goto hop
          hop: goto join
          short: fconst_1
          join: ireturn
          handler: athrow
          catch from hop handler";
    let graph = laid_out(Sandbox::new().assemble("in", text), &["in"]);
    let describe = |edge: &Value| {
        let [from, to] = ["tail", "head"]
            .map(|end| graph["objects"][edge[end].as_u64().unwrap() as usize]["name"].as_str());
        let mark = if edge["color"].is_string() { " marked" } else { "" };
        format!("{} {} {}{mark}", from.unwrap(), to.unwrap(), edge["style"].as_str().unwrap())
    };
    let edges: Vec<String> = graph["edges"].as_array().unwrap().iter().map(describe).collect();
    let expected = [
        "m0_0 m0_4 solid marked",
        "m0_0 m0_11 solid",
        "m0_4 m0_8 solid marked",
        "m0_4 m0_13 dashed",
        "m0_8 m0_12 solid marked",
        "m0_11 m0_12 solid",
    ];
    assert_eq!(edges, expected);
}

#[test]
fn names_stay_text() {
    let graph = laid_out(Sandbox::new().write("X.class", hostile()), &["--isolate", "X.class"]);
    assert_eq!(drawn_text(&graph, "cluster_0")[0], format!(r#"{HOSTILE_NAME}.m"'&\(): int"#));
    let block = drawn_text(&graph, "m0_0");
    assert_eq!(block[1], format!("locals [{HOSTILE_NAME}]"));
    assert_eq!(block[2], format!(r#"    0  ldc "{HOSTILE_STRING}""#));
    assert_eq!(block[3], r#"    2  ldc "&lt;""#);
}
