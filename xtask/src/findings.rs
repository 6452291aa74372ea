//! `cargo xtask findings`.

use std::collections::BTreeMap;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};

use crate::classproof::{BinaryArgs, Classproof, Error, Line};
use crate::corpus;
use crate::jdk::Jdk;
use crate::server::Program;

/// The prober needs Java 25, the first long-term release with `java.lang.classfile`.
const PROGRAM: Program = Program { folder: "findings", release: 25 };

/// Have HotSpot confirm a random sample of the findings of `classproof link`
///
/// HotSpot must throw the same error when it resolves that reference from that class.
/// Prints each finding for which it does not, and fails if there is one. Needs a JDK 25.
#[derive(clap::Args)]
pub struct Args {
    /// The same seed draws the same sample from the same findings
    #[arg(long, value_name = "S", default_value = "1")]
    seed: u64,
    /// How many findings to draw
    #[arg(long, value_name = "N", default_value = "200")]
    count: usize,
    /// Draw only findings with this code
    #[arg(long)]
    code: Option<String>,
    #[command(flatten)]
    classproof: BinaryArgs,
    /// Jars and directories, which form one class loader in this order [default: the corpus]
    #[arg(value_name = "INPUT")]
    inputs: Vec<PathBuf>,
}

/// The counts for the findings that have one code.
#[derive(Default)]
struct FindingCounts {
    found: usize,
    drawn: usize,
    confirmed: usize,
}

pub fn run(args: &Args) -> Result<()> {
    let jdk = Jdk::find(PROGRAM.release)?;
    let inputs = corpus::unless_given(&args.inputs)?;
    let lines = Classproof::obtain(&args.classproof)?.link(&jdk, &inputs)?;
    let mut findings: Vec<_> = (lines.iter().filter(|line| !line.shadowed))
        .flat_map(|line| line.errors.iter().map(move |error| (line, error)))
        .collect();
    let mut tallies = BTreeMap::<_, FindingCounts>::new();
    for (_, error) in &findings {
        tallies.entry(error.code.as_str()).or_default().found += 1;
    }

    findings.retain(|(_, error)| args.code.as_ref().is_none_or(|code| *code == error.code));
    fastrand::Rng::with_seed(args.seed).shuffle(&mut findings);
    findings.truncate(args.count);

    let mut prober = PROGRAM.start(&jdk, "Prober", &inputs)?;
    for (line, error) in &findings {
        let verdict = prober.ask(&request(line, error));
        let verdict = verdict.with_context(|| format!("cannot probe {}: {error}", line.source))?;
        let claimed = error.jvm_error.as_deref().unwrap_or("no error class");
        let tally = tallies.entry(&error.code).or_default();
        tally.drawn += 1;
        if verdict.label() == claimed {
            tally.confirmed += 1;
        } else {
            println!("{}", line.source);
            println!("  classproof  {claimed}  {error}");
            println!("  HotSpot     {}  {}\n", verdict.label(), verdict.summary());
        }
    }
    conclude(&tallies)
}

/// The fields of `java/findings/Finding.java`. They say where to look, but not what to expect.
fn request(line: &Line, error: &Error) -> [String; 7] {
    let pc = error.pc.map(|pc| pc.to_string());
    let Error { method, descriptor, target, member, member_descriptor, .. } = error;
    [&line.class, method, descriptor, &pc, target, member, member_descriptor]
        .map(|field| field.clone().unwrap_or_default())
}

fn conclude(tallies: &BTreeMap<&str, FindingCounts>) -> Result<()> {
    println!("{:>8}{:>8}{:>11}  code", "found", "drawn", "confirmed");
    for (code, FindingCounts { found, drawn, confirmed }) in tallies {
        println!("{found:>8}{drawn:>8}{confirmed:>11}  {code}");
    }
    let drawn: usize = tallies.values().map(|tally| tally.drawn).sum();
    let confirmed: usize = tallies.values().map(|tally| tally.confirmed).sum();
    println!("\nConfirmed: {confirmed} of {drawn}");
    ensure!(drawn > 0, "there was no finding to draw");
    ensure!(confirmed == drawn, "HotSpot does not confirm {}", drawn - confirmed);
    Ok(())
}
