//! The code that can run from some entry classes, by rapid type analysis.
//!
//! The platform's code is not followed. It is taken to call every method that it declares.

use std::cell::Cell;
use std::rc::Rc;

use classproof_core::classfile::{CLASS_INITIALIZER, CONSTRUCTOR, ClassFile, Flags};
use classproof_core::hierarchy::ClassId;
use classproof_core::reference::{Interest, Use};
use foldhash::{HashMap, HashSet};

use super::lookup::Lookup;
use crate::hierarchy::{Link, Loader, NoBacklog, Selector, World, is_virtual};
use crate::source::ClassReader;

#[derive(Debug, Default)]
pub(crate) struct Reach {
    pub(crate) loaded: HashSet<ClassId>,
    pub(crate) instantiated: HashSet<ClassId>,
    /// By their numbers in their classes.
    pub(crate) methods: HashSet<(ClassId, u16)>,
}

impl Reach {
    /// Every method of an entry counts as called. The platform's classes among the inputs are followed.
    pub(crate) fn from(entries: &[ClassId], world: &World) -> Self {
        let mut reader = ClassReader::default();
        let loader = Loader::new(world, &mut reader, &NoBacklog);
        let (reach, outlines, called, waiting, receivers, pending) = Default::default();
        let mut search = Search { loader, reach, outlines, called, waiting, receivers, pending };
        for &entry in entries {
            search.pending.extend([Event::Loaded(entry), Event::Instantiated(entry)]);
            let outline = search.outline(entry);
            search.pending.extend(outline.keys().map(|&selector| Event::Run(entry, selector)));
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
    Run(ClassId, Selector),
    /// A method is called through a reference to this class.
    Called(ClassId, Selector, Use),
}

#[derive(Debug)]
struct Method {
    number: u16,
    flags: Flags,
    events: Vec<Event>,
}

type Outline = HashMap<Selector, Method>;

struct Search<'a> {
    loader: Loader<'a>,
    reach: Reach,
    outlines: HashMap<ClassId, Rc<Outline>>,
    /// What is called on some receiver, and the methods of receivers that nothing calls yet.
    called: HashSet<Selector>,
    waiting: HashMap<Selector, Vec<ClassId>>,
    /// The classes that have instances, their own or those of a subtype.
    receivers: HashSet<ClassId>,
    pending: Vec<Event>,
}

impl Search<'_> {
    fn follow(&mut self, event: Event) {
        match event {
            Event::Loaded(class) if self.reach.loaded.insert(class) => {
                let definition = self.loader.load(class);
                self.pending
                    .extend(definition.supertypes().filter_map(Link::class).map(Event::Loaded));
                // A lambda or a proxy can be an instance of any interface.
                self.pending
                    .extend(definition.is_interface().then_some(Event::Instantiated(class)));
                self.pending.push(Event::Run(class, Selector::new(CLASS_INITIALIZER, b"()V")));
            }
            Event::Instantiated(class) if self.reach.instantiated.insert(class) => {
                self.add_receiver(class);
            }
            Event::Run(class, selector) => {
                if let Some(method) = self.outline(class).get(&selector)
                    && self.reach.methods.insert((class, method.number))
                {
                    self.pending.extend(&method.events);
                }
            }
            Event::Called(named, selector, usage) if self.loader.load(named).has_loaded() => {
                self.call(named, selector, usage);
            }
            _ => {}
        }
    }

    fn call(&mut self, named: ClassId, selector: Selector, usage: Use) {
        let lookup = Lookup { loader: &self.loader, steps: &Cell::default() };
        if let Ok(Some(found)) = lookup.method(named, selector) {
            self.pending.push(Event::Run(found.class, selector));
            // Resolution takes any method of an interface, and a super call then selects among them.
            if usage == Use::InvokeSpecial && self.loader.definition(found.class).is_interface() {
                let interfaces = lookup.interfaces(named);
                let rivals = lookup.in_interfaces(&interfaces, selector);
                self.pending.extend(rivals.map(|it| Event::Run(it.class, selector)));
            }
        }
        let is_dispatched = matches!(usage, Use::InvokeVirtual | Use::InvokeInterface);
        if is_dispatched && self.called.insert(selector) {
            let receivers = self.waiting.remove(&selector).unwrap_or_default();
            self.pending.extend(receivers.into_iter().map(|class| Event::Run(class, selector)));
        }
    }

    fn add_receiver(&mut self, class: ClassId) {
        if !self.loader.load(class).has_loaded() {
            return;
        }
        let lookup = Lookup { loader: &self.loader, steps: &Cell::default() };
        let supertypes = self.loader.chain(class).chain(lookup.interfaces(class));
        let (opaque, own): (Vec<ClassId>, Vec<ClassId>) =
            supertypes.partition(|&it| self.loader.catalog().is_of_jdk(it));
        // An absent supertype may call any method.
        let is_partial = self.loader.definition(class).is_partial;
        for class in own {
            let is_new = self.receivers.insert(class);
            for (&selector, _) in self.outline(class).iter().filter(|(_, it)| is_virtual(it.flags))
            {
                let declares = |&it: &ClassId| {
                    self.loader.declared(it).methods.get(selector).is_some_and(is_virtual)
                };
                if is_partial || self.called.contains(&selector) || opaque.iter().any(declares) {
                    self.pending.push(Event::Run(class, selector));
                } else if is_new {
                    self.waiting.entry(selector).or_default().push(class);
                }
            }
        }
    }

    fn outline(&mut self, class: ClassId) -> Rc<Outline> {
        if let Some(known) = self.outlines.get(&class) {
            return known.clone();
        }
        let is_opaque = self.loader.catalog().is_of_jdk(class);
        let file = (!is_opaque).then(|| self.loader.parse(class).ok()).flatten();
        let outline = Rc::new(file.map(|file| self.outline_of(&file)).unwrap_or_default());
        self.outlines.entry(class).or_insert(outline).clone()
    }

    fn outline_of(&self, file: &ClassFile) -> Outline {
        let mut events: Vec<Vec<Event>> = file.methods().map(|_| Vec::new()).collect();
        // A class that is past the limit is undecided, which no entry hides.
        let _within_limit = file.for_each_reference(|reference, _, point| {
            let class = reference.loaded_class().and_then(|name| self.loader.catalog().find(name));
            let Some(class) = class else { return Interest::Settled };
            let events = &mut events[usize::from(point.method)];
            events.push(Event::Loaded(class));
            if reference.usage == Use::New || reference.by_handle && reference.name == CONSTRUCTOR {
                events.push(Event::Instantiated(class));
            }
            if reference.usage.is_of_method() {
                let selector = Selector::new(reference.name, reference.descriptor);
                events.push(Event::Called(class, selector, reference.usage));
            }
            Interest::Remains
        });
        let methods = file.methods().zip(events).map(|(method, events)| {
            (
                Selector::of(method),
                Method { number: method.number(), flags: method.flags(), events },
            )
        });
        methods.collect()
    }
}
