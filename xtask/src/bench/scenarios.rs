//! Which programs each scenario times, and on which inputs.

use std::collections::BTreeMap;
use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::archives::{self, Packaging};
use super::measure::{Benchmark, Measurement, WorkSummary, measure};
use super::peers::{Peer, asm_frames};
use super::table;
use crate::classproof::Classproof;
use crate::jdk::Jdk;
use crate::table::Column;
use crate::tenfold::COPIES;
use crate::tomcat::Installation;
use crate::{cargo, corpus, process};

/// The share of the classes whose verdict may change in the copies, since a few cannot be renamed.
const TOLERANCE: f64 = 0.01;

pub(super) struct Suite<'a> {
    pub(super) classproof: Classproof,
    pub(super) jdk: Jdk,
    pub(super) runs: usize,
    pub(super) peer_runs: usize,
    pub(super) peers: &'a [Peer],
}

type Verdicts = BTreeMap<String, usize>;

impl Suite<'_> {
    pub(super) fn corpus(&self, jars: &[PathBuf]) -> Result<()> {
        let floor = cargo::build_release("xtask", "inflate-floor")?;
        let verdicts = self.warm_up(jars)?;
        let mut benchmarks = vec![
            self.floor("Floor: inflate only", &floor, jars),
            self.floor("Floor, one thread", &floor, jars),
            self.classproof("classproof", jars, &verdicts),
            self.classproof("classproof, one thread", jars, &verdicts),
        ];
        process::run(benchmarks[0].command.stdout(Stdio::null()))?;
        benchmarks[1].command.env("RAYON_NUM_THREADS", "1");
        benchmarks[3].command.arg("--threads=1");
        for peer in self.peers {
            benchmarks.extend(peer.benchmark(jars, self.peer_runs)?);
        }

        let measurements = measure(benchmarks)?;
        let [floor, lone_floor, ours, lone_ours] =
            measurements.first_chunk().expect("these four ran");
        let ratios = [
            table::time_relative_to("floor", floor, &measurements),
            table::time_relative_to("classproof", ours, &measurements),
        ];
        table::print(&format!("{} jars as one class path", jars.len()), &measurements, ratios);
        println!(
            "\nAll cores make classproof {:.2} times as fast as one thread, and the floor {:.2} times.",
            lone_ours.seconds / ours.seconds,
            lone_floor.seconds / floor.seconds
        );
        Ok(())
    }

    pub(super) fn one_jar(&self, jar: PathBuf) -> Result<()> {
        let title = format!("One jar: {}", jar.file_name().unwrap_or_default().display());
        let jars = &[jar];
        let mut benchmarks = vec![self.classproof("classproof", jars, &self.warm_up(jars)?)];
        if self.peers.contains(&Peer::Hotspot) {
            benchmarks.extend(Peer::Hotspot.benchmark(jars, self.peer_runs)?);
        }
        let measurements = measure(benchmarks)?;
        let ratio = table::time_relative_to("classproof", &measurements[0], &measurements);
        table::print(&title, &measurements, [ratio]);
        Ok(())
    }

    pub(super) fn link(&self, jars: &[PathBuf]) -> Result<()> {
        let verify = self.classproof("verify", jars, &self.warm_up(jars)?);
        let linking = || self.classproof.closed("link", &self.jdk);
        let link =
            self.benchmark("link", linking(), jars, &Classproof::count_verdicts(linking(), jars)?);
        let measurements = measure(vec![verify, link])?;
        let ratio = table::time_relative_to("verify", &measurements[0], &measurements);
        table::print("Linking", &measurements, [ratio]);
        Ok(())
    }

    /// Times `frames` and ASM. Every run overwrites the output of the one before.
    pub(super) fn frames(&self) -> Result<()> {
        let (jars, [ours, theirs]) =
            (corpus::jars()?, [tempfile::tempdir()?, tempfile::tempdir()?]);
        let mut command = self.classproof.open("frames", &self.jdk);
        command
            .args(["--all", "--strip-signature"])
            .arg(corpus::directory()?)
            .arg("-o")
            .arg(ours.path());
        let summary = String::from_utf8(command.output()?.stdout)?;
        let counts = summary
            .lines()
            .find(|line| line.contains(" classes: "))
            .context("classproof gave no summary")?;
        let work_summary = WorkSummary::Verdicts(counts.into());
        let mut benchmarks = vec![Benchmark {
            name: "classproof frames --all".into(),
            command,
            runs: self.runs,
            work_summary,
        }];
        if self.peers.contains(&Peer::Asm) {
            benchmarks.extend(asm_frames(&jars, theirs.path(), self.peer_runs)?);
        }
        let measurements = measure(benchmarks)?;
        let ratio = table::time_relative_to("classproof", &measurements[0], &measurements);
        table::print("Recomputing every frame", &measurements, [ratio]);
        Ok(())
    }

    pub(super) fn scale(&self, jars: &[PathBuf]) -> Result<()> {
        let copies = tenfold(jars)?;
        let (once, tenfold) = (self.warm_up(jars)?, self.warm_up(&copies)?);
        let measurements = measure(vec![
            self.classproof("classproof, the jars", jars, &once),
            self.classproof("classproof, ten copies", &copies, &tenfold),
        ])?;

        let classes = [&once, &tenfold].map(|verdicts| verdicts.values().sum::<usize>() as f64);
        let micros = [0, 1].map(|row| 1e6 * measurements[row].seconds / classes[row]);
        let bytes = [0, 1].map(|row| measurements[row].peak_bytes / classes[row]);
        let columns = [
            Column::new("Time per class", micros.map(|micros| format!("{micros:.2} µs"))),
            Column::new("Memory per class", bytes.map(|bytes| format!("{bytes:.0} B"))),
        ];
        table::print("Ten times the classes", &measurements, columns);
        let [time, memory] = [micros, bytes].map(|[once, tenfold]| 100.0 * (tenfold / once - 1.0));
        println!("\nFor each class, time changes by {time:+.0}% and peak memory by {memory:+.0}%.");
        check_proportion(&once, &tenfold)
    }

    pub(super) fn wars(&self) -> Result<()> {
        let directory = tempfile::tempdir()?;
        let packagings = archives::packagings(directory.path())?;
        self.each_packaging("verify", &packagings, || self.classproof.command(&self.jdk))?;

        let container = Installation::find().ok().map(|tomcat| tomcat.libraries());
        let title = if container.is_some() { "link, with Tomcat as the container" } else { "link" };
        self.each_packaging(title, &packagings, || {
            let mut link = self.classproof.closed("link", &self.jdk);
            if let Some(container) = &container {
                link.arg("--container").arg(container);
            }
            link
        })
    }

    fn each_packaging(
        &self,
        title: &str,
        packagings: &[Packaging],
        command: impl Fn() -> Command,
    ) -> Result<()> {
        let (mut benchmarks, mut classes) = (Vec::new(), Vec::new());
        for Packaging { name, inputs } in packagings {
            let verdicts = Classproof::count_verdicts(command(), inputs)?;
            classes.push(verdicts.values().sum::<usize>() as f64);
            benchmarks.push(self.benchmark(name, command(), inputs, &verdicts));
        }
        let measurements = measure(benchmarks)?;
        let each = |cell: fn(&Measurement, f64) -> String| {
            measurements.iter().zip(&classes).map(move |(it, &classes)| cell(it, classes))
        };
        let columns = [
            Column::new("CPU time", each(|it, _| format!("{:.3} s", it.cpu_seconds))),
            Column::new("Classes", each(|_, classes| classes.to_string())),
            Column::new(
                "CPU per class",
                each(|it, classes| format!("{:.2} µs", 1e6 * it.cpu_seconds / classes)),
            ),
            Column::new(
                "Memory per class",
                each(|it, classes| format!("{:.0} B", it.peak_bytes / classes)),
            ),
        ];
        table::print(&format!("Wars and ears: {title}"), &measurements, columns);
        Ok(())
    }

    /// An untimed run, which fills the page cache and counts the verdicts.
    fn warm_up(&self, jars: &[PathBuf]) -> Result<Verdicts> {
        Classproof::count_verdicts(self.classproof.command(&self.jdk), jars)
    }

    fn classproof(&self, name: &str, jars: &[PathBuf], verdicts: &Verdicts) -> Benchmark {
        self.benchmark(name, self.classproof.command(&self.jdk), jars, verdicts)
    }

    fn benchmark(
        &self,
        name: &str,
        mut command: Command,
        jars: &[PathBuf],
        verdicts: &Verdicts,
    ) -> Benchmark {
        command.args(jars);
        let counts: Vec<_> =
            verdicts.iter().rev().map(|(verdict, count)| format!("{count} {verdict}")).collect();
        let work_summary = WorkSummary::Verdicts(counts.join(", "));
        Benchmark { name: name.into(), command, runs: self.runs, work_summary }
    }

    fn floor(&self, name: &str, binary: &Path, jars: &[PathBuf]) -> Benchmark {
        let mut command = Command::new(binary);
        command.args(jars).env_remove("RAYON_NUM_THREADS");
        Benchmark {
            name: name.into(),
            command,
            runs: self.runs,
            work_summary: WorkSummary::Printed,
        }
    }
}

/// Makes the copies in another process, since this one's peak memory would distort the
/// measurements.
fn tenfold(jars: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut xtask = Command::new(env::current_exe()?);
    let output = xtask.arg("tenfold").args(jars).stderr(Stdio::inherit()).output()?;
    ensure!(output.status.success(), "cannot copy the jars ({})", output.status);
    Ok(String::from_utf8(output.stdout)?.lines().map(PathBuf::from).collect())
}

fn check_proportion(once: &Verdicts, tenfold: &Verdicts) -> Result<()> {
    let allowance = TOLERANCE * tenfold.values().sum::<usize>() as f64;
    for verdict in once.keys().chain(tenfold.keys()) {
        let [original, copied] = [once, tenfold].map(|it| it.get(verdict).copied().unwrap_or(0));
        ensure!(
            copied.abs_diff(COPIES * original) as f64 <= allowance,
            "the copies are not like the originals: {copied} are {verdict}, against {original}"
        );
    }
    Ok(())
}
