//! Finding the classes of some jars that hold the most code for the JVM's time.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use fastrand::Rng;
use libdeflater::Decompressor;
use rawzip::{CompressionMethod, ZipArchive};

use super::Candidates;
use crate::class_file::{ClassFile, opcode};

const SEEDS_PER_ORIGIN: usize = 800;
/// Larger classes are not even read.
const LARGEST_SEED: usize = 10_000;
/// More instructions than this make no better seed, since a mutant has only a few edits.
const AMPLE_INSTRUCTIONS: usize = 120;

#[derive(Default)]
struct SeedSelector {
    /// The size and the supertypes of the first class of each name.
    hierarchy: HashMap<String, (usize, Vec<String>)>,
    found: BTreeMap<&'static str, Vec<Candidate>>,
}

struct Candidate {
    bytes: Vec<u8>,
    supertypes: Vec<String>,
    instructions: usize,
}

pub(super) fn best_of(jars: &[PathBuf]) -> Result<Candidates> {
    let mut selector = SeedSelector::default();
    for jar in jars {
        selector.add_jar(jar).with_context(|| format!("cannot read {}", jar.display()))?;
    }
    Ok(selector.found.iter().map(|(&origin, found)| (origin, selector.best(found))).collect())
}

impl SeedSelector {
    fn add_jar(&mut self, path: &Path) -> Result<()> {
        let jar = ZipArchive::from_slice(fs::read(path)?)?;
        let mut decompressor = Decompressor::new();
        let mut entries = jar.entries();
        while let Some(entry) = entries.next_entry()? {
            let path = entry.file_path();
            let Some(name) = path.as_ref().strip_suffix(b".class") else { continue };
            let size = entry.uncompressed_size_hint().try_into()?;
            let mut supertypes = Vec::new();
            if size <= LARGEST_SEED {
                let data = jar.get_entry(entry.wayfinder())?.data();
                let mut bytes = data.to_vec();
                if entry.compression_method() != CompressionMethod::STORE {
                    bytes.resize(size, 0);
                    decompressor.deflate_decompress(data, &mut bytes)?;
                }
                if let Some(class) = ClassFile::read(&bytes) {
                    supertypes.extend(class.supertypes());
                    self.add_class(&class, bytes);
                }
            }
            self.hierarchy
                .entry(String::from_utf8_lossy(name).into())
                .or_insert((size, supertypes));
        }
        Ok(())
    }

    fn add_class(&mut self, class: &ClassFile, bytes: Vec<u8>) {
        let instructions = class.instructions().count();
        if let Some(origin) = origin(class).filter(|_| instructions > 0) {
            let found = Candidate { bytes, supertypes: class.supertypes().collect(), instructions };
            self.found.entry(origin).or_default().push(found);
        }
    }

    fn best(&self, found: &[Candidate]) -> Vec<Vec<u8>> {
        // Without a handicap, a family of generated classes would take every place.
        let mut handicaps = Rng::with_seed(0);
        let rank = |class: &Candidate| {
            self.cost(class) * handicaps.usize(10..200) / class.instructions.min(AMPLE_INSTRUCTIONS)
        };
        let mut ranked: Vec<_> = found.iter().map(rank).zip(found).collect();
        ranked.sort_by_key(|&(rank, _)| rank);
        ranked.iter().take(SEEDS_PER_ORIGIN).map(|(_, class)| class.bytes.clone()).collect()
    }

    /// A lower bound on the bytes that the JVM must load and verify anew for each mutant of a class.
    fn cost(&self, class: &Candidate) -> usize {
        let (mut cost, mut seen) = (class.bytes.len(), HashSet::new());
        let mut pending = Vec::from_iter(&class.supertypes);
        while let Some(name) = pending.pop() {
            if let Some((size, supertypes)) = self.hierarchy.get(name).filter(|_| seen.insert(name))
            {
                cost += size;
                pending.extend(supertypes);
            }
        }
        cost
    }
}

fn origin(class: &ClassFile) -> Option<&'static str> {
    if class.instructions().any(|instruction| instruction.opcode() == opcode::JSR) {
        return Some("old compilers with jsr");
    }
    Some(match (class.source_file()?.rsplit_once('.')?.1, class.major) {
        ("java", ..=49) => "javac, to version 49",
        ("java", 50..=51) => "javac, versions 50 and 51",
        ("java", _) => "javac, from version 52",
        ("scala", _) => "scalac",
        ("kt", _) => "kotlinc",
        ("groovy", _) => "groovyc",
        ("clj", _) => "Clojure",
        _ => return None,
    })
}
