//! The JVM and the class path that classes are judged for.

use std::fmt;
use std::panic::{RefUnwindSafe, UnwindSafe};
use std::path::PathBuf;
use std::sync::Arc;

use classproof_analysis::{OnDemandSource, Options};

use super::ClassSource;

/// The JVM and the class path for [`verify_paths`](crate::verify_paths),
/// [`link_paths`](crate::link_paths) or a [`ClassPath`](crate::ClassPath).
///
/// By default there is no class path. The JDK is that of `JAVA_HOME`, or else that of `java` on
/// `PATH`. Without either, a built-in table of Java SE stands in for it.
#[derive(Clone, Default)]
pub struct VerifyOptions(pub(super) Options);

impl fmt::Debug for VerifyOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Options { class_path, on_demand, jdk, release, preview, closed, .. } = &self.0;
        f.debug_struct("VerifyOptions")
            .field("class_path", class_path)
            .field("sources", &Vec::from_iter(on_demand.iter().map(|source| &source.name)))
            .field("jdk", jdk)
            .field("release", release)
            .field("preview", preview)
            .field("closed", closed)
            .finish()
    }
}

// A caller's class source may panic, but that leaves nothing half done here.
impl UnwindSafe for VerifyOptions {}
impl RefUnwindSafe for VerifyOptions {}

impl VerifyOptions {
    /// Jars and directories whose classes are consulted, and not judged. `dir/*` is not expanded.
    #[must_use]
    pub fn class_path(self, entries: impl IntoIterator<Item = impl Into<PathBuf>>) -> Self {
        Self(Options { class_path: entries.into_iter().map(Into::into).collect(), ..self.0 })
    }

    /// Adds a source of classes. It is searched after the class path and after earlier sources.
    #[must_use]
    pub fn source(mut self, source: impl ClassSource + 'static) -> Self {
        let name = source.name().into();
        let read = Arc::new(move |class: &str| source.read(class));
        self.0.on_demand.push(OnDemandSource { name, read });
        self
    }

    /// The directory of the JDK. A class that is newer than this JDK is rejected.
    #[must_use]
    pub fn jdk(self, home: impl Into<PathBuf>) -> Self {
        Self(Options { jdk: Some(home.into()), ..self.0 })
    }

    /// The release of Java whose rules, API and multi-release view apply, such as 17. The oldest is 6.
    #[must_use]
    pub fn release(self, release: u16) -> Self {
        Self(Options { release: Some(release), ..self.0 })
    }

    /// Whether classes may use the preview features of the release.
    #[must_use]
    pub fn preview(self, preview: bool) -> Self {
        Self(Options { preview, ..self.0 })
    }

    /// Whether the class path is complete, so that a class which is needed and absent is a fault.
    /// Otherwise what is needed of that class is assumed.
    ///
    /// If this is never called, the class path is complete for [`link_paths`](crate::link_paths) and
    /// [`link_class`](crate::link_class), and is not complete for any other function.
    #[must_use]
    pub fn closed(self, closed: bool) -> Self {
        Self(Options { closed: Some(closed), ..self.0 })
    }
}
