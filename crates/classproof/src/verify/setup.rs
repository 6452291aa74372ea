//! Opening everything that a command is given.

use std::ops::Range;
use std::path::PathBuf;

use classproof_core::certificate::{CheckOptions, Profile};
use classproof_core::drivers::Engine;
use classproof_core::hierarchy::ClassId;
use classproof_core::policy::{Jvm, Leniency};
use classproof_core::rewrite::Options;
use rayon::prelude::*;

use crate::assumption_file::{AssumptionFile, Context};
use crate::certificates::{Certificates, Digest, Form};
use crate::hierarchy::{
    Catalog, ModuleOptions, Overlay, Rules, UnknownModule, World, keep_resolved_modules,
};
use crate::path_error::PathError;
use crate::source::{self, Container, Jdk, JdkError, Listing, Problem, Purpose};

/// The releases of Java that can be asked for.
pub(crate) const RELEASES: Range<u16> = 6..100;

/// How far each input is taken.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Task {
    #[default]
    Verify,
    /// Its references are resolved too.
    Link,
    /// And what it declares is kept, for an assumption file.
    Record,
    /// It is not verified as it is, but repaired.
    Repair { options: Options, writes: bool },
    /// Its types are inferred, and a certificate is made of them.
    Certify(Profile, Form),
    /// It is verified by its certificate.
    Check(CheckOptions),
}

impl Task {
    pub(crate) fn links(self) -> bool {
        matches!(self, Self::Link | Self::Record)
    }
}

#[derive(Debug, Default)]
pub(crate) struct Request {
    pub(crate) task: Task,
    pub(crate) certificates: Option<Certificates>,
    /// Classes that come after the class path.
    pub(crate) stubs: Option<Container>,
    pub(crate) assumption_files: Vec<PathBuf>,
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) class_path: Vec<PathBuf>,
    pub(crate) jdk: Option<PathBuf>,
    pub(crate) release: Option<u16>,
    pub(crate) preview: bool,
    pub(crate) modules: ModuleOptions,
    pub(crate) closed: bool,
    pub(crate) read_access: bool,
    pub(crate) isolate: bool,
    pub(crate) engine: Option<Engine>,
}

/// Why no class could be looked at.
#[derive(Debug, thiserror::Error)]
pub(crate) enum SetupError {
    #[error(transparent)]
    Jdk(#[from] JdkError),
    #[error(transparent)]
    Module(#[from] UnknownModule),
    #[error(transparent)]
    Stored(#[from] PathError),
    #[error(
        "the JDK at {} has no lib/ct.sym with the API of Java {release}: pass --jdk with one that \
         has, or with a JDK {release}", .home.display()
    )]
    NoApi { home: PathBuf, release: u16 },
    #[error(
        "no JDK found, and the built-in table of Java SE lacks the members that linking needs: pass \
         --jdk DIR, set JAVA_HOME or put java on PATH"
    )]
    NoMembers,
    #[error("{0} is no Java release from {first} on, such as 17", first = RELEASES.start)]
    Release(u16),
}

/// The inputs, the class path and the platform, listed and ready to be loaded from.
#[derive(Debug)]
pub(crate) struct Setup {
    pub(super) world: World,
    pub(crate) task: Task,
    pub(crate) certificates: Option<Certificates>,
    /// Of the inputs that have been read, if there are certificates to be told from others.
    pub(crate) digest: Digest,
    /// By class, for the first inputs: those that come from assumption files.
    pub(super) contexts: Vec<Context>,
    pub(super) isolate: bool,
    pub(super) engine: Option<Engine>,
    pub(crate) jdk: Jdk,
    pub(crate) release: u16,
    pub(crate) problems: Vec<Problem>,
    pub(crate) warnings: Vec<String>,
    /// Class files that the JVM would pass over because of `META-INF/versions`.
    pub(crate) out_of_view: usize,
}

impl Setup {
    /// Runs on the current rayon pool.
    pub(crate) fn open(request: Request) -> Result<Self, SetupError> {
        if let Some(release) = request.release.filter(|it| !RELEASES.contains(it)) {
            return Err(SetupError::Release(release));
        }
        let (jdk, mut platform) = Jdk::open(request.jdk.as_deref(), request.release)?;
        let release = request.release.unwrap_or(jdk.release);
        // A class is repaired whatever JVM it is for, and however that is launched.
        let repairs = matches!(request.task, Task::Repair { .. });
        let refuses_newer = !repairs && (request.jdk.is_some() || request.release.is_some());
        let jvm = Jvm { release, refuses_newer, preview: request.preview || repairs };

        let (mut inputs, mut contexts) = (Listing::default(), Vec::new());
        if request.task.links() {
            let home = jdk.home.clone().ok_or(SetupError::NoMembers)?;
            if release < jdk.api {
                return Err(SetupError::NoApi { home, release });
            } else if release > jdk.api {
                inputs.warnings.push(format!(
                    "JDK {} lacks what Java has gained up to {release}: pass --jdk with a newer one",
                    jdk.api
                ));
            }
        }
        for path in &request.assumption_files {
            let mut file = AssumptionFile::read(path)?;
            if file.release != release {
                inputs.warnings.push(format!(
                    "{}: it takes the classes of Java {} for granted, so its use of those of {release} is not checked",
                    path.display(), file.release
                ));
            }
            inputs.containers.push(file.stubs);
            contexts.append(&mut file.contexts);
        }
        let purpose = if repairs { Purpose::Repair } else { Purpose::Input };
        let list = |path: &PathBuf| source::open(path, purpose, release);
        let listings: Vec<Listing> = request.inputs.par_iter().map(list).collect();
        listings.into_iter().for_each(|listing| inputs.append(listing));
        let searched = if request.isolate { &[][..] } else { &request.inputs };
        let mut references = std::mem::take(&mut inputs.references);
        if request.task == Task::Record {
            // What happens to lie beside a jar is among the things to be assumed.
            references.clear();
        }
        let mut class_path =
            source::open_class_path(searched, references, &request.class_path, release);
        class_path.containers.extend(request.stubs);

        let replacing = if request.isolate { &[][..] } else { &inputs.containers };
        keep_resolved_modules(&mut platform, replacing, &request.modules)?;
        let catalog =
            Catalog::new(inputs.containers, platform, class_path.containers, request.isolate);
        let rules = Rules {
            jvm,
            modules: ModuleOptions { exports_all: repairs, ..request.modules },
            leniency: if repairs { Leniency::Repair } else { Leniency::None },
            is_closed: request.closed,
            read_access: request.read_access,
            keeps_members: request.task.links(),
        };
        Ok(Self {
            world: World::new(catalog, rules),
            task: request.task,
            certificates: request.certificates,
            digest: Digest::default(),
            contexts,
            isolate: request.isolate,
            // These fail for what inference finds, so that is what explains it.
            engine: if let Task::Repair { writes: true, .. } | Task::Certify(..) | Task::Check(_) =
                request.task
            {
                Some(Engine::Kildall)
            } else {
                request.engine
            },
            jdk,
            release,
            problems: inputs.problems.into_iter().chain(class_path.problems).collect(),
            warnings: inputs.warnings.into_iter().chain(class_path.warnings).collect(),
            out_of_view: inputs.out_of_view,
        })
    }

    pub(super) fn is_shadowed(&self, input: ClassId) -> bool {
        let catalog = &self.world.catalog;
        !catalog.is_found(input) && !self.isolate && !catalog.name(input).is_empty()
    }

    /// What it takes to load an input that its name does not find.
    pub(super) fn overlay(&self, input: ClassId, declared_name: Option<&[u8]>) -> Option<Overlay> {
        let catalog = &self.world.catalog;
        // Where a class lies is no matter for its frames.
        let by_content = self.isolate || matches!(self.task, Task::Repair { .. });
        let name = declared_name.filter(|_| by_content).unwrap_or(catalog.name(input));
        (!catalog.is_found(input) || name != catalog.name(input)).then(|| Overlay::new(input, name))
    }
}
