//! Every case in `fixtures/` gets the verdict, the error and the code that it states.

use classproof_asm::fixture::{self, Run};
use rayon::prelude::*;

use crate::support::{Sandbox, jdk, repository};

#[test]
fn fixtures_get_their_verdicts() {
    let runs = fixture::load(&repository().join("fixtures")).unwrap();
    let disagreements: Vec<String> = runs.par_iter().filter_map(disagreement).collect();
    assert!(disagreements.is_empty(), "{}", disagreements.join("\n"));
}

fn disagreement(run: &Run) -> Option<String> {
    let sandbox = Sandbox::new();
    sandbox.write("Judged.class", &run.classes[0].bytes).write("lib/.keep", "");
    sandbox.write_classes("lib", &run.classes[1..]);
    let (jdk, release) = (&jdk(run.release), run.release.to_string());
    let output =
        sandbox.verify(&["--closed", "--jdk", jdk, "--release", &release, "Judged.class", "lib"]);
    let line = &output.lines()[0];
    let error = &line["errors"][0];
    let found = (line["verdict"].as_str(), error["jvm_error"].as_str(), error["code"].as_str());
    let verdict = if run.error.is_some() { "rejected" } else { "verified" };
    let expected = (Some(verdict), run.error.as_deref(), run.code.as_deref());
    (found != expected)
        .then(|| format!("{run}: expected {expected:?}, found {found:?} {}", error["message"]))
}
