//! All classes of an analysis by number, as one [`ClassSource`] for the loader.
//!
//! The listed classes come first, then those of the JDK's image, then those that have been found
//! on demand. A class that is given as bytes has the last number of all.

mod index;
mod lazy_image;
mod loaders;
mod module_packages;
mod on_demand;
mod resources;

use std::ops::Range;
use std::sync::Arc;

use classproof_core::classfile::{ModuleInfo, declared_name};
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::Text;
use classproof_link::{ClassSource, LoaderId, Origin, Overlay};

pub(crate) use index::{NameIndex, SearchRules};
pub use loaders::Delegation;
pub(crate) use on_demand::OnDemandClasses;
pub use on_demand::OnDemandSource;

use crate::source::{ClassReader, Container, DefiningLoader, Entry};

const GIVEN: ClassId = ClassId(u32::MAX - 1);
/// What messages call the place of a class that is given as bytes.
const GIVEN_SOURCE: &str = "<bytes>";

#[derive(Clone, Debug)]
pub(crate) struct Catalog {
    index: Arc<NameIndex>,
    on_demand: Arc<OnDemandClasses>,
    /// If there is a class here, it is the only input. No name finds it.
    given: Option<Arc<Container>>,
}

impl Catalog {
    pub(crate) fn new(index: NameIndex, on_demand: Arc<OnDemandClasses>) -> Self {
        Self { index: index.into(), on_demand, given: None }
    }

    /// The same classes under the same numbers, with one that is in memory as the only input.
    pub(crate) fn with_input(&self, class: Result<Vec<u8>, Fault>) -> Self {
        let name = class.as_deref().ok().and_then(declared_name).unwrap_or_default();
        let mut given = Container::in_memory(GIVEN_SOURCE.into());
        given.push_in_memory("", &name, class);
        Self { given: Some(given.into()), ..self.clone() }
    }

    pub(crate) fn inputs(&self) -> Inputs {
        match self.given {
            Some(_) => Inputs(GIVEN.0..GIVEN.0 + 1),
            None => Inputs(0..self.index.input_count() as u32),
        }
    }

    /// The overlay under which the name of the class that is given as bytes finds it.
    pub(crate) fn overlay_of_given(&self) -> Option<Overlay> {
        self.given.as_ref().map(|_| Overlay::new(GIVEN, self.name(GIVEN)))
    }

    /// Whether the name of an input finds it, and no other class.
    pub(crate) fn is_found(&self, input: ClassId) -> bool {
        input != GIVEN && self.index.is_found(input)
    }

    /// Whether an input is meant for the JVM of the analysis. That need not be so of a class that is
    /// given as bytes, and is not so of one that a multi-release jar has for another release.
    pub(crate) fn is_for_this_jvm(&self, input: ClassId) -> bool {
        input != GIVEN && !self.entry(input).0.is_out_of_view
    }

    /// Whether all classes are known by now. A source that is asked on demand may have any.
    pub(crate) fn is_listed(&self) -> bool {
        self.on_demand.is_empty()
    }

    /// The listed classes that their names find, except those of the JDK.
    pub(crate) fn application_classes(&self) -> impl Iterator<Item = ClassId> {
        self.index.found().filter(|&class| !self.origin(class).is_of_jdk)
    }

    /// The archives and directories that have been listed, those of the inputs first.
    pub(crate) fn containers(&self) -> &[Container] {
        self.index.containers()
    }

    /// The position among [`Self::containers`] of the one that holds a class, if any does.
    pub(crate) fn container_of(&self, class: ClassId) -> Option<usize> {
        self.index.container_of(class)
    }

    /// The loader that defines the classes of a container, which is given by its position.
    pub(crate) fn loader_of_container(&self, container: usize) -> LoaderId {
        self.index.loader_of_container(container)
    }

    /// Whether a class is no input, and belongs to the platform or to a server.
    #[inline]
    pub(crate) fn is_of_host(&self, class: ClassId) -> bool {
        self.inputs().position(class).is_none()
            && (self.index.defining_loader(class) == LoaderId::PLATFORM || self.is_of_server(class))
    }

    pub(crate) fn is_of_server(&self, class: ClassId) -> bool {
        self.entry(class).0.loader == DefiningLoader::Server
    }

    /// Whether a class is in an archive that an input holds as data.
    pub(crate) fn is_resource(&self, class: ClassId) -> bool {
        self.index.is_in_resource(class)
    }

    /// The first class of this name in any resource.
    pub(crate) fn find_in_resources(&self, name: &[u8]) -> Option<ClassId> {
        self.index.in_resources(name).first().copied()
    }

    /// Whether a class is in a resource whose other classes find it by its name.
    pub(crate) fn is_found_in_resource(&self, class: ClassId) -> bool {
        self.is_resource(class) && resources::is_found(&self.index, class)
    }

    /// Each listed class that some loader passes over, with the class that it takes in its place.
    pub(crate) fn all_shadowed(&self) -> impl Iterator<Item = (ClassId, ClassId)> {
        self.index.all_shadowed()
    }

    /// Whether there is no loader but the platform's and the application's.
    pub(crate) fn is_flat(&self) -> bool {
        self.index.loaders.is_flat()
    }

    pub(crate) fn entry(&self, class: ClassId) -> (&Container, &Entry) {
        let container = match (class.0.checked_sub(self.index.len() as u32), &self.given) {
            (None, _) => return self.index.entry(class),
            (_, Some(given)) if class == GIVEN => given,
            (Some(number), _) => self.on_demand.container(number),
        };
        (container, &container.entries[0])
    }

    /// The name that the path of a class gives it. It is empty if no name can find the class.
    #[inline]
    pub(crate) fn name(&self, class: ClassId) -> &[u8] {
        self.index.listed_name(class).unwrap_or_else(|| {
            let (container, entry) = self.entry(class);
            container.class_name(entry)
        })
    }

    pub(crate) fn origin(&self, class: ClassId) -> Origin<'_> {
        let (container, _) = self.entry(class);
        let defining_loader = self.index.defining_loader(class);
        // An input can take the place of a module of the JDK.
        let is_of_jdk =
            defining_loader == LoaderId::PLATFORM && self.inputs().position(class).is_none();
        Origin {
            defining_loader,
            module: container.module.as_deref(),
            is_of_jdk,
            is_stub: container.holds_stubs,
        }
    }

    /// See [`ClassSource::hidden`].
    pub(crate) fn hidden(&self, name: &[u8]) -> Option<(ClassId, &ModuleInfo)> {
        self.index.hidden(name)
    }

    /// The module, archive or directory that a class is in, or else its own file.
    pub(crate) fn supplier(&self, class: ClassId) -> String {
        let (container, _) = self.entry(class);
        match container
            .module
            .as_deref()
            .filter(|module| container.is_of_platform() && !module.name.is_empty())
        {
            Some(module) => Text(&module.name).into(),
            None => container.name().into(),
        }
    }

    /// Where the first few loaders that have a class of this name get it from.
    pub(crate) fn suppliers_of_namesakes(&self, name: &[u8]) -> Vec<String> {
        self.index.namesakes(name).into_iter().take(3).map(|class| self.supplier(class)).collect()
    }

    /// The path of a class file, with `!/` before the entry of each archive.
    pub(crate) fn path(&self, class: ClassId) -> String {
        let (container, entry) = self.entry(class);
        let (prefix, path) = container.source(entry);
        [prefix, &path].concat()
    }

    /// A source for one thread.
    pub(crate) fn reader(&self) -> CatalogReader<'_> {
        CatalogReader { catalog: self, reader: ClassReader::default() }
    }
}

/// The classes that get a verdict. Their numbers are consecutive, in the order in which they were listed.
#[derive(Clone, Debug)]
pub(crate) struct Inputs(Range<u32>);

impl Inputs {
    pub(crate) fn len(&self) -> usize {
        self.0.len()
    }

    pub(crate) fn iter(&self) -> impl ExactSizeIterator<Item = ClassId> + use<> {
        self.0.clone().map(ClassId)
    }

    pub(crate) fn at(&self, position: usize) -> ClassId {
        ClassId(self.0.start + position as u32)
    }

    /// The place of a class among the inputs, or `None` if it is no input.
    pub(crate) fn position(&self, class: ClassId) -> Option<usize> {
        self.0.contains(&class.0).then(|| (class.0 - self.0.start) as usize)
    }
}

/// A catalog, with the buffers and the open files of one thread.
pub(crate) struct CatalogReader<'a> {
    catalog: &'a Catalog,
    reader: ClassReader,
}

impl CatalogReader<'_> {
    /// Says that this class is wanted next, and those after it soon.
    pub(crate) fn read_ahead(&mut self, class: ClassId) {
        let (container, entry) = self.catalog.entry(class);
        self.reader.read_ahead(container, entry);
    }
}

impl ClassSource for CatalogReader<'_> {
    fn find(&self, initiating: LoaderId, name: &[u8]) -> Option<ClassId> {
        let Catalog { index, on_demand, .. } = self.catalog;
        index.find(initiating, name).or_else(|| {
            index.loaders.searched_by(initiating).find(|&it| it == LoaderId::APPLICATION)?;
            Some(ClassId(index.len() as u32 + on_demand.find(name)?))
        })
    }

    fn read(&mut self, class: ClassId) -> Result<Vec<u8>, Fault> {
        let (container, entry) = self.catalog.entry(class);
        self.reader.read(container, entry)
    }

    fn name(&self, class: ClassId) -> &[u8] {
        self.catalog.name(class)
    }

    fn origin(&self, class: ClassId) -> Origin<'_> {
        self.catalog.origin(class)
    }

    fn supplier(&self, class: ClassId) -> String {
        self.catalog.supplier(class)
    }

    fn parent(&self, loader: LoaderId) -> Option<LoaderId> {
        self.catalog.index.loaders.parent(loader)
    }

    fn loader_name(&self, loader: LoaderId) -> &str {
        self.catalog.index.loaders.name(loader)
    }

    fn namesakes(&self, name: &[u8]) -> Vec<ClassId> {
        self.catalog.index.namesakes(name)
    }

    fn shadowed(&self, initiating: LoaderId, name: &[u8]) -> Vec<ClassId> {
        self.catalog.index.shadowed(initiating, name)
    }

    fn hidden(&self, name: &[u8]) -> Option<(ClassId, &ModuleInfo)> {
        self.catalog.hidden(name)
    }

    fn shadowed_beside(&self, class: ClassId, name: &[u8]) -> Option<ClassId> {
        match self.catalog.is_resource(class) {
            true => resources::find(&self.catalog.index, class, name),
            false => self.catalog.index.shadowed_beside(class, name),
        }
    }
}
