//! `cargo xtask fuzz`.

mod archives;
mod image;
mod seeds;

use std::fs;
use std::time::Duration;

use anyhow::{Context, Result};
use clap::ValueEnum;

use crate::{cargo, process, workspace};

/// Small inputs run faster, and nearly every rule fits in one.
const LONGEST_INPUT: usize = 16 * 1024;

/// Fuzz classproof with cargo-fuzz, which is installed if it is absent
///
/// Seeds go into fuzz/corpus, where they join what earlier runs have found. An input that panics,
/// takes 10 seconds or takes 2 GB ends the run, and is saved in fuzz/artifacts. The targets' own
/// output is discarded: to see a panic, replay the input with the command that cargo-fuzz prints.
#[derive(clap::Args)]
pub struct Args {
    /// [default: all]
    #[arg(value_name = "TARGET")]
    targets: Vec<Target>,
    /// How long to fuzz each target, such as 30 or 0.5
    #[arg(long = "minutes", value_name = "N", default_value = "1", value_parser = parse_minutes)]
    duration: Duration,
}

#[derive(Clone, Copy, ValueEnum)]
#[value(rename_all = "snake_case")]
enum Target {
    /// Several classes as inputs and on the class path, through any command with any options
    Application,
    /// One class file, through the parser, each engine, method traces, repair and certificates
    ClassFile,
    /// Any input file, through the whole command
    Input,
    /// A pasted log and a mapping, through `explain`
    Text,
}

pub fn run(args: &Args) -> Result<()> {
    install_cargo_fuzz()?;
    let targets = if args.targets.is_empty() { Target::value_variants() } else { &args.targets };
    for target in targets {
        let (name, seeds) = match target {
            Target::Application => ("application", seeds::applications()?),
            Target::ClassFile => ("class_file", seeds::class_files()?),
            Target::Input => ("input", seeds::inputs()?),
            Target::Text => ("text", seeds::logs()?),
        };
        write_seeds(name, &seeds)?;
        fuzz(name, args.duration).with_context(|| format!("fuzzing {name} failed"))?;
    }
    Ok(())
}

fn parse_minutes(text: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(60.0 * text.parse::<f64>()?)?)
}

fn install_cargo_fuzz() -> Result<()> {
    if !cargo::command().args(["fuzz", "--version"]).output()?.status.success() {
        process::run(cargo::command().args(["install", "--locked", "cargo-fuzz"]))?;
    }
    Ok(())
}

fn write_seeds(target: &str, seeds: &[seeds::Seed]) -> Result<()> {
    let directory = workspace::root().join("fuzz/corpus").join(target);
    fs::create_dir_all(&directory)?;
    for seed in seeds.iter().filter(|seed| seed.bytes.len() <= LONGEST_INPUT) {
        fs::write(directory.join(&seed.name), &seed.bytes)?;
    }
    Ok(())
}

fn fuzz(target: &str, duration: Duration) -> Result<()> {
    let mut cargo = cargo::command();
    // Sanitizers need a nightly toolchain, and have little to find in safe code.
    cargo.args(["fuzz", "run", "--sanitizer=none", "--debug-assertions", target, "--"]);
    // Zero would mean for ever.
    cargo.arg(format!("-max_total_time={}", duration.as_secs().max(1)));
    cargo.arg(format!("-max_len={LONGEST_INPUT}"));
    cargo.args(["-timeout=10", "-rss_limit_mb=2048", "-close_fd_mask=3", "-print_final_stats=1"]);
    // Link-time optimisation would only make the instrumented build slow.
    process::run(cargo.env("CARGO_PROFILE_RELEASE_LTO", "off"))
}
