//! A class that no longer implements the interface as which its clients use it.
//!
//! No reference fails to resolve for that. But compilers seldom let a value pass for an interface
//! without a cast unless its class implements it, so the verifier sees what the code relies on.

use alloc::string::String;
use alloc::vec::Vec;
use core::cell::{Cell, LazyCell};

use classproof_core::classfile::{ClassFile, Flags, Location, Sites, classes_in};
use classproof_core::drivers::Verifier;
use classproof_core::fault;
use classproof_core::fault::{Fault, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::limits::{FINDINGS_BYTES, LOOKUPS_PER_CLASS};
use classproof_core::markup::Class;
use classproof_core::reference::{Interest, Use};
use hashbrown::HashSet;
use memchr::memmem;

use super::advice::{MOST_ADVISED, better_suppliers};
use super::lookup::MemberLookup;
use super::resolution::past_lookup_limit;
use super::target;
use crate::hierarchy::{InterfaceUse, InterfaceUses, LoadedHierarchy, is_subtype};
use crate::identity::LoaderId;
use crate::loading::{Loader, is_virtual};

/// A method that uses a value as an interface which the type of the value does not implement.
#[derive(Debug)]
pub struct UnimplementedInterface {
    /// The number of the method. A fault that says that a limit is reached has none.
    pub method: Option<u16>,
    pub fault: Fault,
    /// If the value may be of a subtype, this has its type and the interface. The fault then stands
    /// only if no class is a subtype of both, since the source may have had an intersection type.
    pub unless_common_subtype: Option<[ClassId; 2]>,
}

/// Finds them in the code of a class, given what its verification has `noted`.
pub fn unimplemented_interfaces(
    loader: &mut Loader<'_>,
    verifier: &mut Verifier,
    (caller, file): (ClassId, &ClassFile),
    noted: &InterfaceUses,
) -> Vec<UnimplementedInterface> {
    if noted.unimplemented.is_empty() && !noted.has_object && noted.steps <= LOOKUPS_PER_CLASS {
        return Vec::new();
    }
    // Where two classes meet, their common superclass need not implement what both of them do.
    let mut hierarchy = LoadedHierarchy::new(loader, caller);
    hierarchy.interface_uses = Some(InterfaceUses::default());
    verifier.note_interface_uses(file, &mut hierarchy);
    let InterfaceUses { unimplemented, steps, .. } = hierarchy.interface_uses.unwrap_or_default();

    let (mut found, mut sites, mut bytes) = (Vec::new(), Sites::new(file), 0);
    let (named, steps) = (LazyCell::new(|| NamedClasses::of(file)), Cell::new(steps));
    for (usage @ InterfaceUse { method, class, interface }, pc) in unimplemented {
        if bytes > FINDINGS_BYTES || steps.get() > LOOKUPS_PER_CLASS {
            break;
        }
        let lookup = MemberLookup { loader, steps: &steps };
        let is_exact = loader.definition(class).flags.has(Flags::FINAL)
            || !named.as_types.contains(&(method, loader.name(class)));
        if has_methods(interface, lookup)
            && (is_exact || !may_be_intersection(usage, (caller, file), &named, lookup))
        {
            let fault =
                describe(usage, loader.defining_loader(caller), found.len() < MOST_ADVISED, loader);
            let fault = fault.at(sites.at(Location { method, pc }));
            bytes += fault.size();
            let unless_common_subtype = (!is_exact).then_some([class, interface]);
            found.push(UnimplementedInterface {
                method: Some(method),
                fault,
                unless_common_subtype,
            });
        }
    }
    if steps.get() > LOOKUPS_PER_CLASS {
        let fault = past_lookup_limit();
        found.push(UnimplementedInterface { method: None, fault, unless_common_subtype: None });
    }
    found
}

/// The classes that methods name, each with the number of its method.
#[derive(Default)]
struct NamedClasses<'a> {
    /// The types of parameters and of results, and those in `as_constants`. A value of any other
    /// class comes from `new`.
    as_types: HashSet<(u16, &'a [u8])>,
    /// Those that are resolved by themselves, as for a cast or as the argument of a bootstrap method.
    as_constants: HashSet<(u16, &'a [u8])>,
}

impl<'a> NamedClasses<'a> {
    fn of(file: &'a ClassFile) -> Self {
        let mut named = Self::default();
        for method in file.methods() {
            let this = (!method.flags().has(Flags::STATIC)).then(|| file.name());
            let types = classes_in(method.descriptor()).chain(this);
            named.as_types.extend(types.map(|class| (method.number(), class)));
        }
        // Past the limit, linking leaves the class undecided.
        let _within_limit = file.for_each_reference(|reference, method, _| {
            let in_method = |class: &'a [u8]| (method.number(), class);
            // The parameters of a call give the caller no value.
            let result = reference.descriptor.splitn(2, |&byte| byte == b')').last();
            let constant = (reference.usage == Use::Class).then_some(reference.class);
            named
                .as_types
                .extend(classes_in(result.unwrap_or_default()).chain(constant).map(in_method));
            named.as_constants.extend(constant.map(in_method));
            Interest::Remains
        });
        named
    }
}

/// Whether there is a sign that the value is of a subtype that does implement the interface.
fn may_be_intersection(
    InterfaceUse { method, class, interface }: InterfaceUse,
    (caller, file): (ClassId, &ClassFile),
    named: &NamedClasses<'_>,
    lookup: MemberLookup<'_, '_>,
) -> bool {
    let MemberLookup { loader, steps } = lookup;
    // In a `Signature`, `T extends Enum<T> & Job` is written `T:Ljava/lang/Enum<TT;>;:LJob;`.
    let is_bound = |class: ClassId, before: &[u8]| {
        steps.set(steps.get() + file.bytes().len() as u64 / 64);
        let bound = [before, loader.name(class)].concat();
        let mut ends = memmem::find_iter(file.bytes(), &bound).map(|at| at + bound.len());
        ends.any(|end| matches!(file.bytes().get(end), Some(b';' | b'<')))
    };
    let interfaces = lookup.interfaces(caller);
    let is_above_caller = |it: ClassId| lookup.is_subclass(caller, it) || interfaces.contains(&it);
    // The JDK drops no interfaces, and has subtypes of its own.
    [class, interface].into_iter().all(|it| loader.origin(it).is_of_jdk)
        || [class, interface].into_iter().all(is_above_caller)
        // A cast to both types, or a lambda with a marker, leaves the verifier only one of them.
        || named.as_constants.contains(&(method, loader.name(interface)))
        || is_bound(class, b":L") && is_bound(interface, b";:L")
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
    initiating: LoaderId,
    is_advised: bool,
    loader: &mut Loader<'_>,
) -> Fault {
    let names = [class, interface].map(|it| loader.name(it).to_vec());
    let implements = |loader: &mut Loader<'_>| {
        let loaded = names.each_ref().map(|name| loader.load_named(initiating, name, ""));
        matches!(loaded, [Ok(Some(class)), Ok(Some(interface))]
            if is_subtype(class, interface, loader, &mut 0))
    };
    let shadowed: Vec<String> = if is_advised {
        better_suppliers(initiating, class, loader, implements)
    } else {
        Vec::new()
    };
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
