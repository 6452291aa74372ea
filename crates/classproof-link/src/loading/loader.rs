//! Loading: it finds a class, loads its supertypes, and keeps the outcome for all threads.
//!
//! No thread waits for another. Two that want the same class at the same moment both load it, and
//! reach the same result.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::sync::Arc;
use alloc::vec::Vec;

use classproof_core::classfile::{ClassFile, Flags, Malformed, declared_name};
use classproof_core::fault;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::Class;
use classproof_core::policy::{Jvm, Leniency};
use hashbrown::HashSet;

use super::definition::{Definition, LoadFailure, Supertype};
use super::members::Members;
use super::{ClassTable, LoaderOptions, Overlay};
use crate::identity::{ClassIdentity, LoaderId};
use crate::source::{ClassSource, Origin};

/// One thread's access to a [`ClassTable`]. It loads what the table lacks from its source, on behalf
/// of every class loader.
pub struct Loader<'a> {
    table: &'a ClassTable,
    source: &'a mut dyn ClassSource,
    on_parsed: Option<&'a dyn Fn(ClassId, ClassFile)>,
    overlay: Option<Overlay>,
}

/// A class whose supertypes are being loaded.
struct Pending {
    class: ClassId,
    file: Result<ClassFile, Malformed>,
    /// The interfaces, then the superclass, which is the order in which HotSpot loads them.
    supertypes: Vec<Supertype>,
}

impl Pending {
    /// The next supertype to load, and whether it is the superclass.
    fn next_supertype(&self) -> Option<(&[u8], bool)> {
        let done = self.supertypes.len();
        match &self.file {
            Ok(file) if done == file.interface_names().len() => Some((file.super_name()?, true)),
            Ok(file) => Some((file.interface_name(done)?, false)),
            Err(malformed) => Some((malformed.interfaces.get(done)?, false)),
        }
    }
}

enum Step {
    Needs(ClassId),
    Done(Option<Arc<LoadFailure>>),
}

impl<'a> Loader<'a> {
    pub fn new(table: &'a ClassTable, source: &'a mut dyn ClassSource) -> Self {
        Self { table, source, on_parsed: None, overlay: None }
    }

    /// Hands each class that is parsed only because another needs it to `take`. A caller that will
    /// come to that class later then need not read it again.
    pub fn on_parsed(self, take: &'a dyn Fn(ClassId, ClassFile)) -> Self {
        Self { on_parsed: Some(take), ..self }
    }

    /// Changes what names find, for this thread alone.
    pub fn set_overlay(&mut self, overlay: Option<Overlay>) {
        self.overlay = overlay;
    }

    /// Does `work` as if there were no overlay.
    pub fn without_overlay<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let present = self.overlay.take();
        let result = work(self);
        self.overlay = present;
        result
    }

    /// Whether the overlay changes which class a name finds, or how that class loads.
    pub fn is_overlaid(&mut self, initiating: LoaderId, name: &[u8]) -> bool {
        let Some(overlay) = &self.overlay else { return false };
        if overlay.find(initiating, name, self.source).is_some() {
            return true;
        }
        self.source.find(initiating, name).is_some_and(|class| {
            !self.try_reuse(class)
                || self.overlay.as_ref().is_some_and(|it| it.definitions.contains_key(&class))
        })
    }

    /// Does `work` with `overlay` above the present one, and then goes back to the present one.
    pub(crate) fn under<T>(&mut self, overlay: Overlay, work: impl FnOnce(&mut Self) -> T) -> T {
        let overlay = overlay.above(self.overlay.as_ref());
        let present = self.overlay.replace(overlay);
        let result = work(self);
        self.overlay = present;
        result
    }

    pub fn options(&self) -> &'a LoaderOptions {
        self.table.options()
    }

    pub fn source(&self) -> &dyn ClassSource {
        self.source
    }

    pub fn read(&mut self, class: ClassId) -> Result<Vec<u8>, Fault> {
        self.source.read(class)
    }

    /// Reads a class and checks its format. A name that is in the bytes is kept even on failure.
    pub fn parse(&mut self, class: ClassId) -> Result<ClassFile, Malformed> {
        let bytes = self.source.read(class)?;
        self.parse_bytes(class, bytes)
    }

    /// Checks the format of a class whose bytes are at hand.
    pub fn parse_bytes(&self, class: ClassId, bytes: Vec<u8>) -> Result<ClassFile, Malformed> {
        let (origin, options) = (self.origin(class), self.options());
        // The platform is what it is, whatever release the application is judged for.
        let jvm = if origin.is_of_jdk { Jvm::ANY } else { options.jvm };
        let leniency = if origin.is_stub { Leniency::Stub } else { options.leniency };
        ClassFile::parse_with(bytes, jvm, leniency)
    }

    /// The name that a class file declares, even if it is too broken to parse.
    pub fn declared_name(&mut self, class: ClassId) -> Option<Box<[u8]>> {
        declared_name(&self.read(class).ok()?)
    }

    /// Loads a class that has been parsed, and gives its file back if it loads.
    pub fn define(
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
    pub fn load_named(
        &mut self,
        initiating: LoaderId,
        name: &[u8],
        role: &str,
    ) -> Result<Option<ClassId>, Fault> {
        self.load_for(None, initiating, name, role)
    }

    /// Like [`Self::load_named`], with advice that suits the module of `user`.
    pub(crate) fn load_for(
        &mut self,
        user: Option<ClassId>,
        initiating: LoaderId,
        name: &[u8],
        role: &str,
    ) -> Result<Option<ClassId>, Fault> {
        match self.find(initiating, name) {
            Some(class) => match &self.load(class).failure {
                Some(failure) => Err(failure.of_user(class, role, name)),
                None => Ok(Some(class)),
            },
            None => self.absence(user, initiating, name, role).map_or(Ok(None), Err),
        }
    }

    /// Loads a class unless that has been tried, and gives the outcome.
    pub fn load(&mut self, class: ClassId) -> &Definition {
        if !self.try_reuse(class) {
            let file = self.parse(class);
            let file = self.define_all(class, file);
            self.hand_over(class, file);
        }
        self.definition(class)
    }

    /// The class that a name finds for a loader. It is not loaded.
    pub fn find(&self, initiating: LoaderId, name: &[u8]) -> Option<ClassId> {
        let first =
            self.overlay.as_ref().and_then(|overlay| overlay.find(initiating, name, self.source));
        first.or_else(|| self.source.find(initiating, name))
    }

    /// The name under which the class is loaded.
    pub fn name(&self, class: ClassId) -> &[u8] {
        let first = self.overlay.as_ref().and_then(|overlay| overlay.name(class));
        first.unwrap_or_else(|| self.source.name(class))
    }

    pub fn identity(&self, class: ClassId) -> ClassIdentity<'_> {
        ClassIdentity { defining_loader: self.defining_loader(class), name: self.name(class) }
    }

    /// The loader of a class, which initiates the loading of every name in it (JVMS 5.3).
    pub fn defining_loader(&self, class: ClassId) -> LoaderId {
        self.origin(class).defining_loader
    }

    /// Whether a name can mean another class to this loader than to one above it. It never does so
    /// to the platform's, which every loader asks first.
    pub(crate) fn may_differ_from_parent(&self, loader: LoaderId) -> bool {
        self.source.parent(loader).is_some_and(|parent| parent != LoaderId::PLATFORM)
    }

    pub fn origin(&self, class: ClassId) -> Origin<'_> {
        self.source.origin(class)
    }

    pub(crate) fn supplier(&self, class: ClassId) -> String {
        self.source.supplier(class)
    }

    /// The outcome of loading a class. It panics unless loading the class has been tried.
    pub fn definition(&self, class: ClassId) -> &Definition {
        let own = self.overlay.as_ref().and_then(|overlay| overlay.definitions.get(&class));
        own.or_else(|| self.table.definition(class)).expect("a class is loaded before it is used")
    }

    /// A class that has loaded and then its superclasses, as far as they are present.
    pub fn superclasses(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        core::iter::successors(Some(class), |&it| self.definition(it).superclass.as_ref()?.class())
    }

    /// The members of a class that has loaded. They are read if the table has not kept them.
    pub(crate) fn members(&mut self, class: ClassId) -> Result<&Members, Fault> {
        if self.definition(class).members.get().is_none() {
            let members = Members::of(&self.parse(class).map_err(|malformed| malformed.fault)?);
            let _first = self.definition(class).members.set(Box::new(members));
        }
        Ok(self.declared(class))
    }

    /// The members of a class that has loaded. It panics unless the table keeps members.
    pub(crate) fn declared(&self, class: ClassId) -> &Members {
        self.definition(class).members.get().expect("a table for linking keeps every member")
    }

    /// The flags of a field, as they count for reading it.
    pub(crate) fn for_reading(&self, flags: Flags) -> Flags {
        if self.options().read_access { flags.for_reading() } else { flags }
    }

    /// Whether there is a definition to use. Under an overlay, that may be the table's, which this
    /// loads in order to see whether the overlay affects it.
    fn try_reuse(&mut self, class: ClassId) -> bool {
        let Some(mut overlay) = self.overlay.take() else {
            return self.table.definition(class).is_some();
        };
        let is_usable = overlay.definitions.contains_key(&class)
            || !overlay.puts_first(class, self.source) && {
                self.load(class);
                !overlay.affects(class, self.table, self.source)
            };
        self.overlay = Some(overlay);
        is_usable
    }

    /// Loads a class after its supertypes. It keeps a stack of its own, since a hierarchy can be
    /// deeper than the stack of the thread.
    fn define_all(
        &mut self,
        class: ClassId,
        file: Result<ClassFile, Malformed>,
    ) -> Result<ClassFile, Malformed> {
        let (root, mut top) = (class, Pending { class, file, supertypes: Vec::new() });
        let mut waiting: Vec<Pending> = Vec::new();
        let mut started: HashSet<ClassId> = HashSet::new();
        loop {
            let failure = match self.advance(&mut top) {
                Step::Done(failure) => failure,
                Step::Needs(class) => match (!started.insert(class) || class == root)
                    .then(|| self.cycle(&waiting, &top, class))
                    .flatten()
                {
                    Some(failure) => {
                        top.supertypes.push(Supertype::Present(class));
                        Some(failure)
                    }
                    None => {
                        let next =
                            Pending { class, file: self.parse(class), supertypes: Vec::new() };
                        waiting.push(core::mem::replace(&mut top, next));
                        continue;
                    }
                },
            };
            self.record(&mut top, failure);
            let Some(below) = waiting.pop() else { return top.file };
            let done = core::mem::replace(&mut top, below);
            self.hand_over(done.class, done.file);
        }
    }

    /// Goes through the supertypes until one is not loaded yet, and after the last derives the class.
    fn advance(&mut self, pending: &mut Pending) -> Step {
        let class = pending.class;
        let fail = |loader: &Self, fault: Fault| Step::Done(Some(loader.failure(class, fault)));
        if let Err(fault) = self.check_name(class, &pending.file) {
            return fail(self, fault);
        }
        let initiating = self.defining_loader(class);
        while let Some((name, is_superclass)) = pending.next_supertype() {
            let Some(supertype) = self.find(initiating, name) else {
                let role = if is_superclass { "it extends" } else { "it implements" };
                let fault = self.absence(Some(class), initiating, name, role);
                pending.supertypes.push(Supertype::Absent(Box::new(name.into())));
                match fault {
                    Some(fault) => return fail(self, fault),
                    None => continue,
                }
            };
            if !self.try_reuse(supertype) {
                return Step::Needs(supertype);
            }
            pending.supertypes.push(Supertype::Present(supertype));
            if let Some(failure) = &self.definition(supertype).failure {
                return Step::Done(Some(failure.clone()));
            } else if let Err(fault) = self.check_kind(supertype, is_superclass) {
                return fail(self, fault);
            }
        }
        let checked = match &pending.file {
            Ok(file) => self.check_derivation(class, file, &pending.supertypes),
            Err(malformed) => Err(malformed.fault.clone()),
        };
        checked.map_or_else(|fault| fail(self, fault), |()| Step::Done(None))
    }

    /// The failure, if `needed` is itself waiting for `top`. It is worded the same from wherever
    /// the cycle is entered.
    fn cycle(
        &self,
        waiting: &[Pending],
        top: &Pending,
        needed: ClassId,
    ) -> Option<Arc<LoadFailure>> {
        let classes = waiting.iter().chain([top]).map(|pending| pending.class);
        let cycle: Vec<ClassId> = classes.skip_while(|&class| class != needed).collect();
        let (at, &first) = cycle.iter().enumerate().min_by_key(|&(_, &class)| self.name(class))?;
        let (name, next) =
            (Class(self.name(first)), Class(self.name(cycle[(at + 1) % cycle.len()])));
        let fault =
            fault!(CircularInheritance, "{} is its own supertype, by way of {}", name, next);
        Some(self.failure(first, fault))
    }

    fn failure(&self, culprit: ClassId, fault: Fault) -> Arc<LoadFailure> {
        Arc::new(LoadFailure { culprit, culprit_name: self.name(culprit).into(), fault })
    }

    fn record(&mut self, pending: &mut Pending, failure: Option<Arc<LoadFailure>>) {
        let mut supertypes = core::mem::take(&mut pending.supertypes);
        let definition = match (&pending.file, failure) {
            (Ok(file), None) => {
                let has_absent_supertype = |supertype: &Supertype| {
                    supertype.class().is_none_or(|it| self.definition(it).has_absent_supertype)
                };
                let has_absent_supertype = supertypes.iter().any(has_absent_supertype);
                let superclass = file.super_name().and_then(|_| supertypes.pop());
                let filter = superclass
                    .as_ref()
                    .and_then(Supertype::class)
                    .map_or(0, |class| self.definition(class).final_method_filter);
                let declared = Definition::declared_by(file, filter);
                if self.options().keeps_members {
                    declared.members.get_or_init(|| Box::new(Members::of(file)));
                }
                Definition {
                    superclass,
                    interfaces: supertypes.into(),
                    has_absent_supertype,
                    ..declared
                }
            }
            (_, failure) => {
                Definition { interfaces: supertypes.into(), failure, ..Definition::default() }
            }
        };
        match &mut self.overlay {
            Some(overlay) => _ = overlay.definitions.insert(pending.class, definition),
            None => self.table.publish(pending.class, definition),
        }
    }

    fn hand_over(&self, class: ClassId, file: Result<ClassFile, Malformed>) {
        if let (Ok(file), Some(take)) = (file, self.on_parsed) {
            take(class, file);
        }
    }
}
