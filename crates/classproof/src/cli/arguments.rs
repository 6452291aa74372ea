//! The commands and their options. The doc comments are the text of `--help`.

use std::ffi::OsString;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Args, ColorChoice, Parser, Subcommand, ValueEnum};
use classproof_core::limits::NEWEST_MAJOR_VERSION;

use super::{certify, check, generated, micro};
use crate::hierarchy::AddedExport;
use crate::sift::Pattern;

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
    #[command(after_help = VERIFY_NOTES)]
    Verify(Verify),
    /// Does every reference resolve on this class path?
    #[command(after_help = LINK_NOTES)]
    Link(Link),
    /// Write down what this code needs of classes that are not here
    #[command(after_help = ASSUMPTIONS_NOTES)]
    Assumptions(Assumptions),
    /// Recompute stack map frames, without loading a class
    #[command(after_help = FRAMES_NOTES)]
    Frames(Frames),
    /// Write a certificate, with which code can be checked in one pass
    #[command(after_help = certify::NOTES)]
    Certify(certify::Arguments),
    /// Check code in one pass, against a certificate that need not be trusted
    #[command(after_help = check::NOTES)]
    Check(check::Arguments),
    /// Show code with the types before each instruction
    #[command(after_help = SHOW_NOTES)]
    Show(Show),
    /// Explain a diagnostic code, or a VerifyError pasted from a log
    #[command(after_help = EXPLAIN_NOTES)]
    Explain(Explain),
    /// Check, run, compile and verify programs in the papers' small languages
    #[command(after_help = micro::NOTES)]
    Micro(micro::Arguments),
    /// Print the completions for a shell
    #[command(after_help = generated::COMPLETIONS_NOTES)]
    Completions(generated::Completions),
    /// Write the manual pages
    #[command(after_help = generated::MAN_NOTES)]
    Man(generated::Man),
}

const NOTES: &str = "\
Examples:
  classproof verify app.jar
  classproof link app.jar --classpath 'lib/*'
  classproof explain build.log

@FILE reads arguments from a file.";

const VERIFY_NOTES: &str = "\
Examples:
  classproof verify app.jar
  classproof verify --closed --classpath 'lib/*' --release 17 target/classes
  classproof verify --proved --closed app.jar lib/*.jar

--proved runs classproof-reference, which `make -C proofs reference` builds. It is looked for in
CLASSPROOF_REFERENCE, then beside classproof, then on PATH.

Exit status:
  0  every class is verified, or conditional on classes that are absent
  1  a class is rejected
  2  a class is undecided, an input is unreadable, or there is no class at all;
     with --proved, classproof-reference is absent, fails or contradicts a verdict";

const LINK_NOTES: &str = "\
Examples:
  classproof link app.jar --classpath 'lib/*'
  classproof link --release 8 library.jar --ignore org.slf4j
  classproof link app.jar lib/*.jar --entry com.example.Main --baseline link.json

Exit status:
  0  there is no finding, or each is set aside
  1  a class is rejected, or one of its references would fail
  2  a class is undecided, an input is unreadable, or there is no class at all";

const ASSUMPTIONS_NOTES: &str = "\
Examples:
  classproof assumptions library.jar -o library.json
  classproof link --assumptions library.json --classpath 'lib/*'";

const FRAMES_NOTES: &str = "\
Examples:
  classproof frames shaded.jar -o repaired.jar
  classproof frames target/classes --in-place --classpath 'lib/*'
  classproof frames ancient.jar -o modern.jar --target-version 52

Exit status:
  0  every class now verifies
  1  a class is ill-typed, and is left as it was; with --check, a class would change
  2  a class is undecided, and is left as it was; or the output cannot be written";

const SHOW_NOTES: &str = "\
Examples:
  classproof show app.jar com.example.Main.run
  classproof show app.jar Main.run --format html -o run.html";

const EXPLAIN_NOTES: &str = "\
Examples:
  classproof explain frame-mismatch
  classproof explain build.log
  java -jar app.jar 2>&1 | classproof explain -";

#[derive(Debug, Args)]
pub(super) struct Verify {
    /// Class files, directories, archives (jar, war, ear, aar, jmod, zip) or a JDK's lib/modules
    #[arg(required = true, value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,

    /// Have each verified class confirmed by a second verifier, which is proved correct in Coq
    #[arg(long, conflicts_with = "read_access")]
    pub(super) proved: bool,

    /// For `cargo xtask proved`, and no part of the interface: ask the reference about every class
    #[arg(long, hide = true, requires = "proved", require_equals = true, value_name = "ENGINE")]
    pub(super) unstable_compare: Option<Option<String>>,

    #[command(flatten)]
    pub(super) output: Output,

    #[command(flatten)]
    pub(super) jvm: JvmOptions,
}

#[derive(Debug, Args)]
pub(super) struct Link {
    /// Class files, directories or archives
    #[arg(required_unless_present = "assumptions", value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,

    /// A file from `classproof assumptions`, whose classes are linked without their code
    #[arg(long, value_name = "FILE")]
    pub(super) assumptions: Vec<PathBuf>,

    /// The class path is not complete: assume what is needed of a class that is absent
    #[arg(long, conflicts_with = "closed")]
    pub(super) open: bool,

    #[command(flatten)]
    pub(super) output: Output,

    #[command(flatten)]
    pub(super) noise: Noise,

    #[command(flatten)]
    pub(super) jvm: JvmOptions,
}

#[derive(Debug, Args)]
#[command(next_help_heading = "Setting findings aside")]
pub(super) struct Noise {
    /// Report only what can be reached from this class, or from those that a pattern matches
    #[arg(long, value_name = "CLASS", conflicts_with_all = ["assumptions", "isolate"])]
    pub(super) entry: Vec<Pattern>,

    /// Leave out findings in or about a package, class or member; * stands for any text
    #[arg(long, value_name = "PATTERN")]
    pub(super) ignore: Vec<Pattern>,

    /// Leave out the findings that this file lists
    #[arg(long, value_name = "FILE")]
    pub(super) baseline: Option<PathBuf>,

    /// Accept the findings of this run, by writing them to the --baseline file
    #[arg(long, requires = "baseline")]
    pub(super) write_baseline: bool,
}

#[derive(Debug, Args)]
pub(super) struct Assumptions {
    /// Class files, directories or archives
    #[arg(required = true, value_name = "INPUT")]
    pub(super) inputs: Vec<PathBuf>,

    /// The JSON file to write
    #[arg(long = "output", short = 'o', value_name = "FILE")]
    pub(super) file: PathBuf,

    #[command(flatten)]
    pub(super) output: Output,

    #[command(flatten)]
    pub(super) jvm: JvmOptions,
}

#[derive(Debug, Args)]
pub(super) struct Frames {
    /// A class file, a directory or an archive
    pub(super) input: PathBuf,

    #[command(flatten)]
    pub(super) destination: Destination,

    /// Recompute every method, and not only those that fail verification
    #[arg(long)]
    pub(super) all: bool,

    /// Raise older classes to this class file version, such as 52, and inline their subroutines
    #[arg(long, value_name = "N", value_parser = class_version)]
    pub(super) target_version: Option<u16>,

    /// Remove the signature of a signed jar, which is otherwise refused
    #[arg(long)]
    pub(super) strip_signature: bool,

    #[command(flatten)]
    pub(super) output: Output,

    #[command(flatten)]
    pub(super) jvm: JvmOptions,
}

#[derive(Debug, Args)]
#[group(required = true, multiple = true)]
pub(super) struct Destination {
    /// The file or directory to write
    #[arg(long = "output", short = 'o', value_name = "OUTPUT")]
    pub(super) file: Option<PathBuf>,

    /// Replace the input
    #[arg(long, conflicts_with = "file")]
    in_place: bool,

    /// Write nothing, and report what would change
    #[arg(long)]
    pub(super) check: bool,
}

#[derive(Debug, Args)]
pub(super) struct Output {
    /// How to write the verdicts
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    pub(super) format: Format,

    #[command(flatten)]
    pub(super) appearance: Appearance,

    /// Leave out the summary and the progress bar, and in text the assumptions
    #[arg(long, short)]
    pub(super) quiet: bool,

    /// In text, show every assumption and explain every fault by itself
    #[arg(long, short, conflicts_with = "quiet")]
    pub(super) verbose: bool,
}

#[derive(Debug, Args)]
pub(super) struct Show {
    /// A class file, a directory, an archive or a JDK's lib/modules
    pub(super) input: PathBuf,

    /// What to show [default: everything]. A package may be left out, and a descriptor added
    #[arg(value_name = "CLASS[.METHOD]")]
    pub(super) selection: Option<String>,

    /// How to show it
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    pub(super) format: ShowFormat,

    /// Show the inequalities of each method, their solution and its assumptions
    #[arg(long, conflicts_with = "engine")]
    pub(super) constraints: bool,

    /// Show the certificate of each method, and the types that the checker finds with it [default: the embedded one]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["engine", "cldc", "constraints"])]
    pub(super) certificate: Option<Option<PathBuf>>,

    /// Write to this file, and not to standard output
    #[arg(long, short, value_name = "FILE")]
    pub(super) output: Option<PathBuf>,

    #[command(flatten)]
    pub(super) appearance: Appearance,

    #[command(flatten)]
    pub(super) jvm: JvmOptions,
}

#[derive(Debug, Args)]
pub(super) struct Explain {
    /// A code, a log, or - for a log on standard input [default: list the codes]
    #[arg(value_name = "CODE|FILE|-")]
    pub(super) subject: Option<PathBuf>,

    #[command(flatten)]
    pub(super) appearance: Appearance,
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

#[derive(Debug, Args)]
#[command(next_help_heading = "Loading and verifying")]
pub(super) struct JvmOptions {
    /// Classes that are consulted, but whose own code is not verified, in Java's syntax (also -cp)
    #[arg(long, visible_alias = "class-path", value_name = "PATH")]
    pub(super) classpath: Vec<OsString>,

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

    /// Modules of the JDK to resolve besides the usual ones, as for java
    #[arg(long, value_name = "MODULE", value_delimiter = ',')]
    pub(super) add_modules: Vec<String>,

    /// A package of the JDK that is exported to the class path, as for java
    #[arg(long, value_name = "MODULE/PACKAGE")]
    pub(super) add_exports: Vec<AddedExport>,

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

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub(super) enum ShowFormat {
    /// A table of instructions, stacks and locals
    Text,
    /// The control flow graph, for Graphviz
    Dot,
    /// One self-contained page, with the graph and the frames
    Html,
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

fn release(text: &str) -> Result<u16, &'static str> {
    let number = text.strip_prefix("1.").unwrap_or(text).parse().ok();
    number
        .filter(|release| crate::verify::RELEASES.contains(release))
        .ok_or("expected a Java release from 6 on, such as 17")
}

fn class_version(text: &str) -> Result<u16, String> {
    match text.parse() {
        Ok(major @ 45..=NEWEST_MAJOR_VERSION) => Ok(major),
        Ok(release @ 1..45) => {
            Err(format!("expected a class file version: Java {release} has {}", release + 44))
        }
        _ => Err(format!(
            "expected a class file version from 45 to {NEWEST_MAJOR_VERSION}, such as 52"
        )),
    }
}
