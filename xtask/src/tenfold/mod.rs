//! `cargo xtask tenfold`.

mod packages;

use std::collections::HashSet;
use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use libdeflater::Compressor;
use rayon::prelude::*;
use sha2::{Digest, Sha256};

use self::packages::Packages;
use crate::jar::{self, Entry};
use crate::jdk::Jdk;
use crate::{corpus, java, workspace};

pub const COPIES: usize = 10;

/// Make ten copies of some jars, each with packages of its own, and print their paths
///
/// Each copy has its own capital, A to J, for the first letter of every package that the jars define, so its
/// classes are as large and as valid as the originals. The platform's packages and the unnamed one
/// stay as they are. The copies are kept in .cache/tenfold, and take about 4 GB for the corpus.
#[derive(clap::Args)]
pub struct Args {
    /// [default: the corpus]
    #[arg(value_name = "JAR")]
    jars: Vec<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let jars = corpus::unless_given(&args.jars)?;
    let names: Vec<_> = jars.iter().filter_map(|jar| jar.file_name()).collect();
    let distinct = names.iter().collect::<HashSet<_>>().len();
    ensure!(distinct == jars.len(), "the jars must have different file names");

    let name = format!("tenfold/{}", fingerprint(&jars)?);
    let directory = workspace::cached_directory(&name, |directory| copy_all(&jars, directory))?;
    for copy in 0..COPIES {
        for name in &names {
            println!("{}", directory.join(copy.to_string()).join(name).display());
        }
    }
    Ok(())
}

fn fingerprint(jars: &[PathBuf]) -> Result<String> {
    let mut digest = Sha256::new();
    for jar in jars {
        let file = fs::metadata(jar).with_context(|| format!("cannot read {}", jar.display()))?;
        digest.update(format!("{:?}", (jar.file_name(), file.len(), file.modified()?)));
    }
    Ok(format!("{:.16x}", digest.finalize()))
}

fn copy_all(jars: &[PathBuf], directory: &Path) -> Result<()> {
    eprintln!("Making {COPIES} copies of {} jars", jars.len());
    let mut paths = Vec::new();
    for jar in jars {
        paths.extend(read(jar)?.into_iter().map(|entry| entry.path));
    }
    let packages = Packages::new(&paths, &platform_packages()?)?;
    jars.par_iter().try_for_each(|jar| {
        let copies_of_entry = |compressor: &mut _, entry| copies_of(entry, &packages, compressor);
        let entries = read(jar)?.into_par_iter().map_init(Compressor::default, copies_of_entry);
        let entries: Vec<_> = entries.collect::<Result<_>>()?;
        for copy in 0..COPIES {
            // The file name stays, since a manifest's `Class-Path` may refer to it.
            let folder = directory.join(copy.to_string());
            fs::create_dir_all(&folder)?;
            let bytes = jar::write(entries.iter().map(|copies| &copies[copy]))?;
            fs::write(folder.join(jar.file_name().expect("a jar is a file")), bytes)?;
        }
        Ok(())
    })
}

fn read(jar: &Path) -> Result<Vec<Entry>> {
    jar::read(&fs::read(jar)?).with_context(|| format!("cannot read {}", jar.display()))
}

fn copies_of(entry: Entry, packages: &Packages, compressor: &mut Compressor) -> Result<Vec<Entry>> {
    if !entry.path.ends_with(".class") {
        return Ok(vec![entry; COPIES]);
    }
    let (mut path, mut class) = (entry.path.clone(), entry.contents()?);
    let (in_path, in_class) = (packages.start_in_path(&path), packages.starts_in_class(&class));
    let copy = |letter: u8| {
        if let Some(start) = in_path {
            path.replace_range(start..=start, &char::from(letter).to_string());
        }
        in_class.iter().for_each(|&start| class[start] = letter);
        if entry.is_stored() {
            Entry::stored(&path, &class)
        } else {
            Entry::deflated(&path, &class, compressor)
        }
    };
    Ok((b'A'..).take(COPIES).map(copy).collect())
}

fn platform_packages() -> Result<Vec<String>> {
    let program = java::compile("bench", &[java::source("bench/PlatformPackages.java")], 17, &[])?;
    let mut java = java::command(&Jdk::find(25)?);
    let output = java.arg("-cp").arg(program).arg("PlatformPackages").output()?;
    ensure!(output.status.success(), "cannot list the platform's packages ({})", output.status);
    Ok(String::from_utf8(output.stdout)?.lines().map(str::to_owned).collect())
}
