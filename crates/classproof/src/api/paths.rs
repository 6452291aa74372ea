//! Verifying files, as `classproof verify` does.

use std::path::PathBuf;

use super::{Assumption, ClassReport, Finding, OpenError, Verdict};
use crate::verify::{Judged, Request, Setup, Verification};

/// The JVM and the class path of [`verify_paths`]. By default there is no class path, absent classes
/// are assumed, and the JDK is found as [`ClassPath::open`](crate::ClassPath::open) finds it.
#[derive(Clone, Debug, Default)]
pub struct VerifyOptions {
    class_path: Vec<PathBuf>,
    jdk: Option<PathBuf>,
    release: Option<u16>,
    closed: bool,
}

impl VerifyOptions {
    /// Jars and directories whose classes are consulted, and not judged. `dir/*` is not expanded.
    #[must_use]
    pub fn class_path(self, entries: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self { class_path: entries.into_iter().map(Into::into).collect(), ..self }
    }

    /// The directory of the JDK.
    #[must_use]
    pub fn jdk(self, home: impl Into<PathBuf>) -> Self {
        Self { jdk: Some(home.into()), ..self }
    }

    /// The Java from 6 on, such as 17, whose rules, API and multi-release view apply.
    #[must_use]
    pub fn release(self, release: u16) -> Self {
        Self { release: Some(release), ..self }
    }

    /// Whether the class path is complete, so that a class which is needed and absent is a fault.
    #[must_use]
    pub fn closed(self, closed: bool) -> Self {
        Self { closed, ..self }
    }
}

/// What [`verify_paths`] has found.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Report {
    /// In the order of the inputs.
    pub classes: Vec<ClassReport>,
    /// Inputs and entries of the class path that could not be read. The others were judged.
    pub unreadable: Vec<OpenError>,
    /// For people, such as that an entry of the class path does not exist.
    pub warnings: Vec<String>,
}

impl Report {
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
    let VerifyOptions { class_path, jdk, release, closed } = options.clone();
    let inputs = inputs.into_iter().map(Into::into).collect();
    let request = Request { inputs, class_path, jdk, release, closed, ..Request::default() };
    let setup = Setup::open(request).map_err(|error| OpenError::of_platform(&error))?;
    let verification = Verification::run(setup, &[], &|_, _| {});
    Ok(Report {
        classes: verification.classes().map(report).collect(),
        unreadable: verification.setup.problems.iter().map(OpenError::of_source).collect(),
        warnings: verification.setup.warnings,
    })
}

fn report(class: Judged<'_>) -> ClassReport {
    ClassReport {
        source: Some(class.source()),
        class: class.name().map(Into::into),
        verdict: class.verdict(),
        findings: class.faults().iter().map(Finding::of).collect(),
        assumptions: class.assumptions().map(Assumption::of).collect(),
    }
}
