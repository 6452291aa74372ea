//! The file that `assumptions` writes: the global typing context of Coglio, Goldberg and Qian.
//!
//! It asserts what each class declares, and assumes what its code needs of absent classes. To be
//! discharged, each declaration becomes a stub, which is loaded like any class.

mod entries;

use std::path::Path;

use classproof_core::fault::Fault;
use classproof_core::mutf8::unescape;
use classproof_link::LocatedAssumption;
use serde::{Deserialize, Serialize};

use entries::{AssumptionEntry, ErrorEntry};

use crate::path_error::PathError;
use crate::source::{Container, Declaration};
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
    pub(crate) stubs: Container,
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
    assumptions: Vec<AssumptionEntry>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    errors: Vec<ErrorEntry>,
    /// It is `None` for a class that is too broken to declare anything.
    declares: Option<Declaration>,
}

impl ClassEntry {
    pub(crate) fn new<'a>(
        (source, class): (String, String),
        declares: Option<Declaration>,
        assumptions: impl Iterator<Item = &'a LocatedAssumption>,
        faults: impl Iterator<Item = &'a Fault>,
    ) -> Self {
        let assumptions = assumptions.map(AssumptionEntry::new).collect();
        let errors = faults.map(ErrorEntry::new).collect();
        Self { source, class, assumptions, errors, declares }
    }

    pub(crate) fn assumption_count(&self) -> usize {
        self.assumptions.len()
    }

    fn add_to(self, file: &mut AssumptionFile) -> Result<(), String> {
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
        file.stubs.push_in_memory(&self.source, &name, stub);
        file.code.push(code);
        Ok(())
    }
}

impl AssumptionFile {
    pub(crate) fn read(path: &Path) -> Result<Self, PathError> {
        let AssumptionDocument { release, classes } = FORMAT.read(path)?;
        let stubs = Container::of_stubs(format!("{}!/", path.display()));
        let mut file = Self { release, stubs, code: Vec::new() };
        for class in classes {
            let name = class.class.clone();
            let flawed =
                |cause: String| PathError::new(path, format_args!("class {name}: {cause}"));
            class.add_to(&mut file).map_err(flawed)?;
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
