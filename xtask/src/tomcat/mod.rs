//! `cargo xtask tomcat`.

mod base;
mod build;
mod case;
mod installation;
mod running;

use std::env;
use std::ffi::OsStr;
use std::path::PathBuf;

use anyhow::{Context, Result, ensure};
use rayon::prelude::*;

use self::base::CatalinaBase;
use self::build::WarBuilder;
use self::case::WarCase;
pub(crate) use self::installation::Installation;
use self::running::Tomcat;
use crate::classproof::{BinaryArgs, Classproof};
use crate::jdk::Jdk;
use crate::oracle::Verdict;
use crate::table::{self, Column};
use crate::workspace;

/// The JDK that builds the wars and runs Tomcat.
const RELEASE: u32 = 17;

/// Compare `classproof link --container` with a real Tomcat, and fail on any disagreement
///
/// Builds small wars, deploys them to a Tomcat that listens only on loopback, and sends each a
/// request. Tomcat and `link` must both give the outcome that the case states. Needs Debian's
/// package tomcat10, or CATALINA_HOME.
#[derive(clap::Args)]
pub struct Args {
    /// Only confirm the stated outcomes on Tomcat
    #[arg(long, conflicts_with = "binary")]
    tomcat_only: bool,
    /// Leave the wars and Tomcat's log in this new directory
    #[arg(long, value_name = "DIR")]
    keep: Option<PathBuf>,
    #[command(flatten)]
    classproof: BinaryArgs,
    /// A file of cases [default: xtask/tomcat/wars.txt]
    file: Option<PathBuf>,
}

pub fn run(args: &Args) -> Result<()> {
    let default = workspace::root().join("xtask/tomcat/wars.txt");
    let cases = case::load(args.file.as_ref().unwrap_or(&default))?;
    let (tomcat, jdk) = (Installation::find()?, Jdk::find(RELEASE)?);
    let classproof =
        (!args.tomcat_only).then(|| Classproof::obtain(&args.classproof)).transpose()?;
    let scratch = tempfile::tempdir()?;
    let base = CatalinaBase::create(args.keep.as_ref().unwrap_or(&scratch.path().join("base")))?;
    install(&cases, &tomcat, &base)?;

    let responses = put_to_tomcat(&cases, &tomcat, &base, &jdk)?;
    let mut sides = vec![Side { name: "Tomcat", outcomes: responses, stated: |it| &it.expected }];
    if let Some(classproof) = &classproof {
        let container = env::join_paths([tomcat.libraries(), base.libraries()])?;
        let link = |case| put_to_link(case, classproof, &container, &base, &jdk);
        sides.push(Side {
            name: "link",
            outcomes: cases.par_iter().map(link).collect::<Result<_>>()?,
            stated: |it| it.finding.as_ref().unwrap_or(&it.expected),
        });
    }

    let mut columns = vec![Column::of_text("War", cases.iter().map(|case| case.name.clone()))];
    columns.extend(sides.iter().map(Side::column));
    table::print(&columns);
    let disagreements: usize = sides.iter().map(|side| side.conclude(&cases)).sum();
    println!(
        "\n{} wars: {} sound, {} with an error that link cannot know",
        cases.len(),
        cases.iter().filter(|case| case.expected == "ok").count(),
        cases.iter().filter(|case| case.finding.is_some()).count()
    );
    ensure!(disagreements == 0, "{disagreements} outcomes differ from the stated ones");
    Ok(())
}

fn install(cases: &[WarCase], tomcat: &Installation, base: &CatalinaBase) -> Result<()> {
    let mut builder = WarBuilder::new(tomcat, &Jdk::find_compiler(RELEASE)?)?;
    cases.iter().try_for_each(|case| {
        let built = builder.build(case).with_context(|| format!("cannot build {}", case.name))?;
        base.install(&case.name, &built)
    })
}

fn put_to_tomcat(
    cases: &[WarCase],
    tomcat: &Installation,
    base: &CatalinaBase,
    jdk: &Jdk,
) -> Result<Vec<Verdict>> {
    let tomcat = Tomcat::start(tomcat, base, jdk)?;
    let request = |WarCase { name, .. }: &WarCase| {
        tomcat.request(name).with_context(|| format!("the request to {name} failed"))
    };
    cases.iter().map(request).collect()
}

/// A war has at most one fault, so a second kind of finding makes an outcome that no case states.
fn put_to_link(
    case: &WarCase,
    classproof: &Classproof,
    container: &OsStr,
    base: &CatalinaBase,
    jdk: &Jdk,
) -> Result<Verdict> {
    let war = base.war(&case.name);
    let mut arguments = vec![war.as_os_str(), "--container".as_ref(), container];
    arguments.extend(case.is_parent_first.then_some(OsStr::new("--parent-first")));
    let mut lines = classproof.link(jdk, &arguments)?;
    lines.retain(|line| line.label() != "ok");
    let errors = || lines.iter().flat_map(|line| &line.errors);
    let mut labels: Vec<_> = lines.iter().map(|line| line.label()).collect();
    labels.extend(errors().filter_map(|error| error.jvm_error.as_deref()));
    labels.sort_unstable();
    labels.dedup();
    let message = errors().next().map(ToString::to_string).unwrap_or_default();
    Ok(match labels[..] {
        [] => Verdict::Ok,
        _ => Verdict::Threw { error: labels.join(" and "), message },
    })
}

/// What Tomcat or `link` has said of each war.
struct Side {
    name: &'static str,
    outcomes: Vec<Verdict>,
    /// What a case requires of this side.
    stated: fn(&WarCase) -> &str,
}

impl Side {
    fn column(&self) -> Column {
        Column::of_text(self.name, self.outcomes.iter().map(|outcome| outcome.label().into()))
    }

    /// Prints and counts the outcomes that are not as stated.
    fn conclude(&self, cases: &[WarCase]) -> usize {
        let Self { name, outcomes, stated } = self;
        let differs = |(case, outcome): &(&WarCase, &Verdict)| outcome.label() != stated(case);
        let differing: Vec<_> = cases.iter().zip(outcomes).filter(differs).collect();
        println!("\n{name} agrees on {} of {} wars", cases.len() - differing.len(), cases.len());
        for (case, outcome) in &differing {
            let said = format!("{} {}", outcome.label(), outcome.summary());
            println!("  {}: expected {}, got {}", case.name, stated(case), said.trim_end());
        }
        differing.len()
    }
}
