//! Rewriting a method that inference takes, but for which there are no frames as it stands.

use alloc::collections::BTreeSet;

use super::assembly::assemble;
use super::body::Body;
use super::inlining::expand;
use super::method::MethodRewriter;
use super::patches::Patches;
use super::raising::named;
use crate::bytecode::decode;
use crate::classfile::{Code, Location, Member, Pc, Sites, Version};
use crate::drivers::inference::{self, Nesting};
use crate::drivers::{Failure, describe};
use crate::fault::Fault;
use crate::policy::Policy;
use crate::rules::Rules;
use crate::violation::{Mismatch, Violation};
use crate::{fault, markup};

impl<'c> MethodRewriter<'_, 'c> {
    /// Gives frames to a method that has come from `old`, a version that inference verifies. It is
    /// `None` if the method was not sound there either.
    pub(super) fn adapt(
        &mut self,
        method: Member<'c>,
        original: &Code<'c>,
        old: Version,
    ) -> Option<Result<Body<'c>, Fault>> {
        let mut unchanged = Body::of(original, self.env.pool);
        self.prepare(original, &mut unchanged).ok()?;
        let code = unchanged.code(original);
        self.env.policy = Policy::inference(old, self.env.class.release());
        let mut rules = Rules::enter(&mut self.env, method, &code, self.slots).ok()?;
        let nesting = inference::nesting(&mut rules, &code, self.scratch).ok()?;

        let class = self.env.class;
        let obstacle = |reason: &str, pc: Option<Pc>| {
            let location = pc.map(|pc| Location { method: method.number(), pc: pc.0 });
            fault!(CannotRaise, "{reason}").at(location.map(|it| Sites::new(class).at(it)))
        };
        let is_covered = |&pc: &Pc| code.handlers().any(|handler| handler.covers(pc));
        if let pc @ Some(_) = nesting.super_calls().iter().copied().find(is_covered) {
            return Some(Err(obstacle("an exception handler covers super() or this()", pc)));
        }
        let adapted = self.patch_until_framed(method, original, &unchanged, &nesting);
        Some(adapted.map_err(|failure| match *failure.violation {
            // Inference forgets the type of such an object, and then lets any value meet it.
            Violation::StackMerge(..) => obstacle(
                "an uninitialized object crosses jsr or ret on the stack, and then meets another value",
                failure.pc,
            ),
            _ => describe::fault(failure, method, &code, &mut self.env),
        }))
    }

    /// Has the rules find each obstacle in turn, so that there is no second account of them. A
    /// failure has its offset in the original code.
    fn patch_until_framed(
        &mut self,
        method: Member<'c>,
        original: &Code<'c>,
        unchanged: &Body<'c>,
        nesting: &Nesting,
    ) -> Result<Body<'c>, Failure> {
        let code = unchanged.code(original);
        let mut patches = Patches::for_locals(unchanged.max_locals);
        let mut copies = expand(&code, nesting, false, &mut self.env)?;
        let mut remedies = BTreeSet::new();
        loop {
            let mut body = unchanged.clone();
            let origins = assemble(&mut body, &code, &copies, &patches, &mut self.env)?;
            self.outline.scan(&body.code(original), &mut self.scratch.boundaries)?;
            let Err(Failure { violation, pc }) = self.add_frames(method, original, &mut body)
            else {
                patches.complete(body.bytecode.to_mut(), &origins);
                let class = self.env.class;
                // Assembly alone drops dead code, and writes a switch without cases as a jump.
                remedies.extend(remedies.is_empty().then_some("lays the instructions out anew"));
                for remedy in remedies {
                    self.changes.add(|| markup!("{remedy} in {}", named(class, method)));
                }
                return Ok(body);
            };
            let pc = pc.map(|pc| origins.of(pc));
            let remedy = match (*violation, pc) {
                (Violation::FrameMismatch(_, _, Mismatch::ThisUninitialized), _)
                    if patches.prologue.is_empty() =>
                {
                    patches.keep_this();
                    copies = expand(&code, nesting, true, &mut self.env)?;
                    Some("sets the code before super() apart")
                }
                (violation, Some(pc)) => {
                    let (instruction, _) =
                        decode(code.bytecode, pc).map_err(|it| Failure::at(pc)(it.into()))?;
                    let at = (pc, code.bytecode[pc.as_usize()], instruction);
                    patches.avoid(violation, at, &mut self.constants, &mut self.env)?
                }
                _ => None,
            };
            remedies.insert(remedy.ok_or(Failure { violation, pc })?);
        }
    }
}
