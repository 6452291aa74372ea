//! Verifying a whole class: HotSpot's choice of engine, and its failover to inference at version 50.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::borrow::Borrow;

use super::{Alone, Engine, Failure, Scratch, describe};
use crate::assumption::Assumption;
use crate::classfile::{ClassFile, Location, Sites};
use crate::dataflow::BitSet;
use crate::environment::{Environment, Tables};
use crate::fault::{Fault, Faults, JvmError};
use crate::hierarchy::Hierarchy;
use crate::rules::Rules;
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::{FrameError, Violation};

/// Verifies classes one after another, and keeps its memory between them.
#[derive(Debug, Default)]
pub struct Verifier {
    pub(crate) tables: Tables<Heap>,
    pub(crate) slots: Vec<Type>,
    pub(crate) scratch: Scratch,
}

impl Verifier {
    /// One fault for each method that fails. Without an `engine`, it chooses as HotSpot does.
    pub fn verify(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        engine: Option<Engine>,
    ) -> Vec<Fault> {
        let (_, faults) = self.choose_and_run(class, hierarchy, engine);
        faults.into_iter().map(|found| found.fault).collect()
    }

    /// Also gives the engine that had the last word.
    pub(crate) fn choose_and_run(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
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
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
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
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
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
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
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
pub(crate) struct Found {
    pub(crate) method: usize,
    pub(crate) engine: Engine,
    pub(crate) fault: Fault,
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
