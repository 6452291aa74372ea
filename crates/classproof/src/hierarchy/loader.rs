//! The class loader: it finds a class, loads its supertypes, and keeps the outcome for all threads.
//!
//! No thread waits for another. Two that want the same class at the same moment both load it, and
//! reach the same result.

use std::sync::Arc;

use classproof_core::classfile::{ClassFile, Flags, Malformed, declared_name};
use classproof_core::fault;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::Class;
use classproof_core::policy::{Jvm, Leniency};
use foldhash::HashSet;

use super::definition::{Definition, Failure, Link, missing_class};
use super::members::Members;
use super::{Catalog, Overlay, World};
use crate::source::ClassReader;

/// Takes the classes that were parsed only because another needed them, so that they need not be
/// inflated again when their own turn comes.
pub(crate) trait Backlog {
    fn offer(&self, class: ClassId, file: ClassFile);
}

pub(crate) struct NoBacklog;

impl Backlog for NoBacklog {
    fn offer(&self, _: ClassId, _: ClassFile) {}
}

pub(crate) struct Loader<'a> {
    pub(super) world: &'a World,
    reader: &'a mut ClassReader,
    backlog: &'a dyn Backlog,
    overlay: Option<Overlay>,
}

/// A class whose supertypes are being loaded.
struct Pending {
    class: ClassId,
    file: Result<ClassFile, Malformed>,
    /// The interfaces, then the superclass, which is the order in which HotSpot loads them.
    links: Vec<Link>,
}

impl Pending {
    /// The next supertype to load, and whether it is the superclass.
    fn next_supertype(&self) -> Option<(&[u8], bool)> {
        let done = self.links.len();
        match &self.file {
            Ok(file) if done == file.interface_names().len() => Some((file.super_name()?, true)),
            Ok(file) => Some((file.interface_name(done)?, false)),
            Err(malformed) => Some((malformed.interfaces.get(done)?, false)),
        }
    }
}

enum Progress {
    Needs(ClassId),
    Done(Option<Arc<Failure>>),
}

impl<'a> Loader<'a> {
    pub(crate) fn new(
        world: &'a World,
        reader: &'a mut ClassReader,
        backlog: &'a dyn Backlog,
    ) -> Self {
        Self { world, reader, backlog, overlay: None }
    }

    pub(crate) fn world(&self) -> &'a World {
        self.world
    }

    pub(crate) fn catalog(&self) -> &'a Catalog {
        &self.world.catalog
    }

    /// Reads a class and checks its format. A name that is in the bytes is kept even on failure.
    pub(crate) fn parse(&mut self, class: ClassId) -> Result<ClassFile, Malformed> {
        let (container, entry) = self.world.catalog.entry(class);
        // The platform is what it is, whatever release the application is judged for.
        let jvm = if self.world.catalog.is_of_jdk(class) { Jvm::ANY } else { self.world.rules.jvm };
        let leniency =
            if container.holds_stubs { Leniency::Stub } else { self.world.rules.leniency };
        ClassFile::parse_with(self.reader.read(container, entry)?, jvm, leniency)
    }

    /// The name in a class that is too broken to parse.
    pub(crate) fn salvage_name(&mut self, class: ClassId) -> Option<Box<[u8]>> {
        declared_name(&self.read(class).ok()?)
    }

    pub(crate) fn read(&mut self, class: ClassId) -> Result<Vec<u8>, Fault> {
        let (container, entry) = self.world.catalog.entry(class);
        self.reader.read(container, entry)
    }

    /// For this loader alone.
    pub(crate) fn set_overlay(&mut self, overlay: Option<Overlay>) {
        self.overlay = overlay;
    }

    /// Loads a class that has been parsed, and gives its file back if it loads.
    pub(crate) fn define(
        &mut self,
        class: ClassId,
        file: Result<ClassFile, Malformed>,
    ) -> Result<ClassFile, Fault> {
        let file = if self.try_reuse(class) { file } else { self.define_all(class, file) };
        match &self.definition(class).failure {
            Some(failure) => Err(failure.of(class)),
            None => file.map_err(|malformed| malformed.fault),
        }
    }

    /// Loads a class that some code needs. `None` if it is absent, but may exist elsewhere. A fault
    /// starts with `role`, such as "verification needs".
    pub(crate) fn load_named(&mut self, name: &[u8], role: &str) -> Result<Option<ClassId>, Fault> {
        match self.find(name) {
            Some(class) => match &self.load(class).failure {
                Some(failure) => Err(failure.of_user(class, role, name)),
                None => Ok(Some(class)),
            },
            None if self.world.rules.is_closed => Err(missing_class(role, name)),
            None => Ok(None),
        }
    }

    pub(crate) fn load(&mut self, class: ClassId) -> &Definition {
        if !self.try_reuse(class) {
            let file = self.parse(class);
            let file = self.define_all(class, file);
            self.pass_on(class, file);
        }
        self.definition(class)
    }

    pub(crate) fn find(&self, name: &[u8]) -> Option<ClassId> {
        let catalog = &self.world.catalog;
        self.overlay.as_ref().and_then(|it| it.find(name, catalog)).or_else(|| catalog.find(name))
    }

    pub(crate) fn name(&self, class: ClassId) -> &[u8] {
        match &self.overlay {
            Some(overlay) if overlay.class == class => &overlay.name,
            _ => self.world.catalog.name(class),
        }
    }

    /// Of a class that has been loaded, or has failed to.
    pub(crate) fn definition(&self, class: ClassId) -> &Definition {
        let own = self.overlay.as_ref().and_then(|overlay| overlay.definitions.get(&class));
        own.or_else(|| self.world.definition(class)).expect("a class is loaded before it is used")
    }

    pub(super) fn members(&mut self, class: ClassId) -> Result<&Members, Fault> {
        if self.definition(class).members.get().is_none() {
            let members = Members::of(&self.parse(class).map_err(|malformed| malformed.fault)?);
            return Ok(self.definition(class).members.get_or_init(|| Box::new(members)));
        }
        Ok(self.definition(class).members.wait())
    }

    /// Of a class that has loaded, in a world that keeps members.
    pub(crate) fn declared(&self, class: ClassId) -> &Members {
        self.definition(class).members.get().expect("a world that links keeps every member")
    }

    /// The flags of a field, as they count for reading it.
    pub(crate) fn for_reading(&self, flags: Flags) -> Flags {
        if self.world.rules.read_access { flags.for_reading() } else { flags }
    }

    /// Whether there is a definition to use. Under an overlay, that may be the world's, which this
    /// loads in order to see whether the overlay affects it.
    fn try_reuse(&mut self, class: ClassId) -> bool {
        let Some(overlay) = self.overlay.take() else {
            return self.world.definition(class).is_some();
        };
        let is_usable = overlay.definitions.contains_key(&class)
            || !overlay.puts_first(class, &self.world.catalog) && {
                self.load(class);
                !overlay.affects(class, self.world)
            };
        self.overlay = Some(overlay);
        is_usable
    }

    /// With a stack of its own, since a hierarchy can be deeper than the thread's.
    fn define_all(
        &mut self,
        class: ClassId,
        file: Result<ClassFile, Malformed>,
    ) -> Result<ClassFile, Malformed> {
        let (root, mut top) = (class, Pending { class, file, links: Vec::new() });
        let mut waiting: Vec<Pending> = Vec::new();
        let mut started: HashSet<ClassId> = HashSet::default();
        loop {
            let failure = match self.advance(&mut top) {
                Progress::Done(failure) => failure,
                Progress::Needs(class) => match (!started.insert(class) || class == root)
                    .then(|| self.cycle(&waiting, &top, class))
                    .flatten()
                {
                    Some(failure) => {
                        top.links.push(Link::Class(class));
                        Some(failure)
                    }
                    None => {
                        let next = Pending { class, file: self.parse(class), links: Vec::new() };
                        waiting.push(std::mem::replace(&mut top, next));
                        continue;
                    }
                },
            };
            self.record(&mut top, failure);
            let Some(below) = waiting.pop() else { return top.file };
            let done = std::mem::replace(&mut top, below);
            self.pass_on(done.class, done.file);
        }
    }

    /// Links as many supertypes as are loaded already.
    fn advance(&mut self, pending: &mut Pending) -> Progress {
        let class = pending.class;
        let fail = |loader: &Self, fault: Fault| Progress::Done(Some(loader.failure(class, fault)));
        if let Err(fault) = self.check_name(class, &pending.file) {
            return fail(self, fault);
        }
        while let Some((name, is_superclass)) = pending.next_supertype() {
            let Some(supertype) = self.find(name) else {
                let role = if is_superclass { "it extends" } else { "it implements" };
                let fault = self.world.rules.is_closed.then(|| missing_class(role, name));
                pending.links.push(Link::Absent(Box::new(name.into())));
                match fault {
                    Some(fault) => return fail(self, fault),
                    None => continue,
                }
            };
            if !self.try_reuse(supertype) {
                return Progress::Needs(supertype);
            }
            pending.links.push(Link::Class(supertype));
            if let Some(failure) = &self.definition(supertype).failure {
                return Progress::Done(Some(failure.clone()));
            } else if let Err(fault) = self.check_kind(supertype, is_superclass) {
                return fail(self, fault);
            }
        }
        let checked = match &pending.file {
            Ok(file) => self.check_derivation(class, file, &pending.links),
            Err(malformed) => Err(malformed.fault.clone()),
        };
        checked.map_or_else(|fault| fail(self, fault), |()| Progress::Done(None))
    }

    /// The failure, if `needed` is itself waiting for `top`. It is worded the same from wherever
    /// the cycle is entered.
    fn cycle(&self, waiting: &[Pending], top: &Pending, needed: ClassId) -> Option<Arc<Failure>> {
        let classes = waiting.iter().chain([top]).map(|pending| pending.class);
        let cycle: Vec<ClassId> = classes.skip_while(|&class| class != needed).collect();
        let (at, &first) = cycle.iter().enumerate().min_by_key(|&(_, &class)| self.name(class))?;
        let (name, next) =
            (Class(self.name(first)), Class(self.name(cycle[(at + 1) % cycle.len()])));
        let fault =
            fault!(CircularInheritance, "{} is its own supertype, by way of {}", name, next);
        Some(self.failure(first, fault))
    }

    fn failure(&self, culprit: ClassId, fault: Fault) -> Arc<Failure> {
        Arc::new(Failure { culprit, culprit_name: self.name(culprit).into(), fault })
    }

    fn record(&mut self, pending: &mut Pending, failure: Option<Arc<Failure>>) {
        let mut links = std::mem::take(&mut pending.links);
        let definition = match (&pending.file, failure) {
            (Ok(file), None) => {
                let is_partial =
                    |link: &Link| link.class().is_none_or(|it| self.definition(it).is_partial);
                let is_partial = links.iter().any(is_partial);
                let superclass = file.super_name().and_then(|_| links.pop());
                let above = superclass.as_ref().and_then(Link::class);
                let filter = above.map_or(0, |class| self.definition(class).final_method_filter);
                let declared = Definition::declared_by(file, filter);
                if self.world.rules.keeps_members {
                    declared.members.get_or_init(|| Box::new(Members::of(file)));
                }
                Definition { superclass, interfaces: links.into(), is_partial, ..declared }
            }
            (_, failure) => {
                Definition { interfaces: links.into(), failure, ..Definition::default() }
            }
        };
        match &mut self.overlay {
            Some(overlay) => _ = overlay.definitions.insert(pending.class, definition),
            None => self.world.publish(pending.class, definition),
        }
    }

    fn pass_on(&self, class: ClassId, file: Result<ClassFile, Malformed>) {
        if let Ok(file) = file {
            self.backlog.offer(class, file);
        }
    }
}
