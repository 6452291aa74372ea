//! `cargo xtask compare`.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::path::{self, PathBuf};

use anyhow::Result;

use crate::agreement::Agreement;
use crate::classproof::{BinaryArgs, Classproof, Line};
use crate::corpus;
use crate::jdk::Jdk;
use crate::oracle::{self, ClassVerdict, Verdict};

/// Compare classproof with HotSpot on a class path, and fail on any disagreement
///
/// Both must pick the same copy of each class, and give it the same verdict and error class.
/// Classes that the platform hides are left out, since the JVM never reads them.
#[derive(clap::Args)]
pub struct Args {
    /// The feature release of the JVM to compare with
    #[arg(long, value_name = "RELEASE")]
    jdk: u32,
    /// How many JVMs share the work, when their verdicts are not yet cached
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
    #[command(flatten)]
    classproof: BinaryArgs,
    /// Jars and directories, which form one class loader in this order [default: the corpus]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let jdk = Jdk::find(args.jdk)?;
    let inputs = match args.inputs.as_slice() {
        [] => corpus::jars()?,
        // Sources are compared as text, so both sides must get paths that they will not respell.
        given => given.iter().map(path::absolute).collect::<Result<_, _>>()?,
    };
    let mut lines = picked_copies(Classproof::obtain(&args.classproof)?.verify(&jdk, &inputs)?);
    let verdicts = oracle::link_class_path_cached(&jdk, &inputs, args.threads)?;

    let mut agreement = Agreement::default();
    let mut hidden = 0;
    for ClassVerdict { source, verdict, .. } in &verdicts {
        match (verdict, lines.remove(source)) {
            (Verdict::HiddenByPlatform, _) => hidden += 1,
            (_, Some(line)) => agreement.record(source, verdict, &line),
            (_, None) => agreement.record_missing(source, verdict, "no line, or a shadowed one"),
        }
    }
    for line in lines.values() {
        agreement.record_surplus(line);
    }
    println!("Left out {hidden} classes that the platform hides\n");
    agreement.conclude()
}

/// The lines for the copies that classproof expects a JVM to load, keyed by their source.
fn picked_copies(lines: Vec<Line>) -> BTreeMap<String, Line> {
    lines
        .into_iter()
        .filter(|line| !line.shadowed && !line.source.ends_with("module-info.class"))
        .map(|line| (line.source.clone(), line))
        .collect()
}
