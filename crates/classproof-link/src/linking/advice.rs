//! What helps to mend a reference that fails: where its class came from, which other copy would
//! have done, and what the class has instead.

use alloc::string::String;
use alloc::vec::Vec;

use classproof_core::classfile::{CONSTRUCTOR, Flags, Member};
use classproof_core::fault::{Fault, FaultCode, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::{Markup, QualifiedMember, ToMarkup};
use classproof_core::mutf8::unescape;
use classproof_core::reference::Reference;

use super::resolution::Resolver;
use super::target;
use crate::identity::LoaderId;
use crate::loading::{Loader, MOST_CLASSES_EXPLAINED, Overlay};

/// The advice takes classes to be read again, so a class has it for only this many findings.
pub(super) const MOST_ADVISED: usize = 64;
const MOST_NAMESAKES: usize = 3;

/// Adds the advice to the fault of a reference. The class has `earlier` findings already.
pub(super) fn add(
    mut fault: Fault,
    reference: Reference<&[u8]>,
    resolver: &mut Resolver<'_, '_>,
    earlier: usize,
) -> Fault {
    let member = reference.usage.is_of_member().then_some([reference.name, reference.descriptor]);
    let mut target = fault.target.clone().unwrap_or_else(|| target(reference.class, member));
    if fault.code == FaultCode::LoaderConstraint {
        return fault;
    }
    // No class has the name of an array, whatever a file is called.
    let name = (!target.class.starts_with('[')).then(|| unescape(&target.class));
    let Resolver { initiating, ref loader, .. } = *resolver;
    // An isolated class is not on the class path, so no jar there is to blame for what it lacks.
    let class = name.and_then(|name| {
        loader
            .find(initiating, &name)
            .filter(|&it| loader.source().find(initiating, &name) == Some(it))
    });
    let Some(class) = class else { return fault.about(target) };
    if earlier < MOST_ADVISED {
        let (caller, version) = (resolver.loader.name(resolver.caller).to_vec(), resolver.version);
        target.shadowed = better_suppliers(initiating, class, resolver.loader, |loader| {
            let Ok(Some(caller)) = loader.load_named(initiating, &caller, "") else { return false };
            Resolver::new(loader, caller, version).resolve(reference, false).is_ok()
        });
        if matches!(fault.code, FaultCode::MissingField | FaultCode::MissingMethod) {
            let namesakes = namesakes(class, reference, resolver.loader);
            if !namesakes.is_empty() {
                let message =
                    markup!("{}, only {}", fault.message, Markup::join(namesakes, " and "));
                fault = Fault::new(fault.code, message);
            }
        }
    }
    fault.about(Target { supplier: Some(resolver.loader.supplier(class)), ..target })
}

/// The archives that have a shadowed copy of `class` or of a superclass, and that would make `passes`
/// true if they came first.
pub(super) fn better_suppliers(
    initiating: LoaderId,
    class: ClassId,
    loader: &mut Loader<'_>,
    passes: impl Fn(&mut Loader<'_>) -> bool,
) -> Vec<String> {
    loader.load(class);
    let superclasses = loader.superclasses(class).take(MOST_CLASSES_EXPLAINED);
    let copies =
        superclasses.flat_map(|class| loader.source().shadowed(initiating, loader.name(class)));
    let mut copies: Vec<ClassId> = copies.take(MOST_CLASSES_EXPLAINED).collect();
    copies.retain(|&copy| {
        loader.under(Overlay::new(copy, loader.name(copy)).with_siblings(), &passes)
    });
    let mut suppliers: Vec<String> = copies.iter().map(|&it| loader.supplier(it)).collect();
    suppliers.dedup();
    suppliers
}

/// The members of the same name, in the nearest class that has any.
fn namesakes(named: ClassId, reference: Reference<&[u8]>, loader: &mut Loader<'_>) -> Vec<Markup> {
    let most = if reference.name == CONSTRUCTOR { 1 } else { MOST_CLASSES_EXPLAINED };
    let superclasses: Vec<ClassId> = loader.superclasses(named).take(most).collect();
    let files = superclasses.into_iter().filter_map(|class| loader.parse(class).ok());
    let mut found = files.map(|file| -> Vec<Markup> {
        let is_alike = |member: &Member<'_>| {
            member.name() == reference.name
                && member.descriptor().starts_with(b"(") == reference.usage.is_of_method()
                && !member.flags().has(Flags::PRIVATE)
        };
        let alike: Vec<Member<'_>> = file.fields().chain(file.methods()).filter(is_alike).collect();
        let describe = |it: &Member<'_>| {
            QualifiedMember { owner: file.name(), name: it.name(), descriptor: it.descriptor() }
                .to_markup()
        };
        let more = alike.len().checked_sub(MOST_NAMESAKES).filter(|&more| more > 0);
        let listed = alike.iter().take(MOST_NAMESAKES).map(describe);
        listed.chain(more.map(|more| markup!("{more} more"))).collect()
    });
    found.find(|alike| !alike.is_empty()).unwrap_or_default()
}
