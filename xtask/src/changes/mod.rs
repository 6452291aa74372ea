//! `cargo xtask changes`.

mod build;
mod case;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

use self::build::Builder;
pub(crate) use self::build::BuiltChange;
use self::case::LibraryChange;
use crate::classproof::{BinaryArgs, Classproof};
use crate::jdk::{self, Jdk};
use crate::server::Program;
use crate::workspace;

pub(crate) const PROGRAM: Program = Program { folder: "changes", release: 17 };

/// Compare `classproof link` with HotSpot on library changes, and fail on any disagreement
///
/// Each client is compiled against the old version of its library, and must run and link on it.
/// On the new version, HotSpot and `link` must both give the outcome that the case states.
#[derive(clap::Args)]
pub struct Args {
    /// Only confirm the stated outcomes on HotSpot
    #[arg(long, conflicts_with = "binary")]
    hotspot_only: bool,
    /// Print every run with its class path and outcome, not only the disagreements
    #[arg(long)]
    verbose: bool,
    #[command(flatten)]
    classproof: BinaryArgs,
    /// Case files, or directories of them [default: changes/]
    #[arg(value_name = "FILE")]
    files: Vec<PathBuf>,
}

/// A client on one version of its library.
struct ClientRun<'a> {
    case: &'a LibraryChange,
    version: &'static str,
    class_path: [&'a Path; 2],
    expected: &'a str,
}

pub fn run(args: &Args) -> Result<()> {
    let default = [workspace::root().join("changes")];
    let mut cases = Vec::new();
    for file in if args.files.is_empty() { &default[..] } else { &args.files } {
        cases.extend(case::load(file)?);
    }
    ensure!(!cases.is_empty(), "there are no cases");
    let classproof =
        (!args.hotspot_only).then(|| Classproof::obtain(&args.classproof)).transpose()?;
    let built = build_all(&cases)?;

    let mut disagreements = 0;
    for release in jdk::compared() {
        let jdk = Jdk::find(release)?;
        let runs = runs(&cases, &built, release)?;
        let mut conclude = |verifier, agreed: usize| {
            eprintln!("Java {}: {verifier} agrees on {agreed} of {} runs", jdk.version, runs.len());
            disagreements += runs.len() - agreed;
        };
        conclude("HotSpot", put_to_hotspot(&jdk, &runs, args.verbose)?);
        if let Some(classproof) = &classproof {
            conclude("classproof", put_to_link(classproof, &jdk, &runs, args.verbose)?);
        }
    }
    let harmless = cases.iter().filter(|case| case.expected(PROGRAM.release).ok() == Some("ok"));
    let needs_running = cases.iter().filter(|case| case.needs_running).count();
    eprintln!(
        "{} cases: {} are harmless, and {needs_running} have a fault that only running reveals",
        cases.len(),
        harmless.count()
    );
    ensure!(disagreements == 0, "{disagreements} outcomes differ from the stated ones");
    Ok(())
}

/// Builds every case in `changes/`, and gives each with its name.
pub(crate) fn built_cases() -> Result<Vec<(String, BuiltChange)>> {
    let cases = case::load(&workspace::root().join("changes"))?;
    Ok(cases.iter().map(|case| case.name.clone()).zip(build_all(&cases)?).collect())
}

fn build_all(cases: &[LibraryChange]) -> Result<Vec<BuiltChange>> {
    let mut builder = Builder::new()?;
    let build = |case| builder.build(case).with_context(|| format!("cannot build {}", case.place));
    cases.iter().map(build).collect()
}

fn runs<'a>(
    cases: &'a [LibraryChange],
    built: &'a [BuiltChange],
    release: u32,
) -> Result<Vec<ClientRun<'a>>> {
    let mut runs = Vec::new();
    for (case, BuiltChange { old, new, client }) in cases.iter().zip(built) {
        // This shows that the change is the only fault.
        if case.has_two_versions() {
            runs.push(ClientRun {
                case,
                version: "old",
                class_path: [client, old],
                expected: "ok",
            });
        }
        let expected = case.expected(release)?;
        runs.push(ClientRun { case, version: "new", class_path: [client, new], expected });
    }
    Ok(runs)
}

/// Counts the runs that end as stated.
fn put_to_hotspot(jdk: &Jdk, runs: &[ClientRun<'_>], verbose: bool) -> Result<usize> {
    let mut runner = PROGRAM.start(jdk, "ClientRunner", &[])?;
    let verifier = format!("HotSpot {}", jdk.release);
    let mut agreed = 0;
    for run in runs {
        let verdict = runner.ask(&run.class_path.map(Path::to_string_lossy));
        let verdict = verdict.with_context(|| format!("cannot run {}", run.case.place))?;
        let agrees = verdict.label() == run.expected;
        agreed += usize::from(agrees);
        if verbose || !agrees {
            run.print(&verifier, verdict.label(), &verdict.summary());
        }
    }
    Ok(agreed)
}

/// Counts the runs whose first finding, or lack of one, is as stated.
fn put_to_link(
    classproof: &Classproof,
    jdk: &Jdk,
    runs: &[ClientRun<'_>],
    verbose: bool,
) -> Result<usize> {
    let reports: Vec<_> =
        runs.par_iter().map(|run| classproof.link(jdk, &run.class_path)).collect();
    let verifier = format!("classproof {}", jdk.release);
    let mut agreed = 0;
    for (run, lines) in runs.iter().zip(reports) {
        let lines = lines.with_context(|| format!("cannot link {}", run.case.place))?;
        let faulty = lines.iter().find(|line| line.label() != "ok" || !line.errors.is_empty());
        let label = faulty.map_or("ok", |line| line.label());
        let first = faulty.and_then(|line| line.errors.first());
        let agrees = match run.expected {
            _ if run.case.needs_running => faulty.is_none(),
            "ok" => faulty.is_none(),
            // For a conflict, Java 17 throws this subclass if the call is an invokeinterface. The
            // finding is of the class, whatever calls it.
            "AbstractMethodError" if first.is_some_and(|it| it.code == "conflicting-defaults") => {
                jdk.release == 17
            }
            error => label == error,
        };
        agreed += usize::from(agrees);
        if verbose || !agrees {
            run.print(&verifier, label, &first.map(ToString::to_string).unwrap_or_default());
        }
    }
    Ok(agreed)
}

impl ClientRun<'_> {
    fn print(&self, verifier: &str, label: &str, message: &str) {
        let Self { case, version, class_path: [client, library], expected } = self;
        println!("{} {}, {version} version: expected {expected}", case.place, case.name);
        println!("{}", format!("  {verifier}: {label} {message}").trim_end());
        println!("  inputs: {} {}", client.display(), library.display());
    }
}
