//! Verifying and linking files, as the commands of those names do.

use std::path::PathBuf;

use classproof_analysis::{Analysis, Options, Verdicts};
use classproof_core::markup::Markup;

use super::{ClassReport, NO_PROGRESS, OpenError, Verdict, VerifyOptions, words};

/// What [`verify_paths`] or [`link_paths`] has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// The verdict on each class, in the order of the inputs.
    pub classes: Vec<ClassReport>,
    /// Inputs and entries of the class path that could not be read. The others were judged.
    pub unreadable: Vec<OpenError>,
    /// What else may be wrong, such as an entry of the class path that does not exist.
    pub warnings: Vec<String>,
}

impl Report {
    fn new(verdicts: Verdicts, of_platform: Option<Markup>) -> Self {
        let Analysis { problems, warnings, .. } = &verdicts.analysis;
        Self {
            unreadable: problems.iter().map(OpenError::of_source).collect(),
            warnings: of_platform.iter().chain(warnings).map(words).collect(),
            classes: ClassReport::all(verdicts),
        }
    }

    /// Whether all was read, there is a class, and each is verified or conditional.
    pub fn is_accepted(&self) -> bool {
        let passes =
            |it: &ClassReport| matches!(it.verdict, Verdict::Verified | Verdict::Conditional);
        self.unreadable.is_empty() && !self.classes.is_empty() && self.classes.iter().all(passes)
    }
}

/// Verifies the classes in class files, directories and archives, on the current `rayon` pool.
///
/// It fails only if the JDK cannot be read, or the release is out of range.
///
/// ```
/// use classproof::{Verdict, VerifyOptions, verify_paths};
///
/// # std::env::set_current_dir("../..")?;
/// let options = VerifyOptions::default().class_path(["lib/guava.jar"]).closed(true);
/// let report = verify_paths(["examples/classes"], &options)?;
/// assert!(!report.is_accepted());
/// let rejected = report.classes.iter().filter(|class| class.verdict == Verdict::Rejected);
/// assert!(rejected.map(|it| it.class.as_deref()).eq([Some("demo/Optimised")]));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn verify_paths(
    inputs: impl IntoIterator<Item = impl Into<PathBuf>>,
    options: &VerifyOptions,
) -> Result<Report, OpenError> {
    Ok(Report::new(open(inputs, options)?.verify(None, NO_PROGRESS).verdicts, None))
}

/// Verifies the classes in class files, directories and archives, and resolves every class, field and
/// method that their code refers to. It runs on the current `rayon` pool.
///
/// A class that is absent is a fault, unless [`VerifyOptions::closed`] is set to false. It fails as
/// [`verify_paths`] does, and also if there is no JDK that has the API of the release.
///
/// ```
/// use classproof::{VerifyOptions, link_paths};
///
/// # std::env::set_current_dir("../..")?;
/// # let jdk = xtask::jdk::Jdk::find(17)?.home;
/// let options = VerifyOptions::default().jdk(jdk).class_path(["lib/guava.jar"]);
/// let report = link_paths(["examples/classes/demo/Greeter.class"], &options)?;
/// assert!(report.is_accepted());
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn link_paths(
    inputs: impl IntoIterator<Item = impl Into<PathBuf>>,
    options: &VerifyOptions,
) -> Result<Report, OpenError> {
    let analysis = open(inputs, options)?;

    let linking = analysis.link(None, &[], NO_PROGRESS).map_err(OpenError::of_platform)?;
    Ok(Report::new(linking.verdicts, analysis.check_platform_for_linking().unwrap_or_default()))
}

fn open(
    inputs: impl IntoIterator<Item = impl Into<PathBuf>>,
    VerifyOptions(options): &VerifyOptions,
) -> Result<Analysis, OpenError> {
    let inputs = inputs.into_iter().map(Into::into).collect();
    Analysis::open(&Options { inputs, ..options.clone() }).map_err(OpenError::of_platform)
}
