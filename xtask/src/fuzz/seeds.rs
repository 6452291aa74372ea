//! The inputs that fuzzing starts from.

use std::collections::HashSet;

use anyhow::Result;
use classproof_asm::{AssembledClass, assemble, fixture};
use sha2::{Digest, Sha256};
use walkdir::WalkDir;

use super::archives;
use super::image::{self, Storage};
use crate::changes::{self, BuiltChange};
use crate::workspace;

const MODULE: &str = "
    class module module-info extends #0 version 53
    attribute Module {Module m} 0 0  1 {Module java.base} 0x8000 0  1 {Package p} 0 0  0 0 0";

const CLIENT_MODULE: &str = "
    class module module-info extends #0 version 53
    attribute Module {Module c} 0 0  2 {Module java.base} 0x8000 0 {Module m} 0x20 0  0 0 \\
      1 {Class p/Base}  1 {Class p/Base} 1 {Class c/Client}
    class public c/Client extends p/Base";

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

    for run in one_run_of_each_case()? {
        seeds.push(Seed::named_by_digest(archives::stored_jar(&run.classes)?));
    }
    Ok(seeds)
}

/// The classes of each fixture, and the client of each library change with both versions.
pub(super) fn applications() -> Result<Vec<Seed>> {
    // The bits for the first input, and for the two jars on the class path.
    let (input, near, far) = (1, 4, 8);
    let mut applications: Vec<Vec<u8>> = Vec::new();
    for run in one_run_of_each_case()? {
        let places = [input].into_iter().chain(std::iter::repeat(near));
        let placed =
            run.classes.iter().zip(places).map(|(it, place)| [&it.bytes[..], &[place]].concat());
        applications.push(placed.flatten().collect());
    }
    for (_, BuiltChange { old, new, client }) in changes::built_cases(17)? {
        let mut classes = Vec::new();
        for (directory, place) in [(client, input), (new, near), (old, far)] {
            for entry in WalkDir::new(directory).sort_by_file_name() {
                let Some(file) = Some(entry?).filter(|it| it.file_type().is_file()) else {
                    continue;
                };
                classes.extend(std::fs::read(file.path())?.into_iter().chain([place]));
            }
        }
        applications.push(classes);
    }
    let placed = |text: &str, place: u8| -> Result<Vec<u8>> {
        Ok(assemble(text)?.into_iter().flat_map(|it| it.bytes.into_iter().chain([place])).collect())
    };
    let modules =
        [placed(CLIENT_MODULE, input)?, placed(MODULE, near)?, placed(CLASSES, near)?].concat();
    // The digest chooses the command, so only some of these are run as modules.
    applications.extend((0..64).map(|salt| [&[salt], &modules[..]].concat()));
    let with_command_line = |classes: Vec<u8>| [&Sha256::digest(&classes)[..8], &classes].concat();
    Ok(applications.into_iter().map(with_command_line).map(Seed::named_by_digest).collect())
}

/// A case runs at several versions, but a seed of several classes needs only one.
fn one_run_of_each_case() -> Result<Vec<fixture::Run>> {
    let (mut runs, mut cases) = (fixture_runs()?, HashSet::new());
    runs.retain(|run| cases.insert((run.file.clone(), run.name.clone())));
    Ok(runs)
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
