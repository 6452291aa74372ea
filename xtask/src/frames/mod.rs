//! `cargo xtask frames`.

mod strip;

use std::collections::{BTreeMap, BTreeSet};
use std::ffi::OsStr;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::thread;

use anyhow::{Result, ensure};
use clap::ValueEnum;

use crate::classproof::{BinaryArgs, Classproof, Line};
use crate::jdk::Jdk;
use crate::oracle::{self, ClassVerdict, Verdict};
use crate::{corpus, workspace};

/// Have HotSpot 25 link the corpus as `classproof frames` writes it
///
/// It fails if a class that linked before is written, and does not link.
#[derive(clap::Args)]
pub struct Args {
    /// [default: all]
    #[arg(value_name = "MODE")]
    modes: Vec<Mode>,
    #[command(flatten)]
    classproof: BinaryArgs,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum Mode {
    /// Every frame is stripped, and all jars are repaired as one class path
    Together,
    /// Every frame is stripped, and each jar is repaired by itself
    Alone,
    /// The classes as they are, raised to version 52
    Raised,
}

pub fn run(args: &Args) -> Result<()> {
    let (classproof, jdk) = (Classproof::obtain(&args.classproof)?, Jdk::find(25)?);
    let threads = thread::available_parallelism().unwrap_or(NonZeroUsize::MIN);
    let before = oracle::link_class_path_cached(&jdk, &corpus::jars()?, threads)?;
    let linked_before = linked(&before);
    println!(
        "Before: {} classes link, and {}",
        linked_before.len(),
        strip::statistics(&corpus::jars()?)?
    );

    let mut lost = 0;
    for &mode in if args.modes.is_empty() { Mode::value_variants() } else { &args.modes } {
        let output = tempfile::tempdir()?;
        let lines = mode.write(&classproof, &jdk, output.path())?;
        let jars = workspace::sorted_entries(output.path())?;
        let jars: Vec<PathBuf> =
            jars.into_iter().filter(|it| it.extension() == Some("jar".as_ref())).collect();
        let after = oracle::link_class_path(&jdk, &jars, &[], threads)?;
        println!(
            "\n{mode:?}: {} classes link, and {}",
            linked(&after).len(),
            strip::statistics(&jars)?
        );
        lost += report(&lines, &after, &linked_before);
    }
    ensure!(lost == 0, "{lost} classes were written that HotSpot no longer links");
    Ok(())
}

impl Mode {
    fn write(self, classproof: &Classproof, jdk: &Jdk, output: &Path) -> Result<Vec<Line>> {
        let frames = |input: &Path, output: &Path, options: &[&str]| {
            let options = options.iter().map(OsStr::new);
            let arguments: Vec<&OsStr> = [input.as_ref(), "-o".as_ref(), output.as_ref()]
                .into_iter()
                .chain(options)
                .collect();
            classproof.frames(jdk, &arguments)
        };
        match self {
            Self::Together => frames(&strip::corpus()?, output, &[]),
            Self::Raised => {
                frames(&corpus::directory()?, output, &["--target-version=52", "--strip-signature"])
            }
            Self::Alone => {
                let mut lines = Vec::new();
                for jar in workspace::sorted_entries(&strip::corpus()?)? {
                    let copy = output.join(jar.file_name().unwrap_or_default());
                    if strip::statistics(std::slice::from_ref(&jar))?.classes > 0 {
                        lines.extend(frames(&jar, &copy, &[])?);
                    }
                }
                Ok(lines)
            }
        }
    }
}

fn linked(verdicts: &[ClassVerdict]) -> BTreeSet<&str> {
    verdicts
        .iter()
        .filter(|it| matches!(it.verdict, Verdict::Ok))
        .map(|it| it.class.as_str())
        .collect()
}

/// Gives the number of classes that classproof takes to be sound, and that no longer link.
fn report(lines: &[Line], after: &[ClassVerdict], linked_before: &BTreeSet<&str>) -> usize {
    let in_jar = |source: &str| {
        let (jar, entry) = source.split_once("!/").unwrap_or_default();
        (Path::new(jar).file_name().map(OsStr::to_owned), entry.to_owned())
    };
    let by_source: BTreeMap<_, &Line> =
        lines.iter().map(|line| (in_jar(&line.source), line)).collect();
    // Those that fail only by a supertype are repaired themselves.
    let own_fault =
        |line: &Line| line.errors.iter().any(|it| !it.message.starts_with("its supertype"));
    let failed: Vec<&Line> = lines.iter().filter(|line| own_fault(line)).collect();
    for line in &failed {
        println!("  not repaired: {}: {}", line.source, line.errors[line.errors.len() - 1]);
    }
    let changed = lines.iter().filter(|line| line.repaired.is_some()).count();
    println!(
        "Of {} classes, {changed} are changed and {} cannot be repaired: {:.3}% of those that need it are repaired",
        lines.len(),
        failed.len(),
        100.0 * changed as f64 / (changed + failed.len()) as f64
    );

    let unrepaired: BTreeSet<&str> =
        failed.iter().filter_map(|line| line.class.as_deref()).collect();
    let (mut lost, mut by_supertype) = (0, 0);
    for ClassVerdict { class, source, verdict } in after {
        let is_sound = by_source.get(&in_jar(source)).is_some_and(|line| !own_fault(line));
        if is_sound && linked_before.contains(class.as_str()) && !matches!(verdict, Verdict::Ok) {
            let message = verdict.message();
            if unrepaired.iter().any(|it| it != class && message.contains(&format!("    {it}."))) {
                by_supertype += 1;
            } else {
                println!("  lost: {source}: {} {}", verdict.label(), verdict.summary());
                lost += 1;
            }
        }
    }
    println!(
        "HotSpot rejects {lost} of the others for themselves, and {by_supertype} for a supertype that is not repaired"
    );
    lost
}
