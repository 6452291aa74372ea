//! What an analysis is opened with.

use std::ops::Range;
use std::path::PathBuf;

use classproof_link::AddedExport;

use crate::catalog::{Delegation, OnDemandSource};
use crate::source::{Container, DamagedJar, Wildcard};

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

    /// Whether files may change while the analysis lives. It then keeps the members of each class
    /// that it loads, which it would otherwise read again on rare occasions.
    pub is_long_lived: bool,

    /// The directory of the JDK. By default it is that of `JAVA_HOME`, or of `java` on `PATH`.
    pub jdk: Option<PathBuf>,
    /// The release of Java whose rules apply. By default it is the JDK's.
    pub release: Option<u16>,
    /// Whether the JVM runs with `--enable-preview`.
    pub preview: bool,
    pub add_modules: Vec<String>,
    pub add_exports: Vec<AddedExport>,
    /// Whether Rose's flags widen the reading of fields.
    pub read_access: bool,
}
