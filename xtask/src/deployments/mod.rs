//! `cargo xtask deployments`.

mod classes;
mod comparison;
mod deployment;
mod hotspot;
mod link_run;
mod loaders;
mod modules;
mod observations;
mod report;

use std::ops::Range;
use std::path::{self, Path, PathBuf};
use std::sync::Mutex;
use std::time::Instant;
use std::{fs, iter};

use anyhow::{Context, Result, ensure};

use self::classes::Care;
use self::comparison::Discrepancy;
use self::deployment::Deployment;
use self::hotspot::HotSpot;
use self::link_run::LinkRun;
use self::report::DeploymentReport;
use crate::classproof::{BinaryArgs, Classproof};
use crate::jdk::Jdk;
use crate::random::RngExt;
use crate::{campaign, workspace};

/// Compare `classproof link` with HotSpot on generated deployments with several loaders or modules
#[derive(clap::Args)]
pub struct Args {
    /// Selects the series of deployments
    #[arg(long, value_name = "S", default_value = "1")]
    seed: u64,
    /// How many deployments to run
    #[arg(long, value_name = "N", default_value = "1000")]
    count: u64,
    /// Run only this deployment of the series, and save its files
    #[arg(long, value_name = "N")]
    case: Option<u64>,
    /// Skip the deployments of the other family
    #[arg(long, value_name = "FAMILY")]
    only: Option<DeploymentFamily>,
    /// The feature releases of the JVMs to compare with, from 17
    #[arg(long, value_name = "RELEASE", value_delimiter = ',', default_value = "17,25")]
    jdk: Vec<u32>,
    #[command(flatten)]
    classproof: BinaryArgs,
}

#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum DeploymentFamily {
    Loaders,
    Modules,
}

/// What the threads of a run share.
struct DeploymentCampaign<'a> {
    args: &'a Args,
    binary: PathBuf,
    jdks: Vec<Jdk>,
    numbers: Mutex<Range<u64>>,
    report: Mutex<DeploymentReport>,
}

pub fn run(args: &Args) -> Result<()> {
    let numbers = args.case.map_or(0..args.count, |number| number..number + 1);
    ensure!(!numbers.is_empty(), "there is nothing to compare");
    let campaign = DeploymentCampaign {
        args,
        binary: path::absolute(Classproof::obtain(&args.classproof)?.binary())?,
        jdks: args.jdk.iter().map(|&release| Jdk::find(release)).collect::<Result<_>>()?,
        numbers: Mutex::new(numbers),
        report: Mutex::default(),
    };
    let started = Instant::now();
    rayon::broadcast(|_| campaign.work()).into_iter().collect::<Result<()>>()?;
    let report = campaign.report.into_inner().expect("no thread has panicked");
    report.print(&args.jdk);
    eprintln!("done in {:.1?}", started.elapsed());
    ensure!(report.passes(), "classproof and HotSpot disagree");
    Ok(())
}

/// Makes a deployment from nothing but the seed and its number, unless it is of another family.
fn generate(seed: u64, number: u64, only: Option<DeploymentFamily>) -> Result<Option<Deployment>> {
    use DeploymentFamily::{Loaders, Modules};
    let random = &mut campaign::stream(seed, number);
    let family = random.pick(&[Loaders, Loaders, Loaders, Modules, Modules]);
    let care =
        random.pick(&[Care::Sound, Care::Sound, Care::Careful, Care::Careful, Care::Careless]);
    match family {
        _ if only.is_some_and(|only| only != family) => Ok(None),
        Loaders => loaders::generate(random, care).map(Some),
        Modules => modules::generate(random, care).map(Some),
    }
}

impl DeploymentCampaign<'_> {
    /// Runs deployments until none is left, on JVMs that this thread has to itself.
    fn work(&self) -> Result<()> {
        let mut jvms = self.jdks.iter().map(HotSpot::new).collect::<Result<Vec<_>>>()?;
        let numbers = || self.numbers.lock().expect("no thread has panicked");
        let outcome = iter::from_fn(|| numbers().next()).try_for_each(|number| {
            self.run_case(number, &mut jvms).with_context(|| format!("cannot run case {number}"))
        });
        // After an error, this stops the other threads too.
        *numbers() = 0..0;
        outcome
    }

    fn run_case(&self, number: u64, jvms: &mut [HotSpot<'_>]) -> Result<()> {
        let Args { seed, only, case, .. } = *self.args;
        let Some(deployment) = generate(seed, number, only)? else { return Ok(()) };
        let folder = workspace::cache().join(format!("campaigns/deployments/seed-{seed}"));
        fs::create_dir_all(&folder)?;
        let (directory, saved) = (tempfile::tempdir_in(&folder)?, folder.join(number.to_string()));
        deployment.write(directory.path())?;
        let mut text = String::new();
        for jvm in jvms {
            let link = LinkRun {
                binary: &self.binary,
                jdk: jvm.jdk,
                arguments: &deployment.link_arguments,
            };
            let remarks = self.compare(&deployment, directory.path(), jvm, &link)?;
            if !remarks.is_empty() || case.is_some() {
                let replay = link.replay_command(&saved)?;
                fs::write(directory.path().join(format!("link-{}.sh", jvm.jdk.release)), &replay)?;
                let release = jvm.jdk.release;
                text += &format!("== Case {number} on Java {release}\n{remarks}  {replay}");
            }
        }
        if !text.is_empty() {
            if saved.exists() {
                fs::remove_dir_all(&saved)?;
            }
            fs::rename(directory.path(), saved)?;
            println!("{text}");
        }
        Ok(())
    }

    /// Records one deployment on one JVM, and returns the lines that must be shown of it.
    fn compare(
        &self,
        deployment: &Deployment,
        directory: &Path,
        jvm: &mut HotSpot<'_>,
        link: &LinkRun<'_>,
    ) -> Result<String> {
        let release = jvm.jdk.release;
        let report = || self.report.lock().expect("no thread has panicked");
        let Some(observations) = jvm.observe(deployment, directory)? else {
            report().record_exclusion(release);
            return Ok("  excluded: the JVM crashed\n".to_owned());
        };
        let mut discrepancies = match link.lines(directory, &observations) {
            Ok(lines) => comparison::compare(&deployment.input_classes, &observations, &lines),
            // With no class to judge, `link` ends with an error.
            Err(error)
                if observations.shadows_all(&deployment.input_classes)
                    && error.to_string().contains("the inputs hold no class") =>
            {
                Vec::new()
            }
            Err(error) => vec![(Discrepancy::NoVerdict, format!("{error:#}"))],
        };
        report().record_run(release, deployment, &observations);
        report().record_comparison(release, &discrepancies);
        discrepancies.retain(|(discrepancy, _)| discrepancy.is_failure());
        Ok(discrepancies.iter().map(|(it, text)| format!("  {}: {text}\n", it.label())).collect())
    }
}

#[test]
fn every_deployment_assembles() -> Result<()> {
    (0..300).try_for_each(|number| generate(1, number, None).map(drop))
}
