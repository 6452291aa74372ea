//! The file that `assumptions` writes: the global typing context of Coglio, Goldberg and Qian.
//!
//! It asserts what each class declares, and assumes what its code needs of absent classes. To be
//! discharged, each declaration becomes a stub, which is loaded like any class.

mod entries;

use std::path::Path;

use classproof_core::fault::Fault;
use classproof_core::mutf8::unescape;
use serde::{Deserialize, Serialize};

use entries::{AssumptionEntry, ErrorEntry};

use crate::link::Need;
use crate::path_error::PathError;
use crate::source::{Container, Declaration};
use crate::stored::Format;

const FORMAT: Format =
    Format { name: "classproof-assumptions", version: 1, noun: "an assumption file" };

/// What stands in for the code of one class.
#[derive(Debug)]
pub(crate) struct Context {
    pub(crate) needs: Vec<Need>,
    /// Those that loading or verification found, whatever the absent classes are.
    pub(crate) faults: Vec<Fault>,
}

#[derive(Debug)]
pub(crate) struct AssumptionFile {
    /// The release whose platform it takes for granted.
    pub(crate) release: u16,
    pub(crate) stubs: Container,
    /// One for each entry of `stubs`.
    pub(crate) contexts: Vec<Context>,
}

#[derive(Deserialize)]
struct Document {
    release: u16,
    classes: Vec<ClassEntry>,
}

#[derive(Serialize, Deserialize)]
pub(crate) struct ClassEntry {
    source: String,
    class: String,
    assumptions: Vec<AssumptionEntry>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    errors: Vec<ErrorEntry>,
    /// `None` for a class that is too broken to declare anything.
    declares: Option<Declaration>,
}

impl ClassEntry {
    pub(crate) fn new(
        (source, class): (String, String),
        declares: Option<Declaration>,
        needs: &[Need],
        faults: &[Fault],
    ) -> Self {
        let assumptions = needs.iter().map(AssumptionEntry::new).collect();
        let errors = faults.iter().map(ErrorEntry::new).collect();
        Self { source, class, assumptions, errors, declares }
    }

    pub(crate) fn assumption_count(&self) -> usize {
        self.assumptions.len()
    }

    fn add_to(self, file: &mut AssumptionFile) -> Result<(), String> {
        let needs = self.assumptions.into_iter().map(AssumptionEntry::into_need);
        let faults = self.errors.into_iter().map(ErrorEntry::into_fault);
        let context = Context {
            needs: needs.collect::<Result<_, _>>()?,
            faults: faults.collect::<Result<_, _>>()?,
        };
        let name = unescape(&self.class);
        let stub = match (self.declares, context.faults.first()) {
            (Some(declaration), _) => {
                Ok(declaration.stub(&name).ok_or("it is too large for a class")?)
            }
            (None, Some(fault)) => Err(fault.clone()),
            (None, None) => return Err("it has neither a declaration nor an error".into()),
        };
        file.stubs.push_stub(&self.source, &name, stub);
        file.contexts.push(context);
        Ok(())
    }
}

impl AssumptionFile {
    pub(crate) fn read(path: &Path) -> Result<Self, PathError> {
        let Document { release, classes } = FORMAT.read(path)?;
        let stubs = Container::of_stubs(format!("{}!/", path.display()));
        let mut file = Self { release, stubs, contexts: Vec::new() };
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
        classes: impl Iterator<Item = ClassEntry>,
    ) -> Result<(), PathError> {
        FORMAT.write(path, &[("release", release.into())], ("classes", classes))
    }
}
