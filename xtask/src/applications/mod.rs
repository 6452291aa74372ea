//! `cargo xtask applications`.

mod application;
mod archive;
mod component;
mod culprit;
mod distribution;
mod libraries;
mod manifest;
mod outcome;
mod preflight;
mod real_runs;
mod report;
mod score;
mod staging;
mod timing;
mod tree;
mod variant;
mod versions;
mod workload;

use std::num::NonZeroUsize;

use anyhow::{Context, Result, ensure};

use self::application::{Application, Half, RELEASE};
use self::preflight::Preflight;
use self::real_runs::RealRuns;
use self::score::ApplicationScore;
use self::versions::JarIndex;
use crate::classproof::{BinaryArgs, Classproof};
use crate::jdk::Jdk;

/// Measure `classproof preflight` against real runs of real applications, healthy and broken
///
/// Removes or swaps each jar or library of the applications in xtask/applications, and runs a small
/// workload. Fails unless `preflight` passes 90% of the healthy applications, and names the culprit
/// in 90% of the variants that die of a linkage error. The real runs are made once, and cached.
#[derive(clap::Args)]
pub struct Args {
    /// Take only the applications of this half
    #[arg(long)]
    half: Option<Half>,
    /// Take only this application; may be repeated
    #[arg(long, value_name = "NAME")]
    only: Vec<String>,
    /// Only make the real runs, and count their outcomes
    #[arg(long, conflicts_with_all = ["binary", "working", "time"])]
    runs_only: bool,
    /// Also count the variants that still work, and on which `preflight` exits with 1
    #[arg(long)]
    working: bool,
    /// Also compare the time of `preflight` with that of `verify`
    #[arg(long)]
    time: bool,
    /// How many variants to run at once
    #[arg(long, value_name = "N", default_value = "1")]
    jobs: NonZeroUsize,
    #[command(flatten)]
    classproof: BinaryArgs,
}

pub fn run(args: &Args) -> Result<()> {
    rayon::ThreadPoolBuilder::new().num_threads(args.jobs.get()).build_global()?;
    let (all, jdk) = (Application::all()?, Jdk::find(RELEASE)?);
    let chosen = args.choose(&all)?;
    distribution::require_installed(
        chosen.iter().flat_map(|it| it.distribution.debian_packages()),
    )?;
    let classproof = (!args.runs_only).then(|| Classproof::obtain(&args.classproof)).transpose()?;

    let index = JarIndex::new(&all)?;
    let make = |application| {
        let runs = RealRuns::make(application, &index, &jdk, args.working);
        runs.with_context(|| format!("cannot run {}", application.name))
    };
    let runs: Vec<_> = chosen.into_iter().map(make).collect::<Result<_>>()?;
    report::print_real_runs(&runs);
    let Some(classproof) = classproof else { return Ok(()) };

    let preflight = Preflight::new(&classproof)?;
    let mut missed = Vec::new();
    for half in runs.chunk_by(|a, b| a.application.half == b.application.half) {
        let scores = half.iter().map(|runs| ApplicationScore::measure(runs, &preflight));
        let scores: Vec<_> = scores.collect::<Result<_>>()?;
        missed.extend(report::print_half(half[0].application.half, &scores));
    }
    if args.time {
        timing::print(&runs, &preflight, &jdk)?;
    }
    ensure!(missed.is_empty(), "targets are missed: {}", missed.join("; "));
    Ok(())
}

impl Args {
    /// The chosen applications, with the tuning half first.
    fn choose<'a>(&self, all: &'a [Application]) -> Result<Vec<&'a Application>> {
        let in_half = all.iter().filter(|it| self.half.is_none_or(|half| half == it.half));
        let mut chosen: Vec<_> = in_half.collect();
        let names: Vec<_> = chosen.iter().map(|it| it.name.clone()).collect();
        for name in &self.only {
            ensure!(names.contains(name), "{name} is not among {}", names.join(", "));
        }
        chosen.retain(|it| self.only.is_empty() || self.only.contains(&it.name));
        chosen.sort_by_key(|it| it.half == Half::HeldOut);
        Ok(chosen)
    }
}
