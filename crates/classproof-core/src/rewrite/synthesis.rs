//! Turns the inferred frames into those that a method declares.

use alloc::collections::{BTreeMap, BTreeSet};

use super::choice::{Choice, choose};
use super::encoding::{Encoding, FrameTable};
use super::liveness::Liveness;
use crate::classfile::Pc;
use crate::drivers::Failure;
use crate::drivers::inference::Solution;
use crate::environment::Environment;
use crate::rules::FrameView;
use crate::storage::Heap;
use crate::types::{Name, Type};
use crate::violation::{Check, Edge, Mismatch, Violation};

/// Builds a frame for each of `offsets`. An offset without an inferred frame is the start of dead
/// code.
pub(super) fn frames(
    solution: &Solution,
    offsets: &[Pc],
    mut liveness: Liveness,
    env: &mut Environment<'_, Heap>,
) -> Result<FrameTable, Failure> {
    let mut frames = FrameTable::new(solution.entry());
    for (number, &pc) in offsets.iter().enumerate() {
        // Only a local can say that `super()` has yet to be called.
        let is_inexpressible = |frame: FrameView<'_>| {
            frame.this_uninitialized && !frame.locals.contains(&Type::UNINITIALIZED_THIS)
        };
        if solution.at(pc).is_some_and(is_inexpressible) {
            let violation = Violation::FrameMismatch(Edge::Branch, pc, Mismatch::ThisUninitialized);
            return Err(Failure::at(pc)(violation.into()));
        }
        let (locals, stack) =
            solution.at(pc).map_or((&[][..], &[Type::THROWABLE][..]), |it| (it.locals, it.stack));
        for local in (0..locals.len()).filter(|&local| locals[local] == Type::UNINITIALIZED_THIS) {
            liveness.add(number, local);
        }
        frames.push(pc, locals, stack);
    }
    liveness.propagate(env)?;
    name_sets(&mut frames, &liveness, env)?;
    Ok(smallest(frames, liveness, env)?)
}

/// Replaces each set of classes in the frames with one class.
fn name_sets(
    frames: &mut FrameTable,
    liveness: &Liveness,
    env: &mut Environment<'_, Heap>,
) -> Result<(), Failure> {
    if !env.names().has_sets() {
        return Ok(());
    }
    let names: BTreeSet<Name> = frames.types().filter_map(Type::name).collect();
    let sets: BTreeSet<Name> = names.into_iter().filter(|&name| env.names().is_set(name)).collect();
    let choices: BTreeMap<Name, Choice> = choose(sets, env)?;
    let all_are_named = choices.values().all(Result::is_ok);
    for number in 0..frames.len() {
        let (pc, locals, stack) = frames.get_mut(number);
        let locals =
            locals.iter_mut().enumerate().map(|(local, ty)| (ty, liveness.has(number, local)));
        for (ty, is_used) in locals.chain(stack.iter_mut().map(|ty| (ty, true))) {
            let Some((&set, choice)) = ty.name().and_then(|name| choices.get_key_value(&name))
            else {
                continue;
            };
            let name = match choice {
                // Nothing is demanded of a local that is not read.
                _ if !is_used && !all_are_named => Name::OBJECT,
                Ok(name) => *name,
                Err(absent) => {
                    let absent = env.set_of_all(absent)?;
                    return Err(Failure::at(pc)(Violation::UnknownJoin { set, absent }.into()));
                }
            };
            *ty = Type::named(name, ty.dimensions());
        }
    }
    Ok(())
}

/// Chooses the locals that give the smallest attribute. A frame may drop the locals that are not
/// live. That shortens it, but it is cheapest if it repeats the frame before it. So three ways are
/// tried: to keep all locals, only the live ones, and all up to the last live one, as a compiler
/// does that goes by scopes.
fn smallest(
    all: FrameTable,
    mut liveness: Liveness,
    env: &mut Environment<'_, Heap>,
) -> Check<FrameTable> {
    let size = all.size(Encoding::Compressed);
    if size <= all.least_size() {
        return Ok(all);
    }
    let live = all.keeping(|frame, local| liveness.has(frame, local));
    while fill_gaps(&all, &mut liveness) {
        env.budget.spend(all.types().count())?;
        liveness.propagate(env)?;
    }
    let scoped = all.keeping(|frame, local| liveness.has(frame, local));
    let sized = [scoped, live].map(|frames| (frames.size(Encoding::Compressed), frames));
    Ok(sized.into_iter().fold((size, all), |best, it| if it.0 < best.0 { it } else { best }).1)
}

/// Marks as live the parameters, and the locals below a live one. Returns whether any is new.
fn fill_gaps(frames: &FrameTable, liveness: &mut Liveness) -> bool {
    let mut has_grown = false;
    for number in 0..frames.len() {
        let locals = frames.locals(number);
        let last = (0..locals.len()).rposition(|local| liveness.has(number, local));
        let end = last.unwrap_or(0).max(frames.entry().len()).min(locals.len());
        for local in (0..end).filter(|&local| locals[local] != Type::TOP) {
            has_grown |= liveness.add(number, local);
        }
    }
    has_grown
}
