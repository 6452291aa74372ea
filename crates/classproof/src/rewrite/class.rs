//! The repair of one class, which counts only if the result verifies.

use std::collections::BTreeSet;

use classproof_core::assumption::Assumption;
use classproof_core::classfile::ClassFile;
use classproof_core::drivers::{Engine, Verifier};
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::rewrite::{Options, Rewritten};

use crate::hierarchy::{Loader, View};

#[derive(Debug, Default)]
pub(crate) struct Outcome {
    /// `None` if the class stays as it is.
    pub(crate) rewritten: Option<Rewritten>,
    /// Of the class as it then is.
    pub(crate) faults: Vec<Fault>,
    pub(crate) assumptions: BTreeSet<Assumption>,
}

/// `class` must have loaded from `file`.
pub(crate) fn repair(
    loader: &mut Loader<'_>,
    verifier: &mut Verifier,
    (class, file): (ClassId, &ClassFile),
    options: Options,
) -> Outcome {
    let rewritten = verifier.rewrite(file, &mut View::new(loader, class), options);
    let jvm = loader.world().rules.jvm;
    let mut verify = |file: &ClassFile| {
        let mut view = View::new(loader, class);
        let mut faults = verifier.verify(file, &mut view, None);
        if options.cldc && faults.is_empty() {
            faults = verifier.verify(file, &mut view, Some(Engine::Cldc));
        }
        let assumptions = view.conclude(&mut faults);
        Outcome { rewritten: None, faults, assumptions }
    };
    let faults = match rewritten {
        Ok(None) => return verify(file),
        Ok(Some(rewritten)) => match ClassFile::parse(rewritten.bytes, jvm) {
            Ok(result) => match verify(&result) {
                Outcome { faults, .. } if !faults.is_empty() => faults.iter().map(still).collect(),
                passed => {
                    let rewritten = Some(Rewritten { bytes: result.into_bytes(), ..rewritten });
                    return Outcome { rewritten, ..passed };
                }
            },
            Err(malformed) => vec![still(&malformed.fault)],
        },
        Err(faults) => faults,
    };
    // Inference takes a few things that frames cannot express, and at version 50 that will do.
    let is_raised = options.target_version.is_some_and(|major| major > file.version().major);
    let as_it_is = (!is_raised && !file.is_malformed()).then(|| verify(file));
    as_it_is.filter(|it| it.faults.is_empty()).unwrap_or(Outcome { faults, ..Outcome::default() })
}

fn still(fault: &Fault) -> Fault {
    let message = markup!("even when it is rewritten, {}", fault.message);
    Fault::new(fault.code, message)
        .thrown_as(fault.jvm_error)
        .at(fault.site.clone())
        .about(fault.target.clone())
}
