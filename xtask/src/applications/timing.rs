//! The time of `preflight` against that of `verify` on the same jars.

use std::process::{Command, Stdio};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use super::preflight::Preflight;
use super::real_runs::RealRuns;
use super::tree;
use crate::classproof::gave_verdicts;
use crate::jdk::Jdk;
use crate::table::{self, Column};

const ROUNDS: usize = 5;

pub(super) fn print(all: &[RealRuns<'_>], preflight: &Preflight, jdk: &Jdk) -> Result<()> {
    let times: Vec<_> =
        all.iter().map(|runs| medians(runs, preflight, jdk)).collect::<Result<_>>()?;
    let column = |heading, value: fn([f64; 2]) -> f64| {
        Column::new(heading, times.iter().map(|&pair| format!("{:.2}", value(pair))))
    };
    println!();
    table::print(&[
        Column::of_text("Application", all.iter().map(|runs| runs.application.name.clone())),
        column("preflight (s)", |[preflight, _]| preflight),
        column("verify (s)", |[_, verify]| verify),
        column("Ratio", |[preflight, verify]| preflight / verify),
    ]);
    Ok(())
}

/// The two commands take turns, so that a busy machine slows them alike.
fn medians(runs: &RealRuns<'_>, preflight: &Preflight, jdk: &Jdk) -> Result<[f64; 2]> {
    let mut commands = ["preflight", "verify"].map(|it| preflight.command(it, &runs.home));
    commands[0].args(&runs.preflight);
    commands[1].arg("--jdk").arg(&jdk.home).args(tree::archives(&runs.home)?);
    let mut samples = [Vec::new(), Vec::new()];
    for _ in 0..ROUNDS {
        for (command, samples) in commands.iter_mut().zip(&mut samples) {
            samples.push(seconds(command)?);
        }
    }
    Ok(samples.map(|mut samples| {
        samples.sort_by(f64::total_cmp);
        samples[ROUNDS / 2]
    }))
}

fn seconds(command: &mut Command) -> Result<f64> {
    let started = Instant::now();
    let status = command.stdout(Stdio::null()).stderr(Stdio::null()).status();
    let status = status.context("cannot run classproof")?;
    ensure!(gave_verdicts(status), "{command:?} failed ({status})");
    Ok(started.elapsed().as_secs_f64())
}
