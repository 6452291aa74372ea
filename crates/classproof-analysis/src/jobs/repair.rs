//! Recomputing the frames of each class. A repair counts only if its result verifies.

use classproof_core::classfile::ClassFile;
use classproof_core::drivers::Engine;
use classproof_core::fault::Fault;
use classproof_core::markup;
use classproof_core::rewrite::{Options, Rewritten};
use classproof_link::LoadedHierarchy;

use crate::analysis::{
    Analysis, ClassVerdict, Findings, Job, LoadedInput, Outputs, Progress, Verdicts,
};
use crate::rewrite::{Edits, NewClass};

/// The result of [`Analysis::repair`] or [`Analysis::plan_repair`].
#[derive(Debug)]
pub struct Repair {
    /// The verdicts on the classes as they are once the edits are written.
    pub verdicts: Verdicts,
    classes: Outputs<RepairedClass>,
    /// Whether it only tells what would change.
    pub(crate) is_plan: bool,
}

/// What changes in one class.
#[derive(Debug)]
pub(crate) struct RepairedClass {
    /// The name and the descriptor of each method that changes.
    pub(crate) methods: Vec<[String; 2]>,
    pub(crate) changes_serial_version: bool,
}

impl Analysis {
    /// Repairs each input. A class that cannot be repaired has no edit, and its faults say why.
    pub fn repair(&self, options: Options, progress: &Progress<'_>) -> (Repair, Edits) {
        let (verdicts, outputs) = self.run(&self.tables.repair, &RepairJob(options), progress);
        let (classes, edits) = outputs.into_iter().map(|(id, (it, new))| ((id, it), new)).unzip();
        (Repair { verdicts, classes, is_plan: false }, edits)
    }

    /// Finds what [`Self::repair`] would change. Those classes keep the faults that they have now.
    pub fn plan_repair(&self, options: Options, progress: &Progress<'_>) -> Repair {
        let (verdicts, classes) = self.run(&self.tables.repair, &PlanJob(options), progress);
        Repair { verdicts, classes, is_plan: true }
    }
}

impl Repair {
    pub fn changes_any_class(&self) -> bool {
        !self.classes.is_empty()
    }

    /// The classes that change, in the order of the inputs.
    pub(crate) fn changed(&self) -> impl Iterator<Item = (ClassVerdict<'_>, &RepairedClass)> {
        self.classes.iter().map(|(&class, repaired)| (self.verdicts.class(class), repaired))
    }

    pub(crate) fn of(&self, class: ClassVerdict<'_>) -> Option<&RepairedClass> {
        self.classes.get(&class.id())
    }
}

struct RepairJob(Options);

impl Job for RepairJob {
    type Output = (RepairedClass, NewClass);

    fn run(&self, input: &mut LoadedInput<'_, '_>) -> (Findings, Option<Self::Output>) {
        let (findings, repaired) = repair(input, self.0);
        (findings, repaired.map(|(class, bytes)| (class, input.replace_with(bytes))))
    }

    /// A repair fails for what inference finds, so that is what explains it.
    fn engine(&self) -> Option<Engine> {
        Some(Engine::Kildall)
    }
}

struct PlanJob(Options);

impl Job for PlanJob {
    type Output = RepairedClass;

    fn run(&self, input: &mut LoadedInput<'_, '_>) -> (Findings, Option<RepairedClass>) {
        let (mut findings, repaired) = repair(input, self.0);
        if repaired.is_some() {
            let strict = ClassFile::parse(input.file.bytes().into(), input.loader.options().jvm);
            let hierarchy = &mut LoadedHierarchy::new(input.loader, input.class);
            findings.faults = match strict {
                Ok(file) => input.verifier.verify(&file, hierarchy, self.engine()),
                Err(malformed) => vec![malformed.fault],
            };
        }
        (findings, repaired.map(|(class, _)| class))
    }

    fn engine(&self) -> Option<Engine> {
        self.0.cldc.then_some(Engine::Cldc)
    }
}

/// The findings of the class as it then is, and its new bytes unless it stays as it is.
fn repair(
    input: &mut LoadedInput<'_, '_>,
    options: Options,
) -> (Findings, Option<(RepairedClass, Vec<u8>)>) {
    let LoadedInput { class, file, .. } = *input;
    let jvm = input.loader.options().jvm;
    let rewritten =
        input.verifier.rewrite(file, &mut LoadedHierarchy::new(input.loader, class), options);
    let mut verify = |file: &ClassFile| {
        input.findings(|verifier, hierarchy| match verifier.verify(file, hierarchy, None) {
            none if none.is_empty() && options.cldc => {
                verifier.verify(file, hierarchy, Some(Engine::Cldc))
            }
            faults => faults,
        })
    };
    let faults = match rewritten {
        Ok(None) => return (verify(file), None),
        Ok(Some(Rewritten { bytes, methods, changes_serial_version })) => {
            match ClassFile::parse(bytes, jvm).map(|result| (verify(&result), result)) {
                Ok((findings, result)) if findings.faults.is_empty() => {
                    let repaired = RepairedClass { methods, changes_serial_version };
                    return (findings, Some((repaired, result.into_bytes())));
                }
                Ok((findings, _)) => findings.faults.iter().map(even_rewritten).collect(),
                Err(malformed) => vec![even_rewritten(&malformed.fault)],
            }
        }
        Err(faults) => faults,
    };
    // Inference takes a few things that frames cannot express, and at version 50 that will do.
    let is_raised = options.target_version.is_some_and(|major| major > file.version().major);
    let as_it_is = (!is_raised && !file.is_malformed()).then(|| verify(file));
    (as_it_is.filter(|it| it.faults.is_empty()).unwrap_or(Findings::of_faults(faults)), None)
}

fn even_rewritten(fault: &Fault) -> Fault {
    Fault::new(fault.code, markup!("even when it is rewritten, {}", fault.message))
        .thrown_as(fault.jvm_error)
        .at(fault.site.clone())
        .about(fault.target.clone())
}
