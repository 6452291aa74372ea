//! Verifying a class that has loaded, so that what it assumes of absent classes can hold.
//!
//! The rules assume whatever absent classes leave open, one question at a time. If a frame says
//! `Object` and the value is then the receiver of an absent class, they assume that this is an
//! interface. The call itself says that it is not, so no class path would let the code run.

use alloc::borrow::Cow;
use alloc::collections::BTreeSet;
use alloc::vec::Vec;

use classproof_core::assumption::Assumption;
use classproof_core::classfile::{ClassFile, Sites};
use classproof_core::drivers::{Engine, Verifier};
use classproof_core::fault::{Fault, Site};
use classproof_core::hierarchy::Hierarchy;
use classproof_core::markup::Markup;
use classproof_core::mutf8::{escape, unescape};
use classproof_core::reference::{Interest, Use};
use hashbrown::HashMap;

use super::contradictions::{self, Claim};
use crate::hierarchy::LoadedHierarchy;

/// At version 50, refuting what the frames assume leads to inference, which assumes anew.
const MOST_REFUTATIONS: usize = 2;

/// What is wrong with the code of a class.
#[derive(Debug)]
pub struct CodeFaults {
    /// One fault for each method that fails verification.
    pub of_methods: Vec<Fault>,
    /// If no method fails, the instructions that take an absent superclass for an interface, or the
    /// reverse.
    pub of_references: Vec<Fault>,
}

impl CodeFaults {
    pub fn all(mut self) -> Vec<Fault> {
        self.of_methods.append(&mut self.of_references);
        self.of_methods
    }
}

/// Verifies a class with `engine`, or else as HotSpot would, and [consistently].
pub fn verify(
    verifier: &mut Verifier,
    file: &ClassFile,
    hierarchy: &mut LoadedHierarchy<'_, '_>,
    engine: Option<Engine>,
) -> CodeFaults {
    consistently(file, hierarchy, |hierarchy| verifier.verify(file, hierarchy, engine))
}

/// Has `check` find the faults of the methods of a class.
///
/// If it finds none by assuming what the class contradicts, that is refuted in `hierarchy`, and it
/// runs again. So the rule that needs the assumption fails as it would with all classes at hand.
pub fn consistently(
    file: &ClassFile,
    hierarchy: &mut LoadedHierarchy<'_, '_>,
    mut check: impl FnMut(&mut LoadedHierarchy<'_, '_>) -> Vec<Fault>,
) -> CodeFaults {
    let mut refutations = 0;
    loop {
        let of_methods = check(hierarchy);
        let (refuted, of_references) = if of_methods.is_empty() {
            own_contradictions(file, hierarchy)
        } else {
            Default::default()
        };
        if refuted.is_empty() || refutations == MOST_REFUTATIONS {
            return CodeFaults { of_methods, of_references };
        }
        hierarchy.refute(refuted);
        refutations += 1;
    }
}

/// The subtype assumptions that the class contradicts, each with its refutation, and the faults of
/// the references that contradict its supertypes.
fn own_contradictions(
    file: &ClassFile,
    hierarchy: &mut LoadedHierarchy<'_, '_>,
) -> (Vec<(Assumption, Markup)>, Vec<Fault>) {
    let class = hierarchy.current();
    let (assumptions, loader) = hierarchy.assumptions();
    let (mut refuted, mut faults) = (Vec::new(), Vec::new());
    if assumptions.is_empty() {
        return (refuted, faults);
    }
    let references = kind_references(file, assumptions);
    let of_code = references.iter().map(|(it, site)| (it, Some(site)));
    let all = assumptions.iter().map(|it| (it, None)).chain(of_code);
    let mut claims: Vec<Claim<'_>> =
        all.map(|(assumption, site)| Claim { class, assumption, site }).collect();
    // Of two claims, the later is blamed. The likeliest culprit is a frame that names a present
    // class, such as `Object`, in the place of an absent one.
    claims.sort_by_cached_key(|claim| match claim.assumption {
        Assumption::Assignable { class, .. } if loader.find(&unescape(class)).is_some() => 2,
        Assumption::Assignable { .. } | Assumption::Subclass { .. } => 1,
        _ => 0,
    });
    for found in contradictions::among(&claims, loader) {
        match (found.claim.assumption, found.earlier.map(|it| it.assumption)) {
            (assumption @ (Assumption::Assignable { .. } | Assumption::Subclass { .. }), _) => {
                refuted.push((assumption.clone(), found.refutation()));
            }
            // Two references are a matter for linking.
            (_, Some(Assumption::Resolves(_))) => {}
            _ => faults.push(found.fault(loader)),
        }
    }
    (refuted, faults)
}

/// For each class that the assumptions name, the first instruction that needs it to be a class, and
/// the first that needs an interface. Static and super calls do not count, since Java 8 takes either.
fn kind_references(
    file: &ClassFile,
    assumptions: &BTreeSet<Assumption>,
) -> Vec<(Assumption, Site)> {
    let names = assumptions.iter().flat_map(Assumption::classes).flatten();
    let mut seen: HashMap<Cow<'_, [u8]>, [bool; 2]> =
        names.map(|name| (unescape(name), [false; 2])).collect();
    let (mut references, mut sites) = (Vec::new(), Sites::new(file));
    // Past the limit, the references that were found are evidence all the same.
    let _within_limit = file.for_each_reference(|reference, _, location| {
        let tells_kind = matches!(
            reference.usage,
            Use::New | Use::GetField | Use::PutField | Use::InvokeVirtual | Use::InvokeInterface
        );
        if tells_kind
            && let Some(seen) = seen.get_mut(reference.class)
            && !core::mem::replace(&mut seen[usize::from(reference.of_interface)], true)
        {
            let assumption = Assumption::Resolves(reference.map(|bytes| escape(bytes)));
            references.push((assumption, sites.at(location)));
        }
        Interest::Settled
    });
    references
}
