//! The classes that get edited.

mod compiled;
mod selector;

use std::collections::{BTreeMap, BTreeSet};
use std::path::{Path, PathBuf};

use anyhow::{Result, ensure};
use classproof_asm::fixture;
use fastrand::Rng;

use crate::class_file::ClassFile;
use crate::jdk::Jdk;
use crate::oracle::{CachingOracle, Class, DetailedVerdict, Verdict};
use crate::{corpus, workspace};

/// Debian's packages, and the jars of theirs that are used.
const DEBIAN_JARS: [(&str, &[&str]); 4] = [
    ("kotlin", &["kotlin-stdlib", "kotlin-reflect"]),
    ("groovy", &["groovy-all"]),
    ("clojure", &["clojure"]),
    ("scala", &["scala-compiler", "scala-reflect"]),
];

/// A seed may make the JVM load this many bytes, since it does so again for every mutant.
const HEAVIEST_SEED: usize = 50_000;

/// A seed must link on these JVMs whatever `--jdk` says, so that a number means one mutant.
const SEED_RELEASES: [u32; 2] = [17, 25];

/// Class files by the name of their origin.
type Candidates = BTreeMap<&'static str, Vec<Vec<u8>>>;

pub(crate) struct Seeds {
    pub(crate) class_path: Vec<PathBuf>,
    origins: Vec<(&'static str, Vec<ClassFile>)>,
}

impl Seeds {
    pub(crate) fn quick() -> Result<Self> {
        let class_path = vec![compiled::with_javac()?];
        let runs = fixture::load(&workspace::root().join("fixtures"))?;
        let sound = runs.into_iter().filter(|run| run.error.is_none());
        let fixtures: BTreeSet<_> = sound.map(|mut run| run.classes.remove(0).bytes).collect();
        let candidates = [
            ("fixtures", Vec::from_iter(fixtures)),
            ("javac, xtask/seeds", compiled::classes_in(&class_path[0])?),
        ];
        Self::that_link(candidates.into(), class_path)
    }

    pub(super) fn full() -> Result<Self> {
        let mut class_path = [corpus::jars()?, debian_jars()?].concat();
        let mut candidates = selector::best_of(&class_path)?;
        for (origin, directory) in [
            ("javac, xtask/seeds", compiled::with_javac()?),
            ("ecj with jsr, xtask/seeds", compiled::with_ecj()?),
        ] {
            candidates.insert(origin, compiled::classes_in(&directory)?);
            class_path.push(directory);
        }
        Self::that_link(candidates, class_path)
    }

    /// Every origin is equally likely, however many classes it has.
    pub(super) fn pick(&self, rng: &mut Rng) -> (&'static str, &ClassFile) {
        let (origin, classes) = &self.origins[rng.usize(..self.origins.len())];
        (origin, &classes[rng.usize(..classes.len())])
    }

    fn that_link(candidates: Candidates, class_path: Vec<PathBuf>) -> Result<Self> {
        let oracle = |release| CachingOracle::new(&Jdk::find(release)?, &class_path);
        let mut oracles = SEED_RELEASES.into_iter().map(oracle).collect::<Result<Vec<_>>>()?;
        let mut origins = Vec::new();
        for (origin, files) in candidates {
            let mut classes: Vec<_> = files.iter().filter_map(|it| ClassFile::read(it)).collect();
            for oracle in &mut oracles {
                classes = linking(classes, oracle)?;
            }
            ensure!(!classes.is_empty(), "no class from {origin} links");
            eprintln!("{:>9}  seed classes: {origin}", classes.len());
            origins.push((origin, classes));
        }
        Ok(Self { class_path, origins })
    }
}

/// Keeps the classes that HotSpot links. It gets them as the model writes them, so that a bug in
/// the model cannot produce a broken seed.
fn linking(classes: Vec<ClassFile>, oracle: &mut CachingOracle) -> Result<Vec<ClassFile>> {
    let files: Vec<_> = classes.iter().map(|class| (class.name(), class.write())).collect();
    let cases: Vec<_> = files.iter().map(|(name, bytes)| vec![Class { name, bytes }]).collect();
    let results = classes.into_iter().zip(oracle.link_all(&cases)?);
    let is_fit =
        |it: &DetailedVerdict| it.verdict == Verdict::Ok && it.bytes_loaded <= HEAVIEST_SEED;
    Ok(results.filter(|(_, details)| is_fit(details)).map(|(class, _)| class).collect())
}

fn debian_jars() -> Result<Vec<PathBuf>> {
    let mut jars = Vec::new();
    for (package, names) in DEBIAN_JARS {
        for name in names {
            let jar = Path::new("/usr/share/java").join(format!("{name}.jar"));
            ensure!(
                jar.is_file(),
                "{} is missing: install {package}, or use --quick",
                jar.display()
            );
            jars.push(jar);
        }
    }
    Ok(jars)
}
