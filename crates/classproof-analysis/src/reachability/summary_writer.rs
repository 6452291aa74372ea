//! Making the summary of a class, from its code and its annotations.

use std::ops::Range;

use classproof_core::classfile::{
    CLASS_INITIALIZER, CONSTRUCTOR, ClassFile, ElementValue, Flags, Member, classes_in,
};
use classproof_core::hierarchy::ClassId;
use classproof_link::{Dispatcher, Loader, NameAndType, Supertype};

use super::body::Body;
use super::constants::Constants;
use super::conventions::Conventions;
use super::edges::EdgeWriter;
use super::guards::Guards;
use super::lookups::{FailingLookup, LookupReader};
use super::node::{CallEdge, NameHash, Node, Step};
use super::probe_reader::ProbeReader;
use super::probes::{Probes, Sought};
use super::reflection;
use super::summary::{ClassSummary, MethodSummary};
use crate::metadata::{Annotated, Marks, scanned_packages};

impl ClassSummary {
    /// The class need not have loaded. It has no file if it is malformed.
    pub(crate) fn new(
        conventions: &Conventions<'_>,
        loader: &mut Loader<'_>,
        class: ClassId,
        file: Option<&ClassFile>,
    ) -> Self {
        let Some(file) = file else {
            let (targets, edges) =
                (vec![(Node::Linked(class), None)], vec![CallEdge::new(0, Step::Direct)]);
            return Self {
                targets,
                edges,
                of_instance: 0..1,
                of_reflected: 0..1,
                ..Self::default()
            };
        };
        let has_loaded = loader.load(class).has_loaded();
        let edges = EdgeWriter::new(Constants::new(conventions, loader, (class, file)), class);
        let (annotated, body) = (&Annotated::of(file), Body::new(file));
        let (probes, lookups) = Default::default();
        let mut writer = SummaryWriter {
            conventions,
            edges,
            body,
            probes,
            lookups,
            class,
            file,
            annotated,
            has_loaded,
        };
        let mut summary =
            Self { of_reflected: writer.section(SummaryWriter::reflected), ..Self::default() };
        summary.of_instance = writer.section(|it| summary.interfaces = it.instance());
        if has_loaded {
            summary.of_linked = writer.section(SummaryWriter::linked);
            summary.methods = file.methods().map(|it| writer.method(it)).collect();
            summary.by_key = summary
                .methods
                .iter()
                .zip(0..=u16::MAX)
                .map(|(it, number)| (it.key, number))
                .collect();
            summary.by_key.sort_unstable();
        }
        writer.finish(summary)
    }
}

struct SummaryWriter<'c, 'l> {
    conventions: &'c Conventions<'c>,
    edges: EdgeWriter<'c, 'l>,
    body: Body<'c>,
    probes: Probes,
    lookups: LookupReader,
    class: ClassId,
    file: &'c ClassFile,
    annotated: &'c Annotated,
    has_loaded: bool,
}

impl<'c> SummaryWriter<'c, '_> {
    fn section(&mut self, write: impl FnOnce(&mut Self)) -> Range<u32> {
        let start = self.edges.list.len() as u32;
        write(self);
        start..self.edges.list.len() as u32
    }

    fn finish(mut self, summary: ClassSummary) -> ClassSummary {
        self.edges.guard_passed_lambdas();
        let (EdgeWriter { constants, list, .. }, mut probes) = (self.edges, self.probes);
        let looks_for_any = probes.sought.extract_if(.., |it| it.1 == Sought::AnyNamed).count() > 0;
        let named = constants.absent_names.into_iter().filter(|_| looks_for_any);
        let marks = [&self.annotated.class]
            .into_iter()
            .chain(self.annotated.methods.iter().map(|it| &it.1));
        let sought = named.chain(marks.flat_map(|it| it.needs.clone()));
        probes.sought.extend(sought.map(|it| (self.class, Sought::Class(it))));
        ClassSummary {
            targets: constants.targets.iter().map(|&(node, _)| (node, None)).collect(),
            // The copy has no room to spare.
            edges: list.to_vec(),
            probes,
            failing_lookups: self.lookups.finish(),
            ..summary
        }
    }

    fn method(&mut self, method: Member<'c>) -> MethodSummary {
        let (key, name) = (NameAndType::of(method), NameHash::of(method.name()));
        self.body.fill(method, &mut self.edges.constants);
        let edges = self.section(|it| it.edges.add_method(method, &it.body));
        ProbeReader { probes: &mut self.probes, class: self.class, body: &self.body }
            .read(method, key);
        self.lookups.read(method, &self.body, &self.edges.constants);
        let is_of_instance =
            method.has_code() && !method.flags().has(Flags::STATIC) && method.name() != CONSTRUCTOR;
        MethodSummary { key, name, is_of_instance, edges }
    }

    fn linked(&mut self) {
        let definition = self.edges.constants.loader.definition(self.class);
        let supertypes: Vec<ClassId> =
            definition.supertypes().filter_map(Supertype::class).collect();
        for supertype in supertypes.into_iter().filter(|&it| !self.conventions.is_opaque(it)) {
            self.edges.add(Node::Linked(supertype), Step::Direct);
        }
        if let Some(initializer) = self.file.methods().find(|it| it.name() == CLASS_INITIALIZER) {
            self.edges.add(Node::Method(self.class, NameAndType::of(initializer)), Step::Direct);
        }
        self.add_classes(self.annotated.class.classes.iter().map(|it| &**it));
        self.note_absent_imports();
        for annotation in &self.annotated.class.types {
            // An annotation may bring others, as Spring's `@EnableX` brings an `@Import`.
            let annotation = self
                .edges
                .constants
                .loaded(annotation)
                .filter(|&it| !self.conventions.is_opaque(it));
            let Some(annotation) = annotation else { continue };
            self.edges.add(Node::Linked(annotation), Step::Reflective);
            if self.conventions.is_service(self.conventions.catalog.name(annotation)) {
                self.edges.add(Node::Service(annotation), Step::Annotation);
            }
        }
        if !self.annotated.class.types.is_empty()
            && !self.file.flags().has(Flags::ANNOTATION)
            && !scanned_packages(self.file).is_empty()
        {
            self.edges.add(Node::Scan(self.class), Step::Direct);
        }
    }

    /// Spring loads what a configuration imports, unless it passes over the configuration.
    fn note_absent_imports(&mut self) {
        let imports = self.file.annotations().filter(|it| reflection::is_import(it.type_name));
        for value in imports
            .flat_map(|it| it.elements())
            .filter(|it| it.0 == b"value")
            .flat_map(|it| it.1.items())
        {
            if let ElementValue::Class(name) = value
                && self.edges.constants.is_absent(name)
            {
                self.lookups.failing.push(FailingLookup {
                    name: name.into(),
                    location: None,
                    is_of_own_loader: true,
                });
            }
        }
    }

    /// Gives all interfaces of the class.
    fn instance(&mut self) -> Vec<ClassId> {
        self.edges.add(Node::Linked(self.class), Step::Direct);
        let (class, loader) = (self.class, &*self.edges.constants.loader);
        let flags = self.file.flags();
        if !self.has_loaded || flags.has(Flags::ABSTRACT) && !flags.has(Flags::INTERFACE) {
            return Vec::new();
        }
        let dispatcher = Dispatcher::new(loader);
        let interfaces = dispatcher.interfaces(class);
        // An absent supertype may call any method.
        let is_open = dispatcher.has_absent_supertype(class);
        let supertypes = loader.superclasses(class).chain(interfaces.iter().copied());
        let is_loader =
            loader.superclasses(class).any(|it| loader.name(it) == reflection::CLASS_LOADER);
        let callers = supertypes.filter(|&it| is_open || self.conventions.is_opaque(it));
        let callback = |key: NameAndType| match dispatcher.select(class, &interfaces, key) {
            Some(selected) => {
                (!self.conventions.is_opaque(selected)).then_some(Node::Method(selected, key))
            }
            None => (!flags.has(Flags::INTERFACE)).then_some(Node::Unselectable(class, key)),
        };
        let callbacks: Vec<Node> =
            callers.flat_map(|it| dispatcher.overridable(it)).filter_map(callback).collect();
        callbacks
            .into_iter()
            .chain(is_loader.then_some(Node::OwnLoader))
            .for_each(|it| self.edges.add(it, Step::Callback));
        interfaces
    }

    fn reflected(&mut self) {
        let (annotated, file) = (self.annotated, self.file);
        let (start, class, flags) = (self.edges.list.len(), self.class, self.file.flags());
        let step =
            if self.annotated.class.is_conditional { Step::Conditional } else { Step::Direct };
        // An interface may get a proxy.
        let is_abstract = flags.has(Flags::ABSTRACT) && !flags.has(Flags::INTERFACE);
        self.edges.add(if is_abstract { Node::Linked(class) } else { Node::Instance(class) }, step);
        let has_loaded = self.has_loaded;
        for method in file.methods().filter(|_| has_loaded) {
            let (marks, start) = (annotated.method(method.number()), self.edges.list.len());
            let is_called = match method.name() {
                CONSTRUCTOR => !is_abstract,
                b"provider" => method.flags().has(Flags::STATIC),
                _ => false,
            };
            if is_called || marks.is_some() {
                let is_conditional =
                    step == Step::Conditional || marks.is_some_and(|it| it.is_conditional);
                let step = if is_conditional { Step::Conditional } else { Step::Reflective };
                self.edges.add(Node::Method(class, NameAndType::of(method)), step);
            }
            if let Some(marks) = marks {
                // Dependency injection makes what such a method takes.
                self.add_classes(
                    classes_in(method.descriptor()).chain(marks.classes.iter().map(|it| &**it)),
                );
                if self.guard_by(marks, start) {
                    self.probes.dependents.push((
                        None,
                        (class, NameAndType::of(method)),
                        0..u32::MAX,
                    ));
                }
            }
        }
        if self.annotated.class.types.iter().any(|it| it.ends_with(b"Configuration")) {
            self.add_classes(self.file.member_classes());
        }
        self.probes.passed_over =
            self.guard_by(&self.annotated.class, start).then_some(class).into_iter().collect();
    }

    fn add_classes<'n>(&mut self, names: impl Iterator<Item = &'n [u8]>) {
        for name in names {
            let constants = &mut self.edges.constants;
            let class = constants.loader.find(constants.loader.defining_loader(self.class), name);
            if let Some(class) = class.filter(|&it| !self.conventions.is_opaque(it)) {
                self.edges.add(Node::Reflected(class), Step::Annotation);
            }
        }
    }

    /// Whether a framework would pass over what has these annotations. If so, the edges from `start`
    /// on are guarded.
    fn guard_by(&mut self, marks: &Marks, start: usize) -> bool {
        let mut is_there = |name: &[u8]| self.edges.constants.loaded(name).is_some();
        let is_passed_over = !marks.needs.iter().all(|it| is_there(it))
            || marks.forbids.iter().any(|it| is_there(it));
        if is_passed_over {
            self.edges.list[start..].iter_mut().for_each(|edge| edge.guards |= Guards::PROBED);
        }
        is_passed_over
    }
}
