//! Verifying a class that has loaded, so that what it assumes of absent classes can hold.
//!
//! The rules assume whatever absent classes leave open, one question at a time. If a frame says
//! `Object` and the value is then the receiver of an absent class, they assume that this is an
//! interface. The call itself says that it is not, so no class path would let the code run.

use alloc::borrow::Cow;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use classproof_core::assumption::Assumption;
use classproof_core::classfile::{ClassFile, classes_in};
use classproof_core::drivers::{Engine, Verifier};
use classproof_core::fault::Fault;
use classproof_core::hierarchy::Hierarchy;
use classproof_core::markup::Markup;
use classproof_core::mutf8::{escape, unescape};
use classproof_core::policy::LinkagePolicy;
use classproof_core::reference::{Interest, Use};
use hashbrown::HashSet;

use super::contradictions::{self, Claim};
use crate::hierarchy::LoadedHierarchy;

const FIRST_VERSION_WITH_FRAMES: u16 = 50;
/// At version 50, refuting what the frames assume leads to inference, which assumes anew.
const MOST_REFUTATIONS: usize = 2;

/// Verifies a class with `engine`, or else as HotSpot would, and [consistently].
pub fn verify(
    verifier: &mut Verifier,
    file: &ClassFile,
    hierarchy: &mut LoadedHierarchy<'_, '_>,
    engine: Option<Engine>,
) -> Vec<Fault> {
    let mut faults =
        consistently(file, hierarchy, |hierarchy| verifier.verify(file, hierarchy, engine));
    if faults.is_empty() && engine.is_none() && file.version().major < FIRST_VERSION_WITH_FRAMES {
        faults.extend(load_namesakes(file, hierarchy).err());
    }
    faults
}

/// HotSpot's inference loads each name in the code that a superclass has too, in order to see whether
/// it means that class. This shows only if another loader has defined the superclass.
fn load_namesakes(file: &ClassFile, hierarchy: &mut LoadedHierarchy<'_, '_>) -> Result<(), Fault> {
    let namesakes = hierarchy.namesakes_of_superclasses();
    if namesakes.is_empty() {
        return Ok(());
    }
    let with_code = file.methods().filter(|method| method.has_code());
    let mut named: HashSet<&[u8]> = with_code.flat_map(|it| classes_in(it.descriptor())).collect();
    file.for_each_reference(|reference, _, _| {
        named.extend(classes_in(reference.descriptor).chain(reference.loaded_class()));
        Interest::Settled
    })?;
    namesakes
        .iter()
        .filter(|name| named.contains(&name[..]))
        .try_for_each(|name| hierarchy.load(name).map(drop))
}

/// Has `check` find the faults of the methods of a class.
///
/// If it finds none by assuming what the class contradicts, that is refuted in `hierarchy`, and it
/// runs again. So the rule that needs the assumption fails as it would with all classes at hand.
pub fn consistently(
    file: &ClassFile,
    hierarchy: &mut LoadedHierarchy<'_, '_>,
    mut check: impl FnMut(&mut LoadedHierarchy<'_, '_>) -> Vec<Fault>,
) -> Vec<Fault> {
    let mut faults = check(hierarchy);
    for _ in 0..MOST_REFUTATIONS {
        let refuted = if faults.is_empty() { contradicted(file, hierarchy) } else { Vec::new() };
        if refuted.is_empty() {
            break;
        }
        hierarchy.refute(refuted);
        faults = check(hierarchy);
    }
    faults
}

fn is_of_subtype(assumption: &Assumption) -> bool {
    matches!(assumption, Assumption::Assignable { .. } | Assumption::Subclass { .. })
}

/// The subtype assumptions that the class contradicts, each with its refutation. Any other
/// contradiction leaves the class a way to link, and is a matter for resolution.
fn contradicted(
    file: &ClassFile,
    hierarchy: &mut LoadedHierarchy<'_, '_>,
) -> Vec<(Assumption, Markup)> {
    let class = hierarchy.current();
    let (assumptions, loader) = hierarchy.assumptions();
    if !assumptions.iter().any(is_of_subtype) {
        return Vec::new();
    }
    let (references, initiating) =
        (kind_references(file, assumptions), loader.defining_loader(class));
    let all = assumptions.iter().chain(&references);
    let mut claims: Vec<Claim<'_>> =
        all.map(|assumption| Claim { class, assumption, site: None }).collect();
    // Of two claims, the later is blamed. The likeliest culprit is a frame that names a present
    // class, such as `Object`, in the place of an absent one.
    claims.sort_by_cached_key(|claim| match claim.assumption {
        Assumption::Assignable { class, .. }
            if loader.find(initiating, &unescape(class)).is_some() =>
        {
            2
        }
        assumption => u8::from(is_of_subtype(assumption)),
    });
    let found = contradictions::among(&claims, initiating, loader).into_iter();
    let of_subtypes = found.filter(|it| is_of_subtype(it.claim.assumption));
    of_subtypes.map(|it| (it.claim.assumption.clone(), it.refutation())).collect()
}

/// For each class that the assumptions name, the first reference that tells whether it is an interface.
fn kind_references(file: &ClassFile, assumptions: &BTreeSet<Assumption>) -> Vec<Assumption> {
    let names = assumptions.iter().flat_map(Assumption::classes).flatten();
    let mut open: HashSet<Cow<'_, [u8]>> = names.map(unescape).collect();
    let policy = LinkagePolicy::new(file.release().feature);
    let mut references = Vec::new();
    // Past the limit, the references that were found are evidence all the same.
    let _within_limit = file.for_each_reference(|reference, _, _| {
        let tells_kind = match reference.usage {
            Use::Class | Use::GetStatic | Use::PutStatic => false,
            Use::InvokeStatic | Use::InvokeSpecial => policy.checks_owner_of_direct_calls,
            _ => true,
        };
        if tells_kind && open.remove(reference.class) {
            references.push(Assumption::Resolves(reference.map(|bytes| escape(bytes))));
        }
        Interest::Settled
    });
    references
}
