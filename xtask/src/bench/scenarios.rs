//! Who races whom, and on what.

use std::collections::BTreeMap;
use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};

use super::peers::{Peer, asm_frames};
use super::race::{Contender, Evidence, race};
use super::table;
use crate::classproof::Classproof;
use crate::jdk::Jdk;
use crate::table::Column;
use crate::tenfold::COPIES;
use crate::{cargo, corpus, process};

/// The share of the classes whose verdict may change in the copies, since a few cannot be renamed.
const TOLERANCE: f64 = 0.01;

pub(super) struct Bench<'a> {
    pub(super) classproof: Classproof,
    pub(super) jdk: Jdk,
    pub(super) runs: usize,
    pub(super) peer_runs: usize,
    pub(super) peers: &'a [Peer],
}

type Verdicts = BTreeMap<String, usize>;

impl Bench<'_> {
    pub(super) fn corpus(&self, jars: &[PathBuf]) -> Result<()> {
        let floor = cargo::build_release("xtask", "inflate-floor")?;
        let verdicts = self.warm_up(jars)?;
        let mut contenders = vec![
            self.floor("Floor: inflate only", &floor, jars),
            self.floor("Floor, one thread", &floor, jars),
            self.classproof("classproof", jars, &verdicts),
            self.classproof("classproof, one thread", jars, &verdicts),
        ];
        process::run(contenders[0].command.stdout(Stdio::null()))?;
        contenders[1].command.env("RAYON_NUM_THREADS", "1");
        contenders[3].command.arg("--threads=1");
        for peer in self.peers {
            contenders.extend(peer.contender(jars, self.peer_runs)?);
        }

        let standings = race(contenders)?;
        let [floor, lone_floor, ours, lone_ours] = standings.first_chunk().expect("these four ran");
        let ratios = [
            table::time_relative_to("floor", floor, &standings),
            table::time_relative_to("classproof", ours, &standings),
        ];
        table::print(&format!("{} jars as one class path", jars.len()), &standings, ratios);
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
        let mut contenders = vec![self.classproof("classproof", jars, &self.warm_up(jars)?)];
        if self.peers.contains(&Peer::Hotspot) {
            contenders.extend(Peer::Hotspot.contender(jars, self.peer_runs)?);
        }
        let standings = race(contenders)?;
        let ratio = table::time_relative_to("classproof", &standings[0], &standings);
        table::print(&title, &standings, [ratio]);
        Ok(())
    }

    pub(super) fn link(&self, jars: &[PathBuf]) -> Result<()> {
        let verify = self.classproof("verify", jars, &self.warm_up(jars)?);
        let linking = || self.classproof.closed("link", &self.jdk);
        let link =
            self.contender("link", linking(), jars, &Classproof::count_verdicts(linking(), jars)?);
        let standings = race(vec![verify, link])?;
        let ratio = table::time_relative_to("verify", &standings[0], &standings);
        table::print("Linking", &standings, [ratio]);
        Ok(())
    }

    /// Each writes over what its last run has written.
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
        let evidence = Evidence::Verdicts(counts.into());
        let mut contenders = vec![Contender {
            name: "classproof frames --all".into(),
            command,
            runs: self.runs,
            evidence,
        }];
        if self.peers.contains(&Peer::Asm) {
            contenders.extend(asm_frames(&jars, theirs.path(), self.peer_runs)?);
        }
        let standings = race(contenders)?;
        let ratio = table::time_relative_to("classproof", &standings[0], &standings);
        table::print("Recomputing every frame", &standings, [ratio]);
        Ok(())
    }

    pub(super) fn scale(&self, jars: &[PathBuf]) -> Result<()> {
        let copies = tenfold(jars)?;
        let (once, tenfold) = (self.warm_up(jars)?, self.warm_up(&copies)?);
        let standings = race(vec![
            self.classproof("classproof, the jars", jars, &once),
            self.classproof("classproof, ten copies", &copies, &tenfold),
        ])?;

        let classes = [&once, &tenfold].map(|verdicts| verdicts.values().sum::<usize>() as f64);
        let micros = [0, 1].map(|row| 1e6 * standings[row].seconds / classes[row]);
        let bytes = [0, 1].map(|row| standings[row].peak_bytes / classes[row]);
        let columns = [
            Column::new("Time per class", micros.map(|micros| format!("{micros:.2} µs"))),
            Column::new("Memory per class", bytes.map(|bytes| format!("{bytes:.0} B"))),
        ];
        table::print("Ten times the classes", &standings, columns);
        let [time, memory] = [micros, bytes].map(|[once, tenfold]| 100.0 * (tenfold / once - 1.0));
        println!("\nFor each class, time changes by {time:+.0}% and peak memory by {memory:+.0}%.");
        check_proportion(&once, &tenfold)
    }

    /// An untimed run, which fills the page cache and counts the verdicts.
    fn warm_up(&self, jars: &[PathBuf]) -> Result<Verdicts> {
        Classproof::count_verdicts(self.classproof.command(&self.jdk), jars)
    }

    fn classproof(&self, name: &str, jars: &[PathBuf], verdicts: &Verdicts) -> Contender {
        self.contender(name, self.classproof.command(&self.jdk), jars, verdicts)
    }

    fn contender(
        &self,
        name: &str,
        mut command: Command,
        jars: &[PathBuf],
        verdicts: &Verdicts,
    ) -> Contender {
        command.args(jars);
        let counts: Vec<_> =
            verdicts.iter().rev().map(|(verdict, count)| format!("{count} {verdict}")).collect();
        let evidence = Evidence::Verdicts(counts.join(", "));
        Contender { name: name.into(), command, runs: self.runs, evidence }
    }

    fn floor(&self, name: &str, binary: &Path, jars: &[PathBuf]) -> Contender {
        let mut command = Command::new(binary);
        command.args(jars).env_remove("RAYON_NUM_THREADS");
        Contender { name: name.into(), command, runs: self.runs, evidence: Evidence::Printed }
    }
}

/// Another process makes the copies, so that this one stays small, as a race requires.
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
