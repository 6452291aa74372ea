//! The modules and patches that the options name, before any is resolved.

use std::path::{Path, PathBuf};

use classproof_core::mutf8;
use classproof_core::policy::Jvm;

use super::claims::Claims;
use super::contents::ModuleContents;
use super::options::ModuleOptions;
use super::scan::{Element, Scanner};
use crate::source::open::open_except;
use crate::source::{Listing, Problem, Purpose, open};

pub(crate) struct ModulePath {
    pub(super) upgrades: Vec<Element>,
    pub(super) application: Vec<Element>,
    pub(super) patches: Vec<LocatedPatch>,
    /// The patches that cannot be read.
    pub(super) problems: Vec<Problem>,
    claims: Claims,
    release: u16,
}

/// One jar or directory of a `--patch-module`.
pub(super) struct LocatedPatch {
    pub(super) module: Box<[u8]>,
    pub(super) file: PathBuf,
    /// The position of the input that it is, or lies in.
    pub(super) input: Option<usize>,
    /// The packages that it gives to an explicit module.
    pub(super) packages: Vec<Box<[u8]>>,
    /// Those that it gives to an automatic one.
    pub(super) class_packages: Vec<Box<[u8]>>,
}

impl ModulePath {
    /// Reads every descriptor. The modules and patches that are among `inputs` become theirs.
    pub(crate) fn locate(options: &ModuleOptions, inputs: &[PathBuf], jvm: Jvm) -> Self {
        let (mut scanner, mut claims) = (Scanner::new(jvm), Claims::new(inputs));
        let [mut upgrades, mut application] =
            [&options.upgrade_module_path, &options.module_path].map(|path| scanner.scan(path));
        for module in upgrades.iter_mut().chain(&mut application).flat_map(|it| &mut it.modules) {
            module.input = claims.claim(&module.file);
        }
        let (mut patches, mut problems) = (Vec::new(), Vec::new());
        for patch in &options.patches {
            // The launcher passes over what is not there.
            for file in patch.path.iter().filter(|file| file.exists()) {
                // It takes no packages from the versioned directories of a patch.
                match ModuleContents::list(file, 0) {
                    Ok(contents) => patches.push(LocatedPatch {
                        module: mutf8::encode(&patch.module).into(),
                        file: file.clone(),
                        input: claims.claim(file),
                        packages: contents.packages(false).into_iter().collect(),
                        class_packages: contents.packages(true).into_iter().collect(),
                    }),
                    Err(error) => problems.push(Problem::new(file.display().to_string(), error)),
                }
            }
        }
        Self { upgrades, application, patches, problems, claims, release: jvm.release }
    }

    /// Whether the input at this position is itself a module or a patch.
    pub(crate) fn has_input(&self, position: usize) -> bool {
        self.claims.below(position).is_some_and(|claimed| claimed.contains(Path::new("")))
    }

    /// Lists what an input has besides modules and patches.
    pub(crate) fn open_input(&self, position: usize, input: &Path, purpose: Purpose) -> Listing {
        match self.claims.below(position) {
            _ if self.has_input(position) => Listing::default(),
            Some(claimed) => {
                let files = claimed.iter().map(|file| input.join(file)).collect();
                open_except(input, files, purpose, self.release)
            }
            None => open(input, purpose, self.release),
        }
    }
}
