//! The one class that a frame names where several meet.
//!
//! Inference leaves the set of them, and notes what the code demands of each set. A frame may name
//! any class that each member is assignable to, and that meets each demand. A demand is itself the
//! best choice: the code needs the members to be assignable to it anyway, so it takes no knowledge
//! of them, and has the JVM load nothing that it would not have loaded.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use crate::classfile::{Flags, Tag};
use crate::environment::Environment;
use crate::storage::Heap;
use crate::types::Name;
use crate::violation::Check;

/// A class, or else the absent classes that would settle it.
pub(crate) type Choice = Result<Name, Vec<Name>>;

/// A subset gets a class that is assignable to that of its superset, since it may flow into it.
pub(crate) fn choose(
    sets: BTreeSet<Name>,
    env: &mut Environment<'_, Heap>,
) -> Check<BTreeMap<Name, Choice>> {
    let mut demands: Vec<(Vec<Name>, Name)> = Vec::new();
    for (set, demand) in core::mem::take(&mut env.demands.assignable) {
        demands.push((env.members(set)?, demand));
    }
    let this = env.this.name().unwrap_or(Name::OBJECT);
    let mut doubts: BTreeMap<Name, Vec<Name>> = BTreeMap::new();
    for (set, owner) in core::mem::take(&mut env.demands.perhaps_own) {
        let members = env.members(set)?;
        match are_own(&members, this, owner, env) {
            Ok(true) => demands.push((members, this)),
            Ok(false) => {}
            Err(absent) => _ = doubts.insert(set, absent),
        }
    }
    let sets = sets.into_iter().map(|set| Ok((set, env.members(set)?)));
    let mut sets = sets.collect::<Check<Vec<(Name, Vec<Name>)>>>()?;
    sets.sort_by_key(|(_, members)| core::cmp::Reverse(members.len()));

    let mut choices = BTreeMap::new();
    for (set, members) in sets {
        env.budget.spend(demands.len() * members.len())?;
        let on_supersets = demands
            .iter()
            .filter(|(all, _)| members.iter().all(|it| all.binary_search(it).is_ok()));
        let on_supersets: BTreeSet<Name> = on_supersets.map(|&(_, demand)| demand).collect();
        let doubt = doubts.remove(&set).filter(|_| !on_supersets.contains(&this));
        let choice = meeting(&members, on_supersets.into_iter().collect(), env)?;
        let choice = doubt.map_or(choice, Err);
        demands.extend(
            choice.as_ref().ok().filter(|&&it| it != Name::OBJECT).map(|&it| (members, it)),
        );
        choices.insert(set, choice);
    }
    Ok(choices)
}

/// Whether all the receivers of a member of `owner` are instances of `this`. If so, the frame must
/// say so in case the member is protected. If not, the code passes only if it is not protected.
fn are_own(
    receivers: &[Name],
    this: Name,
    owner: Name,
    env: &mut Environment<'_, Heap>,
) -> Result<bool, Vec<Name>> {
    let (mut above, mut absent) = (env.lineage(this), Vec::new());
    above.push(owner);
    for &receiver in receivers {
        let lineage = env.lineage(receiver);
        let top = lineage.last().copied().filter(|_| !lineage.contains(&this));
        let is_beside = |it: &Name| *it == Name::OBJECT || above.contains(it);
        if top.is_some() && (env.class.flags().has(Flags::FINAL) || lineage.iter().any(is_beside)) {
            return Ok(false);
        }
        absent.extend(top);
    }
    if absent.is_empty() { Ok(true) } else { Err(absent) }
}

fn meeting(members: &[Name], demands: Vec<Name>, env: &mut Environment<'_, Heap>) -> Check<Choice> {
    if demands.len() < 2 {
        return Ok(Ok(demands.first().copied().unwrap_or(Name::OBJECT)));
    }
    let lineages: Vec<Vec<Name>> = members.iter().map(|&member| env.lineage(member)).collect();
    let size: usize = lineages.iter().map(Vec::len).sum();
    env.budget
        .spend(demands.len() * (env.pool.count() + size * (demands.len() + lineages[0].len())))?;
    // Anything is assignable to an interface.
    let classes: Vec<Name> =
        demands.into_iter().filter(|&it| !is_interface(it, &lineages, env)).collect();
    if classes.is_empty() {
        return Ok(Ok(Name::OBJECT));
    }
    let shared = lineages[0].iter().find(|it| lineages.iter().all(|other| other.contains(it)));
    for &candidate in classes.iter().chain(shared) {
        let above = env.lineage(candidate);
        // What a member is assignable to is either below this superclass of it, or takes that too.
        let is_witness = |lineage: &Vec<Name>, demand: &Name| {
            lineage
                .iter()
                .position(|&it| it == candidate)
                .is_some_and(|at| !lineage[..at].contains(demand))
        };
        if classes
            .iter()
            .all(|it| above.contains(it) || lineages.iter().any(|of| is_witness(of, it)))
        {
            return Ok(Ok(candidate));
        }
    }
    let mut absent: Vec<Name> = classes.iter().filter_map(|&it| env.lineage(it).pop()).collect();
    absent.retain(|&top| top != Name::OBJECT);
    absent.sort_unstable();
    absent.dedup();
    Ok(Err(absent))
}

/// For an absent class, as far as the code tells.
fn is_interface(demand: Name, lineages: &[Vec<Name>], env: &mut Environment<'_, Heap>) -> bool {
    if let Some(known) = env.is_interface(demand) {
        return known;
    }
    let (pool, name) = (env.pool, env.names().text(demand));
    let mut called = pool.indices_of(Tag::InterfaceMethodref);
    // A member whose superclasses are all present has no absent one.
    lineages.iter().any(|lineage| lineage.last() == Some(&Name::OBJECT))
        || env.class.interface_names().any(|it| it == name)
        || called.any(|it| pool.class_name(pool.owner(it)) == name)
}
