//! What `ServiceLoader` would throw for a class of a named module.

use alloc::vec::Vec;

use classproof_core::classfile::{
    CONSTRUCTOR, ClassFile, Flags, Location, Member, ModuleInfo, Provides, Sites, classes_in,
};
use classproof_core::fault;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::{Class, Markup, Package};
use classproof_core::mutf8::Text;

use super::resolution::{Resolver, Unresolved};
use super::target;
use crate::loading::Loader;

/// Why `ServiceLoader` would refuse a class that a provider-configuration file names. A class that
/// does not load has a fault of its own.
pub fn why_unfit_provider(
    loader: &mut Loader<'_>,
    provider: ClassId,
    service: ClassId,
) -> Option<Markup> {
    let file = loader.parse(provider).ok().filter(|_| loader.load(provider).has_loaded())?;
    // It passes over a class that is in a named module.
    loader.origin(provider).module.is_none_or(ModuleInfo::is_automatic).then_some(())?;
    let mut resolver = Resolver::new(loader, provider, file.version());
    resolver.why_not_instantiable(&file, service, false).or_else(|| {
        // To find one public constructor, reflection lists them all.
        let constructors =
            file.methods().filter(|it| it.name() == CONSTRUCTOR && it.flags().has(Flags::PUBLIC));
        let mut types = constructors.flat_map(|it| classes_in(it.descriptor()));
        let missing = types.find(|name| {
            resolver.class(name, false).is_err_and(|it| matches!(it, Unresolved::Class(_)))
        })?;
        Some(markup!("has a public constructor that takes {}, which does not load", Class(missing)))
    })
}

impl Resolver<'_, '_> {
    /// The module of the caller, if the application has modules and it is in one.
    fn own_module(&self) -> Option<&ModuleInfo> {
        self.loader.options().modules.as_ref().and(self.loader.origin(self.caller).module)
    }

    /// A fault for each load of a service that the module does not use, with the number of its method.
    pub(super) fn undeclared_services(&self, file: &ClassFile) -> Vec<(u16, Fault)> {
        let Some(module) = self.own_module().filter(|module| !module.is_automatic()) else {
            return Vec::new();
        };
        let mut loads = file.service_loads();
        loads.retain(|(service, _)| !module.uses.iter().any(|used| **used == **service));

        let (name, mut sites) = (Text(&module.name), Sites::new(file));
        let fault = |(service, location): (&[u8], Location)| {
            let directive = Package(service);
            let fault = fault!(
                UndeclaredService,
                "the module {name} loads the service {} without declaring it; add `uses {directive}`",
                Class(service)
            );
            (location.method, fault.about(target(service, None)).at(sites.at(location)))
        };
        loads.into_iter().map(fault).collect()
    }

    /// A fault for each service that the module provides with the caller, and that it is not fit for.
    pub(super) fn unfit_provider(&mut self, file: &ClassFile) -> Vec<Fault> {
        let Some(module) = self.own_module() else { return Vec::new() };
        let is_provider = |it: &&Provides| it.providers.iter().any(|name| **name == *file.name());
        let provided = module.provides.iter().filter(is_provider);
        let services: Vec<_> = provided.map(|provides| provides.service.clone()).collect();
        let is_explicit = !module.is_automatic();
        let fault = |service: &[u8]| {
            let reason = self.why_unfit(file, service, is_explicit)?;
            let fault =
                fault!(InvalidProvider, "it is to provide {}, but {}", Class(service), reason);
            Some(fault.about(target(service, None)))
        };
        services.iter().map(|service| &**service).filter_map(fault).collect()
    }

    fn why_unfit(&mut self, file: &ClassFile, service: &[u8], is_explicit: bool) -> Option<Markup> {
        // No code can ask for a service that does not load.
        let service = self.loaded(service)?;
        // `ServiceLoader` passes over a provider whose module does not read that of the service.
        let graph = self.loader.options().modules.as_ref()?;
        if !graph.reads(self.own_module()?, self.loader.origin(service).module) {
            return None;
        }
        self.why_not_instantiable(file, service, is_explicit)
    }

    fn why_not_instantiable(
        &mut self,
        file: &ClassFile,
        service: ClassId,
        is_explicit: bool,
    ) -> Option<Markup> {
        let is_public = |method: &Member<'_>| method.flags().has(Flags::PUBLIC);
        let mut public = file.methods().filter(is_public);
        let is_factory = |method: &Member<'_>| {
            method.name() == b"provider"
                && method.descriptor().starts_with(b"()")
                && method.flags().has(Flags::STATIC)
        };
        if !file.flags().has(Flags::PUBLIC) {
            Some("is not public".into())
        } else if let Some(factory) =
            file.methods().filter(is_public).find(is_factory).filter(|_| is_explicit)
        {
            let descriptor = factory.descriptor();
            let is_fit = match classes_in(descriptor)
                .next()
                .filter(|_| descriptor.starts_with(b"()L"))
            {
                Some(name) => self.loaded(name).is_none_or(|it| self.may_be_subtype(it, service)),
                None => false,
            };
            (!is_fit).then(|| "its method provider() returns another type".into())
        } else if !self.may_be_subtype(self.caller, service) {
            Some("is no subtype of it".into())
        } else if !public.any(|it| it.name() == CONSTRUCTOR && it.descriptor() == b"()V") {
            let or_factory = if is_explicit { ", and no public static provider()" } else { "" };
            Some(markup!("has no public constructor without parameters{or_factory}"))
        } else {
            file.flags().has(Flags::ABSTRACT).then(|| "is abstract".into())
        }
    }

    fn loaded(&mut self, name: &[u8]) -> Option<ClassId> {
        let class = self.loader.find(self.initiating, name)?;
        self.loader.load(class).has_loaded().then_some(class)
    }

    fn may_be_subtype(&self, class: ClassId, supertype: ClassId) -> bool {
        let lookup = self.lookup();
        self.loader.definition(class).has_absent_supertype
            || lookup.is_subclass(class, supertype)
            || lookup.interfaces(class).contains(&supertype)
    }
}
