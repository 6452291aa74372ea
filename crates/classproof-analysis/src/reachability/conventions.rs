//! What the call graph takes from outside the code: services, descriptors and component scans.

use classproof_core::hierarchy::ClassId;
use classproof_link::{Loader, LoaderId};
use foldhash::HashMap;

use super::node::{Node, Step};
use super::reflection;
use crate::catalog::Catalog;
use crate::metadata::{
    ComponentKind, DescriptorId, DescriptorKind, Descriptors, Listed, components, scanned_packages,
};

/// Spring Boot reads the list for the first annotation when it meets the second.
const AUTO_CONFIGURATION: [&[u8]; 2] = [
    b"org/springframework/boot/autoconfigure/AutoConfiguration",
    b"org/springframework/boot/autoconfigure/EnableAutoConfiguration",
];

/// The name of a class, with the loader that looks for it.
type Provider = (LoaderId, Box<[u8]>);

pub(crate) struct Conventions<'a> {
    pub(crate) catalog: &'a Catalog,
    pub(crate) descriptors: Descriptors<'a>,
    /// By service, the providers that modules and Spring's files declare.
    providers: HashMap<Box<[u8]>, Vec<Provider>>,
}

impl<'a> Conventions<'a> {
    pub(crate) fn new(catalog: &'a Catalog) -> Self {
        let (descriptors, mut providers) =
            (Descriptors::new(catalog), HashMap::<_, Vec<_>>::default());
        for (position, container) in catalog.containers().iter().enumerate() {
            let module = container.module.iter().filter(|_| !container.is_of_platform());
            for provides in module.flat_map(|module| &module.provides) {
                let named = provides
                    .providers
                    .iter()
                    .map(|it| (catalog.loader_of_container(position), it.clone()));
                providers.entry(provides.service.clone()).or_default().extend(named);
            }
        }
        for file in descriptors.all().filter(|&it| is_by_key(descriptors.kind(it))) {
            for Listed { class, key, .. } in descriptors.read(file).listed {
                providers
                    .entry(Self::service_of(&key.unwrap_or_default()).into())
                    .or_default()
                    .push((descriptors.loader(file), class));
            }
        }
        Self { catalog, descriptors, providers }
    }

    /// The class whose use has Spring ask for what its files list under `key`.
    pub(crate) fn service_of(key: &[u8]) -> &[u8] {
        if key == AUTO_CONFIGURATION[0] { AUTO_CONFIGURATION[1] } else { key }
    }

    /// Whether the code of a class is not followed. It is the platform's, or a container's.
    #[inline]
    pub(super) fn is_opaque(&self, class: ClassId) -> bool {
        self.catalog.is_of_host(class)
    }

    pub(super) fn is_service(&self, name: &[u8]) -> bool {
        self.providers.contains_key(name) || !self.descriptors.of_service(name).is_empty()
    }

    /// What a server starts when it deploys the wars and ears.
    pub(crate) fn deployed(&self) -> Vec<(Node, Step)> {
        let (catalog, containers) = (self.catalog, self.catalog.containers());
        let deployed: Vec<usize> = (0..containers.len())
            .filter(|&it| containers[it].loader.deployment().is_some())
            .collect();
        if deployed.is_empty() {
            return Vec::new();
        }
        let files =
            self.descriptors.at_start().iter().map(|&it| (Node::Descriptor(it), Step::Direct));
        let found = components(catalog, &deployed, None)
            .into_iter()
            .filter(|it| it.kind != ComponentKind::Spring);
        // Pages and initializers use the war's own classes in ways that leave no trace.
        let is_own = |&class: &ClassId| {
            let container = catalog.entry(class).0;
            container.loader.deployment().is_some_and(|it| **it == *container.name())
        };
        let own = catalog
            .application_classes()
            .filter(is_own)
            .map(|it| (Node::Reflected(it), Step::Mentioned));
        files.chain(found.map(|it| (Node::Reflected(it.class), Step::Listed))).chain(own).collect()
    }

    /// What follows from a node that is of no class's code.
    pub(super) fn registered(&self, node: Node, loader: &mut Loader<'_>) -> Vec<(Node, Step)> {
        match node {
            Node::ServiceLoader(service) => vec![(Node::Service(service), Step::Direct)],
            Node::Service(service) => {
                let name = self.catalog.name(service);
                let files = self
                    .descriptors
                    .of_service(name)
                    .iter()
                    .map(|&it| (Node::Descriptor(it), Step::Direct));
                let providers = self.providers.get(name).into_iter().flatten();
                let providers = providers
                    .filter_map(|(initiating, name)| self.reflected(loader, *initiating, name));
                files.chain(providers.map(|it| (it, Step::Listed))).collect()
            }
            Node::Descriptor(file) if !is_by_key(self.descriptors.kind(file)) => {
                self.listed_in(file, loader)
            }
            Node::Scan(class) => {
                let Ok(file) = loader.parse(class) else { return Vec::new() };
                let mut packages = scanned_packages(&file);
                if packages.is_empty() {
                    packages.extend(
                        file.strings()
                            .filter(|it| !it.is_empty())
                            .map(|it| reflection::internal(it).into()),
                    );
                }
                self.components_in(&packages)
            }
            _ => Vec::new(),
        }
    }

    fn listed_in(&self, file: DescriptorId, loader: &Loader<'_>) -> Vec<(Node, Step)> {
        let (description, initiating) =
            (self.descriptors.read(file), self.descriptors.loader(file));
        let listed = description.listed.iter().filter_map(|listed| {
            let step = if listed.is_required { Step::Listed } else { Step::Mentioned };
            Some((self.reflected(loader, initiating, &listed.class)?, step))
        });
        let imported = description.imported.iter().map(|&it| (Node::Descriptor(it), Step::Listed));
        listed.chain(imported).chain(self.components_in(&description.scanned_packages)).collect()
    }

    fn reflected(&self, loader: &Loader<'_>, initiating: LoaderId, name: &[u8]) -> Option<Node> {
        loader.find(initiating, name).filter(|&it| !self.is_opaque(it)).map(Node::Reflected)
    }

    fn components_in(&self, packages: &[Box<[u8]>]) -> Vec<(Node, Step)> {
        if packages.is_empty() {
            return Vec::new();
        }
        let packages: Vec<&[u8]> = packages.iter().map(|it| &**it).collect();
        let all: Vec<usize> = (0..self.catalog.containers().len()).collect();
        let found = components(self.catalog, &all, Some(&packages)).into_iter();
        let found =
            found.filter(|it| it.kind == ComponentKind::Spring && !self.is_opaque(it.class));
        found.map(|it| (Node::Reflected(it.class), Step::Listed)).collect()
    }
}

/// Whether each class in such a file is asked for by an interface or an annotation.
fn is_by_key(kind: &DescriptorKind) -> bool {
    matches!(kind, DescriptorKind::SpringFactories | DescriptorKind::AutoConfiguration { .. })
}
