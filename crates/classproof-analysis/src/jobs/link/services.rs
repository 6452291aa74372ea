//! What the services of modules mean for more than one class.

use classproof_core::fault::{Fault, FaultCode};
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::unescape;
use classproof_link::Loader;
use foldhash::HashSet;

use super::job::LinkedClass;
use crate::analysis::{Analysis, Outputs, Verdicts};

/// The names of the providers that `ServiceLoader` may instantiate, though no code names them.
fn provider_names(analysis: &Analysis) -> impl Iterator<Item = &[u8]> {
    analysis.modules.iter().flat_map(|modules| modules.providers.iter().map(|name| &**name))
}

/// The providers of each service that a resolved module uses.
pub(super) fn providers(analysis: &Analysis) -> impl Iterator<Item = ClassId> {
    let (catalog, names) = (&analysis.catalog, provider_names(analysis).collect::<HashSet<_>>());
    let classes = (!names.is_empty()).then(|| catalog.application_classes()).into_iter().flatten();
    classes
        .filter(move |&it| names.contains(catalog.name(it)) && catalog.origin(it).module.is_some())
}

/// Whether a fault of a module matters whatever the entries are. Only a provider that is missing
/// from a service that nothing uses does not.
pub(super) fn is_always_reached(analysis: &Analysis, fault: &Fault) -> bool {
    let provider = fault.target.as_ref().filter(|_| fault.code == FaultCode::InvalidProvider);
    let provider = provider.map(|target| unescape(&target.class));
    provider.is_none_or(|provider| provider_names(analysis).any(|name| *name == *provider))
}

/// Drops the undeclared services of each module in which some class may call `Module.addUses`.
pub(super) fn allow_added_uses(verdicts: &Verdicts, classes: &mut Outputs<LinkedClass>) {
    let catalog = &verdicts.analysis.catalog;
    let module_of = |class: ClassId| catalog.origin(class).module.map(|module| &*module.name);
    let is_undeclared = |(_, fault): &(_, Fault)| fault.code == FaultCode::UndeclaredService;
    let faulty = classes.iter().filter(|(_, it)| it.linkage.faults.iter().any(is_undeclared));
    let suspects: HashSet<_> = faulty.map(|(&class, _)| module_of(class)).collect();
    if suspects.is_empty() {
        return;
    }
    // The class that makes the call need not be an input, so the whole module is read.
    let adding = |mut loader: Loader<'_>| -> HashSet<_> {
        let members = catalog.application_classes().filter(|&it| suspects.contains(&module_of(it)));
        let callers = members.filter(|&it| loader.parse(it).is_ok_and(|file| file.may_add_uses()));
        callers.map(module_of).collect()
    };
    let adding = verdicts.analysis.with_loader(&verdicts.classes, adding);
    for (_, linked) in classes.iter_mut().filter(|(class, _)| adding.contains(&module_of(**class)))
    {
        linked.linkage.faults.retain(|fault| !is_undeclared(fault));
    }
}
