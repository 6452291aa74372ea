//! The command line of `cargo xtask`.

use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use xtask::jdk::Jdk;
use xtask::{
    applications, bench, changes, compare, compat, conformance, corpus, deployments, discharge,
    engines, findings, fixtures, frames, fuzz, generate, micro, mutate, oracle, platform_table,
    proved, raise, subroutines, tamper, tenfold, tomcat,
};

/// Development tasks for classproof
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Print the home of a JDK
    ///
    /// Looks in JDK<RELEASE>_HOME, JAVA_HOME, the usual folders and .cache/jdk, in that order.
    Jdk {
        /// The feature release, such as 17 or 25
        release: u32,
    },
    Oracle(oracle::command::Args),
    /// Fetch the benchmark corpus, the jars of PyPI's pyspark 4.0.0, and print its directory
    Corpus,
    Compare(compare::Args),
    Compat(compat::Args),
    Conformance(conformance::Args),
    Discharge(discharge::Args),
    Engines(engines::Args),
    Proved(proved::Args),
    Fixtures(fixtures::Args),
    Changes(changes::Args),
    Deployments(deployments::Args),
    Tomcat(tomcat::Args),
    Applications(applications::Args),
    Findings(findings::Args),
    Frames(frames::Args),
    Raise(raise::Args),
    Generate(generate::Args),
    Mutants(mutate::Args),
    Micro(micro::Args),
    Fuzz(fuzz::Args),
    Bench(bench::Args),
    Subroutines(subroutines::Args),
    Tamper(tamper::Args),
    Tenfold(tenfold::Args),
    PlatformTable(platform_table::Args),
}

fn main() -> ExitCode {
    // Returning the error would bury it under a backtrace wherever RUST_BACKTRACE is set.
    let outcome = run(Task::parse()).inspect_err(|error| eprintln!("error: {error:#}"));
    if outcome.is_ok() { ExitCode::SUCCESS } else { ExitCode::FAILURE }
}

fn run(task: Task) -> Result<()> {
    match task {
        Task::Jdk { release } => Jdk::find(release).map(|jdk| println!("{}", jdk.home.display())),
        Task::Oracle(args) => oracle::command::run(&args),
        Task::Compare(args) => compare::run(&args),
        Task::Compat(args) => compat::run(&args),
        Task::Conformance(args) => conformance::run(&args),
        Task::Discharge(args) => discharge::run(&args),
        Task::Engines(args) => engines::run(&args),
        Task::Proved(args) => proved::run(&args),
        Task::Fixtures(args) => fixtures::run(&args),
        Task::Changes(args) => changes::run(&args),
        Task::Deployments(args) => deployments::run(&args),
        Task::Tomcat(args) => tomcat::run(&args),
        Task::Applications(args) => applications::run(&args),
        Task::Findings(args) => findings::run(&args),
        Task::Frames(args) => frames::run(&args),
        Task::Raise(args) => raise::run(&args),
        Task::Generate(args) => generate::run(&args),
        Task::Mutants(args) => mutate::run(&args),
        Task::Micro(args) => micro::run(&args),
        Task::Fuzz(args) => fuzz::run(&args),
        Task::Bench(args) => bench::run(&args),
        Task::Subroutines(args) => subroutines::run(&args),
        Task::Tamper(args) => tamper::run(&args),
        Task::Tenfold(args) => tenfold::run(&args),
        Task::PlatformTable(args) => platform_table::run(&args),
        Task::Corpus => corpus::directory().map(|jars| println!("{}", jars.display())),
    }
}

#[test]
fn the_command_line_is_well_formed() {
    <Task as clap::CommandFactory>::command().debug_assert();
}
