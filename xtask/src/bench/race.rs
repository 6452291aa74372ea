//! Timing whole processes in turns, so that a slow spell of the machine falls on all alike.
//!
//! Linux counts this process's own peak memory as that of each child, until the child outgrows it.
//! So nothing in the benchmark may take much memory itself.

use std::io;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use crate::classproof;

pub(super) struct Contender {
    pub(super) name: String,
    pub(super) command: Command,
    pub(super) runs: usize,
    pub(super) evidence: Evidence,
}

/// What shows that a contender did the work.
pub(super) enum Evidence {
    /// The one line that it prints.
    Printed,
    /// classproof's verdicts, from an earlier run. The timed runs print to the null device.
    Verdicts(String),
}

/// The medians of a contender's runs.
pub(super) struct Standing {
    pub(super) name: String,
    pub(super) runs: usize,
    pub(super) seconds: f64,
    pub(super) peak_bytes: f64,
    pub(super) work: String,
}

struct Run {
    wall: Duration,
    peak_bytes: u64,
    work: String,
}

/// The standings are in the order of the contenders.
pub(super) fn race(mut contenders: Vec<Contender>) -> Result<Vec<Standing>> {
    let mut runs: Vec<Vec<Run>> = contenders.iter().map(|_| Vec::new()).collect();
    let rounds = contenders.iter().map(|contender| contender.runs).max().unwrap_or(0);
    for round in 1..=rounds {
        eprintln!("Round {round} of {rounds}");
        for (contender, runs) in contenders.iter_mut().zip(&mut runs) {
            if round <= contender.runs {
                runs.push(contender.run()?);
            }
        }
    }
    Ok(contenders.into_iter().zip(runs).map(|(it, runs)| Standing::of(it.name, &runs)).collect())
}

impl Contender {
    fn run(&mut self) -> Result<Run> {
        match self.evidence {
            Evidence::Printed => self.command.stdout(Stdio::piped()),
            Evidence::Verdicts(_) => self.command.stdout(Stdio::null()).stderr(Stdio::null()),
        };
        let started = Instant::now();
        let mut process =
            self.command.spawn().with_context(|| format!("cannot run {}", self.name))?;
        let printed = process.stdout.take().map(io::read_to_string).transpose()?;
        let ended = process.wait4()?;
        let wall = started.elapsed();

        let (work, succeeded): (_, fn(ExitStatus) -> bool) = match &self.evidence {
            Evidence::Printed => (printed.unwrap_or_default(), |status| status.success()),
            Evidence::Verdicts(counts) => (counts.clone(), classproof::gave_verdicts),
        };
        ensure!(succeeded(ended.status), "{} failed ({})", self.name, ended.status);
        Ok(Run { wall, peak_bytes: ended.rusage.maxrss, work: work.trim().to_owned() })
    }
}

impl Standing {
    fn of(name: String, runs: &[Run]) -> Self {
        Self {
            name,
            runs: runs.len(),
            seconds: median(runs.iter().map(|run| run.wall.as_secs_f64()).collect()),
            peak_bytes: median(runs.iter().map(|run| run.peak_bytes as f64).collect()),
            work: runs[0].work.clone(),
        }
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}
