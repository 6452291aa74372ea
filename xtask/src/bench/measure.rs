//! Timing whole processes. They take turns, so that a busy machine slows all of them alike.
//!
//! Linux counts this process's own peak memory as that of each child, until the child outgrows it.
//! So nothing in the benchmark may take much memory itself.

use std::io;
use std::process::{Command, ExitStatus, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};
use wait4::Wait4;

use crate::classproof;

pub(super) struct Benchmark {
    pub(super) name: String,
    pub(super) command: Command,
    pub(super) runs: usize,
    pub(super) work_summary: WorkSummary,
}

/// Where the summary comes from that shows that a benchmark did its work.
pub(super) enum WorkSummary {
    /// The process prints it as one line.
    Printed,
    /// classproof's verdicts, from an earlier run. The timed runs print to the null device.
    Verdicts(String),
}

/// The medians of a benchmark's runs.
pub(super) struct Measurement {
    pub(super) name: String,
    pub(super) runs: usize,
    pub(super) seconds: f64,
    /// In user and kernel mode, on all cores.
    pub(super) cpu_seconds: f64,
    pub(super) peak_bytes: f64,
    pub(super) work: String,
}

struct Sample {
    wall: Duration,
    cpu: Duration,
    peak_bytes: u64,
    work: String,
}

/// Runs the benchmarks in turns, and returns their measurements in the same order.
pub(super) fn measure(mut benchmarks: Vec<Benchmark>) -> Result<Vec<Measurement>> {
    let mut runs: Vec<Vec<Sample>> = benchmarks.iter().map(|_| Vec::new()).collect();
    let rounds = benchmarks.iter().map(|benchmark| benchmark.runs).max().unwrap_or(0);
    for round in 1..=rounds {
        eprintln!("Round {round} of {rounds}");
        for (benchmark, runs) in benchmarks.iter_mut().zip(&mut runs) {
            if round <= benchmark.runs {
                runs.push(benchmark.run()?);
            }
        }
    }
    Ok(benchmarks.into_iter().zip(runs).map(|(it, runs)| Measurement::of(it.name, &runs)).collect())
}

impl Benchmark {
    fn run(&mut self) -> Result<Sample> {
        match self.work_summary {
            WorkSummary::Printed => self.command.stdout(Stdio::piped()),
            WorkSummary::Verdicts(_) => self.command.stdout(Stdio::null()).stderr(Stdio::null()),
        };
        let started = Instant::now();
        let mut process =
            self.command.spawn().with_context(|| format!("cannot run {}", self.name))?;
        let printed = process.stdout.take().map(io::read_to_string).transpose()?;
        let ended = process.wait4()?;
        let wall = started.elapsed();

        let (work, succeeded): (_, fn(ExitStatus) -> bool) = match &self.work_summary {
            WorkSummary::Printed => (printed.unwrap_or_default(), |status| status.success()),
            WorkSummary::Verdicts(counts) => (counts.clone(), classproof::gave_verdicts),
        };
        ensure!(succeeded(ended.status), "{} failed ({})", self.name, ended.status);
        let cpu = ended.rusage.utime + ended.rusage.stime;
        Ok(Sample { wall, cpu, peak_bytes: ended.rusage.maxrss, work: work.trim().to_owned() })
    }
}

impl Measurement {
    fn of(name: String, runs: &[Sample]) -> Self {
        Self {
            name,
            runs: runs.len(),
            seconds: median(runs.iter().map(|run| run.wall.as_secs_f64()).collect()),
            cpu_seconds: median(runs.iter().map(|run| run.cpu.as_secs_f64()).collect()),
            peak_bytes: median(runs.iter().map(|run| run.peak_bytes as f64).collect()),
            work: runs[0].work.clone(),
        }
    }
}

fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    values[(values.len() - 1) / 2].midpoint(values[values.len() / 2])
}
