//! `cargo xtask proved`, and the tally that the campaigns share with it.

mod code;
mod fixtures;
mod gaps;
mod tally;

use std::ffi::OsString;
use std::path::PathBuf;

use anyhow::Result;

pub use self::tally::{ClassesUnderTest, ProvedTally};
use crate::classproof::{BinaryArgs, Classproof, Line};
use crate::corpus;
use crate::jdk::Jdk;

/// Compare classproof with the verifier that is extracted from the proofs, in both directions
///
/// It fails on any disagreement that has no named cause. The extracted verifier is built, unless
/// CLASSPROOF_REFERENCE names one.
#[derive(clap::Args)]
pub struct Args {
    #[command(flatten)]
    classproof: BinaryArgs,
    /// Compare them on fixtures/, and require that each cause but `limit` is met by the case that stands for it
    #[arg(long, conflicts_with_all = ["inputs", "jdk"])]
    fixtures: bool,
    /// Compare the engines of the extracted verifier with each other too
    #[arg(long)]
    engines: bool,
    /// The feature release of the platform
    #[arg(long, value_name = "RELEASE", default_value = "25")]
    jdk: u32,
    /// Jars, jmods and directories [default: the corpus]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let classproof = &Classproof::obtain(&args.classproof)?.with_reference()?;
    let mut tally = ProvedTally::new(args.engines, 1);
    if args.fixtures {
        return fixtures::compare(classproof, tally);
    }
    let (jdk, inputs) = (Jdk::find(args.jdk)?, corpus::unless_given(&args.inputs)?);
    tally.compare(&ClassPath { classproof, jdk, inputs })?;
    tally.conclude()
}

struct ClassPath<'a> {
    classproof: &'a Classproof,
    jdk: Jdk,
    inputs: Vec<PathBuf>,
}

impl ClassesUnderTest for ClassPath<'_> {
    fn verify(&self, options: &[&str], is_wanted: &dyn Fn(usize) -> bool) -> Result<Vec<Line>> {
        let inputs = self.inputs.iter().map(Into::into);
        let arguments: Vec<OsString> = inputs.chain(options.iter().map(Into::into)).collect();
        let lines = self.classproof.verify(&self.jdk, &arguments)?.into_iter().enumerate();
        Ok(lines.filter(|&(at, _)| is_wanted(at)).map(|(_, line)| line).collect())
    }

    fn name(&self, _: usize, line: &Line) -> String {
        line.source.clone()
    }
}
