//! Recomputing the frames of each class. A repair counts only if its result verifies.

mod overriding;

use classproof_core::classfile::{ClassFile, Version};
use classproof_core::drivers::Engine;
use classproof_core::fault::{Fault, FaultCode, Site};
use classproof_core::markup;
use classproof_core::markup::Markup;
use classproof_core::rewrite::{Options, Rewritten};
use classproof_link::{self as link, LoadedHierarchy};

use crate::analysis::{
    Analysis, ClassVerdict, Findings, Frames, Job, LoadedInput, Outputs, Progress, Verdicts,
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
    /// What else is dropped or changed.
    pub(crate) changes: Vec<Markup>,
    pub(crate) changes_serial_version: bool,
}

impl Analysis {
    /// Repairs each input. A class that cannot be repaired has no edit, and its faults say why.
    pub fn repair(&self, options: Options, progress: &Progress<'_>) -> (Repair, Edits) {
        let (verdicts, outputs) = self.run_repair(&RepairJob(options), progress);
        let (classes, edits) = outputs.into_iter().map(|(id, (it, new))| ((id, it), new)).unzip();
        (Repair { verdicts, classes, is_plan: false }, edits)
    }

    /// Finds what [`Self::repair`] would change. Those classes keep the faults that they have now.
    pub fn plan_repair(&self, options: Options, progress: &Progress<'_>) -> Repair {
        let (verdicts, classes) = self.run_repair(&PlanJob(options), progress);
        Repair { verdicts, classes, is_plan: true }
    }

    /// Adds the obstacles last, since a class that stays at its version is no obstacle to its subtypes.
    fn run_repair<T>(
        &self,
        job: &impl Job<Output = Outcome<T>>,
        progress: &Progress<'_>,
    ) -> (Verdicts, Outputs<T>) {
        let (mut verdicts, outcomes) = self.run(&self.tables.repair, job, progress);
        let mut changes = Outputs::new();
        for (class, Outcome { change, obstacles }) in outcomes {
            changes.extend(change.map(|change| (class, change)));
            verdicts.update(class, |findings| findings.faults.extend(obstacles));
        }
        (verdicts, changes)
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

/// What becomes of one class.
struct Outcome<T> {
    change: Option<T>,
    /// Why the class stays at its version, although it is sound.
    obstacles: Vec<Fault>,
}

impl<T> Outcome<T> {
    /// The output of a job, if there is anything to keep.
    fn map<U>(self, keep: impl FnOnce(T) -> U) -> Option<Outcome<U>> {
        let Self { change, obstacles } = self;
        (change.is_some() || !obstacles.is_empty())
            .then(|| Outcome { change: change.map(keep), obstacles })
    }
}

struct RepairJob(Options);

impl Job for RepairJob {
    type Output = Outcome<(RepairedClass, NewClass)>;

    fn run(&self, input: &mut LoadedInput<'_, '_>) -> (Findings, Option<Self::Output>) {
        let (mut findings, outcome) = repair(input, self.0);
        findings.faults.splice(..0, refused_version(input));
        (findings, outcome.map(|(class, bytes)| (class, input.replace_with(bytes))))
    }

    /// A repair fails for what inference finds, so that is what explains it.
    fn engine(&self) -> Option<Engine> {
        Some(Engine::Kildall)
    }

    fn has_faults(outcome: &Self::Output) -> bool {
        !outcome.obstacles.is_empty()
    }
}

struct PlanJob(Options);

impl Job for PlanJob {
    type Output = Outcome<RepairedClass>;

    fn run(&self, input: &mut LoadedInput<'_, '_>) -> (Findings, Option<Self::Output>) {
        let (mut findings, outcome) = repair(input, self.0);
        if outcome.change.is_some() {
            let strict = ClassFile::parse(input.file.bytes().into(), input.loader.options().jvm);
            let hierarchy = &mut LoadedHierarchy::new(input.loader, input.class);
            findings.faults = match strict {
                Ok(file) => link::verify(input.verifier, &file, hierarchy, self.engine()),
                Err(malformed) => vec![malformed.fault],
            };
        }
        findings.faults.splice(..0, refused_version(input));
        (findings, outcome.map(|(class, _)| class))
    }

    fn engine(&self) -> Option<Engine> {
        self.0.cldc.then_some(Engine::Cldc)
    }

    fn frames_of_supertypes(&self) -> Frames {
        RepairJob(self.0).frames_of_supertypes()
    }
}

/// What has changed in a class, and its new bytes.
type Revision = (RepairedClass, Vec<u8>);

/// A class is repaired whatever JVM it is for, but the one that is asked about may refuse its version.
fn refused_version(input: &LoadedInput<'_, '_>) -> Option<Fault> {
    let LoadedInput { analysis, class, file, .. } = *input;
    let jvm = analysis.tables.verification.table.options().jvm;
    jvm.release_for(file.version()).err().filter(|_| analysis.catalog.is_for_this_jvm(class))
}

/// The findings of the class as it then is, and what becomes of it.
fn repair(input: &mut LoadedInput<'_, '_>, options: Options) -> (Findings, Outcome<Revision>) {
    let file = input.file;
    let faults = match rewrite(input, options) {
        Ok((findings, change)) => return (findings, Outcome { change, obstacles: Vec::new() }),
        Err(faults) => faults,
    };
    // Inference takes a few things that frames cannot express, and at version 50 that will do.
    let as_it_is = (!file.is_malformed()).then(|| verify(input, file, options));
    let as_it_is = as_it_is.filter(|findings| findings.faults.is_empty());
    let Some(to) = options.target_version.filter(|&major| major > file.version().major) else {
        let findings = as_it_is.unwrap_or(Findings::of_faults(faults));
        return (findings, Outcome { change: None, obstacles: Vec::new() });
    };
    let (findings, change) = as_it_is.map(|findings| (findings, None)).unwrap_or_else(|| {
        let (findings, outcome) = repair(input, Options { target_version: None, ..options });
        (findings, outcome.change)
    });
    let obstacles = faults.iter().filter(|_| findings.faults.is_empty());
    let obstacles = obstacles.map(|fault| obstacle(fault, file.version(), to)).collect();
    (findings, Outcome { change, obstacles })
}

/// The findings of the class once it is rewritten, or else why it cannot be.
type Attempt = Result<(Findings, Option<Revision>), Vec<Fault>>;

/// Which assumptions a method may make, if it is to keep its frames.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Assumptions {
    Any,
    /// Those that the rest of the class does not contradict. It takes a verification to tell.
    Consistent,
}

/// Rewrites the class, and verifies the result.
fn rewrite(input: &mut LoadedInput<'_, '_>, options: Options) -> Attempt {
    if let Some(to) = options.target_version {
        overriding::require_same(input, to).map_err(|fault| [fault])?;
    }
    let is_contradictory = |attempt: &Attempt| {
        let faults = attempt.as_ref().map_or_else(|faults| faults, |(it, _)| &it.faults);
        faults.iter().any(|fault| fault.code == FaultCode::ContradictoryAssumptions)
    };
    let first = attempt(input, options, Assumptions::Any);
    if options.all || !is_contradictory(&first) {
        return first;
    }
    // Of two methods that contradict each other, the one that is blamed may have the right frames.
    [(options, Assumptions::Consistent), (Options { all: true, ..options }, Assumptions::Any)]
        .into_iter()
        .map(|(options, assumptions)| attempt(input, options, assumptions))
        .find(|attempt| !is_contradictory(attempt))
        .unwrap_or(first)
}

fn attempt(input: &mut LoadedInput<'_, '_>, options: Options, assumptions: Assumptions) -> Attempt {
    let LoadedInput { class, file, .. } = *input;
    let hierarchy = &mut LoadedHierarchy::new(input.loader, class);
    if assumptions == Assumptions::Consistent && !file.is_malformed() {
        // This refutes what the class contradicts, so that the methods which assume it fail.
        link::verify(input.verifier, file, hierarchy, None);
    }
    let rewritten = input.verifier.rewrite(file, hierarchy, options)?;
    let Some(Rewritten { bytes, methods, changes, changes_serial_version }) = rewritten else {
        return Ok((verify(input, file, options), None));
    };
    let result = ClassFile::parse(bytes, input.loader.options().jvm)
        .map_err(|malformed| [even_rewritten(&malformed.fault)])?;
    let findings = verify(input, &result, options);
    if !findings.faults.is_empty() {
        return Err(findings.faults.iter().map(even_rewritten).collect());
    }
    let repaired = RepairedClass { methods, changes, changes_serial_version };
    Ok((findings, Some((repaired, result.into_bytes()))))
}

fn verify(input: &mut LoadedInput<'_, '_>, file: &ClassFile, options: Options) -> Findings {
    input.findings(|verifier, hierarchy| match link::verify(verifier, file, hierarchy, None) {
        none if none.is_empty() && options.cldc => {
            link::verify(verifier, file, hierarchy, Some(Engine::Cldc))
        }
        faults => faults,
    })
}

fn even_rewritten(fault: &Fault) -> Fault {
    Fault::new(fault.code, markup!("even when it is rewritten, {}", fault.message))
        .thrown_as(fault.jvm_error)
        .at(fault.site.clone().map(Site::without_offset))
        .about(fault.target.clone())
}

/// Words a fault of the raised class as what it is: no fault of the input.
fn obstacle(fault: &Fault, from: Version, to: u16) -> Fault {
    let (from, is_forbidden) =
        (from.major, fault.jvm_error.is_some() || fault.code == FaultCode::CannotRaise);
    let (code, reason) = if is_forbidden {
        (FaultCode::CannotRaise, format!("version {to} forbids what it has"))
    } else {
        (fault.code, format!("it cannot be written at version {to}"))
    };
    let message = markup!(
        "the class is sound and stays at version {from}, since {reason}: {}",
        fault.message
    );
    Fault::new(code, message).at(fault.site.clone()).about(fault.target.clone())
}
