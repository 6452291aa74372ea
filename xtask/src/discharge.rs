//! `cargo xtask discharge`.

use std::collections::{BTreeMap, BTreeSet};
use std::env;
use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};

use crate::classproof::{BinaryArgs, Classproof, Error, Line};
use crate::corpus;
use crate::jdk::Jdk;

/// Verify each jar alone, discharge its assumptions against the others, and compare with all together
///
/// A jar that goes first hides other classes than it does in its place, and the code of the others is
/// not verified. So where a verdict differs, it is compared with that on the jar's code, with the
/// others as its class path. Any difference from that is a failure.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    classproof: BinaryArgs,
    /// The jars of one class path [default: the corpus]
    #[arg(value_name = "JAR")]
    jars: Vec<PathBuf>,
}

/// The part of a class's result that is compared.
#[derive(Debug, PartialEq, Eq)]
enum LinkOutcome {
    /// The class does not load or verify, and this error is thrown.
    Refused(String),
    /// The class verifies, and these references fail.
    Linked(BTreeSet<String>),
}

type LinkOutcomes = BTreeMap<String, LinkOutcome>;

pub fn run(args: &Args) -> Result<()> {
    let (classproof, jdk) = (Classproof::obtain(&args.classproof)?, Jdk::find(25)?);
    let jars = corpus::unless_given(&args.jars)?;
    let verified: BTreeSet<String> = (classproof.verify(&jdk, &jars)?.into_iter())
        .filter_map(|line| line.errors.is_empty().then_some(line.source))
        .collect();
    let together = outcomes(classproof.link(&jdk, &jars)?);
    for (source, outcome) in &together {
        let agrees = matches!(outcome, LinkOutcome::Linked(_)) == verified.contains(source);
        ensure!(agrees, "link and verify disagree on whether {source} verifies");
    }

    let directory = tempfile::tempdir()?;
    let file = directory.path().join("assumptions.json");
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    let mut failures = 0;
    for jar in jars.iter().filter(|jar| together.keys().any(|source| is_in(source, jar))) {
        classproof.write_assumptions(&jdk, jar, &file)?;
        let rest = env::join_paths(jars.iter().filter(|other| *other != jar))?;
        let link = |first: &[OsString]| {
            classproof.link(&jdk, &[first, &["-cp".into(), rest.clone()]].concat())
        };
        let mut discharged = link(&["--assumptions".into(), file.clone().into()])?;
        for line in &mut discharged {
            line.source.drain(..file.as_os_str().len() + "!/".len());
        }
        let (discharged, mut from_code) = (outcomes(discharged), None);
        for (source, expected) in together.iter().filter(|(source, _)| is_in(source, jar)) {
            let found = discharged.get(source);
            let verdict = if found == Some(expected) {
                "have the verdict and the findings that they have together"
            } else {
                if from_code.is_none() {
                    from_code = Some(outcomes(link(&[jar.into()])?));
                }
                let direct = from_code.as_ref().and_then(|outcomes| outcomes.get(source));
                println!(
                    "{source}\n  together: {expected:?}\n  discharged: {found:?}\n  from code: {direct:?}"
                );
                failures += usize::from(found != direct);
                match (found == direct, expected, found) {
                    (false, ..) => "differ from their code on the same class path",
                    (_, LinkOutcome::Linked(_), Some(LinkOutcome::Linked(_))) => {
                        "verify as they do together, and link as their code does with the jar first"
                    }
                    _ => {
                        "verify not as they do together, but as their code does with the jar first"
                    }
                }
            };
            *counts.entry(verdict).or_default() += 1;
        }
    }
    counts.iter().for_each(|(verdict, count)| println!("{count:>8} classes {verdict}"));
    ensure!(
        failures == 0,
        "the assumptions of {failures} classes give another verdict than their code"
    );
    Ok(())
}

fn is_in(source: &str, jar: &Path) -> bool {
    source.strip_prefix(&*jar.to_string_lossy()).is_some_and(|rest| rest.starts_with('!'))
}

/// The outcome of each class that the JVM would load, keyed by its source.
fn outcomes(lines: Vec<Line>) -> LinkOutcomes {
    let outcome = |line: &Line| match line.errors.first() {
        Some(first) if !is_of_linking(first) => LinkOutcome::Refused(line.label().into()),
        _ => {
            // Only assumptions can contradict each other.
            let errors = line.errors.iter().filter(|it| it.code != "contradictory-assumptions");
            let brief = |it: &Error| format!("{:?} @{:?} {}", it.method, it.pc, it.message);
            LinkOutcome::Linked(errors.map(brief).collect())
        }
    };
    lines
        .iter()
        .filter(|line| !line.shadowed)
        .map(|line| (line.source.clone(), outcome(line)))
        .collect()
}

/// A class can be missing for verification and for linking, and only the message tells which.
fn is_of_linking(error: &Error) -> bool {
    error.supplier.is_some()
        || error.code == "contradictory-assumptions"
        || error.message.starts_with("the code needs")
}
