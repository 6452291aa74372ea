//! Service providers, of which some are of no use to `ServiceLoader`.

use fastrand::Rng;

use super::declaration::{ClassDeclaration, ClassKind, ClassRole};
use crate::random::RngExt;

/// It declares no members, since `ServiceLoader` would load the types in their descriptors.
pub(in crate::deployments) fn provider(
    random: &mut Rng,
    name: String,
    site: usize,
    service: Option<&ClassDeclaration>,
) -> ClassDeclaration {
    let mut provider = ClassDeclaration::new(name, site, ClassRole::Client);
    match service.filter(|_| !random.one_in(6)) {
        Some(service) if service.is_interface() => provider.interfaces.push(service.name.clone()),
        Some(service) => provider.superclass.clone_from(&service.name),
        None => {}
    }
    match random.below(8) {
        0 => provider.is_public = false,
        1 => provider.kind = ClassKind::Abstract,
        _ => {}
    }
    provider
}
