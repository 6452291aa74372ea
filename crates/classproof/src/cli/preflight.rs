//! `classproof preflight`.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use clap::Args;
use classproof_analysis::{ArchiveUse, Launch};

use super::arguments::{FailOn, JvmOptions, Output, release};
use super::folding::fold;
use super::modules::ModuleArguments;
use super::open::{cannot_open, require_platform_for_linking};
use super::progress::with_progress;
use super::suppression::Suppression;
use super::{Status, fail, hints, warn};

pub(super) const USAGE: &str = "\
classproof preflight [OPTIONS] java JAVA-ARGUMENTS...
       classproof preflight [OPTIONS] ARCHIVE";

pub(super) const NOTES: &str = "\
Examples:
  classproof preflight java -jar app.jar
  classproof preflight /opt/jdk-21/bin/java -cp 'classes:lib/*' com.example.Main
  classproof preflight --classpath 'plugins/*' java @options -p mods -m app
  classproof preflight --container 'tomcat/lib/*' app.war

Put it in front of the command that starts the application. It runs nothing. All that follows
`java` is read as java reads it, with CLASSPATH, JDK_JAVA_OPTIONS and the JVM's other variables.

Exit status:
  0  there is no error, though there may be warnings
  1  there is an error
  2  the usage is wrong, or an input is unreadable";

#[derive(Debug, Args)]
#[command(mut_arg("entry", |entry| entry.help(
    "A class that the application starts besides its main class, or a pattern for several"
)))]
pub(super) struct Arguments {
    /// `java` or its path, with its arguments; or a jar, war or ear, which may be unpacked
    #[arg(value_name = "java|ARCHIVE")]
    application: PathBuf,

    #[command(flatten)]
    output: Output,

    #[command(flatten)]
    suppression: Suppression,

    #[command(flatten)]
    jvm: LaunchedJvm,
}

/// The part of [`JvmOptions`] that describes a real JVM.
#[derive(Debug, Args)]
#[command(next_help_heading = "Loading and verifying")]
struct LaunchedJvm {
    /// Jars that the application loads with a loader of its own, searched after java's class path
    #[arg(long, visible_alias = "class-path", value_name = "PATH")]
    classpath: Vec<OsString>,

    /// The libraries of the servlet container or server that runs a war or an ear, as in 'tomcat/lib/*'
    #[arg(long, value_name = "PATH")]
    container: Vec<OsString>,

    /// A war asks its parent loader for a class before it looks itself
    #[arg(long)]
    parent_first: bool,

    /// The JDK that runs the application [default: that of the command's java; for an archive, JAVA_HOME]
    #[arg(long, value_name = "DIR")]
    jdk: Option<PathBuf>,

    /// The Java release whose rules, API and multi-release view apply [default: the JDK's]
    #[arg(long, value_name = "N", value_parser = release)]
    release: Option<u16>,

    /// Accept classes that use the release's preview features
    #[arg(long)]
    enable_preview: bool,

    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,

    #[command(flatten)]
    modules: ModuleArguments,
}

impl From<LaunchedJvm> for JvmOptions {
    fn from(given: LaunchedJvm) -> Self {
        Self {
            classpath: given.classpath,
            container: given.container,
            parent_first: given.parent_first,
            jdk: given.jdk,
            release: given.release,
            enable_preview: given.enable_preview,
            threads: given.threads,
            modules: given.modules,
            ..Self::default()
        }
    }
}

/// Whether a word names the launcher, and not an archive.
pub(super) fn is_launcher(word: &Path) -> bool {
    let name = word.file_name().unwrap_or_default().to_string_lossy().to_ascii_lowercase();
    let is_bare = word.as_os_str().len() == name.len();
    matches!(name.strip_suffix(".exe").unwrap_or(&name), "java" | "javaw")
        && (is_bare || !word.is_dir())
}

pub(super) fn run(arguments: Arguments, for_java: &[OsString]) -> Result<Status, Status> {
    let Arguments { application, output, suppression, jvm } = arguments;
    let jvm = JvmOptions::from(jvm);
    let spelling = output.appearance.apply()?;
    let baseline = suppression.read_baseline()?;
    let launch = if !is_launcher(&application) {
        let (has_container, has_entries) =
            (!jvm.container.is_empty(), !suppression.entry.is_empty());
        Launch::of_archive(&application, ArchiveUse { has_container, has_entries })
    } else if jvm.modules.options().is_empty() {
        Launch::of_command(&application, for_java)
    } else {
        return Err(fail("with a command, the options for modules go after `java`"));
    };
    let launch = launch.map_err(fail)?;
    let options = match suppression.write_baseline {
        true => jvm.options_for_writing(Vec::new()),
        false => jvm.options(Vec::new()),
    };
    let options = options.for_launch(&launch, &jvm.classpath);

    let (analysis, pool) = jvm.open_silently(&options, output.quiet)?;
    require_platform_for_linking(&analysis)?;
    let mut warnings = hints::for_options(&options);
    warnings.extend(analysis.warnings.iter().map(|warning| warning.plain()));
    if output.verbose { warnings } else { fold(&warnings) }.into_iter().for_each(warn);
    analysis.problems.iter().for_each(|problem| _ = fail(problem.message().plain()));

    spelling.mapping.consult(&analysis);
    let entries = suppression.entries(&analysis, &spelling.mapping)?;
    let preflight = with_progress(&pool, output.quiet, |progress| {
        analysis.preflight(&launch, &entries, progress)
    });
    let mut preflight = preflight.map_err(cannot_open)?;

    let mut notes =
        suppression.apply(&mut preflight.linking, baseline, &spelling.mapping, output.quiet)?;
    if options.assumes_server {
        notes.push("what it needs of javax and jakarta is assumed; --container checks that against a server's jars".into());
    }
    if launch.skips_verification {
        notes
            .push("the command turns the JVM's verifier off, but classes are verified here".into());
    }
    Ok(output.report_failing_on(
        output.fail_on.unwrap_or(FailOn::Error),
        &preflight,
        &spelling,
        &notes,
    ))
}
