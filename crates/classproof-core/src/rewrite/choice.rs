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

/// The class chosen for a set, or else the absent classes that prevent a choice.
pub(crate) type Choice = Result<Name, Vec<Name>>;

/// Chooses a class for each set. A subset may flow into its superset, so its class is assignable to
/// that of the superset.
pub(crate) fn choose(
    sets: BTreeSet<Name>,
    env: &mut Environment<'_, Heap>,
) -> Check<BTreeMap<Name, Choice>> {
    let mut demands: Vec<(Vec<Name>, Name)> = Vec::new();
    for (set, demand) in core::mem::take(&mut env.demands.assignable) {
        demands.push((env.members(set)?, demand));
    }
    let this = env.this.name().unwrap_or(Name::OBJECT);
    let mut undecided: BTreeMap<Name, Vec<Name>> = BTreeMap::new();
    for (set, owner) in core::mem::take(&mut env.demands.protected_receivers) {
        let members = env.members(set)?;
        match are_instances_of_this(&members, this, owner, env) {
            Ok(true) => demands.push((members, this)),
            Ok(false) => {}
            Err(absent) => _ = undecided.insert(set, absent),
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
        let open_question = undecided.remove(&set).filter(|_| !on_supersets.contains(&this));
        let choice = class_meeting_demands(&members, on_supersets.into_iter().collect(), env)?;
        let choice = open_question.map_or(choice, Err);
        demands.extend(
            choice.as_ref().ok().filter(|&&it| it != Name::OBJECT).map(|&it| (members, it)),
        );
        choices.insert(set, choice);
    }
    Ok(choices)
}

/// Whether all the receivers of a member of `owner` are instances of `this`. If so, the frame must
/// say so in case the member is protected. If not, the code passes only if it is not protected.
fn are_instances_of_this(
    receivers: &[Name],
    this: Name,
    owner: Name,
    env: &mut Environment<'_, Heap>,
) -> Result<bool, Vec<Name>> {
    let (mut superclasses, mut absent) = (env.superclass_chain(this), Vec::new());
    superclasses.push(owner);
    for &receiver in receivers {
        let superclass_chain = env.superclass_chain(receiver);
        let top = superclass_chain.last().copied().filter(|_| !superclass_chain.contains(&this));
        let is_beside = |it: &Name| *it == Name::OBJECT || superclasses.contains(it);
        if top.is_some()
            && (env.class.flags().has(Flags::FINAL) || superclass_chain.iter().any(is_beside))
        {
            return Ok(false);
        }
        absent.extend(top);
    }
    if absent.is_empty() { Ok(true) } else { Err(absent) }
}

fn class_meeting_demands(
    members: &[Name],
    demands: Vec<Name>,
    env: &mut Environment<'_, Heap>,
) -> Check<Choice> {
    if demands.len() < 2 {
        return Ok(Ok(demands.first().copied().unwrap_or(Name::OBJECT)));
    }
    let superclass_chains: Vec<Vec<Name>> =
        members.iter().map(|&member| env.superclass_chain(member)).collect();
    let size: usize = superclass_chains.iter().map(Vec::len).sum();
    env.budget.spend(
        demands.len() * (env.pool.count() + size * (demands.len() + superclass_chains[0].len())),
    )?;
    // Anything is assignable to an interface.
    let classes: Vec<Name> =
        demands.into_iter().filter(|&it| !is_interface(it, &superclass_chains, env)).collect();
    if classes.is_empty() {
        return Ok(Ok(Name::OBJECT));
    }
    let shared = superclass_chains[0]
        .iter()
        .find(|it| superclass_chains.iter().all(|other| other.contains(it)));
    for &candidate in classes.iter().chain(shared) {
        let superclasses = env.superclass_chain(candidate);
        // What a member is assignable to is either below this superclass of it, or takes that too.
        let is_witness = |superclass_chain: &Vec<Name>, demand: &Name| {
            superclass_chain
                .iter()
                .position(|&it| it == candidate)
                .is_some_and(|at| !superclass_chain[..at].contains(demand))
        };
        if classes.iter().all(|it| {
            superclasses.contains(it) || superclass_chains.iter().any(|of| is_witness(of, it))
        }) {
            return Ok(Ok(candidate));
        }
    }
    let mut absent: Vec<Name> =
        classes.iter().filter_map(|&it| env.superclass_chain(it).pop()).collect();
    absent.retain(|&top| top != Name::OBJECT);
    absent.sort_unstable();
    absent.dedup();
    Ok(Err(absent))
}

/// Whether a class is an interface. For an absent class, this goes by how the code uses it.
fn is_interface(
    demand: Name,
    superclass_chains: &[Vec<Name>],
    env: &mut Environment<'_, Heap>,
) -> bool {
    if let Some(known) = env.is_interface(demand) {
        return known;
    }
    let (pool, name) = (env.pool, env.names().text(demand));
    let mut called = pool.indices_of(Tag::InterfaceMethodref);
    // A member whose superclasses are all present has no absent one.
    superclass_chains.iter().any(|superclass_chain| superclass_chain.last() == Some(&Name::OBJECT))
        || env.class.interface_names().any(|it| it == name)
        || called.any(|it| pool.class_name(pool.owner(it)) == name)
}
