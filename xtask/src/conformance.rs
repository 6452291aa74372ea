//! `cargo xtask conformance`.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result};

use crate::agreement::Agreement;
use crate::classproof::{BinaryArgs, Classproof, Line};
use crate::jdk::Jdk;
use crate::oracle::Verdict;
use crate::workspace;

/// Compare classproof with a suite of recorded verdicts, and fail on any disagreement
///
/// DIR holds a directory for each case, in which T.class is verified against the other classes, and
/// .tsv files. Each has a header, a column `case`, and for some releases N a column `jdkN` (`ok`
/// or the simple name of an error) and optionally `messageN`.
#[derive(clap::Args)]
pub struct Args {
    /// The suite
    #[arg(value_name = "DIR")]
    suite: PathBuf,
    /// The feature release whose verdicts and platform classes apply
    #[arg(long, value_name = "RELEASE")]
    jdk: u32,
    #[command(flatten)]
    classproof: BinaryArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let jdk = Jdk::with_api_of(args.jdk)?;
    let mut cases = Vec::new();
    for table in workspace::sorted_entries(&args.suite)? {
        if table.extension().is_some_and(|extension| extension == "tsv") {
            let verdicts = recorded_verdicts(&table, args.jdk);
            cases.extend(verdicts.with_context(|| format!("cannot read {}", table.display()))?);
        }
    }
    let classproof = Classproof::obtain(&args.classproof)?;

    let mut agreement = Agreement::default();
    for (case, verdict) in &cases {
        match verify_case(&classproof, &jdk, args.jdk, &args.suite.join(case)) {
            Ok(line) => agreement.record(case, verdict, &line),
            Err(error) => agreement.record_missing(case, verdict, &format!("{error:#}")),
        }
    }
    agreement.conclude()
}

fn verify_case(classproof: &Classproof, jdk: &Jdk, release: u32, case: &Path) -> Result<Line> {
    let release = format!("--release={release}");
    let arguments = [Path::new(&release), Path::new("--classpath"), case, &case.join("T.class")];
    classproof.verify(jdk, &arguments)?.pop().context("classproof printed no line")
}

/// The cases of a table, or none if it has no column for the release.
fn recorded_verdicts(table: &Path, release: u32) -> Result<Vec<(String, Verdict)>> {
    let text = fs::read_to_string(table)?;
    let mut rows = text.lines().map(|row| row.split('\t').collect::<Vec<_>>());
    let header = rows.next().context("it is empty")?;
    let column = |name: &str| {
        let position = header.iter().position(|&title| title == name);
        position.with_context(|| format!("it has no column {name}"))
    };
    let case = column("case")?;
    let Ok(label) = column(&format!("jdk{release}")) else { return Ok(Vec::new()) };
    let message = column(&format!("message{release}")).ok();

    rows.map(|row| {
        let cell = |column: usize| row.get(column).map(ToString::to_string);
        let (case, label) = cell(case).zip(cell(label)).context("a row is too short")?;
        Ok((case, Verdict::from_fields(label, message.and_then(cell).unwrap_or_default())))
    })
    .collect()
}
