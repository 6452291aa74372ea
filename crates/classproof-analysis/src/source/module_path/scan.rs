//! Locating the modules in the elements of a module path.

use std::path::{Path, PathBuf};
use std::{fs, io};

use classproof_core::classfile::ModuleInfo;
use classproof_core::fault::Fault;
use classproof_core::markup::Package;
use classproof_core::mutf8::Text;
use classproof_core::policy::Jvm;
use classproof_core::{fault, require};
use classproof_link::LayerFault;
use foldhash::HashMap;
use rayon::prelude::*;

use super::automatic;
use super::contents::{DESCRIPTOR, ModuleContents};
use crate::source::SourceError;
use crate::source::budget::Limit;
use crate::source::reader::undecided;

/// A jar or an exploded module. Its descriptor lists all its packages.
#[derive(Debug)]
pub(super) struct LocatedModule {
    pub(super) file: PathBuf,
    pub(super) descriptor: ModuleInfo,
    /// The position of the input that it is, or lies in.
    pub(super) input: Option<usize>,
}

/// What one element of a module path has.
#[derive(Debug, Default)]
pub(super) struct Element {
    pub(super) modules: Vec<LocatedModule>,
    pub(super) faults: Vec<LayerFault>,
}

/// Reads elements, and keeps their modules within the limit.
pub(super) struct Scanner {
    jvm: Jvm,
    modules: u64,
}

impl Scanner {
    pub(super) fn new(jvm: Jvm) -> Self {
        Self { jvm, modules: 0 }
    }

    pub(super) fn scan(&mut self, path: &[PathBuf]) -> Vec<Element> {
        let files: Vec<Result<Vec<PathBuf>, Fault>> =
            path.iter().map(|it| self.files(it)).collect();
        let element = |(files, element): (Result<Vec<PathBuf>, Fault>, &PathBuf)| match files {
            Ok(files) => self.element(files),
            Err(fault) => Element { modules: Vec::new(), faults: vec![located(element, fault)] },
        };
        files.into_par_iter().zip(path).map(element).collect()
    }

    fn files(&mut self, element: &Path) -> Result<Vec<PathBuf>, Fault> {
        let files = module_files(element)?;
        let count = self.modules + files.len() as u64;
        Limit::MODULES.admit(count).map_err(|error| undecided(&error))?;
        self.modules = count;
        Ok(files)
    }

    fn element(&self, files: Vec<PathBuf>) -> Element {
        let descriptors: Vec<_> = files.par_iter().map(|file| self.descriptor(file)).collect();
        let (mut element, mut first_of_name) = (Element::default(), HashMap::default());
        for (file, descriptor) in files.iter().zip(descriptors) {
            match descriptor {
                Ok(descriptor) => {
                    let first = *first_of_name.entry(descriptor.name.clone()).or_insert(file);
                    element
                        .faults
                        .extend((first != file).then(|| duplicate(&descriptor, [first, file])));
                    element.modules.push(LocatedModule {
                        file: file.clone(),
                        descriptor,
                        input: None,
                    });
                }
                Err(fault) => element.faults.push(located(file, fault)),
            }
        }
        element
    }

    fn descriptor(&self, file: &Path) -> Result<ModuleInfo, Fault> {
        let mut contents = ModuleContents::list(file, self.jvm.release).map_err(unreadable)?;
        let Some(bytes) = contents.read(DESCRIPTOR.as_bytes()).map_err(unreadable)? else {
            let stem = file.file_name().unwrap_or_default().to_string_lossy();
            let stem = stem.strip_suffix(".jar").unwrap_or(&stem);
            return check_packaged(&contents)
                .and_then(|()| automatic::derive(stem, &mut contents))
                .map_err(|fault| invalid("it cannot be an automatic module", fault));
        };
        explicit(&bytes, &contents, self.jvm)
            .map_err(|fault| invalid("the module is invalid", fault))
    }
}

/// The jars and exploded modules of an element, in order of name. One that is not there has none.
fn module_files(element: &Path) -> Result<Vec<PathBuf>, Fault> {
    let is_named =
        |file: &Path, end: &str| file.as_os_str().as_encoded_bytes().ends_with(end.as_bytes());
    let is_module = |file: &Path| match file.is_dir() {
        true => file.join(DESCRIPTOR).exists(),
        false => is_named(file, ".jar") && file.is_file(),
    };
    if is_module(element) {
        return Ok(vec![element.into()]);
    } else if element.is_dir() {
        let list = || fs::read_dir(element)?.map(|entry| Ok(entry?.path())).collect();
        let files: io::Result<Vec<PathBuf>> = list();
        let mut files = files.map_err(|error| unreadable(error.into()))?;
        files.retain(|file| is_module(file));
        files.sort();
        return Ok(files);
    }
    require!(
        !element.exists(),
        InvalidModule,
        "{}",
        match is_named(element, ".jmod") {
            true =>
                "a jmod is no module at run time; use a jar, or link it into the JDK with jlink",
            false => "a file on the module path must be a jar whose name ends in .jar",
        }
    );
    Ok(Vec::new())
}

fn explicit(bytes: &[u8], contents: &ModuleContents, jvm: Jvm) -> Result<ModuleInfo, Fault> {
    let mut module = ModuleInfo::parse_for(bytes, jvm)?;
    let (mut packages, lack) = match module.packages.take() {
        Some(listed) => (listed, "its ModulePackages attribute leaves out"),
        None => {
            check_packaged(contents)?;
            (contents.packages(false).into_iter().collect(), "it has no file in")
        }
    };
    packages.sort_unstable();
    for package in module.mentioned_packages() {
        let is_there = packages.binary_search_by(|it| (**it).cmp(package)).is_ok();
        let package = Package(package);
        require!(
            is_there,
            InvalidModule,
            "{lack} the package {package}, which its descriptor names"
        );
    }
    Ok(ModuleInfo { packages: Some(packages), ..module })
}

fn check_packaged(contents: &ModuleContents) -> Result<(), Fault> {
    contents.top_level_class().map_or(Ok(()), |class| {
        Err(fault!(InvalidModule, "{} is in the unnamed package", String::from_utf8_lossy(class)))
    })
}

fn duplicate(module: &ModuleInfo, [first, second]: [&PathBuf; 2]) -> LayerFault {
    let fault = fault!(
        DuplicateModule,
        "{} in the same directory is the module {} too; remove one of them",
        first.display(),
        Text(&module.name)
    );
    LayerFault::about(&module.name, &second.display().to_string(), fault)
}

/// Whatever is wrong with a module is a `FindException`, unless classproof could not decide.
fn invalid(conclusion: &str, cause: Fault) -> Fault {
    match cause.jvm_error {
        Some(_) => fault!(InvalidModule, "{conclusion}: {}", cause.message),
        None => cause,
    }
}

fn unreadable(error: SourceError) -> Fault {
    match error {
        SourceError::Io(_) | SourceError::Limit { .. } => undecided(&error),
        _ => fault!(InvalidModule, "java cannot read the jar: {error}"),
    }
}

fn located(file: &Path, fault: Fault) -> LayerFault {
    LayerFault { location: file.display().to_string(), fault }
}
