//! `cargo xtask fixtures`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Result, ensure};
use classproof_asm::fixture::{self, RECORDED_RELEASE, Run};

use crate::jdk::Jdk;
use crate::oracle::{Class, Oracle, Verdict};
use crate::workspace;

/// Confirm the fixtures' expectations on each HotSpot that is installed
///
/// Prints every disagreement with HotSpot's message, and fails if there is one.
#[derive(clap::Args)]
pub struct Args {
    /// Fixture files, or directories of them [default: fixtures/]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let default = [workspace::root().join("fixtures")];
    let files = if args.files.is_empty() { &default[..] } else { &args.files };
    let mut by_release = BTreeMap::<_, Vec<_>>::new();
    for file in files {
        for run in fixture::load(file)? {
            by_release.entry(run.release).or_default().push(run);
        }
    }

    if let Some(runs) = by_release.remove(&RECORDED_RELEASE) {
        eprintln!(
            "Java {RECORDED_RELEASE}: {} runs are recorded, and not put to a JVM",
            runs.len()
        );
    }
    let (mut compared, mut disagreements) = (0, 0);
    for (release, runs) in by_release {
        match Jdk::find(release.into()) {
            Ok(jdk) => {
                let confirmed = confirm(&jdk, &runs)?;
                eprintln!("Java {}: {confirmed} of {} runs confirmed", jdk.version, runs.len());
                compared += runs.len();
                disagreements += runs.len() - confirmed;
            }
            Err(missing) => eprintln!("Java {release}: {} runs skipped: {missing}", runs.len()),
        }
    }
    ensure!(compared > 0, "no run could be put to a JVM");
    ensure!(disagreements == 0, "HotSpot disagrees with {disagreements} of {compared} runs");
    Ok(())
}

/// Counts the runs that `jdk` agrees with, and prints the others.
fn confirm(jdk: &Jdk, runs: &[Run]) -> Result<usize> {
    let mut oracle = Oracle::start(jdk, &[])?;
    let mut confirmed = 0;
    for run in runs {
        let verdict = oracle.link(&Vec::from_iter(run.classes.iter().map(Class::from)))?;
        let expected = run.error.as_deref().unwrap_or("verified");
        let found = if verdict == Verdict::Ok { "verified" } else { verdict.label() };
        if found == expected {
            confirmed += 1;
        } else {
            println!("{run}: expected {expected}, found {found} {}", verdict.summary());
        }
    }
    Ok(confirmed)
}
