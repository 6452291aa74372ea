//! What helps to mend a reference that fails: where its class came from, which other copy would
//! have done, and what the class has instead.

use classproof_core::classfile::{CONSTRUCTOR, Flags, Member};
use classproof_core::fault::{Fault, FaultCode, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::{Markup, QualifiedMember, ToMarkup};
use classproof_core::mutf8::unescape;
use classproof_core::reference::Reference;

use super::resolution::Resolver;
use super::target;
use crate::hierarchy::{Loader, MOST_CLASSES, NoBacklog, Overlay};
use crate::source::ClassReader;

/// The advice takes classes to be read again, so a class has it for only this many findings.
const MOST_ADVISED: usize = 64;
const MOST_NAMESAKES: usize = 3;

/// `earlier` is the number of findings that the class has already.
pub(super) fn add(
    mut fault: Fault,
    reference: Reference<&[u8]>,
    resolver: &Resolver<'_, '_>,
    earlier: usize,
) -> Fault {
    let member = reference.usage.is_of_member().then_some([reference.name, reference.descriptor]);
    let mut target = fault.target.clone().unwrap_or_else(|| target(reference.class, member));
    let catalog = resolver.loader.catalog();
    // No class has the name of an array, whatever a file is called.
    let class = catalog.find(&unescape(&target.class)).filter(|_| !target.class.starts_with('['));
    let Some(class) = class else { return fault.about(target) };
    if earlier < MOST_ADVISED {
        let chain = resolver.loader.chain(class).take(MOST_CLASSES);
        let copies = chain.flat_map(|class| catalog.shadowed_copies(catalog.name(class)));
        let better =
            copies.take(MOST_CLASSES).filter(|&copy| resolves_with(copy, reference, resolver));
        target.shadowed = better.map(|copy| catalog.supplier(copy)).collect();
        target.shadowed.dedup();
        if matches!(fault.code, FaultCode::MissingField | FaultCode::MissingMethod) {
            let namesakes = namesakes(class, reference, resolver.loader);
            if !namesakes.is_empty() {
                let message =
                    markup!("{}, only {}", fault.message, Markup::join(namesakes, " and "));
                fault = Fault::new(fault.code, message);
            }
        }
    }
    fault.about(Target { supplier: Some(catalog.supplier(class)), ..target })
}

/// Whether the reference would resolve if the archive of `copy` came first.
fn resolves_with(copy: ClassId, reference: Reference<&[u8]>, resolver: &Resolver<'_, '_>) -> bool {
    let mut reader = ClassReader::default();
    let mut loader = Loader::new(resolver.loader.world(), &mut reader, &NoBacklog);
    loader.set_overlay(Some(Overlay::new(copy, resolver.loader.name(copy)).with_siblings()));
    let Ok(Some(caller)) = loader.load_named(resolver.loader.name(resolver.caller), "") else {
        return false;
    };
    Resolver::new(&mut loader, caller, resolver.version).resolve(reference, false).is_ok()
}

/// The members of the same name, in the nearest class that has any.
fn namesakes(named: ClassId, reference: Reference<&[u8]>, loader: &Loader<'_>) -> Vec<Markup> {
    let mut reader = ClassReader::default();
    let mut reading = Loader::new(loader.world(), &mut reader, &NoBacklog);
    let most = if reference.name == CONSTRUCTOR { 1 } else { MOST_CLASSES };
    let files = loader.chain(named).take(most).filter_map(|class| reading.parse(class).ok());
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
