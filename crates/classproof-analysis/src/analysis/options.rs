//! What an analysis is opened with.

use std::ffi::OsString;
use std::ops::Range;
use std::path::PathBuf;

use classproof_core::policy::Jvm;
use classproof_link::AddedExport;

use crate::catalog::{Delegation, OnDemandSource};
use crate::launcher::Launch;
use crate::source::{Container, DamagedJar, Jdk, ModuleOptions, Wildcard, append_class_path};

/// The releases of Java that can be asked for.
pub const RELEASES: Range<u16> = 6..100;

/// The classes of an analysis, and the JVM that would load them.
#[derive(Clone, Debug, Default)]
pub struct Options {
    /// The class files, directories and archives whose classes get a verdict.
    pub inputs: Vec<PathBuf>,
    /// Their classes are inputs too, and come before the others.
    pub assumption_files: Vec<PathBuf>,
    /// Whether each input class is loaded alone under the name in its bytes, unseen by the others.
    pub isolate: bool,
    /// Whether the inputs are to be written again. Then their paths do not matter, and every release
    /// in a multi-release jar counts.
    pub rewrites_inputs: bool,
    /// Whether the `Class-Path` in the manifests of the inputs is passed over.
    pub ignores_manifest_class_path: bool,

    /// Whether the classes of the class path and of the resolved modules are inputs too. They are
    /// still listed and searched as `java` does it.
    pub judges_dependencies: bool,

    pub class_path: Vec<PathBuf>,
    /// The wildcards that parts of `class_path` stand for.
    pub wildcards: Vec<Wildcard>,
    pub damaged_jar: DamagedJar,
    /// Declarations of classes that are searched after the class path.
    pub stubs: Option<Container>,
    /// These are asked last, in order.
    pub on_demand: Vec<OnDemandSource>,
    /// Whether a class that is not found is an error. By default that is so only for linking.
    pub closed: Option<bool>,

    /// The libraries of a servlet container, whose loader lies between the platform and the inputs.
    pub server_path: Vec<PathBuf>,
    /// The wildcards that parts of `server_path` stand for.
    pub server_wildcards: Vec<Wildcard>,
    pub delegation: Delegation,
    /// Whether the classes of `javax` and `jakarta` that are absent are taken to come from a server.
    pub assumes_server: bool,

    /// Whether files may change while the analysis lives. It then keeps the members of each class
    /// that it loads, which it would otherwise read again on rare occasions.
    pub is_long_lived: bool,

    /// The directory of the JDK. By default it is that of `JAVA_HOME`, or of `java` on `PATH`.
    pub jdk: Option<PathBuf>,
    /// The `java` that starts the application. Its JDK is the default, whatever `JAVA_HOME` is.
    pub launcher: Option<PathBuf>,
    /// The release of Java whose rules apply. By default it is the JDK's.
    pub release: Option<u16>,
    /// Whether the JVM runs with `--enable-preview`.
    pub preview: bool,
    pub modules: ModuleOptions,
    /// Whether a provider that a module among the inputs declares, and lacks, is a finding.
    pub checks_providers: bool,
    pub add_modules: Vec<String>,
    pub add_exports: Vec<AddedExport>,
    /// Whether Rose's flags widen the reading of fields.
    pub read_access: bool,
}

impl Options {
    /// Makes inputs of all the classes of an application. The application loads those of
    /// `own_class_paths` itself, so they are searched last.
    pub fn for_launch(mut self, launch: &Launch, own_class_paths: &[OsString]) -> Self {
        self.inputs = launch.bundle.iter().map(|bundle| bundle.path.clone()).collect();
        (self.class_path, self.wildcards) = (launch.class_path.clone(), launch.wildcards.clone());
        for path in own_class_paths {
            append_class_path(&mut self.class_path, &mut self.wildcards, path);
        }
        if !launch.modules.is_empty() {
            self.modules = launch.modules.clone();
        }
        self.add_modules.extend_from_slice(&launch.add_modules);
        self.add_exports.extend_from_slice(&launch.add_exports);
        Self {
            judges_dependencies: true,
            assumes_server: launch.is_deployed() && self.server_path.is_empty(),
            closed: Some(true),
            checks_providers: true,
            launcher: launch.java.clone(),
            preview: self.preview || launch.preview,
            ..self
        }
    }

    /// A class that is newer than a JDK that was merely found is no fault.
    pub(super) fn jvm(&self, jdk: &Jdk, release: u16) -> Jvm {
        let refuses_newer = self.jdk.is_some()
            || self.release.is_some()
            || self.launcher.is_some() && jdk.is_of_launcher();
        Jvm { release, update: jdk.update_of(release), refuses_newer, preview: self.preview }
    }
}
