//! Running the drivers again on single methods, to keep what they normally throw away.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::finding::explain;
use super::{Blame, Finding, Listing};
use crate::assumption::{Assumption, AssumptionLog};
use crate::classfile::{ClassFile, Code, Location, Member};
use crate::drivers::{
    Engine, Failure, MethodFault, Scratch, SingleClassHierarchy, Typing, Verifier, describe,
    inference,
};
use crate::environment::Environment;
use crate::fault::{Fault, FaultCode, JvmError};
use crate::hierarchy::Hierarchy;
use crate::mutf8;
use crate::reference::Interest;
use crate::rules::Rules;
use crate::storage::Heap;
use crate::types::Type;

impl Verifier {
    /// A listing of each method that has code and is `wanted`, as [`Self::verify`] sees it.
    pub fn inspect(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        engine: Option<Engine>,
        mut wanted: impl FnMut(Member<'_>) -> bool,
    ) -> Vec<Listing> {
        let (default_engine, faults) = self.choose_and_run(class, hierarchy, engine);
        let mut faults: BTreeMap<usize, MethodFault> =
            faults.into_iter().rev().map(|it| (it.method, it)).collect();
        let mut single_class = SingleClassHierarchy::new(class);
        let is_single_class = default_engine == Engine::Constraints;
        let hierarchy: &mut dyn Hierarchy<Error = Fault> =
            if is_single_class { &mut single_class } else { hierarchy };
        let mut env =
            Environment::new(class, default_engine.policy(class), hierarchy, &mut self.tables);
        let mut listings = BTreeMap::new();
        for method in class.methods().filter(|&method| wanted(method)) {
            let Some(code) = method.code() else { continue };
            let method_fault = faults.remove(&method.number().into());
            let (slots, scratch) = (&mut self.slots, &mut self.scratch);
            let inspector = Inspector { method, code, env: &mut env, slots, scratch };
            if let Some(mut listing) =
                inspector.listing(method_fault.as_ref().map_or(default_engine, |it| it.engine))
            {
                // Code that passes alone fails only when its assumptions are discharged.
                let refuted =
                    method_fault.filter(|_| is_single_class).map(|it| Finding::bare(it.fault));
                listing.finding = listing.finding.or(refuted);
                listings.insert(method.number(), listing);
            }
        }
        if is_single_class {
            for (assumption, location) in with_references(single_class.assumptions, class) {
                if let Some(listing) = listings.get_mut(&location.method) {
                    listing.assumptions.push((location.pc, assumption));
                }
            }
        }
        listings.into_values().collect()
    }
}

/// Adds the class's references to its assumptions, and sorts them by location. Past a limit, which
/// the verdict reports, the list is empty.
fn with_references(
    mut assumptions: AssumptionLog,
    class: &ClassFile,
) -> Vec<(Assumption, Location)> {
    let _within_limit = class.for_each_reference(|reference, _, location| {
        assumptions
            .insert(Assumption::Resolves(reference.map(|text| mutf8::escape(text))), location);
        Interest::Remains
    });
    let mut assumptions = assumptions.finish().unwrap_or_default();
    assumptions.sort_by_key(|&(_, location)| location);
    assumptions
}

struct Inspector<'a, 'c> {
    method: Member<'c>,
    code: Code<'c>,
    env: &'a mut Environment<'c, Heap>,
    slots: &'a mut Vec<Type>,
    scratch: &'a mut Scratch,
}

impl Inspector<'_, '_> {
    fn listing(mut self, engine: Engine) -> Option<Listing> {
        let failure = self.check(engine).err().map(|failure| {
            let violation = (*failure.violation, failure.pc);
            (violation, describe::fault(failure, self.method, &self.code, self.env))
        });
        let has_frames = matches!(engine, Engine::Frames | Engine::Cldc);
        let mut typing = self.typing(engine)?;
        if typing.is_empty() && has_frames {
            // Its frames cannot even be decoded, but the code may still have types.
            typing = self.typing(Engine::Kildall)?;
        }
        let finding = failure.map(|(violation, fault)| {
            let may_be_frames = fault.jvm_error == Some(JvmError::Verify)
                || fault.code == FaultCode::MalformedFrame;
            let blame = (has_frames && may_be_frames).then(|| self.blame()).flatten();
            self.env.policy = engine.policy(self.env.class);
            explain(violation, (fault, blame), &typing, &self.code, self.env)
        });
        Some(Listing::new(self.method, &self.code, &typing, finding, self.env))
    }

    /// Decides whether the frames or the code are at fault. It runs inference under the rules of
    /// frame checking, so that only the frames differ.
    fn blame(&mut self) -> Option<Blame> {
        self.env.policy = Engine::Frames.policy(self.env.class);
        let mut rules = Rules::enter(self.env, self.method, &self.code, self.slots).ok()?;
        let Err(failure) = inference::check(&mut rules, &self.code, self.scratch) else {
            return Some(Blame::Frames);
        };
        let fault = describe::fault(failure, self.method, &self.code, self.env);
        (fault.jvm_error == Some(JvmError::Verify)).then_some(Blame::Code(fault))
    }

    fn check(&mut self, engine: Engine) -> Result<(), Failure> {
        self.env.policy = engine.policy(self.env.class);
        engine.check(
            &mut Rules::enter(self.env, self.method, &self.code, self.slots)?,
            &self.code,
            self.scratch,
        )
    }

    fn typing(&mut self, engine: Engine) -> Option<Typing> {
        self.env.policy = engine.policy(self.env.class);
        let mut rules = Rules::enter(self.env, self.method, &self.code, self.slots).ok()?;
        let mut typing = Typing::new(engine, &rules);
        // What was recorded before a failure is the point of it.
        let _stopped = engine.record(&mut typing, &mut rules, &self.code, self.scratch);
        Some(typing)
    }
}
