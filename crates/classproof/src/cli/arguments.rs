//! The commands, and the options that several share. The doc comments are the text of `--help`.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};

use super::modules::ModuleArguments;
use super::{
    assumptions, certify, check, completions, explain, frames, link, man, micro, preflight, show,
    verify,
};

/// Tells which classes the JVM would refuse, and why, without loading any.
#[derive(Debug, Parser)]
#[command(
    name = "classproof",
    version,
    args_override_self = true,
    after_help = NOTES
)]
pub(super) struct Cli {
    #[command(subcommand)]
    pub(super) command: Command,
}

#[derive(Debug, Subcommand)]
pub(super) enum Command {
    /// Would the JVM load and link these classes?
    #[command(after_help = verify::NOTES)]
    Verify(verify::Arguments),
    /// Does every reference resolve on this class path?
    #[command(after_help = link::NOTES)]
    Link(link::Arguments),
    /// Will this application start and run?
    #[command(after_help = preflight::NOTES, override_usage = preflight::USAGE)]
    Preflight(preflight::Arguments),
    /// Write down what this code needs of classes that are not here
    #[command(after_help = assumptions::NOTES)]
    Assumptions(assumptions::Arguments),
    /// Recompute stack map frames, without loading a class
    #[command(after_help = frames::NOTES)]
    Frames(frames::Arguments),
    /// Write a certificate, with which code can be checked in one pass
    #[command(after_help = certify::NOTES)]
    Certify(certify::Arguments),
    /// Check code in one pass, against a certificate that need not be trusted
    #[command(after_help = check::NOTES)]
    Check(check::Arguments),
    /// Show code with the types before each instruction
    #[command(after_help = show::NOTES)]
    Show(show::Arguments),
    /// Explain a diagnostic code, or a VerifyError pasted from a log
    #[command(after_help = explain::NOTES)]
    Explain(explain::Arguments),
    /// Check, run, compile and verify programs in the papers' small languages
    #[command(after_help = micro::NOTES)]
    Micro(micro::Arguments),
    /// Print the completions for a shell
    #[command(after_help = completions::NOTES)]
    Completions(completions::Arguments),
    /// Write the manual pages
    #[command(after_help = man::NOTES)]
    Man(man::Arguments),
}

const NOTES: &str = "\
Examples:
  classproof verify app.jar
  classproof link app.jar --classpath 'lib/*'
  classproof preflight java -jar app.jar
  classproof explain build.log

Environment:
  JAVA_HOME             the JDK whose classes are the platform, unless --jdk is given
  CLASSPROOF_REFERENCE  the program that verify --proved runs
  NO_COLOR              turns colours off

@FILE reads arguments from a file.";

#[derive(Debug, Args)]
pub(super) struct Output {
    /// How to write the verdicts
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    pub(super) format: Format,

    #[command(flatten)]
    pub(super) appearance: Appearance,

    /// Which findings decide the exit status [default: any, but error for preflight]
    #[arg(long, value_name = "FINDINGS")]
    pub(super) fail_on: Option<FailOn>,

    /// Leave out the summary and the progress bar, and in text the assumptions
    #[arg(long, short)]
    pub(super) quiet: bool,

    /// In text, show every assumption and explain every fault by itself
    #[arg(long, short, conflicts_with = "quiet")]
    pub(super) verbose: bool,
}

#[derive(Debug, Args)]
pub(super) struct Appearance {
    /// A ProGuard or R8 mapping, to put the original names back
    #[arg(long, value_name = "FILE")]
    pub(super) mapping: Option<PathBuf>,

    /// When to use colour
    #[arg(long, value_name = "WHEN", default_value = "auto")]
    pub(super) color: ColorChoice,
}

#[derive(Debug, Default, Args)]
#[command(next_help_heading = "Loading and verifying")]
pub(super) struct JvmOptions {
    /// Classes that the inputs need, and that get no verdict, in Java's syntax (also -cp)
    #[arg(long, visible_alias = "class-path", value_name = "PATH")]
    pub(super) classpath: Vec<OsString>,

    /// The libraries of a servlet container or server, in a loader above the inputs, as in 'tomcat/lib/*'
    #[arg(long, value_name = "PATH")]
    pub(super) container: Vec<OsString>,

    /// A war asks its parent loader for a class before it looks itself
    #[arg(long)]
    pub(super) parent_first: bool,

    /// The class path is complete: a class that the JVM would need and not find is an error
    #[arg(long)]
    pub(super) closed: bool,

    /// The JDK whose classes are the platform [default: JAVA_HOME, else that of java on PATH]
    #[arg(long, value_name = "DIR")]
    pub(super) jdk: Option<PathBuf>,

    /// The Java release whose rules, API and multi-release view apply [default: the JDK's]
    #[arg(long, value_name = "N", value_parser = release)]
    pub(super) release: Option<u16>,

    /// Accept classes that use the release's preview features
    #[arg(long)]
    pub(super) enable_preview: bool,

    /// Judge each input class alone against the class path, whatever its path is
    #[arg(long)]
    pub(super) isolate: bool,

    /// Let the field flags 0x0100 and 0x0400 widen reading, as Rose proposes and no JVM does
    #[arg(long)]
    pub(super) read_access: bool,

    /// Verify every class this way, and not as HotSpot would choose
    #[arg(long, value_name = "ENGINE")]
    pub(super) engine: Option<EngineChoice>,

    /// Frames are those of the KVM, in the attribute StackMap
    #[arg(long, conflicts_with = "engine")]
    pub(super) cldc: bool,

    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    pub(super) threads: Option<NonZeroUsize>,

    #[command(flatten)]
    pub(super) modules: ModuleArguments,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum Format {
    /// For people
    Text,
    /// One line for each fault
    Concise,
    /// One JSON object for each class
    Jsonl,
    /// SARIF 2.1.0, for code scanning
    Sarif,
    /// JUnit XML, with a test case for each class
    Junit,
    /// Annotations for GitHub Actions
    Github,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum FailOn {
    /// Only errors, and not the findings that linking takes for warnings
    Error,
    /// Errors and warnings
    Any,
}

#[derive(Clone, Copy, Debug, ValueEnum)]
pub(super) enum EngineChoice {
    /// Check the code against its StackMapTable
    Frames,
    /// Infer the types, and ignore the StackMapTable
    Kildall,
    /// Solve inequalities over sets of types, and only then consult other classes
    Constraints,
}

pub(super) fn release(text: &str) -> Result<u16, &'static str> {
    let number = text.strip_prefix("1.").unwrap_or(text).parse().ok();
    number
        .filter(|release| classproof_analysis::RELEASES.contains(release))
        .ok_or("expected a Java release from 6 on, such as 17")
}
