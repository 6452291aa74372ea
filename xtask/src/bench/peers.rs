//! The other verifiers. Their drivers are in `xtask/java/bench`.

use std::env;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};

use anyhow::{Result, ensure};

use super::measure::{Benchmark, WorkSummary};
use crate::jdk::Jdk;
use crate::{java, process};

/// Where Debian's libasm-java puts all of ASM.
const ASM_JAR: &str = "/usr/share/java/asm-all.jar";

const THROUGHPUT_FLAGS: &[&str] = &[
    "-XX:+UseParallelGC",
    "-XX:-UsePerfData",
    // No class ever dies, so collecting whenever the metaspace grows would be wasted.
    "-XX:MetaspaceSize=4g",
    // A loader's parent throws for every class that it lacks.
    "-XX:-StackTraceInThrowable",
];

const HOTSPOT_FLAGS: &[&str] = &[
    "--add-opens=java.base/java.lang.invoke=ALL-UNNAMED",
    // The time goes to the JVM's native code: a better compiler only costs cores.
    "-XX:TieredStopAtLevel=1",
];

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
pub(super) enum Peer {
    /// HotSpot 25, loading and linking every class in one loader
    Hotspot,
    /// JDK 25's ClassFile.verify, which takes a javac 25
    ClassFile,
    /// ASM's CheckClassAdapter.verify, which takes Debian's libasm-java
    Asm,
}

/// How to build and start a peer's driver.
struct Driver {
    name: &'static str,
    main_class: &'static str,
    helpers: &'static [&'static str],
    libraries: &'static [&'static str],
    flags: &'static [&'static str],
    compiled_for: u32,
    runs_on: u32,
}

impl Peer {
    /// Prints the reason and returns `None` if this machine lacks what the peer needs.
    pub(super) fn benchmark(self, jars: &[PathBuf], runs: usize) -> Result<Option<Benchmark>> {
        self.driver().benchmark(jars, runs, &[])
    }

    fn driver(self) -> Driver {
        match self {
            Self::Hotspot => Driver {
                name: "HotSpot 25, load and link",
                main_class: "HotSpotPeer",
                helpers: &["bench/Jars.java", "bench/SharedLoader.java", "oracle/Verdict.java"],
                libraries: &[],
                flags: HOTSPOT_FLAGS,
                compiled_for: 17,
                runs_on: 25,
            },
            Self::ClassFile => Driver {
                name: "JDK 25 `ClassFile.verify`",
                main_class: "ClassFilePeer",
                helpers: &["bench/Jars.java"],
                libraries: &[],
                flags: &[],
                compiled_for: 25,
                runs_on: 25,
            },
            Self::Asm => Driver {
                name: "ASM `CheckClassAdapter`, on Java 17",
                main_class: "AsmPeer",
                helpers: &["bench/Jars.java", "bench/SharedLoader.java"],
                libraries: &[ASM_JAR],
                flags: &[],
                compiled_for: 17,
                // A later JVM would pick classes from multi-release jars that are too new for ASM.
                runs_on: 17,
            },
        }
    }
}

/// The benchmark of ASM's `COMPUTE_FRAMES`, which reads jars and writes them to `output`.
pub(super) fn asm_frames(
    jars: &[PathBuf],
    output: &Path,
    runs: usize,
) -> Result<Option<Benchmark>> {
    let name = "ASM `COMPUTE_FRAMES`, on Java 17";
    let driver = Driver { name, main_class: "AsmFramesPeer", ..Peer::Asm.driver() };
    driver.benchmark(jars, runs, &[format!("-Doutput={}", output.display())])
}

impl Driver {
    fn benchmark(
        &self,
        jars: &[PathBuf],
        runs: usize,
        properties: &[String],
    ) -> Result<Option<Benchmark>> {
        if let Err(lack) = self.check_prerequisites() {
            eprintln!("Skipping {}: {lack}", self.name);
            return Ok(None);
        }
        let mut command = self.command(properties)?;
        // A run without jars brings the JVM itself into the page cache.
        process::run(command.stdout(Stdio::null()))?;
        command.args(jars);
        Ok(Some(Benchmark {
            name: self.name.into(),
            command,
            runs,
            work_summary: WorkSummary::Printed,
        }))
    }

    fn check_prerequisites(&self) -> Result<()> {
        for library in self.libraries {
            ensure!(
                Path::new(library).is_file(),
                "there is no {library} (see --help for its package)"
            );
        }
        Jdk::find_compiler(self.compiled_for).and(Jdk::find(self.runs_on)).map(drop)
    }

    fn command(&self, properties: &[String]) -> Result<Command> {
        let mut sources = vec![java::source(&format!("bench/{}.java", self.main_class))];
        sources.extend(self.helpers.iter().copied().map(java::source));
        let mut class_path: Vec<_> = self.libraries.iter().map(PathBuf::from).collect();
        class_path.push(java::compile("bench", &sources, self.compiled_for, &class_path)?);

        let mut java = java::command(&Jdk::find(self.runs_on)?);
        java.args(THROUGHPUT_FLAGS).args(self.flags).args(properties);
        java.arg("-cp").arg(env::join_paths(class_path)?).arg(self.main_class);
        Ok(java)
    }
}
