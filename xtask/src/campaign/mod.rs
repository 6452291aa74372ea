//! Comparing classproof with HotSpot on a long, seeded series of cases.

mod batch;
mod case;
mod location;
mod outcome;
mod proved;
mod report;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::Instant;

use anyhow::{Context, Result, ensure};
pub use fastrand::Rng;

use self::batch::Batch;
pub use self::case::{Case, Tag, stream};
use self::proved::BatchUnderTest;
use self::report::Report;
use crate::classproof::{BinaryArgs, Classproof};
use crate::engines::EngineTally;
use crate::jdk::{self, Jdk};
use crate::oracle::CachingOracle;
use crate::proved::ProvedTally;
use crate::workspace;

/// A batch is large enough to be worth starting a process. HotSpot's verdicts are cached per batch.
const BATCH_SIZE: u64 = 10_000;

/// The options of every campaign.
#[derive(clap::Args)]
pub struct Options {
    /// Selects the series of cases
    #[arg(long, value_name = "S", default_value = "1")]
    seed: u64,
    /// How many cases to run
    #[arg(long, value_name = "N", default_value = "10000")]
    count: u64,
    /// Run only this case of the series. Against HotSpot, print both verdicts in full and save its files
    #[arg(long, value_name = "N")]
    case: Option<u64>,
    /// The feature releases of the JVMs to compare with
    #[arg(long, value_name = "RELEASE", value_delimiter = ',', default_values_t = jdk::compared())]
    jdk: Vec<u32>,
    /// Compare the three engines with each other instead, on the last of those JVMs
    #[arg(long, conflicts_with = "case")]
    engines: bool,
    /// Compare with the verifier that is extracted from the proofs instead, as `proved` does. With
    /// --engines, its engines are compared too
    #[arg(long)]
    proved: bool,
    /// How many examples to print and save for each kind of disagreement
    #[arg(long, value_name = "N", default_value = "3")]
    examples: usize,
    #[command(flatten)]
    classproof: BinaryArgs,
}

impl Options {
    fn last_jdk(&self) -> Result<Jdk> {
        Jdk::find(*self.jdk.last().context("no JVM is named")?)
    }
}

/// Whether classes of different cases may have the same name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    /// The classes under test may share names, so each is verified in isolation.
    Clashing,
    /// All names are unique, so a batch is one class path, and companions are verified too.
    Unique,
}

pub struct Campaign<'a> {
    /// Names the directory of the saved examples.
    pub name: &'a str,
    pub naming: Naming,
    /// Jars and directories that every case can see.
    pub class_path: &'a [PathBuf],
    /// Makes a case from nothing but its random stream and its number.
    pub make_case: &'a dyn Fn(&mut Rng, u64) -> Result<Case>,
}

/// A JVM, and the results of comparing classproof with it.
struct Comparison {
    jdk: Jdk,
    oracle: CachingOracle,
    report: Report,
}

impl Campaign<'_> {
    /// Prints a report, and fails unless classproof is exact enough on every JVM.
    pub fn run(&self, options: &Options) -> Result<()> {
        let classproof = Classproof::obtain(&options.classproof)?;
        if options.proved {
            return self.compare_with_reference(&classproof.with_reference()?, options);
        } else if options.engines {
            return self.compare_engines(&classproof, options);
        }
        let comparisons = options.jdk.iter().map(|&release| self.compare_with(release, options));
        let mut comparisons = comparisons.collect::<Result<Vec<_>>>()?;
        let mut tags = BTreeMap::<_, usize>::new();
        self.for_each_batch(options, |batch| {
            for &tag in batch.cases.iter().flat_map(|case| &case.tags) {
                *tags.entry(tag).or_default() += 1;
            }
            let in_full = options.case.is_some();
            comparisons.iter_mut().try_for_each(|it| it.run(batch, &classproof, in_full))
        })?;

        if options.case.is_none() {
            print_reports(&tags, &comparisons);
        }
        let passed = comparisons.iter().all(|comparison| comparison.report.passes());
        ensure!(passed, "classproof and HotSpot disagree");
        Ok(())
    }

    fn compare_engines(&self, classproof: &Classproof, options: &Options) -> Result<()> {
        let (jdk, mut tally) = (options.last_jdk()?, EngineTally::default());
        self.for_each_batch(options, |batch| {
            tally.compare(
                |engine| Batch { options: &[engine], ..batch }.verify(classproof, &jdk),
                |at, _| batch.name(at),
            )
        })?;
        tally.conclude()
    }

    fn compare_with_reference(&self, classproof: &Classproof, options: &Options) -> Result<()> {
        let (jdk, directory) = (&options.last_jdk()?, &self.examples(options).join("proved"));
        let mut tally = ProvedTally::new(options.engines, options.examples);
        self.for_each_batch(options, |batch| {
            tally.compare(&BatchUnderTest { batch, classproof, jdk, directory }).map(drop)
        })?;
        tally.conclude().with_context(|| format!("see the cases in {}", directory.display()))
    }

    fn for_each_batch(
        &self,
        options: &Options,
        mut compare: impl FnMut(Batch<'_>) -> Result<()>,
    ) -> Result<()> {
        let all = options.case.map_or(0..options.count, |number| number..number + 1);
        ensure!(!all.is_empty(), "there is nothing to compare");
        let started = Instant::now();
        for first in all.clone().step_by(BATCH_SIZE as usize) {
            let end = all.end.min(first + BATCH_SIZE);
            let numbers = &Vec::from_iter(first..end);
            let cases = &self.make_cases(options.seed, numbers)?;
            compare(Batch { campaign: self, numbers, cases, options: &[] })?;
            eprintln!("{} cases in {:.1?}", end - all.start, started.elapsed());
        }
        Ok(())
    }

    fn examples(&self, options: &Options) -> PathBuf {
        workspace::cache().join(format!("campaigns/{}/seed-{}", self.name, options.seed))
    }

    fn compare_with(&self, release: u32, options: &Options) -> Result<Comparison> {
        let jdk = Jdk::find(release)?;
        let examples = self.examples(options).join(format!("java-{release}"));
        let report = Report::new(examples, options.examples);
        Ok(Comparison { oracle: CachingOracle::new(&jdk, self.class_path)?, jdk, report })
    }

    fn make_cases(&self, seed: u64, numbers: &[u64]) -> Result<Vec<Case>> {
        let make_case = |&number: &u64| {
            (self.make_case)(&mut stream(seed, number), number)
                .with_context(|| format!("cannot make case {number}"))
        };
        numbers.iter().map(make_case).collect()
    }
}

impl Comparison {
    fn run(&mut self, batch: Batch<'_>, classproof: &Classproof, in_full: bool) -> Result<()> {
        let questions: Vec<_> = batch.cases.iter().map(Case::for_oracle).collect();
        let all_details = self.oracle.link_all(&questions)?;
        let lines = batch.verify(classproof, &self.jdk)?;
        let answers = all_details.iter().zip(&lines);
        for ((&number, case), (details, line)) in batch.numbers.iter().zip(batch.cases).zip(answers)
        {
            self.report.record(number, case, details, line)?;
            if in_full {
                let directory = self.report.save(number, case, &details.verdict, line)?;
                println!("== Java {}, saved in {}", self.jdk.version, directory.display());
                println!("{}\n{}", case.listing(), report::both_in_full(&details.verdict, line));
            }
        }
        Ok(())
    }
}

fn print_reports(tags: &BTreeMap<Tag, usize>, comparisons: &[Comparison]) {
    for Comparison { jdk, report, .. } in comparisons {
        println!("== Disagreements with Java {}, HotSpot's answer first\n", jdk.version);
        report.print_disagreements();
    }
    print_tags(tags, comparisons);
    for Comparison { jdk, report, .. } in comparisons {
        println!("== Java {}\n", jdk.version);
        report.print_counts();
    }
}

fn print_tags(tags: &BTreeMap<Tag, usize>, comparisons: &[Comparison]) {
    println!("== Cases, and the share that HotSpot accepts\n");
    print!("{:>9}", "cases");
    for Comparison { jdk, .. } in comparisons {
        print!("  Java {:>2}", jdk.release);
    }
    println!();
    for (&tag @ (heading, label), &count) in tags {
        print!("{count:>9}");
        for Comparison { report, .. } in comparisons {
            print!("{:>8}%", 100 * report.accepted_by_hotspot(tag) / count);
        }
        println!("  {heading}: {label}");
    }
    println!();
}
