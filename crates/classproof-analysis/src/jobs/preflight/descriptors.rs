//! The classes that files name for `ServiceLoader`, a server or a framework to instantiate.

use classproof_core::fault;
use classproof_core::fault::{Fault, JvmError, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::{Class, Markup};
use classproof_core::mutf8::escape;
use classproof_link::{Loader, why_unfit_provider};

use super::outside_code::OutsideCode;
use super::start::Culprit;
use crate::analysis::Analysis;
use crate::metadata::{DescriptorId, DescriptorKind, Descriptors, Listed};
use crate::reachability::{Conventions, Node, Reachability};

/// Checks every provider-configuration file, and those other descriptors that are read.
pub(super) fn check_descriptors(
    analysis: &Analysis,
    Conventions { descriptors, .. }: &Conventions<'_>,
    reachability: &Reachability,
) -> Vec<OutsideCode> {
    analysis.with_loader(&analysis.tables.linking, |loader| {
        let mut checker = DescriptorChecker { descriptors, loader, faults: Vec::new() };
        let is_own = |&file: &DescriptorId| {
            !analysis.catalog.containers()[descriptors.container(file)].is_of_host()
        };
        for file in descriptors.all().filter(|&it| descriptors.may_require(it)).filter(is_own) {
            match descriptors.kind(file) {
                DescriptorKind::Services { service } => checker.check_providers(file, service),
                DescriptorKind::SpringFactories | DescriptorKind::AutoConfiguration { .. } => {
                    checker.check_listed(file);
                }
                _ if reachability.has(Node::Descriptor(file)) => checker.check_listed(file),
                _ => {}
            }
        }
        checker.faults
    })
}

struct DescriptorChecker<'a, 'l> {
    descriptors: &'a Descriptors<'a>,
    loader: Loader<'l>,
    faults: Vec<OutsideCode>,
}

impl DescriptorChecker<'_, '_> {
    fn check_providers(&mut self, file: DescriptorId, name: &[u8]) {
        // No code can ask for a service that is not there.
        let Some(service) = self.loaded(file, name) else { return };
        let description = self.descriptors.read(file);
        if let Some(illegal) = description.illegal_line {
            let fault =
                fault!(InvalidProvider, "ServiceLoader refuses line {}: {illegal}", illegal.line);
            self.add(file, Node::ServiceLoader(service), fault);
        }
        for Listed { class, line, .. } in description.listed.iter().filter(|it| it.is_required) {
            let (node, reason): (Node, Markup) =
                match self.loader.find(self.descriptors.loader(file), class) {
                    None => (Node::Descriptor(file), markup!("is not on the class path")),
                    Some(provider) => match why_unfit_provider(&mut self.loader, provider, service)
                    {
                        // Other readers of these files have other rules.
                        Some(reason) => (Node::ServiceLoader(service), reason),
                        None => continue,
                    },
                };
            let fault = fault!(
                InvalidProvider,
                "line {line} names {} to provide {}, but that class {}",
                Class(class),
                Class(name),
                reason
            );
            self.add(file, node, fault.about(target(class)));
        }
    }

    fn check_listed(&mut self, file: DescriptorId) {
        for Listed { class, line, key, .. } in
            self.descriptors.read(file).listed.iter().filter(|it| it.is_required)
        {
            if self.loader.find(self.descriptors.loader(file), class).is_some() {
                continue;
            }
            let node = match key {
                None => Some(Node::Descriptor(file)),
                Some(key) => self.loaded(file, Conventions::service_of(key)).map(Node::Service),
            };
            let fault = fault!(
                MissingClass,
                "line {line} names {}, which is not on the class path",
                Class(class)
            );
            let fault = fault.thrown_as(Some(JvmError::ClassNotFound)).about(target(class));
            if let Some(node) = node {
                self.add(file, node, fault);
            }
        }
    }

    fn loaded(&mut self, file: DescriptorId, name: &[u8]) -> Option<ClassId> {
        self.loader
            .find(self.descriptors.loader(file), name)
            .filter(|&it| self.loader.load(it).has_loaded())
    }

    fn add(&mut self, file: DescriptorId, node: Node, fault: Fault) {
        self.faults.push(OutsideCode {
            culprit: Culprit::File(self.descriptors.location(file)),
            node: Some(node),
            fault,
        });
    }
}

fn target(class: &[u8]) -> Target {
    Target { class: escape(class), ..Target::default() }
}
