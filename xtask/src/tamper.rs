//! `cargo xtask tamper`.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::{env, fs};

use anyhow::{Result, ensure};
use fastrand::Rng;
use rayon::prelude::*;

use crate::campaign::stream;
use crate::class_file::{Body, ClassFile};
use crate::classproof::{BinaryArgs, Classproof, Error, Line};
use crate::jar::{self, Entry};
use crate::jdk::Jdk;
use crate::mutate::edit::edit_code;
use crate::{corpus, workspace};

const ATTRIBUTE: &[u8] = b"classproof.Certificate";
/// In a larger class, nearly all the time goes to methods that are not edited.
const LARGEST_SEED: usize = 5000;
const BATCH: u64 = 50_000;
const KINDS: [&str; 3] = ["code", "certificate", "both"];

/// Edit certified classes, and have `check` accept no method that inference rejects
///
/// The classes carry certificates of the lightweight profile, or of the KVM's, which has more frames to forge.
#[derive(clap::Args)]
pub struct Args {
    /// Selects the series of edits
    #[arg(long, value_name = "S")]
    seed: u64,
    /// How many edited classes to check
    #[arg(long, value_name = "N")]
    count: u64,
    #[command(flatten)]
    classproof: BinaryArgs,
    /// The jars of one class path, of which every fourth is edited [default: the corpus]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
}

struct Runner {
    classproof: Classproof,
    jdk: Jdk,
    class_path: OsString,
}

impl Runner {
    fn run(&self, subcommand: &str, input: &Path, options: &[&str]) -> Result<Vec<Line>> {
        let mut command = self.classproof.closed(subcommand, &self.jdk);
        command.arg(input).arg("--classpath").arg(&self.class_path);
        Classproof::lines(command, options)
    }

    /// Whether inference rejects a class only for an array where an interface is needed. A frame
    /// may have `Object` for the array, and that passes for any interface, in HotSpot too.
    fn is_array_for_interface(&self, inferred: &Line, directory: &Path) -> Result<bool> {
        let [fault] = &inferred.errors[..] else { return Ok(false) };
        let mut after =
            fault.message.split([' ', ',']).skip_while(|it| !["needs", "returns"].contains(it));
        let Some(needed) =
            after.nth(1).filter(|it| fault.message.ends_with("[]") && !it.ends_with("[]"))
        else {
            return Ok(false);
        };
        let needed = needed.replace('.', "/");
        let probe = format!(
            "class Probe\nmethod static m (Ljava/lang/Object;)L{needed};\naload_0, areturn"
        );
        let file = directory.join("Probe.class");
        fs::write(&file, classproof_asm::assemble(&probe)?.remove(0).bytes)?;
        Ok(self.run("verify", &file, &["--quiet"])?.iter().all(|line| line.errors.is_empty()))
    }

    /// The small classes of a jar that need a certificate, each with its certificate embedded.
    fn seeds(&self, jar: &Path, profile: &str, copy: &Path) -> Result<Vec<ClassFile>> {
        let options =
            ["--embed", "--strip-signature", "--profile", profile, "-o", &copy.to_string_lossy()];
        self.run("certify", jar, &options)?;
        let mut seeds = Vec::new();
        for entry in jar::read(&fs::read(copy)?)? {
            let bytes = entry.contents()?;
            let mut class = ClassFile::read(&bytes).filter(|_| bytes.len() <= LARGEST_SEED);
            seeds.extend(class.take_if(|it| certificate_of(it).is_some()));
        }
        Ok(seeds)
    }
}

pub fn run(args: &Args) -> Result<()> {
    ensure!(args.count > 0, "there is nothing to compare");
    fs::create_dir_all(workspace::cache())?;
    let jars = corpus::unless_given(&args.inputs)?;
    let (classproof, jdk) = (Classproof::obtain(&args.classproof)?, Jdk::find(25)?);
    let runner = Runner { classproof, jdk, class_path: env::join_paths(&jars)? };
    let directory = tempfile::tempdir_in(workspace::cache())?;
    let file = directory.path().join("edited.jar");
    let has_classes = |jar: &&PathBuf| {
        let entries = fs::read(jar).ok().and_then(|it| jar::read(&it).ok()).unwrap_or_default();
        entries.iter().filter(|it| it.path.ends_with(".class")).count() > 1
    };
    let mut seeds = [Vec::new(), Vec::new()];
    for jar in jars.iter().step_by(4).filter(has_classes) {
        for (seeds, profile) in seeds.iter_mut().zip(["lightweight", "kvm"]) {
            seeds.extend(runner.seeds(jar, profile, &file)?);
        }
    }
    ensure!(seeds.iter().all(|it| !it.is_empty()), "no class needs a certificate");
    println!("Editing {} and {} classes", seeds[0].len(), seeds[1].len());

    let mut tally: BTreeMap<(&str, &str), usize> = BTreeMap::new();
    for start in (0..args.count).step_by(BATCH as usize) {
        let numbers = (start..args.count.min(start + BATCH)).into_par_iter();
        let cases: Vec<(&str, String, Entry)> =
            numbers.map(|it| case(&seeds, args.seed, it)).collect();
        fs::write(&file, jar::write(cases.iter().map(|(.., entry)| entry))?)?;
        let checked = runner.run("check", &file, &["--isolate"])?;
        let inferred = runner.run("verify", &file, &["--isolate", "--engine=kildall"])?;
        ensure!(
            checked.len() == cases.len() && inferred.len() == cases.len(),
            "a verdict is missing"
        );
        for ((kind, done, entry), lines) in cases.iter().zip(checked.iter().zip(&inferred)) {
            let mut outcome = outcome(lines.0, lines.1);
            if outcome == UNSOUND {
                if runner.is_array_for_interface(lines.1, directory.path())? {
                    outcome =
                        "accepted by check, where an array passes for an interface as an Object";
                }
                println!("{}: {done}\n  {}", entry.path, lines.1.errors[0]);
                fs::write(
                    workspace::cache().join(format!("tampered-{}", entry.path)),
                    entry.contents()?,
                )?;
            }
            *tally.entry((kind, outcome)).or_default() += 1;
        }
    }
    tally.iter().for_each(|((kind, outcome), count)| println!("{count:>9}  {kind:<12} {outcome}"));
    ensure!(tally.keys().all(|&(_, outcome)| outcome != UNSOUND), "check is unsound");
    Ok(())
}

const UNSOUND: &str = "ACCEPTED by check, though inference rejects a method";

fn outcome(checked: &Line, inferred: &Line) -> &'static str {
    // To miss a class says nothing of whether there is a typing.
    let mut faults = inferred.errors.iter().filter(|it| it.code != "missing-class");
    let is_refused = |fault: &Error| {
        let same = |it: &Error| (&it.method, &it.descriptor) == (&fault.method, &fault.descriptor);
        checked.errors.iter().any(|it| it.method.is_none() || same(it))
    };
    match (checked.errors.is_empty(), inferred.errors.is_empty()) {
        _ if !faults.all(is_refused) => UNSOUND,
        (true, true) => "accepted by both",
        (true, false) => "accepted by check, where inference misses a class",
        (false, true) => "refused by check alone",
        (false, false) => "refused by both",
    }
}

/// Makes one case. Returns the kind of edit, its description and the edited class.
fn case(seeds: &[Vec<ClassFile>; 2], seed: u64, number: u64) -> (&'static str, String, Entry) {
    let rng = &mut stream(seed, number);
    let (kind, seeds) = (KINDS[number as usize % KINDS.len()], &seeds[rng.usize(..2)]);
    let mut class = seeds[rng.usize(..seeds.len())].clone();
    let done = (kind != "certificate").then(|| edit_code(&mut class, rng)).flatten();
    if let Some(certificate) = certificate_of(&mut class).filter(|_| kind != "code") {
        let original = certificate.clone();
        while *certificate == original {
            (0..rng.usize(1..3)).for_each(|_| forge(certificate, rng));
        }
    }
    (kind, done.unwrap_or_default(), Entry::stored(&format!("{number}.class"), &class.write()))
}

/// Most edits keep the length, and so get past the reader to the types and the offsets.
pub fn forge(certificate: &mut Vec<u8>, rng: &mut Rng) {
    let at = rng.usize(1..certificate.len().max(2));
    let Some(&old) = certificate.get(at) else { return certificate.push(0) };
    match rng.u8(..12) {
        0..4 => certificate[at] = rng.u8(..12),
        4..6 => certificate[at] = old ^ 1 << rng.u8(..8),
        6..8 => certificate[at] = old.wrapping_add_signed([-4, -1, 1, 4][rng.usize(..4)]),
        8 => certificate[at] = certificate[rng.usize(..certificate.len())],
        9 => certificate.insert(at, rng.u8(..)),
        10 => _ = certificate.remove(at),
        _ => certificate.truncate(at),
    }
}

fn certificate_of(class: &mut ClassFile) -> Option<&mut Vec<u8>> {
    class.attributes.iter_mut().find_map(|attribute| match &mut attribute.body {
        Body::Bytes(bytes) if class.pool.utf8(attribute.name) == ATTRIBUTE => Some(bytes),
        _ => None,
    })
}
