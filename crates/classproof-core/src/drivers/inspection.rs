//! Running the drivers again on single methods, to keep what they normally throw away.

use alloc::collections::BTreeMap;
use alloc::vec::Vec;

use super::{Engine, Failure, Scratch, Verifier, describe, frames, inference};
use crate::classfile::{ClassFile, Code, Member};
use crate::environment::Environment;
use crate::fault::{FaultCode, JvmError};
use crate::hierarchy::Hierarchy;
use crate::inspect::{self, Blame, Listing, Typing};
use crate::rules::Rules;
use crate::types::Type;

impl Verifier {
    /// A listing of each method that has code and is `wanted`, as [`Self::verify`] sees it.
    pub fn inspect(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy,
        engine: Option<Engine>,
        mut wanted: impl FnMut(Member<'_>) -> bool,
    ) -> Vec<Listing> {
        let (usual, faults) = self.choose_and_run(class, hierarchy, engine);
        let engines: BTreeMap<usize, Engine> =
            faults.iter().map(|it| (it.method, it.engine)).collect();
        let mut env = Environment::new(class, usual.policy(class), hierarchy, &mut self.tables);
        let mut listings = Vec::new();
        for (number, method) in class.methods().enumerate().filter(|&(_, method)| wanted(method)) {
            if let Some(code) = method.code() {
                self.slots.resize(code.max_locals + code.max_stack, Type::TOP);
                let (slots, scratch) = (&mut self.slots[..], &mut self.scratch);
                let inspector = Inspector { method, code, env: &mut env, slots, scratch };
                listings.extend(inspector.listing(engines.get(&number).copied().unwrap_or(usual)));
            }
        }
        listings
    }
}

struct Inspector<'a, 'c> {
    method: Member<'c>,
    code: Code<'c>,
    env: &'a mut Environment<'c>,
    slots: &'a mut [Type],
    scratch: &'a mut Scratch,
}

impl Inspector<'_, '_> {
    fn listing(mut self, engine: Engine) -> Option<Listing> {
        let failure = self.check(engine).err();
        let mut typing = self.typing(engine)?;
        if typing.is_empty() && engine == Engine::Frames {
            // Its frames cannot even be decoded, but the code may still have types.
            typing = self.typing(Engine::Kildall)?;
        }
        let finding = failure.map(|failure| {
            let found = (*failure.violation, failure.pc);
            let fault = describe::fault(failure, self.method, &self.code, self.env);
            let may_be_frames = fault.jvm_error == Some(JvmError::Verify)
                || fault.code == FaultCode::MalformedFrame;
            let blame = (engine == Engine::Frames && may_be_frames).then(|| self.blame()).flatten();
            self.env.policy = engine.policy(self.env.class);
            inspect::explain(found, (fault, blame), &typing, &self.code, self.env)
        });
        Some(Listing::new(self.method, &self.code, &typing, finding, self.env))
    }

    /// Inference under the rules of frame checking, so that only the frames make the difference.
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
        let _stopped = match engine {
            Engine::Frames => frames::record(&mut typing, &mut rules, &self.code, self.scratch),
            Engine::Kildall => inference::record(&mut typing, &mut rules, &self.code, self.scratch),
        };
        Some(typing)
    }
}
