//! The classes around one that is given as bytes.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;

use classproof_analysis::{Analysis, DamagedJar, Options, Sources};

use super::{OpenError, VerifyOptions, words};

/// The classes around those that are worked on: a JDK's, and those of some jars and directories.
///
/// Opening it lists them. A class is read when it is first needed, and never run. One value can
/// serve any number of calls, on any threads. It does not follow changes to the files: open another
/// after a build.
pub struct ClassPath {
    /// It has the modules that the launcher would resolve.
    pub(super) analysis: Analysis,
    /// It has every module, since a class is repaired however it will be launched.
    pub(super) for_repair: Analysis,
    warnings: Vec<String>,
}

// A caller's class source may panic, but that leaves nothing half done here.
impl UnwindSafe for ClassPath {}
impl RefUnwindSafe for ClassPath {}

impl ClassPath {
    /// Opens some jars and directories, with the JDK that [`VerifyOptions`] takes by default.
    ///
    /// As for `java`, an entry that does not exist or is no jar is passed over, and
    /// [`Self::warnings`] says so. A damaged jar is an error. `dir/*` is not expanded.
    pub fn open(entries: impl IntoIterator<Item = impl Into<PathBuf>>) -> Result<Self, OpenError> {
        Self::open_with_options(&VerifyOptions::default().class_path(entries))
    }

    /// Opens some jars and directories, with the JDK in the directory `jdk`. A class that is newer
    /// than that JDK is rejected, though it can be repaired.
    pub fn open_with_jdk(
        jdk: impl Into<PathBuf>,
        entries: impl IntoIterator<Item = impl Into<PathBuf>>,
    ) -> Result<Self, OpenError> {
        Self::open_with_options(&VerifyOptions::default().jdk(jdk).class_path(entries))
    }

    /// Opens the class path of `options`, whose other settings then apply to the calls that use it.
    /// Only [`recompute_frames`](crate::recompute_frames) takes a class of any version, whatever they say.
    ///
    /// ```
    /// use classproof::{ClassPath, VerifyOptions, verify_class};
    ///
    /// # let bytes = classproof_asm::assemble("class A extends b/Base")?.remove(0).bytes;
    /// let options = VerifyOptions::default().class_path(["lib/gauva.jar"]).release(11).closed(true);
    /// let class_path = ClassPath::open_with_options(&options)?;
    /// assert_eq!(class_path.warnings(), ["lib/gauva.jar: on the class path, but not there"]);
    /// let report = verify_class(&bytes, &class_path);
    /// assert_eq!(report.findings[0].missing_class.as_deref(), Some("b/Base"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn open_with_options(options: &VerifyOptions) -> Result<Self, OpenError> {
        let options =
            &Options { is_long_lived: true, damaged_jar: DamagedJar::Refused, ..options.0.clone() };
        let sources = Sources::list(options).map_err(OpenError::of_platform)?;
        let analysis = Analysis::new(sources.clone(), options).map_err(OpenError::of_platform)?;
        if let Some(problem) = analysis.problems.first() {
            return Err(OpenError::of_source(problem));
        }
        let add_modules = vec!["ALL-SYSTEM".into()];
        let lenient = Options { add_modules, rewrites_inputs: true, ..options.clone() };
        let for_repair = Analysis::new(sources, &lenient).map_err(OpenError::of_platform)?;
        // A platform that cannot be linked against is an error of `link_class` alone.
        let of_platform = analysis.check_platform_for_linking().unwrap_or_default();
        let warnings = of_platform.iter().chain(&analysis.warnings).map(words).collect();
        Ok(Self { analysis, for_repair, warnings })
    }

    /// What may be wrong with the class path, such as an entry that does not exist. These are for
    /// people, and their wording may change.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

/// It leaves out the fields, which hold megabytes of names.
impl fmt::Debug for ClassPath {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("ClassPath").field("release", &self.analysis.release).finish_non_exhaustive()
    }
}
