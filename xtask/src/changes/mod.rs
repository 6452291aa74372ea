//! `cargo xtask changes`.

mod build;
mod case;

use std::iter;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use classproof_asm::fixture::RECORDED_RELEASE;
use rayon::prelude::*;

use self::build::Builder;
pub(crate) use self::build::BuiltChange;
use self::case::LibraryChange;
use crate::classproof::{BinaryArgs, Classproof};
use crate::jdk::{self, Jdk};
use crate::server::Program;
use crate::workspace;

pub(crate) const PROGRAM: Program = Program { folder: "changes", release: 11 };

/// Compare `classproof link` with HotSpot on library changes, and fail on any disagreement
///
/// Each client is compiled against the old version of its library, and must run and link on it.
/// On the new version, HotSpot and `link` must both give the outcome that the case states. For
/// Java 8 that outcome is a recorded one, and only `link` is asked.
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
    /// What the JVM does, and what `link` says.
    expected: &'a str,
    finding: &'a str,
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
    let mut builder = Builder::new()?;

    let mut disagreements = 0;
    for release in iter::once(RECORDED_RELEASE.into()).chain(jdk::compared()) {
        let jdk = Jdk::with_api_of(release)?;
        let built = build_all(&mut builder, &cases, release)?;
        let runs = runs(&built, release)?;
        let mut conclude = |verifier, agreed: usize| {
            eprintln!("Java {release}: {verifier} agrees on {agreed} of {} runs", runs.len());
            disagreements += runs.len() - agreed;
        };
        if jdk.release == release {
            conclude("HotSpot", put_to_hotspot(&jdk, &runs, args.verbose)?);
        }
        if let Some(classproof) = &classproof {
            conclude("classproof", put_to_link(classproof, &jdk, release, &runs, args.verbose)?);
        }
        let harmless = runs.iter().filter(|run| run.version == "new" && run.expected == "ok");
        let inexact = runs.iter().filter(|run| run.finding != run.expected);
        eprintln!(
            "Java {release}: of {} cases, {} are harmless, and {} have an error that link cannot know",
            built.len(),
            harmless.count(),
            inexact.count()
        );
    }
    ensure!(disagreements == 0, "{disagreements} outcomes differ from the stated ones");
    Ok(())
}

/// Builds every case in `changes/` for `release`, and gives each with its name.
pub(crate) fn built_cases(release: u32) -> Result<Vec<(String, BuiltChange)>> {
    let cases = case::load(&workspace::root().join("changes"))?;
    let built = build_all(&mut Builder::new()?, &cases, release)?;
    Ok(built.into_iter().map(|(case, built)| (case.name.clone(), built)).collect())
}

/// Builds the cases that `release` can run.
fn build_all<'a>(
    builder: &mut Builder,
    cases: &'a [LibraryChange],
    release: u32,
) -> Result<Vec<(&'a LibraryChange, BuiltChange)>> {
    let build = |case: &'a LibraryChange| {
        let context = || format!("cannot build {} for Java {release}", case.place);
        Ok((case, builder.build(case, release).with_context(context)?))
    };
    cases.iter().filter(|case| case.since <= release).map(build).collect()
}

fn runs<'a>(
    built: &'a [(&LibraryChange, BuiltChange)],
    release: u32,
) -> Result<Vec<ClientRun<'a>>> {
    let mut runs = Vec::new();
    for (case, BuiltChange { old, new, client }) in built {
        // This shows that the change is the only fault.
        if case.has_two_versions() {
            let class_path = [client, old].map(PathBuf::as_path);
            runs.push(ClientRun {
                case,
                version: "old",
                class_path,
                expected: "ok",
                finding: "ok",
            });
        }
        let expected = case.expected(release)?;
        let finding = case.finding(release).unwrap_or(expected);
        runs.push(ClientRun { case, version: "new", class_path: [client, new], expected, finding });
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
    release: u32,
    runs: &[ClientRun<'_>],
    verbose: bool,
) -> Result<usize> {
    let link = |ClientRun { class_path: [client, library], .. }: &ClientRun<'_>| {
        classproof.link(jdk, &[Path::new(&format!("--release={release}")), client, library])
    };
    let reports: Vec<_> = runs.par_iter().map(link).collect();
    let verifier = format!("classproof {release}");
    let mut agreed = 0;
    for (run, lines) in runs.iter().zip(reports) {
        let lines = lines.with_context(|| format!("cannot link {}", run.case.place))?;
        let faulty = lines.iter().find(|line| line.label() != "ok" || !line.errors.is_empty());
        let label = faulty.map_or("ok", |line| line.label());
        let first = faulty.and_then(|line| line.errors.first());
        let agrees = if run.finding == "ok" { faulty.is_none() } else { label == run.finding };
        agreed += usize::from(agrees);
        if verbose || !agrees {
            run.print(&verifier, label, &first.map(ToString::to_string).unwrap_or_default());
        }
    }
    Ok(agreed)
}

impl ClientRun<'_> {
    fn print(&self, verifier: &str, label: &str, message: &str) {
        let Self { case, version, class_path: [client, library], expected, .. } = self;
        println!("{} {}, {version} version: expected {expected}", case.place, case.name);
        println!("{}", format!("  {verifier}: {label} {message}").trim_end());
        println!("  inputs: {} {}", client.display(), library.display());
    }
}
