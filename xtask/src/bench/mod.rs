//! `cargo xtask bench`.

mod archives;
mod measure;
mod peers;
mod scenarios;
mod table;

use std::num::NonZeroUsize;
use std::path::PathBuf;
use std::thread;

use anyhow::Result;
use clap::ValueEnum;

use self::peers::Peer;
use self::scenarios::Suite;
use crate::classproof::{BinaryArgs, Classproof};
use crate::corpus;
use crate::jdk::Jdk;

/// Time classproof beside the inflate floor, HotSpot, ClassFile.verify and ASM
///
/// Whole processes take turns, after a warm-up that fills the page cache. Prints Markdown tables of
/// the medians of wall time and of peak resident memory. On the corpus, each run of a peer takes
/// up to a minute and 2 GB.
#[derive(clap::Args)]
pub struct Args {
    /// How often to time classproof and the floor
    #[arg(long, value_name = "N", default_value = "9")]
    runs: NonZeroUsize,
    /// How often to time each peer; 0 leaves them out
    #[arg(long, value_name = "N", default_value = "3")]
    peer_runs: usize,
    /// Run only these scenarios [default: all]
    #[arg(long, value_name = "SCENARIO", value_delimiter = ',')]
    only: Vec<Scenario>,
    /// Time only these peers [default: all]
    #[arg(long, value_name = "PEER", value_delimiter = ',')]
    peers: Vec<Peer>,
    #[command(flatten)]
    classproof: BinaryArgs,
    /// The jars of one class path [default: the corpus]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
}

#[derive(Clone, Copy, ValueEnum)]
enum Scenario {
    /// The inputs: classproof and the floor on all cores and on one, and every peer
    Corpus,
    /// The corpus's Guava alone, where starting up counts: classproof against HotSpot
    OneJar,
    /// The inputs: `link` against `verify`
    Link,
    /// The corpus: `frames --all` against ASM's COMPUTE_FRAMES, from jars to jars
    Frames,
    /// The inputs against ten renamed copies of them (see `cargo xtask tenfold`), for each class
    Scale,
    /// The corpus's 200 smallest jars, a war of them, and ears of that war: `verify` and `link`
    Wars,
}

pub fn run(args: &Args) -> Result<()> {
    let bench = Suite {
        classproof: Classproof::obtain(&args.classproof)?,
        jdk: Jdk::find(25)?,
        runs: args.runs.get(),
        peer_runs: args.peer_runs,
        peers: if args.peer_runs == 0 { &[] } else { chosen(&args.peers) },
    };
    println!("{} cores, Java {}.", thread::available_parallelism()?, bench.jdk.version);
    for scenario in chosen(&args.only) {
        match scenario {
            Scenario::Corpus => bench.corpus(&corpus::unless_given(&args.inputs)?)?,
            Scenario::OneJar => bench.one_jar(corpus::guava()?)?,
            Scenario::Link => bench.link(&corpus::unless_given(&args.inputs)?)?,
            Scenario::Frames => bench.frames()?,
            Scenario::Scale => bench.scale(&corpus::unless_given(&args.inputs)?)?,
            Scenario::Wars => bench.wars()?,
        }
    }
    Ok(())
}

fn chosen<T: ValueEnum>(given: &[T]) -> &[T] {
    if given.is_empty() { T::value_variants() } else { given }
}
