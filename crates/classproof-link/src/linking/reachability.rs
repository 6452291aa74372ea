//! The code that can run from some entry classes, by rapid type analysis.
//!
//! The platform's code is not followed. It is taken to call every method that it declares.

use alloc::rc::Rc;
use alloc::vec::Vec;
use core::cell::Cell;

use classproof_core::classfile::{CLASS_INITIALIZER, CONSTRUCTOR, ClassFile, Flags};
use classproof_core::hierarchy::ClassId;
use classproof_core::reference::{Interest, Use};
use hashbrown::{HashMap, HashSet};

use super::lookup::MemberLookup;
use crate::loading::{Loader, NameAndType, Supertype, is_virtual};

/// The classes and methods that a program can use.
#[derive(Debug, Default)]
pub struct Reachability {
    pub loaded: HashSet<ClassId>,
    pub instantiated: HashSet<ClassId>,
    /// Each method is given by its class and its number there.
    pub methods: HashSet<(ClassId, u16)>,
}

impl Reachability {
    /// Every method of an entry counts as called. The platform's classes among the inputs are followed.
    pub fn of(entries: &[ClassId], loader: Loader<'_>) -> Self {
        let (reach, summaries, called, waiting, receivers, pending) = Default::default();
        let mut search =
            RapidTypeAnalysis { loader, reach, summaries, called, waiting, receivers, pending };
        for &entry in entries {
            search.pending.extend([Event::Loaded(entry), Event::Instantiated(entry)]);
            let methods = search.methods_of(entry);
            search.pending.extend(methods.keys().map(|&key| Event::Run(entry, key)));
        }
        while let Some(event) = search.pending.pop() {
            search.follow(event);
        }
        search.reach
    }
}

#[derive(Clone, Copy, Debug)]
enum Event {
    Loaded(ClassId),
    Instantiated(ClassId),
    Run(ClassId, NameAndType),
    /// A method is called through a reference to this class.
    Called(ClassId, NameAndType, Use),
}

#[derive(Debug)]
struct MethodSummary {
    number: u16,
    flags: Flags,
    events: Vec<Event>,
}

type MethodSummaries = HashMap<NameAndType, MethodSummary>;

struct RapidTypeAnalysis<'a> {
    loader: Loader<'a>,
    reach: Reachability,
    summaries: HashMap<ClassId, Rc<MethodSummaries>>,
    /// What is called on some receiver, and the methods of receivers that nothing calls yet.
    called: HashSet<NameAndType>,
    waiting: HashMap<NameAndType, Vec<ClassId>>,
    /// The classes that have instances, their own or those of a subtype.
    receivers: HashSet<ClassId>,
    pending: Vec<Event>,
}

impl RapidTypeAnalysis<'_> {
    fn follow(&mut self, event: Event) {
        match event {
            Event::Loaded(class) if self.reach.loaded.insert(class) => {
                let definition = self.loader.load(class);
                self.pending.extend(
                    definition.supertypes().filter_map(Supertype::class).map(Event::Loaded),
                );
                // A lambda or a proxy can be an instance of any interface.
                self.pending
                    .extend(definition.is_interface().then_some(Event::Instantiated(class)));
                self.pending.push(Event::Run(class, NameAndType::new(CLASS_INITIALIZER, b"()V")));
            }
            Event::Instantiated(class) if self.reach.instantiated.insert(class) => {
                self.add_receiver(class);
            }
            Event::Run(class, key) => {
                if let Some(method) = self.methods_of(class).get(&key)
                    && self.reach.methods.insert((class, method.number))
                {
                    self.pending.extend(&method.events);
                }
            }
            Event::Called(named, key, usage) if self.loader.load(named).has_loaded() => {
                self.call(named, key, usage);
            }
            _ => {}
        }
    }

    fn call(&mut self, named: ClassId, key: NameAndType, usage: Use) {
        let lookup = MemberLookup { loader: &self.loader, steps: &Cell::default() };
        if let Ok(Some(found)) = lookup.method(named, key) {
            self.pending.push(Event::Run(found.class, key));
            // Resolution takes any method of an interface, and a super call then selects among them.
            if usage == Use::InvokeSpecial && self.loader.definition(found.class).is_interface() {
                let interfaces = lookup.interfaces(named);
                let rivals = lookup.in_interfaces(&interfaces, key);
                self.pending.extend(rivals.map(|it| Event::Run(it.class, key)));
            }
        }
        let is_dispatched = matches!(usage, Use::InvokeVirtual | Use::InvokeInterface);
        if is_dispatched && self.called.insert(key) {
            let receivers = self.waiting.remove(&key).unwrap_or_default();
            self.pending.extend(receivers.into_iter().map(|class| Event::Run(class, key)));
        }
    }

    fn add_receiver(&mut self, class: ClassId) {
        if !self.loader.load(class).has_loaded() {
            return;
        }
        let lookup = MemberLookup { loader: &self.loader, steps: &Cell::default() };
        let supertypes = self.loader.superclasses(class).chain(lookup.interfaces(class));
        let (opaque, own): (Vec<ClassId>, Vec<ClassId>) =
            supertypes.partition(|&it| self.loader.origin(it).is_of_jdk);
        // An absent supertype may call any method.
        let has_absent_supertype = self.loader.definition(class).has_absent_supertype;
        for class in own {
            let is_new = self.receivers.insert(class);
            for (&key, _) in self.methods_of(class).iter().filter(|(_, it)| is_virtual(it.flags)) {
                let declares = |&it: &ClassId| {
                    self.loader.declared(it).methods.get(key).is_some_and(is_virtual)
                };
                if has_absent_supertype || self.called.contains(&key) || opaque.iter().any(declares)
                {
                    self.pending.push(Event::Run(class, key));
                } else if is_new {
                    self.waiting.entry(key).or_default().push(class);
                }
            }
        }
    }

    fn methods_of(&mut self, class: ClassId) -> Rc<MethodSummaries> {
        if let Some(known) = self.summaries.get(&class) {
            return known.clone();
        }
        let is_opaque = self.loader.origin(class).is_of_jdk;
        let file = (!is_opaque).then(|| self.loader.parse(class).ok()).flatten();
        let methods = Rc::new(file.map(|file| self.summarize(class, &file)).unwrap_or_default());
        self.summaries.entry(class).or_insert(methods).clone()
    }

    fn summarize(&self, owner: ClassId, file: &ClassFile) -> MethodSummaries {
        let mut events: Vec<Vec<Event>> = file.methods().map(|_| Vec::new()).collect();
        let initiating = self.loader.defining_loader(owner);
        // A class that is past the limit is undecided, which no entry hides.
        let _within_limit = file.for_each_reference(|reference, _, point| {
            let class =
                reference.loaded_class().and_then(|name| self.loader.find(initiating, name));
            let Some(class) = class else { return Interest::Settled };
            let events = &mut events[usize::from(point.method)];
            events.push(Event::Loaded(class));
            if reference.usage == Use::New || reference.by_handle && reference.name == CONSTRUCTOR {
                events.push(Event::Instantiated(class));
            }
            if reference.usage.is_of_method() {
                let key = NameAndType::new(reference.name, reference.descriptor);
                events.push(Event::Called(class, key, reference.usage));
            }
            Interest::Remains
        });
        let methods = file.methods().zip(events).map(|(method, events)| {
            (
                NameAndType::of(method),
                MethodSummary { number: method.number(), flags: method.flags(), events },
            )
        });
        methods.collect()
    }
}
