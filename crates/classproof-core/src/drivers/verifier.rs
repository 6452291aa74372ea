//! Verifying a whole class: HotSpot's choice of engine, and its failover to inference at version 50.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;
use core::borrow::Borrow;

use super::{Engine, Failure, Scratch, SingleClassHierarchy, describe};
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
    /// Returns one fault for each method that fails. Without an `engine`, it chooses one as HotSpot
    /// does.
    pub fn verify(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        engine: Option<Engine>,
    ) -> Vec<Fault> {
        let (_, faults) = self.choose_and_run(class, hierarchy, engine);
        faults.into_iter().map(|it| it.fault).collect()
    }

    /// Follows each value from where it is made to where it is used, so that the hierarchy is told
    /// of the classes that really arrive there. A frame or a join would give only a superclass.
    pub fn note_interface_uses(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
    ) {
        let policy = Engine::Constraints.policy(class);
        let mut env = Environment::new(class, policy, hierarchy, &mut self.tables);
        for method in class.methods() {
            let Some(code) = method.code() else { continue };
            if let Ok(mut rules) = Rules::enter(&mut env, method, &code, &mut self.slots) {
                // Faults are for verification to report.
                let _fault = Engine::Kildall.check(&mut rules, &code, &mut self.scratch);
            }
        }
    }

    /// Verifies the class, and returns the engine that decided the verdict with the faults.
    pub(crate) fn choose_and_run(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        engine: Option<Engine>,
    ) -> (Engine, Vec<MethodFault>) {
        let (major, first) = (class.version().major, engine.unwrap_or(Engine::first_for(class)));
        if first == Engine::Constraints {
            return (first, self.solve_and_discharge(class, hierarchy));
        }
        let mut faults = self.run(class, hierarchy, first);
        if major != 50 || engine.is_some() || faults.is_empty() {
            return (first, faults);
        }
        // HotSpot goes by the first method that fails, in an order that depends on memory
        // addresses. A class that it may refuse is refused here.
        if faults.iter().any(|it| !it.allows_failover) {
            faults.retain(|it| !it.allows_failover);
            return (first, faults);
        }
        let mut inferred = self.run(class, hierarchy, Engine::Kildall);
        // Where both fail, HotSpot words the first failure. Without frames, that says nothing.
        let has_frame_message =
            |it: &MethodFault| it.fault.jvm_error == Some(JvmError::Verify) && it.has_frames;
        let mut frame_faults: BTreeMap<usize, MethodFault> =
            faults.into_iter().filter(has_frame_message).map(|it| (it.method, it)).collect();
        for it in inferred.iter_mut().filter(|it| has_frame_message(it)) {
            if let Some(frame_fault) = frame_faults.remove(&it.method) {
                *it = frame_fault;
            }
        }
        (Engine::Kildall, inferred)
    }

    /// Verifies the code without the hierarchy, and then checks its assumptions against the
    /// hierarchy.
    fn solve_and_discharge(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
    ) -> Vec<MethodFault> {
        let mut single_class = SingleClassHierarchy::new(class);
        let mut faults = self.run(class, &mut single_class, Engine::Constraints);
        match single_class.assumptions.finish() {
            Ok(assumptions) => self.add_refuted(&mut faults, class, hierarchy, &assumptions),
            Err(fault) => faults.push(MethodFault::by_constraints(0, fault)),
        }
        faults.sort_by_key(|it| (it.fault.jvm_error == Some(JvmError::Linkage), it.method));
        faults
    }

    /// Adds a fault for the first false assumption of each method that has no fault yet.
    fn add_refuted(
        &mut self,
        faults: &mut Vec<MethodFault>,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        assumptions: &[(Assumption, Location)],
    ) {
        let mut failed = BitSet::default();
        let verifier_faults =
            faults.iter().filter(|it| it.fault.jvm_error != Some(JvmError::Linkage));
        verifier_faults.for_each(|it| _ = failed.insert(it.method));
        let mut discharger = self.discharger(class, hierarchy, Some(Engine::Constraints));
        let mut sites = Sites::new(class);
        for (assumption, location) in assumptions {
            let method = usize::from(location.method);
            if !failed.contains(method)
                && let Err(fault) = discharger.discharge(assumption)
            {
                failed.insert(method);
                faults.push(MethodFault::by_constraints(method, fault.at(sites.at(*location))));
            }
        }
    }

    fn run(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        engine: Engine,
    ) -> Vec<MethodFault> {
        let mut env = Environment::new(class, engine.policy(class), hierarchy, &mut self.tables);
        let mut faults = Faults::new();
        for (number, method) in class.methods().enumerate() {
            let Some(code) = method.code() else { continue };
            let outcome = Rules::enter(&mut env, method, &code, &mut self.slots)
                .map_err(Failure::from)
                .and_then(|mut rules| engine.check(&mut rules, &code, &mut self.scratch));
            let Err(failure) = outcome else { continue };
            let (allows_failover, has_frames) =
                (allows_failover(*failure.violation), !code.stack_map.is_empty());
            let fault = describe::fault(failure, method, &code, &mut env);
            if !faults.add(MethodFault {
                method: number,
                engine,
                fault,
                allows_failover,
                has_frames,
            }) {
                break;
            }
        }
        let mut faults = Vec::from(faults);
        // HotSpot raises a bare `LinkageError` only once the whole class has been verified.
        faults.sort_by_key(|it| it.fault.jvm_error == Some(JvmError::Linkage));
        faults
    }
}

/// The fault of one method, with the method's index in its class.
#[derive(Debug)]
pub(crate) struct MethodFault {
    pub(crate) method: usize,
    pub(crate) engine: Engine,
    pub(crate) fault: Fault,
    allows_failover: bool,
    has_frames: bool,
}

impl MethodFault {
    fn by_constraints(method: usize, fault: Fault) -> Self {
        Self {
            method,
            engine: Engine::Constraints,
            fault,
            allows_failover: false,
            has_frames: false,
        }
    }
}

impl Borrow<Fault> for MethodFault {
    fn borrow(&self) -> &Fault {
        &self.fault
    }
}

/// Whether, at version 50, this failure of frame checking sends the whole class to inference.
fn allows_failover(violation: Violation) -> bool {
    use FrameError::{NotAClass, ReservedKind, TrailingBytes, Truncated, TypeTag};
    !matches!(
        violation,
        Violation::Frame(Truncated | TrailingBytes | ReservedKind(_) | TypeTag(_) | NotAClass(_))
            | Violation::Unloadable(_)
            | Violation::Limit(_)
    )
}
