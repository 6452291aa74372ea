//! The inputs that fuzzing starts from.

use std::collections::HashSet;

use anyhow::Result;
use classproof_asm::{AssembledClass, assemble, fixture};
use sha2::{Digest, Sha256};

use super::archives;
use super::image::{self, Storage};
use crate::workspace;

const MODULE: &str = "
    class module module-info extends #0 version 53
    attribute Module {Module m} 0 0  1 {Module java.base} 0x8000 0  1 {Package p} 0 0  0 0 0";

const CLASSES: &str = "
    class public p/Base
    class p/Derived extends p/Base
    method static widen (Lp/Derived;)Lp/Base;
      aload_0, areturn";

pub(super) struct Seed {
    pub(super) name: String,
    pub(super) bytes: Vec<u8>,
}

impl Seed {
    pub(super) fn named(name: &str, bytes: Vec<u8>) -> Self {
        Self { name: format!("seed-{name}"), bytes }
    }

    fn named_by_digest(bytes: Vec<u8>) -> Self {
        Self::named(&format!("{:.16x}", Sha256::digest(&bytes)), bytes)
    }
}

pub(super) fn class_files() -> Result<Vec<Seed>> {
    let classes = fixture_runs()?.into_iter().flat_map(|run| run.classes).chain(assemble(MODULE)?);
    Ok(classes.map(|class| Seed::named_by_digest(class.bytes)).collect())
}

pub(super) fn inputs() -> Result<Vec<Seed>> {
    let (module, classes) = (assemble(MODULE)?, assemble(CLASSES)?);
    let modular: Vec<AssembledClass> = [module, classes.clone()].concat();
    let mut seeds = archives::of_every_kind(&classes, &modular)?;
    seeds.push(Seed::named("plain.jimage", image::write("m", &modular, Storage::Plain)));
    seeds.push(Seed::named("zlib.jimage", image::write("m", &modular, Storage::Zlib)));

    let stored = std::fs::read(workspace::root().join("formats/assumptions-1.json"))?;
    seeds.push(Seed::named("assumptions.json", stored));

    // A case runs at several versions, but one is enough here.
    let mut cases = HashSet::new();
    for run in fixture_runs()? {
        if cases.insert((run.file, run.name)) {
            seeds.push(Seed::named_by_digest(archives::stored_jar(&run.classes)?));
        }
    }
    Ok(seeds)
}

fn fixture_runs() -> Result<Vec<fixture::Run>> {
    Ok(fixture::load(&workspace::root().join("fixtures"))?)
}

const MAPPING: &str = "\x0Cshop.Basket -> shop.Cart:
    int count -> a
    1:3:void add(shop.Item,long[]):10:12 -> add
    4:4:void shop.Other.inlined():7 -> add
";

/// The logs that `explain` is tested on, each with a mapping after it.
pub(super) fn logs() -> Result<Vec<Seed>> {
    let directory = workspace::root().join("crates/classproof/tests/cli/explain");
    let read = |name: &str| {
        let log = std::fs::read(directory.join(format!("{name}.log")))?;
        Ok(Seed::named(name, [&log, MAPPING.as_bytes()].concat()))
    };
    ["build", "cart", "edges"].into_iter().map(read).collect()
}
