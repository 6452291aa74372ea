//! `cargo xtask oracle`.

use std::collections::BTreeMap;
use std::env;
use std::ffi::OsString;
use std::io::{self, BufWriter, Write};
use std::num::NonZeroUsize;
use std::path::PathBuf;

use anyhow::Result;

use super::{ClassVerdict, link_class_path};
use crate::jdk::Jdk;

/// Print HotSpot's verdict on the first class of each name, as TSV: class, verdict, message
///
/// A verdict is `ok`, the simple name of the error thrown, `crashed`, or `platform` for a class
/// that is never read because the platform has one of its name.
#[derive(clap::Args)]
pub struct Args {
    /// The feature release of the JVM to ask
    #[arg(long, value_name = "RELEASE")]
    jdk: u32,
    /// Jars and directories that are consulted but get no verdicts, separated as in PATH
    #[arg(long, value_name = "PATH")]
    classpath: Option<OsString>,
    /// How many JVMs share the work
    #[arg(long, value_name = "N", default_value = "1")]
    threads: NonZeroUsize,
    /// Jars and directories, which form one class loader in this order
    #[arg(value_name = "INPUT", required = true)]
    inputs: Vec<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let class_path: Vec<_> = args.classpath.iter().flat_map(env::split_paths).collect();
    let verdicts = link_class_path(&Jdk::find(args.jdk)?, &args.inputs, &class_path, args.threads)?;

    let mut out = BufWriter::new(io::stdout().lock());
    let mut counts = BTreeMap::<_, usize>::new();
    for ClassVerdict { class, verdict, .. } in &verdicts {
        writeln!(out, "{class}\t{}\t{}", verdict.label(), verdict.summary())?;
        *counts.entry(verdict.label()).or_default() += 1;
    }
    out.flush()?;
    for (label, count) in counts {
        eprintln!("{count:>8} {label}");
    }
    Ok(())
}
