//! Opening everything that a command is given.

use std::path::PathBuf;

use classproof_core::drivers::Engine;
use classproof_core::hierarchy::ClassId;
use classproof_core::policy::Jvm;
use rayon::prelude::*;

use crate::hierarchy::{
    Catalog, ModuleOptions, Overlay, UnknownModule, World, keep_resolved_modules,
};
use crate::source::{self, Jdk, JdkError, Listing, Problem, Purpose};

#[derive(Debug)]
pub(crate) struct Request {
    pub(crate) inputs: Vec<PathBuf>,
    pub(crate) class_path: Vec<PathBuf>,
    pub(crate) jdk: Option<PathBuf>,
    pub(crate) release: Option<u16>,
    pub(crate) preview: bool,
    pub(crate) modules: ModuleOptions,
    pub(crate) closed: bool,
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
}

/// The inputs, the class path and the platform, listed and ready to be loaded from.
#[derive(Debug)]
pub(crate) struct Setup {
    pub(super) world: World,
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
        let (jdk, mut platform) = Jdk::open(request.jdk.as_deref())?;
        let release = request.release.unwrap_or(jdk.release);
        let refuses_newer = request.jdk.is_some() || request.release.is_some();
        let jvm = Jvm { release, refuses_newer, preview: request.preview };

        let mut inputs = Listing::default();
        let list = |path: &PathBuf| source::open(path, Purpose::Input, release);
        let listings: Vec<Listing> = request.inputs.par_iter().map(list).collect();
        listings.into_iter().for_each(|listing| inputs.append(listing));
        let searched = if request.isolate { &[][..] } else { &request.inputs };
        let references = std::mem::take(&mut inputs.references);
        let class_path =
            source::open_class_path(searched, references, &request.class_path, release);

        let replacing = if request.isolate { &[][..] } else { &inputs.containers };
        keep_resolved_modules(&mut platform, replacing, &request.modules)?;
        let catalog =
            Catalog::new(inputs.containers, platform, class_path.containers, request.isolate);
        Ok(Self {
            world: World::new(catalog, jvm, request.closed, request.modules),
            isolate: request.isolate,
            engine: request.engine,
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
        let name = declared_name.filter(|_| self.isolate).unwrap_or(catalog.name(input));
        (!catalog.is_found(input)).then(|| Overlay::new(input, name))
    }
}
