//! `cargo xtask micro`.

mod bodies;
mod classes;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::path::Path;
use std::sync::Mutex;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;
use rayon::prelude::*;

use crate::classproof::{BinaryArgs, Classproof};
use crate::jdk::Jdk;
use crate::oracle::Verdict;
use crate::server::{Program, Server};
use crate::{changes, workspace};

const RUNNER: Program = Program { folder: "micro", release: 17 };

/// Run random well-typed µJava programs in four ways, and compare the results
///
/// They are the evaluator, the µJVM, our class files on HotSpot, and javac's. Both forms of our
/// code are verified first. A program that fails is saved under .cache/campaigns.
#[derive(clap::Args)]
pub struct Args {
    /// Selects the programs
    #[arg(long, value_name = "S", default_value = "1")]
    seed: u64,
    /// How many programs to generate
    #[arg(long, value_name = "N", default_value = "2000")]
    count: usize,
    #[command(flatten)]
    classproof: BinaryArgs,
}

struct Tools {
    classproof: Classproof,
    jdk: Jdk,
    javac: Mutex<Server>,
    hotspot: Mutex<Server>,
}

pub fn run(args: &Args) -> Result<()> {
    ensure!(args.count > 0, "there is nothing to compare");
    let jdk = Jdk::find_compiler(RUNNER.release)?;
    let tools = Tools {
        classproof: Classproof::obtain(&args.classproof)?,
        javac: changes::PROGRAM.start(&jdk, "SourceCompiler", &[])?.into(),
        hotspot: RUNNER.start(&jdk, "MainRunner", &[])?.into(),
        jdk,
    };
    let mut rng = Rng::with_seed(args.seed);
    let programs: Vec<_> = (0..args.count).map(|_| bodies::program(&mut rng)).collect();
    let outcomes = programs.par_iter().enumerate().map(|(index, program)| {
        tools.compare(&program.source).or_else(|error| {
            let directory = workspace::cache().join("campaigns");
            let file = directory.join(format!("micro-{}-{index}.java", args.seed));
            fs::create_dir_all(directory).and_then(|()| fs::write(&file, &program.source))?;
            Err(error.context(file.display().to_string()))
        })
    });
    let outcomes = outcomes.collect::<Result<Vec<_>>>()?;

    let lines: usize = programs.iter().map(|it| it.source.lines().count()).sum();
    println!(
        "{} programs of {lines} lines give the same result in all four ways on Java {}, with no type error",
        args.count, tools.jdk.release
    );
    let distinct = outcomes.iter().collect::<BTreeSet<_>>().len();
    println!("Results, of which {distinct} are distinct:");
    print_counts(outcomes.iter().map(|outcome| match outcome.as_str() {
        number if number.parse::<i32>().is_ok() => "an integer",
        object if object.starts_with("object ") => "an object",
        other => other,
    }));
    println!("Programs whose text has:");
    print_counts(programs.iter().flat_map(|program| program.features.iter().copied()));
    Ok(())
}

fn print_counts<'a>(items: impl Iterator<Item = &'a str>) {
    let mut counts = BTreeMap::<_, usize>::new();
    items.for_each(|item| *counts.entry(item).or_default() += 1);
    counts.iter().for_each(|(item, count)| println!("{count:>7}  {item}"));
}

impl Tools {
    /// Runs a program in all four ways, and returns the outcome if they agree.
    fn compare(&self, source: &str) -> Result<String> {
        let scratch = tempfile::tempdir()?;
        let [java, ours, theirs] =
            ["Main.java", "ours", "theirs"].map(|it| scratch.path().join(it));
        fs::write(&java, source)?;
        fs::create_dir(&theirs)?;
        let micro = |arguments| self.micro(scratch.path(), arguments);

        micro("compile Main.java -o Main.ujvm -d ours")?;
        micro("verify Main.ujvm")?;
        for line in self.classproof.verify(&self.jdk, &[&ours])? {
            ensure!(line.label() == "ok", "{} is {}: {:?}", line.source, line.verdict, line.errors);
        }
        let verdict = ask(&self.javac, &[&theirs, &theirs, &java])?;
        ensure!(verdict == Verdict::Ok, "javac refuses it: {}", verdict.message());

        let outcomes = [
            micro("run Main.java")?,
            micro("run Main.ujvm")?,
            self.on_hotspot("classproof", &ours)?,
            self.on_hotspot("javac", &theirs)?,
        ];
        ensure!(
            outcomes.iter().all(|it| *it == outcomes[0]),
            "the evaluator, the µJVM, our classes and javac's give {outcomes:?}"
        );
        Ok(outcomes[0].clone())
    }

    /// Runs `classproof micro`, and returns what it prints. Any failure but an exception is an
    /// error.
    fn micro(&self, directory: &Path, arguments: &str) -> Result<String> {
        let mut command = self.classproof.micro()?;
        command.current_dir(directory).args(arguments.split(' '));
        let output = command.output().context("cannot run classproof")?;
        let printed = String::from_utf8(output.stdout)?;
        ensure!(
            output.status.code() == Some(printed.starts_with("exception ").into()),
            "`micro {arguments}` failed: {}",
            String::from_utf8_lossy(&output.stderr)
        );
        Ok(printed.trim_end().to_owned())
    }

    fn on_hotspot(&self, compiler: &str, classes: &Path) -> Result<String> {
        let verdict = ask(&self.hotspot, &[compiler.as_ref(), classes])?;
        let (label, message) = (verdict.label(), verdict.message());
        ensure!(label == "outcome", "the classes of {compiler} throw {label}: {message}");
        Ok(message.to_owned())
    }
}

fn ask(server: &Mutex<Server>, fields: &[&Path]) -> Result<Verdict> {
    let fields: Vec<_> = fields.iter().map(|field| field.display().to_string()).collect();
    server.lock().expect("no thread has panicked").ask(&fields)
}
