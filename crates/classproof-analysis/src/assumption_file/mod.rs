//! The file that `assumptions` writes: the global typing context of Coglio, Goldberg and Qian.
//!
//! It asserts what each class declares, and assumes what its code needs of absent classes. To be
//! discharged, each declaration becomes a stub, which is loaded like any class.

mod entries;

use std::path::Path;

use classproof_core::fault::Fault;
use classproof_core::limits::LOADERS;
use classproof_core::mutf8::unescape;
use classproof_link::LocatedAssumption;
use foldhash::HashSet;
use serde::{Deserialize, Serialize};

use entries::{AssumptionEntry, ErrorEntry};

use crate::path_error::PathError;
use crate::source::{Container, Declaration, DefiningLoader};
use crate::stored::Format;

const FORMAT: Format =
    Format { name: "classproof-assumptions", version: 1, noun: "an assumption file" };

/// What stands in for the code of one class.
#[derive(Clone, Debug)]
pub(crate) struct StoredCode {
    pub(crate) assumptions: Vec<LocatedAssumption>,
    /// The faults that loading or verification found, whatever the absent classes are.
    pub(crate) faults: Vec<Fault>,
}

#[derive(Debug)]
pub(crate) struct AssumptionFile {
    /// The release whose platform it takes for granted.
    pub(crate) release: u16,
    /// A new container starts wherever the loader changes.
    pub(crate) stubs: Vec<Container>,
    /// What stands in for the code of each entry of `stubs`.
    pub(crate) code: Vec<StoredCode>,
}

#[derive(Deserialize)]
struct AssumptionDocument {
    release: u16,
    classes: Vec<ClassEntry>,
}

#[derive(Debug, Serialize, Deserialize)]
pub(crate) struct ClassEntry {
    source: String,
    class: String,
    /// The ear and the war whose loaders the class is in.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    ear: Option<String>,
    #[serde(default, skip_serializing_if = "Option::is_none")]
    war: Option<String>,
    assumptions: Vec<AssumptionEntry>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    errors: Vec<ErrorEntry>,
    /// It is `None` for a class that is too broken to declare anything.
    declares: Option<Declaration>,
}

impl ClassEntry {
    pub(crate) fn new<'a>(
        (source, class): (String, String),
        loader: &DefiningLoader,
        declares: Option<Declaration>,
        assumptions: impl Iterator<Item = &'a LocatedAssumption>,
        faults: impl Iterator<Item = &'a Fault>,
    ) -> Self {
        let assumptions = assumptions.map(AssumptionEntry::new).collect();
        let errors = faults.map(ErrorEntry::new).collect();
        let (ear, war) = match loader {
            DefiningLoader::Ear(ear) => (Some(ear), None),
            DefiningLoader::War { ear, war } => (ear.as_ref(), Some(war)),
            _ => (None, None),
        };
        let [ear, war] = [ear, war].map(|path| path.map(|it| String::from(&**it)));
        Self { source, class, ear, war, assumptions, errors, declares }
    }

    pub(crate) fn assumption_count(&self) -> usize {
        self.assumptions.len()
    }

    fn loader(&self) -> DefiningLoader {
        match [&self.ear, &self.war].map(|path| path.as_deref().map(Into::into)) {
            [ear, Some(war)] => DefiningLoader::War { ear, war },
            [Some(ear), None] => DefiningLoader::Ear(ear),
            [None, None] => DefiningLoader::Application,
        }
    }

    fn add_to(self, stubs: &mut Container) -> Result<StoredCode, String> {
        let assumptions = self.assumptions.into_iter().map(AssumptionEntry::into_assumption);
        let faults = self.errors.into_iter().map(ErrorEntry::into_fault);
        let code = StoredCode {
            assumptions: assumptions.collect::<Result<_, _>>()?,
            faults: faults.collect::<Result<_, _>>()?,
        };
        let name = unescape(&self.class);
        let stub = match (self.declares, code.faults.first()) {
            (Some(declaration), _) => {
                Ok(declaration.stub(&name).ok_or("it is too large for a class")?)
            }
            (None, Some(fault)) => Err(fault.clone()),
            (None, None) => return Err("it has neither a declaration nor an error".into()),
        };
        stubs.push_in_memory(&self.source, &name, stub);
        Ok(code)
    }
}

impl AssumptionFile {
    pub(crate) fn read(path: &Path) -> Result<Self, PathError> {
        let AssumptionDocument { release, classes } = FORMAT.read(path)?;
        let mut file = Self { release, stubs: Vec::new(), code: Vec::new() };
        let mut classes = classes.into_iter().peekable();
        while let Some(first) = classes.peek() {
            let mut stubs = Container::of_stubs(format!("{}!/", path.display()));
            stubs.loader = first.loader();
            while let Some(class) = classes.next_if(|it| it.loader() == stubs.loader) {
                let name = class.class.clone();
                let flawed =
                    |cause: String| PathError::new(path, format_args!("class {name}: {cause}"));
                file.code.push(class.add_to(&mut stubs).map_err(flawed)?);
            }
            file.stubs.push(stubs);
        }
        let loaders: HashSet<_> =
            file.stubs.iter().filter_map(|it| it.loader.deployment()).collect();
        if loaders.len() as u64 > LOADERS {
            return Err(PathError::new(
                path,
                format_args!("it is past the limit of {LOADERS} wars and ears"),
            ));
        }
        Ok(file)
    }

    pub(crate) fn write(
        path: &Path,
        release: u16,
        classes: &[ClassEntry],
    ) -> Result<(), PathError> {
        FORMAT.write(path, &[("release", release.into())], ("classes", classes.iter()))
    }
}
