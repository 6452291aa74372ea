//! The repair of one method.

use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use super::assembly::assemble;
use super::body::{Attribute, Body, require_room};
use super::changes::Changes;
use super::encoding::{Constants, Encoding, FrameTable};
use super::inlining::expand;
use super::liveness::Liveness;
use super::outline::Outline;
use super::patches::Patches;
use super::raising::named;
use super::{Goal, synthesis};
use crate::classfile::{Code, Member, Pc, STACK_MAP, STACK_MAP_TABLE};
use crate::drivers::{Engine, Failure, Scratch, describe, inference};
use crate::environment::Environment;
use crate::fault::Fault;
use crate::markup;
use crate::mutf8::Text;
use crate::policy::Policy;
use crate::rules::Rules;
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::{Check, Violation};

pub(super) struct MethodRewriter<'v, 'c> {
    pub(super) env: Environment<'c, Heap>,
    pub(super) slots: &'v mut Vec<Type>,
    pub(super) scratch: &'v mut Scratch,
    pub(super) constants: Constants<'c>,
    pub(super) outline: Outline,
    pub(super) goal: Goal,
    pub(super) changes: Changes,
}

impl<'c> MethodRewriter<'_, 'c> {
    /// Returns the method's new `Code` attribute, starting at `attribute_length`, or `None` if it
    /// does not change.
    pub(super) fn rewrite(
        &mut self,
        method: Member<'c>,
        code: &Code<'c>,
    ) -> Result<Option<Vec<u8>>, Fault> {
        let has_passed = if self.goal.all {
            self.is_already_right(method, code)
        } else {
            self.passes(method, code)
        };
        if has_passed {
            return Ok(None);
        }
        let mut body = Body::of(code, self.env.pool);
        if let Err(failure) = self.recompute(method, code, &mut body) {
            // The frames that it has may know more of absent classes.
            if self.goal.all && self.passes(method, code) {
                return Ok(None);
            }
            let fault = self.describe(failure, method, code, &body);
            let old = self.goal.inferred_at.filter(|_| fault.jvm_error.is_some());
            body = old.and_then(|old| self.adapt(method, code, old)).unwrap_or(Err(fault))?;
        }
        self.note_lost_attributes(method, code, &body);
        let written = body.write().and_then(|written| {
            code.with_same_header(written).ok_or(Violation::MethodTooLarge.into())
        });
        let written = written.map_err(|it| self.describe(it.into(), method, code, &body))?;
        Ok((written != self.env.class.bytes()[code.extent()]).then_some(written))
    }

    fn note_lost_attributes(&mut self, method: Member<'c>, original: &Code<'c>, body: &Body<'c>) {
        // Only new code loses any, besides the frames that it does not need.
        if body.bytecode == original.bytecode {
            return;
        }
        let (class, pool) = (self.env.class, self.env.pool);
        let kept: BTreeSet<&[u8]> = body.attributes.iter().map(|it| it.name).collect();
        let names = original.attributes().map(|(name, _)| pool.utf8(name));
        for name in names.filter(|it| !kept.contains(it) && *it != STACK_MAP_TABLE).map(Text) {
            self.changes.add(|| {
                markup!("drops {name} from {}: it describes the old code", named(class, method))
            });
        }
    }

    /// Whether the method needs no frame and has exact maxima. That is true of most, and one pass
    /// shows it.
    fn is_already_right(&mut self, method: Member<'c>, code: &Code<'c>) -> bool {
        let has_frames = !code.stack_map.is_empty()
            || self.goal.stack_map && code.attribute(self.env.pool, STACK_MAP).is_some();
        if has_frames || code.handlers().len() > 0 || code.is_malformed() {
            return false;
        }
        self.env.policy = Policy::checking(self.goal.version, self.env.class.release());
        let rules = Rules::enter(&mut self.env, method, code, self.slots).ok();
        let found = rules.and_then(|mut rules| inference::straight_line(&mut rules, code.bytecode));
        found.is_some_and(|[stack, locals]| {
            [stack, locals.max(code.least_locals())] == [code.max_stack, code.max_locals]
        })
    }

    /// Whether the method verifies unchanged in the class that is to be written.
    fn passes(&mut self, method: Member<'c>, code: &Code<'c>) -> bool {
        let Goal { version, stack_map_table, stack_map, .. } = self.goal;
        let default_engine = if stack_map_table { Engine::Frames } else { Engine::Kildall };
        let mut engines = [default_engine].into_iter().chain(stack_map.then_some(Engine::Cldc));
        !code.is_malformed()
            && engines.all(|engine| {
                self.env.policy = engine.policy_at(version, self.env.class.release());
                let rules = Rules::enter(&mut self.env, method, code, self.slots);
                rules.is_ok_and(|mut rules| engine.check(&mut rules, code, self.scratch).is_ok())
            })
    }

    fn recompute(
        &mut self,
        method: Member<'c>,
        original: &Code<'c>,
        body: &mut Body<'c>,
    ) -> Result<(), Failure> {
        self.prepare(original, body)?;
        let (version, release) = (self.goal.version, self.env.class.release());
        if !self.goal.has_frames() {
            self.env.policy = Policy::constraints(version, release);
            let code = body.code(original);
            let mut rules = Rules::enter(&mut self.env, method, &code, self.slots)?;
            body.max_stack = inference::max_stack(&mut rules, &code, self.scratch)?;
            return Ok(());
        }

        if self.outline.has_subroutines {
            self.env.policy = Policy { subroutines: true, ..Policy::constraints(version, release) };
            self.inline(method, original, body)?;
        }
        self.add_frames(method, original, body)
    }

    /// Reads the outline, and gives the body all the room that it may need.
    pub(super) fn prepare(
        &mut self,
        original: &Code<'c>,
        body: &mut Body<'c>,
    ) -> Result<(), Failure> {
        self.outline.scan(original, &mut self.scratch.boundaries)?;
        body.max_stack = u16::MAX.into();
        Ok(self.fit_locals(original, body)?)
    }

    /// Gives frames and maxima to a body without subroutines. The outline must be that of the body.
    pub(super) fn add_frames(
        &mut self,
        method: Member<'c>,
        original: &Code<'c>,
        body: &mut Body<'c>,
    ) -> Result<(), Failure> {
        let (version, release) = (self.goal.version, self.env.class.release());
        self.env.policy = Policy { joins_to_sets: true, ..Policy::checking(version, release) };
        self.env.budget.start_method();
        self.env.budget.spend_on_slots(body.handlers.len() * self.outline.events.len())?;
        let dead = self.outline.dead_code(&body.code(original));
        // First, since blanking would turn an offset inside an instruction into a good one.
        let is_live = |pc: Pc| {
            dead.get(dead.partition_point(|it| it.end <= pc)).is_none_or(|it| pc < it.start)
        };
        let live_jumps = self.outline.jumps().filter(|&(pc, _)| is_live(pc));
        self.scratch.check_offsets(&body.code(original), live_jumps, &mut self.env)?;
        if !dead.is_empty() {
            body.blank(&dead)?;
            self.outline.scan(&body.code(original), &mut self.scratch.boundaries)?;
        }
        // Code that has gone may have been the only user of the last locals.
        self.fit_locals(original, body)?;
        let (max_stack, frames) =
            self.infer(method, &body.code(original), dead.iter().map(|it| it.start))?;
        body.max_stack = max_stack.max(usize::from(!dead.is_empty()));
        Ok(self.attach(frames.as_ref(), body)?)
    }

    fn fit_locals(&self, original: &Code<'c>, body: &mut Body<'c>) -> Check {
        body.max_locals = self.outline.locals.max(original.least_locals());
        require_room(body.max_locals)
    }

    fn inline(
        &mut self,
        method: Member<'c>,
        original: &Code<'c>,
        body: &mut Body<'c>,
    ) -> Result<(), Failure> {
        let unchanged = body.clone();
        let code = unchanged.code(original);
        let mut rules = Rules::enter(&mut self.env, method, &code, self.slots)?;
        let nesting = inference::nesting(&mut rules, &code, self.scratch)?;
        let copies = expand(&code, &nesting, false, &mut self.env)?;
        assemble(body, &code, &copies, &Patches::default(), &mut self.env)?;
        self.outline.scan(&body.code(original), &mut self.scratch.boundaries)
    }

    /// Gives the depth of the stack, and the frames if there are to be any.
    fn infer(
        &mut self,
        method: Member<'c>,
        code: &Code<'_>,
        dead: impl Iterator<Item = Pc>,
    ) -> Result<(usize, Option<FrameTable>), Failure> {
        let targets = self.outline.jumps().map(|(_, target)| target);
        let mut offsets: Vec<Pc> =
            targets.chain(code.handlers().map(|it| it.target)).chain(dead).collect();
        offsets.sort_unstable();
        offsets.dedup();
        self.env.demands.clear();
        let mut rules = Rules::enter(&mut self.env, method, code, self.slots)?;
        let solution = inference::solve_at(&offsets, &mut rules, code, self.scratch)?;
        if offsets.is_empty() {
            return Ok((solution.max_stack, None));
        }
        let liveness = Liveness::new(&self.outline, code, &offsets, &mut self.env)?;
        Ok((
            solution.max_stack,
            Some(synthesis::frames(&solution, &offsets, liveness, &mut self.env)?),
        ))
    }

    fn attach(&mut self, frames: Option<&FrameTable>, body: &mut Body<'c>) -> Check {
        let Goal { stack_map_table, stack_map, .. } = self.goal;
        for (is_wanted, name, encoding) in [
            (stack_map_table, STACK_MAP_TABLE, Encoding::Compressed),
            (stack_map, STACK_MAP, Encoding::Kvm),
        ] {
            if is_wanted {
                let attribute = frames.map(|frames| -> Check<Attribute<'c>> {
                    let index = self.constants.utf8(name)?;
                    let content =
                        frames.encode(encoding, &mut self.constants, &mut self.env)?.into();
                    Ok(Attribute { index, name, content })
                });
                body.set_attribute(name, attribute.transpose()?);
            }
        }
        Ok(())
    }

    /// The fault for a failure. It has no offset if the code has moved, since that would mean
    /// nothing to the user.
    fn describe(
        &mut self,
        failure: Failure,
        method: Member<'c>,
        code: &Code<'c>,
        body: &Body<'c>,
    ) -> Fault {
        let has_moved = body.bytecode.len() != code.bytecode.len();
        let fault = describe::fault(failure, method, &body.code(code), &mut self.env);
        let site =
            fault.site.clone().map(|site| if has_moved { site.without_offset() } else { site });
        fault.at(site)
    }
}
