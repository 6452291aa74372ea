//! `cargo xtask raise`.

mod group;
mod tally;

use std::collections::BTreeSet;
use std::path::PathBuf;

use anyhow::Result;
use classproof_asm::fixture;

use self::group::Group;
use self::tally::{Fate, Tally};
use crate::campaign::{Case, stream};
use crate::classproof::{BinaryArgs, Classproof};
use crate::jdk::{self, Jdk};
use crate::mutate::{self, Seeds};
use crate::oracle::{CachingOracle, Class, Verdict};
use crate::{generate, workspace};

/// The versions on either side of those at which the rules change most.
const TARGETS: [u16; 5] = [49, 50, 52, 53, 61];

/// Raise old classes that HotSpot accepts, and have HotSpot link what comes out
///
/// The classes are the fixtures, and in turn a mutant and a generated case. Each class that is not
/// raised is counted under its cause. An unknown cause fails the run, and so does a class that
/// `frames` calls faulty or that HotSpot refuses once it is raised.
#[derive(clap::Args)]
pub struct Args {
    /// Selects the series of cases
    #[arg(long, value_name = "S", default_value = "1")]
    seed: u64,
    /// How many cases to make besides the fixtures
    #[arg(long, value_name = "N", default_value = "10000")]
    count: u64,
    /// The feature releases of the JVMs that link the classes
    #[arg(long, value_name = "RELEASE", value_delimiter = ',', default_values_t = jdk::compared())]
    jdk: Vec<u32>,
    #[command(flatten)]
    classproof: BinaryArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let (classproof, seeds) = (Classproof::obtain(&args.classproof)?, Seeds::quick()?);
    let mut cases = sound_fixtures()?;
    for number in 0..args.count {
        let random = &mut stream(args.seed, number);
        let mut case = match number % 2 {
            0 => mutate::mutant(&seeds, random),
            _ => generate::any_case(random, number)?,
        };
        case.description = format!("case {number}: {}", case.description);
        cases.push(case);
    }
    let trials = args.jdk.iter().map(|&release| {
        let jdk = Jdk::find(release)?;
        println!("== Java {}\n", jdk.version);
        Trial { classproof: &classproof, jdk: &jdk, class_path: &seeds.class_path }.run(&cases)
    });
    trials.collect::<Vec<_>>().into_iter().collect()
}

fn sound_fixtures() -> Result<Vec<Case>> {
    let mut runs = fixture::load(&workspace::root().join("fixtures"))?;
    let mut seen = BTreeSet::new();
    runs.retain(|run| {
        run.error.is_none() && seen.insert((run.file.clone(), run.name.clone(), run.version.major))
    });
    let case = |run: fixture::Run| Case {
        description: run.to_string(),
        classes: run.classes,
        text: None,
        tags: Vec::new(),
    };
    Ok(runs.into_iter().map(case).collect())
}

/// The campaign on one JVM.
#[derive(Clone, Copy)]
struct Trial<'a> {
    classproof: &'a Classproof,
    jdk: &'a Jdk,
    /// What every case can see.
    class_path: &'a [PathBuf],
}

impl Trial<'_> {
    fn run(self, cases: &[Case]) -> Result<()> {
        let mut oracle = CachingOracle::new(self.jdk, self.class_path)?;
        let newest = self.jdk.release + 44;
        let targets: Vec<u16> = TARGETS.into_iter().filter(|&it| u32::from(it) <= newest).collect();
        let mut tally = Tally::new(&targets, cases.len());

        let is_old =
            |case: &&Case| targets.iter().any(|&target| is_below(&case.classes[0].bytes, target));
        let old: Vec<&Case> = cases.iter().filter(is_old).collect();
        tally.leave_out("have no older version", cases.len() - old.len());
        let questions: Vec<_> = old.iter().map(|it| question(it, &it.classes[0].bytes)).collect();
        let answers = old.iter().zip(oracle.link_all(&questions)?);
        let sound =
            Vec::from_iter(answers.filter(|(_, it)| it.verdict == Verdict::Ok).map(|it| *it.0));
        tally.leave_out("are refused by HotSpot", old.len() - sound.len());

        let mut raised = Vec::new();
        for group in Group::pack(&sound) {
            let verified = group.verified(self)?;
            tally.leave_out(
                "are refused by `verify` alone",
                group.cases.len() - verified.cases.len(),
            );
            for &target in &targets {
                for (case, line, bytes) in verified.raise(self, target)? {
                    if line.errors.is_empty() && !is_below(&bytes, target) {
                        raised.push((target, case, bytes));
                    } else {
                        tally.record(target, case, Fate::of_refusal(&line));
                    }
                }
            }
        }
        let questions: Vec<_> =
            raised.iter().map(|(_, case, bytes)| question(case, bytes)).collect();
        for ((target, case, _), answer) in raised.iter().zip(oracle.link_all(&questions)?) {
            tally.record(*target, case, Fate::of_linking(&answer.verdict));
        }
        tally.conclude()
    }
}

/// The classes of a case, with `bytes` for the one under test.
fn question<'a>(case: &'a Case, bytes: &'a [u8]) -> Vec<Class<'a>> {
    let mut classes = Vec::from_iter(case.classes.iter().map(Class::from));
    classes[0].bytes = bytes;
    classes
}

fn is_below(class: &[u8], major: u16) -> bool {
    class.get(6..8).is_some_and(|version| *version < major.to_be_bytes()[..])
}
