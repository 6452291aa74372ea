//! The library's public interface. Whatever is here stays, so it is small.

use std::fmt;
use std::path::PathBuf;

use classproof_core::classfile::ClassFile;
use classproof_core::drivers::Verifier;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::policy::{Jvm, Leniency};
use classproof_core::rewrite::Options;

use crate::hierarchy::{Catalog, Loader, ModuleOptions, NoBacklog, Overlay, Rules, World};
use crate::report::Spelling;
use crate::rewrite::{Outcome, repair};
use crate::source::{ClassReader, Container, Jdk, open_class_path};

/// The classes around those that are worked on: a JDK's, and those of some jars and directories.
///
/// Opening it lists them. A class is read when it is first needed, and never run. One value can
/// serve any number of calls, on any threads.
#[derive(Debug)]
pub struct ClassPath(World);

/// The place in the catalog that is kept for the class of each call.
const GUEST: ClassId = ClassId(0);

impl ClassPath {
    /// With the JDK of `JAVA_HOME`, or else that of `java` on `PATH`. As for `java`, an entry that
    /// does not exist is passed over.
    pub fn open(entries: impl IntoIterator<Item = impl Into<PathBuf>>) -> Result<Self, OpenError> {
        Self::new(None, entries.into_iter().map(Into::into).collect())
    }

    /// With the JDK in the directory `jdk`.
    pub fn open_with_jdk(
        jdk: impl Into<PathBuf>,
        entries: impl IntoIterator<Item = impl Into<PathBuf>>,
    ) -> Result<Self, OpenError> {
        Self::new(Some(jdk.into()), entries.into_iter().map(Into::into).collect())
    }

    fn new(jdk: Option<PathBuf>, entries: Vec<PathBuf>) -> Result<Self, OpenError> {
        let (jdk, platform) =
            Jdk::open(jdk.as_deref(), None).map_err(|it| OpenError(it.to_string()))?;
        let listing = open_class_path(&[], Vec::new(), &entries, jdk.release);
        if let Some(problem) = listing.problems.first() {
            return Err(OpenError(problem.to_string()));
        }
        let mut guest = Container::of_stubs(String::new());
        guest.push_stub("", b"", Ok(Vec::new()));
        let rules = Rules {
            jvm: Jvm { release: jdk.release, ..Jvm::ANY },
            modules: ModuleOptions { exports_all: true, ..ModuleOptions::default() },
            is_closed: false,
            read_access: false,
            // The class of a call cannot be read again.
            keeps_members: true,
            leniency: Leniency::Repair,
        };
        Ok(Self(World::new(Catalog::new(vec![guest], platform, listing.containers, true), rules)))
    }
}

/// There is no JDK, or an entry of the class path cannot be read.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{0}")]
pub struct OpenError(String);

/// What [`recompute_frames`] does. By default, it repairs the methods that fail verification.
#[derive(Clone, Copy, Debug, Default)]
pub struct FrameOptions(Options);

impl FrameOptions {
    /// Recomputes every method.
    #[must_use]
    pub fn all(self, all: bool) -> Self {
        Self(Options { all, ..self.0 })
    }

    /// Raises a class that is older than this major version, such as 52, and inlines its subroutines.
    #[must_use]
    pub fn target_version(self, major: u16) -> Self {
        Self(Options { target_version: Some(major), ..self.0 })
    }

    /// Writes the KVM's `StackMap` attribute.
    #[must_use]
    pub fn cldc(self, cldc: bool) -> Self {
        Self(Options { cldc, ..self.0 })
    }
}

/// Recomputes `StackMapTable`, `max_stack` and `max_locals`, and verifies the result.
///
/// A class that needs nothing comes back as it is. Classes that are not on the class path are no
/// obstacle, unless a frame depends on one.
///
/// ```
/// use classproof::{ClassPath, FrameOptions, recompute_frames};
///
/// # let bytes = classproof_asm::assemble("class A\nmethod static m (I)V\niload_0, ifeq end\nend: return")?.remove(0).bytes;
/// # let jdk = xtask::jdk::Jdk::find(17)?.home;
/// let class_path = ClassPath::open_with_jdk(jdk, ["target/classes", "lib/guava.jar"])?;
/// let repaired = recompute_frames(&bytes, &class_path, FrameOptions::default())?;
/// assert_ne!(repaired, bytes);
/// assert_eq!(recompute_frames(&repaired, &class_path, FrameOptions::default())?, repaired);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
pub fn recompute_frames(
    class: &[u8],
    class_path: &ClassPath,
    options: FrameOptions,
) -> Result<Vec<u8>, ClassError> {
    let (world, mut reader) = (&class_path.0, ClassReader::default());
    let mut loader = Loader::new(world, &mut reader, &NoBacklog);
    let file = ClassFile::parse_with(class.into(), world.rules.jvm, Leniency::Repair);
    let file = file.map_err(|malformed| ClassError::of(&[malformed.fault]))?;
    loader.set_overlay(Some(Overlay::new(GUEST, file.name())));
    let file = loader.define(GUEST, Ok(file)).map_err(|fault| ClassError::of(&[fault]))?;
    match repair(&mut loader, &mut Verifier::default(), (GUEST, &file), options.0) {
        Outcome { faults, .. } if !faults.is_empty() => Err(ClassError::of(&faults)),
        Outcome { rewritten, .. } => Ok(rewritten.map_or_else(|| file.into_bytes(), |it| it.bytes)),
    }
}

/// A class is malformed or ill-typed, or classproof cannot decide what to make of it.
#[derive(Clone, Debug, thiserror::Error)]
#[error("{}", .findings.iter().map(Finding::to_string).collect::<Vec<_>>().join("; "))]
pub struct ClassError {
    findings: Vec<Finding>,
}

impl ClassError {
    fn of(faults: &[Fault]) -> Self {
        let finding = |fault: &Fault| Finding {
            code: fault.code.name(),
            jvm_error: fault.jvm_error.map(|error| error.name()),
            method: fault.site.as_ref().map(|site| site.method.clone()),
            descriptor: fault.site.as_ref().map(|site| site.descriptor.clone()),
            pc: fault.site.as_ref().and_then(|site| site.pc),
            message: Spelling::default().full(&fault.message),
        };
        Self { findings: faults.iter().map(finding).collect() }
    }

    /// One for each failing method, or one for the class. Never empty.
    pub fn findings(&self) -> &[Finding] {
        &self.findings
    }
}

/// One fault, with the fields that `--format jsonl` gives it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Finding {
    /// A stable name for its kind, such as `operand-type` or `unknown-join`.
    pub code: &'static str,
    /// The simple name of what HotSpot throws, or `None` if it is no fault of the class.
    pub jvm_error: Option<&'static str>,
    /// The name of the method, for a fault in code.
    pub method: Option<String>,
    /// The descriptor of that method.
    pub descriptor: Option<String>,
    /// The offset in its code.
    pub pc: Option<u32>,
    /// For people. Its wording may change.
    pub message: String,
}

impl fmt::Display for Finding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let (Some(method), Some(descriptor)) = (&self.method, &self.descriptor) {
            let place = self.pc.map(|pc| format!(" at offset {pc}")).unwrap_or_default();
            write!(f, "in {method}{descriptor}{place}: ")?;
        }
        f.write_str(&self.message)
    }
}
