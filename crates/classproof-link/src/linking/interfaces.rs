//! A class that no longer implements the interface as which its clients use it.
//!
//! No reference fails to resolve for that. But a compiler lets a value pass for an interface without
//! a cast only if its class implements it, so the verifier sees what the code was compiled against.

use alloc::string::String;
use alloc::vec::Vec;
use core::cell::Cell;

use classproof_core::classfile::{ClassFile, Location, Sites};
use classproof_core::drivers::Verifier;
use classproof_core::fault;
use classproof_core::fault::{Fault, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::limits::{FINDINGS_BYTES, LOOKUPS_PER_CLASS};
use classproof_core::markup::Class;

use super::advice::{MOST_ADVISED, better_suppliers};
use super::lookup::MemberLookup;
use super::resolution::past_lookup_limit;
use super::target;
use crate::hierarchy::{InterfaceUse, InterfaceUses, LoadedHierarchy, is_subtype};
use crate::loading::{Loader, is_virtual};

/// A fault for each class that a method uses as an interface which it does not implement, with the
/// number of the method. `noted` is what the verification of the code has noted.
pub fn unimplemented_interfaces(
    loader: &mut Loader<'_>,
    verifier: &mut Verifier,
    (class, file): (ClassId, &ClassFile),
    noted: &InterfaceUses,
) -> Vec<(Option<u16>, Fault)> {
    if noted.unimplemented.is_empty() && !noted.has_object && noted.steps <= LOOKUPS_PER_CLASS {
        return Vec::new();
    }
    // Where two classes meet, their common superclass need not implement what both of them do.
    let mut hierarchy = LoadedHierarchy::new(loader, class);
    hierarchy.interface_uses = Some(InterfaceUses::default());
    verifier.note_interface_uses(file, &mut hierarchy);
    let InterfaceUses { unimplemented, steps, .. } = hierarchy.interface_uses.unwrap_or_default();

    let (mut faults, mut sites, mut bytes) = (Vec::new(), Sites::new(file), 0);
    let steps = Cell::new(steps);
    for (usage @ InterfaceUse { method, interface, .. }, pc) in unimplemented {
        if bytes > FINDINGS_BYTES || steps.get() > LOOKUPS_PER_CLASS {
            break;
        } else if has_methods(interface, MemberLookup { loader, steps: &steps }) {
            let fault = describe(usage, faults.len() < MOST_ADVISED, loader);
            let fault = fault.at(sites.at(Location { method, pc }));
            bytes += fault.size();
            faults.push((Some(method), fault));
        }
    }
    if steps.get() > LOOKUPS_PER_CLASS {
        faults.push((None, past_lookup_limit()));
    }
    faults
}

/// No call can fail for the lack of a marker, such as `Serializable`.
fn has_methods(interface: ClassId, lookup: MemberLookup<'_, '_>) -> bool {
    let declares = |class: ClassId| {
        lookup.loader.declared(class).methods.iter().any(|(_, flags)| is_virtual(flags))
    };
    declares(interface) || lookup.interfaces(interface).into_iter().any(declares)
}

fn describe(
    InterfaceUse { class, interface, .. }: InterfaceUse,
    is_advised: bool,
    loader: &mut Loader<'_>,
) -> Fault {
    let names = [class, interface].map(|it| loader.name(it).to_vec());
    let implements = |loader: &mut Loader<'_>| {
        let loaded = names.each_ref().map(|name| loader.load_named(name, ""));
        matches!(loaded, [Ok(Some(class)), Ok(Some(interface))]
            if is_subtype(class, interface, loader, &mut 0))
    };
    let shadowed: Vec<String> =
        if is_advised { better_suppliers(class, loader, implements) } else { Vec::new() };
    let verb = if loader.definition(class).is_interface() { "extend" } else { "implement" };
    let [name, interface] = names.each_ref().map(|name| Class(name));
    fault!(
        UnimplementedInterface,
        "{} does not {verb} {}, but is used as one, so a call through that interface fails",
        name,
        interface
    )
    .about(Target { supplier: Some(loader.supplier(class)), shadowed, ..target(name.0, None) })
}
