//! `cargo xtask engines`, and the tally that the campaigns share with it.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::{Result, ensure};

use crate::classproof::{BinaryArgs, Classproof, Line};
use crate::corpus;
use crate::jdk::Jdk;

const ENGINES: [&str; 3] = ["--engine=frames", "--engine=kildall", "--engine=constraints"];

/// Compare the three engines on a class path, and list each kind of disagreement
///
/// It fails if the two that infer types disagree for any reason but the classes that they load.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    classproof: BinaryArgs,
    /// Jars and directories [default: the corpus]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let (classproof, jdk) = (Classproof::obtain(&args.classproof)?, Jdk::find(25)?);
    let inputs = corpus::unless_given(&args.inputs)?;
    let verify = |engine: &str| {
        let arguments: Vec<OsString> =
            inputs.iter().map(Into::into).chain([engine.into()]).collect();
        classproof.verify(&jdk, &arguments)
    };
    let mut tally = EngineTally::default();
    tally.compare(verify, |_, line| line.source.clone())?;
    tally.conclude()
}

#[derive(Default)]
pub struct EngineTally {
    classes: usize,
    accepted_by_all: usize,
    /// For each combination of the engines' outcomes, the number of classes and the first of them.
    disagreements: BTreeMap<[String; 3], (usize, String)>,
}

impl EngineTally {
    /// Compares the engines. `verify` must return the same classes for each engine's option, and
    /// `name` describes the class at an index.
    pub fn compare(
        &mut self,
        verify: impl Fn(&str) -> Result<Vec<Line>>,
        name: impl Fn(usize, &Line) -> String,
    ) -> Result<()> {
        let [frames, kildall, constraints] = ENGINES.map(verify);
        let rows = frames?.into_iter().zip(kildall?).zip(constraints?);
        for (number, ((frames, kildall), constraints)) in rows.enumerate() {
            let lines = [frames, kildall, constraints];
            self.classes += 1;
            if lines.iter().all(|line| line.verdict == lines[0].verdict) {
                self.accepted_by_all += usize::from(lines[0].errors.is_empty());
                continue;
            }
            let outcome = |line: &Line| line.errors.first().map_or("ok", |it| &it.code).into();
            let example = || {
                let errors = lines.iter().filter_map(|line| line.errors.first());
                errors.fold(name(number, &lines[0]), |text, error| {
                    format!("{text}\n          {error}")
                })
            };
            let kind = self.disagreements.entry(lines.each_ref().map(outcome));
            kind.or_insert_with(|| (0, example())).0 += 1;
        }
        Ok(())
    }

    pub fn conclude(self) -> Result<()> {
        let Self { classes, accepted_by_all, disagreements } = self;
        println!("{:>8}  {:<22}{:<22}constraints", "classes", "frames", "kildall");
        let (mut differing, mut unexplained) = (0, 0);
        for ([frames, kildall, constraints], (count, example)) in &disagreements {
            println!("{count:>8}  {frames:<22}{kildall:<22}{constraints}\n          {example}");
            let is_of_loading =
                |code: &String| code == "missing-class" || code == "unloadable-class";
            let differ = (kildall == "ok") != (constraints == "ok");
            differing += count;
            unexplained += count
                * usize::from(differ && ![kildall, constraints].into_iter().any(is_of_loading));
        }
        println!(
            "\nSame verdict: {} of {classes}, {accepted_by_all} of them accepted",
            classes - differing
        );
        ensure!(classes > 0, "there was nothing to compare");
        ensure!(unexplained == 0, "kildall and constraints disagree on {unexplained} classes");
        Ok(())
    }
}
