//! `cargo xtask compat`.

mod difference;
mod inputs;
mod invocation;
mod old_binary;
mod scratch;
mod script;
mod sequence;
mod sides;
mod summary;

use std::path::{self, PathBuf};
use std::time::Instant;

use anyhow::Result;
use clap::ValueEnum;
use rayon::prelude::*;

use self::inputs::InputSet;
use self::sequence::CommandSequence;
use self::sides::Sides;
use self::summary::Summary;
use crate::classproof::{BinaryArgs, Classproof};

/// Compare classproof with an earlier commit, and fail unless both behave the same
///
/// Both binaries run the command lines in xtask/compat/. They must give the same exit status, and
/// the same bytes on standard output, on standard error and in every file that they write.
#[derive(clap::Args)]
pub struct Args {
    /// The earlier commit, whose release binary is built once and cached
    #[arg(required_unless_present = "old_binary")]
    commit: Option<String>,
    /// Use this binary instead of that of a commit
    #[arg(long, value_name = "FILE", conflicts_with = "commit")]
    old_binary: Option<PathBuf>,
    #[command(flatten)]
    classproof: BinaryArgs,
    /// Use only these sets of inputs [default: all]
    #[arg(long, value_name = "SET", value_delimiter = ',')]
    only: Vec<InputSet>,
    /// A directory of jars that takes the place of the corpus
    #[arg(long, value_name = "DIR")]
    jars: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let old = match (&args.old_binary, &args.commit) {
        (Some(binary), _) => path::absolute(binary)?,
        (None, commit) => old_binary::of_commit(commit.as_ref().expect("clap requires one"))?,
    };
    let new = path::absolute(Classproof::obtain(&args.classproof)?.binary())?;
    let binaries = Sides { old, new };

    let summary = Summary::default();
    for &set in InputSet::value_variants() {
        if !args.only.is_empty() && !args.only.contains(&set) {
            summary.note(format!("{set}: left out by --only"));
            continue;
        }
        let sequences = set.sequences(&binaries.old, args.jars.as_deref(), &summary)?;
        let runs: usize = sequences.iter().map(|sequence| sequence.commands.len()).sum();
        eprintln!("{set}: starting {runs} runs");
        let started = Instant::now();
        let compare = |sequence: &CommandSequence| sequence.compare(&binaries, &summary);
        if set == InputSet::Corpus {
            // One run on the corpus keeps every core busy, and needs much memory.
            sequences.iter().try_for_each(compare)?;
        } else {
            sequences.par_iter().try_for_each(compare)?;
        }
        eprintln!("{set}: finished in {} s", started.elapsed().as_secs());
    }
    summary.conclude()
}
