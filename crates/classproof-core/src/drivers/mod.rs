//! The ways to find a typing for the rules to check, and HotSpot's choice among them.

mod alone;
pub(crate) mod describe;
mod discharge;
mod frames;
mod handlers;
pub(crate) mod inference;
mod inspection;
pub(crate) mod layout;
mod stack_map;

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::borrow::Borrow;

pub use discharge::Discharger;

use crate::assumption::Assumption;
use crate::bytecode::Pc;
use crate::classfile::{ClassFile, Code, Location, Sites, Version};
use crate::dataflow::BitSet;
use crate::environment::{Environment, Tables};
use crate::fault::{Fault, Faults, JvmError};
use crate::hierarchy::Hierarchy;
use crate::policy::Policy;
use crate::rules::{Boundary, FrameError, Rules, Violated, Violation};
use crate::types::Type;
use alone::Alone;

/// Where the types of a method come from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// From its `StackMapTable` (JVMS 4.10.1).
    Frames,
    /// From data flow analysis (JVMS 4.10.2).
    Kildall,
    /// From inequalities over sets of types, without a hierarchy (Coglio, Goldberg and Qian).
    Constraints,
    /// From the KVM's `StackMap` (Rose, 8.1).
    Cldc,
}

/// Verifies classes one after another, and keeps its memory between them.
#[derive(Debug, Default)]
pub struct Verifier {
    pub(crate) tables: Tables,
    pub(crate) slots: Vec<Type>,
    pub(crate) scratch: Scratch,
}

/// What a driver works out about one method.
#[derive(Debug, Default)]
pub(crate) struct Scratch {
    pub(crate) layout: layout::Layout,
    handlers: handlers::Handlers,
    stack_map: stack_map::StackMap,
}

impl Scratch {
    /// Requires that the handlers are sound, and that each jump, given with its target, goes to the
    /// start of an instruction. The layout must be that of `code`.
    pub(crate) fn check_offsets(
        &mut self,
        code: &Code<'_>,
        jumps: impl Iterator<Item = (Pc, Pc)>,
        env: &mut Environment<'_>,
    ) -> Result<(), Failure> {
        for (pc, target) in jumps {
            self.layout.require_start(target, Boundary::Branch).map_err(Failure::at(pc))?;
        }
        Ok(self.handlers.prepare(code, &mut self.layout, env)?)
    }
}

/// A violation, and the instruction that it was found at.
#[derive(Debug)]
pub(crate) struct Failure {
    violation: Box<Violation>,
    pc: Option<Pc>,
}

impl Failure {
    pub(crate) fn at(pc: Pc) -> impl Fn(Violated) -> Self {
        move |Violated(violation)| Self { violation, pc: Some(pc) }
    }
}

impl From<Violated> for Failure {
    fn from(Violated(violation): Violated) -> Self {
        Self { violation, pc: None }
    }
}

impl Verifier {
    /// One fault for each method that fails. Without an `engine`, it chooses as HotSpot does.
    pub fn verify(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy,
        engine: Option<Engine>,
    ) -> Vec<Fault> {
        let (_, faults) = self.choose_and_run(class, hierarchy, engine);
        faults.into_iter().map(|found| found.fault).collect()
    }

    /// Also gives the engine that had the last word.
    fn choose_and_run(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy,
        engine: Option<Engine>,
    ) -> (Engine, Vec<Found>) {
        let (major, first) = (class.version().major, engine.unwrap_or(Engine::usual(class)));
        if first == Engine::Constraints {
            return (first, self.solve_and_discharge(class, hierarchy));
        }
        let mut faults = self.run(class, hierarchy, first);
        if major != 50 || engine.is_some() || faults.is_empty() {
            return (first, faults);
        }
        // HotSpot goes by the first method that fails, in an order that depends on memory
        // addresses. A class that it may refuse is refused here.
        if faults.iter().any(|found| !found.is_forgiven) {
            faults.retain(|found| !found.is_forgiven);
            return (first, faults);
        }
        let mut inferred = self.run(class, hierarchy, Engine::Kildall);
        // Where both fail, HotSpot words the first failure. Without frames, that says nothing.
        let is_wording =
            |found: &Found| found.fault.jvm_error == Some(JvmError::Verify) && found.has_frames;
        let mut wordings: BTreeMap<usize, Found> =
            faults.into_iter().filter(is_wording).map(|it| (it.method, it)).collect();
        for found in inferred.iter_mut().filter(|found| is_wording(found)) {
            if let Some(wording) = wordings.remove(&found.method) {
                *found = wording;
            }
        }
        (Engine::Kildall, inferred)
    }

    /// The code is verified alone. Only what it has assumed is then put to the hierarchy.
    fn solve_and_discharge(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy,
    ) -> Vec<Found> {
        let mut alone = Alone::new(class);
        let mut faults = self.run(class, &mut alone, Engine::Constraints);
        match alone.needs.finish() {
            Ok(needs) => self.add_refuted(&mut faults, class, hierarchy, &needs),
            Err(fault) => faults.push(Found::by_constraints(0, fault)),
        }
        faults.sort_by_key(|it| (it.fault.jvm_error == Some(JvmError::Linkage), it.method));
        faults
    }

    /// The first assumption that fails, of each method that has no fault yet.
    fn add_refuted(
        &mut self,
        faults: &mut Vec<Found>,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy,
        needs: &[(Assumption, Location)],
    ) {
        let mut failed = BitSet::default();
        let verifier_faults =
            faults.iter().filter(|it| it.fault.jvm_error != Some(JvmError::Linkage));
        verifier_faults.for_each(|found| _ = failed.insert(found.method));
        let mut discharger = self.discharger(class, hierarchy, Some(Engine::Constraints));
        let mut sites = Sites::new(class);
        for (assumption, point) in needs {
            let method = usize::from(point.method);
            if !failed.contains(method)
                && let Err(fault) = discharger.discharge(assumption)
            {
                failed.insert(method);
                faults.push(Found::by_constraints(method, fault.at(sites.at(*point))));
            }
        }
    }

    fn run(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy,
        engine: Engine,
    ) -> Vec<Found> {
        let mut env = Environment::new(class, engine.policy(class), hierarchy, &mut self.tables);
        let mut faults = Faults::new();
        for (number, method) in class.methods().enumerate() {
            let Some(code) = method.code() else { continue };
            let outcome = Rules::enter(&mut env, method, &code, &mut self.slots)
                .map_err(Failure::from)
                .and_then(|mut rules| engine.check(&mut rules, &code, &mut self.scratch));
            let Err(failure) = outcome else { continue };
            let (is_forgiven, has_frames) =
                (is_forgiven(*failure.violation), !code.stack_map.is_empty());
            let fault = describe::fault(failure, method, &code, &mut env);
            if !faults.add(Found { method: number, engine, fault, is_forgiven, has_frames }) {
                break;
            }
        }
        let mut faults = Vec::from(faults);
        // HotSpot raises a bare `LinkageError` only once the whole class has been verified.
        faults.sort_by_key(|found| found.fault.jvm_error == Some(JvmError::Linkage));
        faults
    }
}

/// The fault of a method, by the method's number.
#[derive(Debug)]
struct Found {
    method: usize,
    engine: Engine,
    fault: Fault,
    is_forgiven: bool,
    has_frames: bool,
}

impl Found {
    fn by_constraints(method: usize, fault: Fault) -> Self {
        Self { method, engine: Engine::Constraints, fault, is_forgiven: false, has_frames: false }
    }
}

impl Borrow<Fault> for Found {
    fn borrow(&self) -> &Fault {
        &self.fault
    }
}

impl Engine {
    /// The one that HotSpot tries first.
    fn usual(class: &ClassFile) -> Self {
        if class.version().major < 50 { Self::Kildall } else { Self::Frames }
    }

    fn policy(self, class: &ClassFile) -> Policy {
        self.policy_at(class.version(), class.release())
    }

    pub(crate) fn policy_at(self, version: Version, release: u16) -> Policy {
        match self {
            Self::Frames => Policy::checking(version, release),
            Self::Kildall => Policy::inference(version, release),
            Self::Constraints => Policy::constraints(version, release),
            Self::Cldc => Policy::kvm(version, release),
        }
    }

    pub(crate) fn check(
        self,
        rules: &mut Rules<'_, '_>,
        code: &Code<'_>,
        scratch: &mut Scratch,
    ) -> Result<(), Failure> {
        match self {
            Self::Frames | Self::Cldc => frames::check(rules, code, scratch),
            Self::Kildall => inference::check(rules, code, scratch),
            Self::Constraints => inference::constraints::check(rules, code, scratch),
        }
    }
}

/// Whether, at version 50, this failure of frame checking sends the whole class to inference.
fn is_forgiven(violation: Violation) -> bool {
    use FrameError::{NotAClass, ReservedKind, TrailingBytes, Truncated, TypeTag};
    !matches!(
        violation,
        Violation::Frame(Truncated | TrailingBytes | ReservedKind(_) | TypeTag(_) | NotAClass(_))
            | Violation::Unloadable(_)
            | Violation::Limit(_)
    )
}
