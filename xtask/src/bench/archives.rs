//! A war of the corpus's jars, and ears of that war.

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::Result;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::corpus;

const JARS_IN_WAR: usize = 200;
const WARS_IN_EARS: [usize; 3] = [2, 5, 10];

/// The same jars in one kind of packaging.
pub(super) struct Packaging {
    pub(super) name: String,
    pub(super) inputs: Vec<PathBuf>,
}

/// The jars by themselves, the war, and the ears. The archives are written to `directory`.
pub(super) fn packagings(directory: &Path) -> Result<Vec<Packaging>> {
    let jars = smallest_jars()?;
    let war = directory.join("app.war");
    let in_war =
        |jar: &Path| format!("WEB-INF/lib/{}", jar.file_name().unwrap_or_default().display());
    pack(&war, jars.iter().map(|jar| (in_war(jar), jar.as_path())))?;
    let mut packagings = vec![
        Packaging { name: format!("{} jars", jars.len()), inputs: jars },
        Packaging { name: "The war".into(), inputs: vec![war.clone()] },
    ];
    for wars in WARS_IN_EARS {
        let ear = directory.join(format!("{wars}.ear"));
        pack(&ear, (0..wars).map(|number| (format!("app{number}.war"), war.as_path())))?;
        packagings.push(Packaging { name: format!("An ear of {wars} wars"), inputs: vec![ear] });
    }
    Ok(packagings)
}

/// The smallest, so that the largest ear is within the limits on one input. They are in name order.
fn smallest_jars() -> Result<Vec<PathBuf>> {
    let sized = corpus::jars()?.into_iter().map(|jar| Ok((fs::metadata(&jar)?.len(), jar)));
    let mut sized: Vec<_> = sized.collect::<Result<_>>()?;
    sized.sort();
    let mut jars: Vec<_> = sized.into_iter().take(JARS_IN_WAR).map(|(_, jar)| jar).collect();
    jars.sort();
    Ok(jars)
}

/// Writes an archive of files under the given paths, deflated as build tools do it. It holds none of
/// them in memory, since this process's peak memory would distort the measurements.
fn pack<'a>(archive: &Path, files: impl Iterator<Item = (String, &'a Path)>) -> Result<()> {
    let mut zip = ZipWriter::new(BufWriter::new(File::create(archive)?));
    for (path, file) in files {
        zip.start_file(path, SimpleFileOptions::default().compression_level(Some(1)))?;
        io::copy(&mut File::open(file)?, &mut zip)?;
    }
    Ok(zip.finish()?.flush()?)
}
