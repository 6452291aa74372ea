//! Growing the call graph by rapid type analysis: a virtual call leads to the methods of those classes
//! that are instantiated somewhere (Bacon and Sweeney, "Fast Static Analysis of C++ Virtual Function
//! Calls").

use classproof_core::classfile::Flags;
use classproof_core::hierarchy::ClassId;
use classproof_link::{Dispatcher, Loader, NameAndType};
use foldhash::HashMap;

use super::conventions::Conventions;
use super::graph::{CallGraph, Joint, START};
use super::node::{CallEdge, NameHash, Node, NodeId, Step};
use super::summary::ClassSummary;

/// Grows a graph as far as it can, and then asks for the summaries of further classes.
pub(super) struct GraphBuilder<'g, 'l> {
    conventions: &'g Conventions<'g>,
    loader: Loader<'l>,
    pub(super) graph: CallGraph,
    work: Worklist,
    /// By the class that the calls name, and that the instances extend or implement.
    types: HashMap<ClassId, Meeting<VirtualCall, Receiver>>,
    names: HashMap<NameHash, Meeting<NodeId, (NodeId, Node)>>,
}

/// The nodes that have been seen, and have no edges yet.
#[derive(Default)]
struct Worklist {
    /// By the class whose summary they need.
    waiting: HashMap<ClassId, Vec<NodeId>>,
    /// Their summaries have come.
    released: Vec<NodeId>,
    /// The instances that [`GraphBuilder::introspect`] has not looked at.
    instances: Vec<Receiver>,
    /// The calls through abstract classes and interfaces that it has not looked at, with the methods
    /// that they resolve to.
    abstract_calls: Vec<(NodeId, ClassId, Node)>,
}

type VirtualCall = (NodeId, NameAndType);
/// The node of an instance, with its class.
type Receiver = (NodeId, ClassId);

/// Each call is paired with each receiver, whichever comes first.
struct Meeting<C, R> {
    calls: Vec<C>,
    receivers: Vec<R>,
}

impl<C, R> Default for Meeting<C, R> {
    fn default() -> Self {
        Self { calls: Vec::new(), receivers: Vec::new() }
    }
}

impl<'g, 'l> GraphBuilder<'g, 'l> {
    pub(super) fn new(
        conventions: &'g Conventions<'g>,
        loader: Loader<'l>,
        entries: &[(Node, Step)],
    ) -> Self {
        let (graph, work, types, names) = Default::default();
        let mut builder = Self { conventions, loader, graph, work, types, names };
        builder.graph.nodes.intern(Node::Start);
        builder.graph.leaving.push(0..0);
        builder.connect(START, entries);
        builder
    }

    pub(super) fn add(&mut self, class: ClassId, summary: ClassSummary) {
        self.work.released.extend(self.work.waiting.remove(&class).into_iter().flatten());
        self.graph.summaries.insert(class, summary);
    }

    /// Whether it waits for no summary. After [`Self::grow`], the graph is then complete.
    pub(super) fn is_satisfied(&self) -> bool {
        self.work.waiting.is_empty()
    }

    /// Gives the classes whose summaries it needs, and has not asked for before.
    pub(super) fn grow(&mut self) -> Vec<ClassId> {
        let mut needed = Vec::new();
        while let Some(id) = self.next_node() {
            let node = self.graph.nodes[id];
            match node.owner() {
                None => self.expand(id, node),
                Some(class) if self.expand_own(id, node, class) => {}
                Some(class) => {
                    let waiting = self.work.waiting.entry(class).or_default();
                    needed.extend(waiting.is_empty().then_some(class));
                    waiting.push(id);
                }
            }
        }
        needed
    }

    fn next_node(&mut self) -> Option<NodeId> {
        if let Some(released) = self.work.released.pop() {
            return Some(released);
        }
        let seen = self.graph.leaving.len();
        if seen == self.graph.nodes.len() && self.is_satisfied() {
            self.introspect();
        }
        (seen < self.graph.nodes.len()).then(|| {
            self.graph.leaving.push(0..0);
            seen as NodeId
        })
    }

    /// When nothing else is left to do, takes what lacks a partner to have one by reflection: the calls
    /// that have no receiver, and the instances that no code calls.
    fn introspect(&mut self) {
        for (call, named, method) in std::mem::take(&mut self.work.abstract_calls) {
            if self.types[&named].receivers.is_empty() {
                self.connect(call, &[(method, Step::UnseenReceiver)]);
            }
        }
        let is_idle = |&(_, class): &Receiver| {
            self.instance_methods(class).all(|it| self.graph.nodes.id(it).is_none())
        };
        let idle: Vec<Receiver> = self.work.instances.iter().copied().filter(is_idle).collect();
        self.work.instances.clear();
        for (instance, class) in idle {
            for method in self.instance_methods(class).collect::<Vec<_>>() {
                self.join([instance, instance], method, Step::Introspection);
            }
        }
    }

    fn instance_methods(&self, class: ClassId) -> impl Iterator<Item = Node> {
        let methods = self.graph.summaries[&class].methods.iter().filter(|it| it.is_of_instance);
        methods.map(move |it| Node::Method(class, it.key))
    }

    fn connect(&mut self, from: NodeId, targets: &[(Node, Step)]) {
        let CallGraph { nodes, edges, leaving, .. } = &mut self.graph;
        let start = edges.len() as u32;
        edges.extend(targets.iter().map(|&(node, step)| CallEdge::new(nodes.intern(node), step)));
        leaving[from as usize] = start..edges.len() as u32;
    }

    /// Takes the edges of a node from the summary of its class, and tells whether there is one yet.
    fn expand_own(&mut self, id: NodeId, node: Node, class: ClassId) -> bool {
        let CallGraph { nodes, edges, leaving, summaries, .. } = &mut self.graph;
        let Some(summary) = summaries.get_mut(&class) else { return false };
        let start = edges.len() as u32;
        edges.extend(summary.edges_of(node, |target| nodes.intern(target)));
        leaving[id as usize] = start..edges.len() as u32;
        match node {
            Node::Instance(_) if self.loader.load(class).has_loaded() => {
                self.add_instance(id, class);
            }
            Node::Reflected(_) => self.add_reflected(id, class),
            _ => {}
        }
        true
    }

    fn expand(&mut self, id: NodeId, node: Node) {
        match node {
            Node::Call(named, key) => self.add_call(id, named, key),
            Node::MethodName(name) => {
                let meeting = self.names.entry(name).or_default();
                meeting.calls.push(id);
                for (receiver, method) in std::mem::take(&mut meeting.receivers) {
                    self.join([id, receiver], method, Step::Named);
                }
            }
            _ => {
                let targets = self.conventions.registered(node, &mut self.loader);
                self.connect(id, &targets);
            }
        }
    }

    fn add_call(&mut self, id: NodeId, named: ClassId, key: NameAndType) {
        let dispatcher = Dispatcher::new(&self.loader);
        if let Some((class, flags)) = dispatcher.method(named, key)
            && !flags.has(Flags::ABSTRACT)
            && !self.conventions.is_opaque(class)
        {
            // A method of another package does not override a package-private one.
            let is_overridable = flags.has(Flags::PUBLIC | Flags::PROTECTED);
            match dispatcher.flags(named).has(Flags::ABSTRACT) && is_overridable {
                true => self.work.abstract_calls.push((id, named, Node::Method(class, key))),
                false => self.connect(id, &[(Node::Method(class, key), Step::UnseenReceiver)]),
            }
        }
        let meeting = self.types.entry(named).or_default();
        meeting.calls.push((id, key));
        for receiver in meeting.receivers.clone() {
            self.dispatch(&[(id, key)], receiver);
        }
    }

    fn add_instance(&mut self, id: NodeId, class: ClassId) {
        self.work
            .instances
            .extend((!self.loader.definition(class).is_interface()).then_some((id, class)));
        let interfaces = self.graph.summaries[&class].interfaces.iter().copied();
        let supertypes = self.loader.superclasses(class).chain(interfaces);
        let mut calls = Vec::new();
        for supertype in supertypes.filter(|&it| !self.conventions.is_opaque(it)) {
            let meeting = self.types.entry(supertype).or_default();
            meeting.receivers.push((id, class));
            calls.extend_from_slice(&meeting.calls);
        }
        self.dispatch(&calls, (id, class));
    }

    fn dispatch(&mut self, calls: &[VirtualCall], (receiver, class): Receiver) {
        let CallGraph { nodes, joints, summaries, .. } = &mut self.graph;
        let (dispatcher, interfaces) =
            (Dispatcher::new(&self.loader), &summaries[&class].interfaces);
        for &(call, key) in calls {
            let to = match dispatcher.select(class, interfaces, key) {
                Some(selected) if self.conventions.is_opaque(selected) => continue,
                Some(selected) => Node::Method(selected, key),
                // A lambda or a proxy has a body of its own.
                None if dispatcher.flags(class).has(Flags::ABSTRACT) => continue,
                None => Node::Unselectable(class, key),
            };
            joints.push(Joint { call, receiver, to: nodes.intern(to), step: Step::Dispatch });
        }
    }

    fn add_reflected(&mut self, id: NodeId, class: ClassId) {
        let methods = self.graph.summaries[&class].methods.iter();
        for (name, method) in
            methods.map(|it| (it.name, Node::Method(class, it.key))).collect::<Vec<_>>()
        {
            let meeting = self.names.entry(name).or_default();
            match meeting.calls.first() {
                Some(&call) => self.join([call, id], method, Step::Named),
                None => meeting.receivers.push((id, method)),
            }
        }
    }

    fn join(&mut self, [call, receiver]: [NodeId; 2], to: Node, step: Step) {
        let to = self.graph.nodes.intern(to);
        self.graph.joints.push(Joint { call, receiver, to, step });
    }
}
