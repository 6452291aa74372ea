//! The call graph, by rapid type analysis: a virtual call leads to the methods of those classes that
//! are instantiated somewhere (Bacon and Sweeney, "Fast Static Analysis of C++ Virtual Function Calls").

use std::ops::Range;

use classproof_core::classfile::Flags;
use classproof_core::hierarchy::ClassId;
use classproof_link::{Dispatcher, Loader, NameAndType};
use foldhash::HashMap;

use super::Surroundings;
use super::node::{Edge, NameHash, Node, NodeId, Step};
use super::summary::ClassSummary;

pub(super) const START: NodeId = 0;
const UNKNOWN: NodeId = NodeId::MAX;

#[derive(Debug, Default)]
pub(super) struct CallGraph {
    pub(super) nodes: Vec<Node>,
    pub(super) ids: HashMap<Node, NodeId>,
    pub(super) edges: Vec<Edge>,
    /// For each node, its part of `edges`.
    pub(super) leaving: Vec<Range<u32>>,
    pub(super) joints: Vec<Joint>,
    pub(super) summaries: HashMap<ClassId, ClassSummary>,
}

/// An edge that takes two nodes: a call and its receiver, or the name of a method and its class.
#[derive(Clone, Copy, Debug)]
pub(super) struct Joint {
    pub(super) call: NodeId,
    pub(super) receiver: NodeId,
    pub(super) to: NodeId,
    pub(super) step: Step,
}

impl CallGraph {
    pub(super) fn edges_of(&self, node: NodeId) -> &[Edge] {
        let Range { start, end } = self.leaving[node as usize];
        &self.edges[start as usize..end as usize]
    }
}

/// Grows a graph as far as it can, and then asks for the summaries of further classes.
pub(super) struct GraphBuilder<'g, 'l> {
    surroundings: &'g Surroundings<'g>,
    loader: Loader<'l>,
    pub(super) graph: CallGraph,
    /// The nodes that have no edges yet, and those among them that wait for a summary.
    pending: Vec<NodeId>,
    waiting: Vec<(ClassId, NodeId)>,
    /// The instances that [`Self::introspect`] has not looked at.
    new_instances: Vec<(NodeId, ClassId)>,
    /// The nodes of the targets of each summary, as far as they are known.
    target_ids: HashMap<ClassId, Vec<NodeId>>,
    /// By the class that the calls name, and that the instances extend or implement.
    types: HashMap<ClassId, Meeting<VirtualCall, Receiver>>,
    names: HashMap<NameHash, Meeting<NodeId, (NodeId, Node)>>,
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
        surroundings: &'g Surroundings<'g>,
        loader: Loader<'l>,
        entries: &[(Node, Step)],
    ) -> Self {
        let (graph, pending, waiting, new_instances, target_ids, types, names) = Default::default();
        let mut builder = Self {
            surroundings,
            loader,
            graph,
            pending,
            waiting,
            new_instances,
            target_ids,
            types,
            names,
        };
        builder.id(Node::Start);
        builder.pending.clear();
        builder.connect(START, entries);
        builder
    }

    /// The classes whose summaries are needed next. There are none when the graph is complete.
    pub(super) fn grow(&mut self) -> Vec<ClassId> {
        self.pending.extend(self.waiting.drain(..).map(|(_, node)| node));
        while let Some(id) = self.pending.pop().or_else(|| self.introspect()) {
            let node = self.graph.nodes[id as usize];
            match node.owner() {
                Some(class) if !self.graph.summaries.contains_key(&class) => {
                    self.waiting.push((class, id));
                }
                Some(class) => self.expand_own(id, node, class),
                None => self.expand(id, node),
            }
        }
        let mut needed: Vec<ClassId> = self.waiting.iter().map(|&(class, _)| class).collect();
        needed.sort_unstable();
        needed.dedup();
        needed
    }

    /// When nothing else is left to do, has reflection call the methods of the instances that no code calls.
    fn introspect(&mut self) -> Option<NodeId> {
        if self.waiting.is_empty() {
            for (instance, class) in std::mem::take(&mut self.new_instances) {
                let methods =
                    self.graph.summaries[&class].methods.iter().filter(|it| it.is_of_instance);
                let methods: Vec<Node> = methods.map(|it| Node::Method(class, it.key)).collect();
                if !methods.iter().any(|it| self.graph.ids.contains_key(it)) {
                    for method in methods {
                        let to = self.id(method);
                        self.graph.joints.push(Joint {
                            call: instance,
                            receiver: instance,
                            to,
                            step: Step::Introspection,
                        });
                    }
                }
            }
        }
        self.pending.pop()
    }

    fn id(&mut self, node: Node) -> NodeId {
        intern(
            node,
            &mut self.graph.ids,
            &mut self.graph.nodes,
            &mut self.graph.leaving,
            &mut self.pending,
        )
    }

    fn connect(&mut self, from: NodeId, targets: &[(Node, Step)]) {
        let start = self.graph.edges.len() as u32;
        for &(node, step) in targets {
            let to = self.id(node);
            self.graph.edges.push(Edge::new(to, step));
        }
        self.graph.leaving[from as usize] = start..self.graph.edges.len() as u32;
    }

    fn expand_own(&mut self, id: NodeId, node: Node, class: ClassId) {
        let CallGraph { nodes, ids, edges, leaving, summaries, .. } = &mut self.graph;
        let (summary, start) = (&summaries[&class], edges.len() as u32);
        let known =
            self.target_ids.entry(class).or_insert_with(|| vec![UNKNOWN; summary.targets.len()]);
        for edge in summary.edges_of(node) {
            let to = &mut known[edge.to as usize];
            if *to == UNKNOWN {
                *to = intern(
                    summary.targets[edge.to as usize].0,
                    ids,
                    nodes,
                    leaving,
                    &mut self.pending,
                );
            }
            edges.push(Edge { to: *to, ..*edge });
        }
        leaving[id as usize] = start..edges.len() as u32;
        match node {
            _ if !self.loader.load(class).has_loaded() => {}
            Node::Instance(_) => self.add_instance(id, class),
            Node::Reflected(_) => self.add_reflected(id, class),
            _ => {}
        }
    }

    fn expand(&mut self, id: NodeId, node: Node) {
        match node {
            Node::Call(named, key) => self.add_call(id, named, key),
            Node::MethodName(name) => {
                let meeting = self.names.entry(name).or_default();
                meeting.calls.push(id);
                for (receiver, method) in meeting.receivers.clone() {
                    self.join(id, receiver, method);
                }
            }
            _ => {
                let targets = self.surroundings.registered(node, &mut self.loader);
                self.connect(id, &targets);
            }
        }
    }

    fn add_call(&mut self, id: NodeId, named: ClassId, key: NameAndType) {
        let dispatcher = Dispatcher::new(&self.loader);
        let is_concrete = !dispatcher.flags(named).has(Flags::ABSTRACT);
        let own = dispatcher
            .method(named, key)
            .filter(|&(class, _)| is_concrete && !self.surroundings.is_opaque(class));
        self.connect(
            id,
            own.map(|(class, _)| (Node::Method(class, key), Step::UnseenReceiver)).as_slice(),
        );
        let meeting = self.types.entry(named).or_default();
        meeting.calls.push((id, key));
        for receiver in meeting.receivers.clone() {
            self.dispatch((id, key), receiver);
        }
    }

    fn add_instance(&mut self, id: NodeId, class: ClassId) {
        self.new_instances
            .extend((!self.loader.definition(class).is_interface()).then_some((id, class)));
        let supertypes = self
            .loader
            .superclasses(class)
            .chain(self.graph.summaries[&class].interfaces.iter().copied());
        for supertype in
            supertypes.filter(|&it| !self.surroundings.is_opaque(it)).collect::<Vec<_>>()
        {
            let meeting = self.types.entry(supertype).or_default();
            meeting.receivers.push((id, class));
            for call in meeting.calls.clone() {
                self.dispatch(call, (id, class));
            }
        }
    }

    fn dispatch(&mut self, (call, key): VirtualCall, (receiver, class): Receiver) {
        let dispatcher = Dispatcher::new(&self.loader);
        match dispatcher.select(class, &self.graph.summaries[&class].interfaces, key) {
            Some(selected) if self.surroundings.is_opaque(selected) => {}
            Some(selected) => self.join(call, receiver, Node::Method(selected, key)),
            // A lambda or a proxy has a body of its own.
            None if dispatcher.flags(class).has(Flags::ABSTRACT) => {}
            None => self.join(call, receiver, Node::Unselectable(class, key)),
        }
    }

    fn add_reflected(&mut self, id: NodeId, class: ClassId) {
        let methods = self.graph.summaries[&class].methods.iter();
        for (name, method) in
            methods.map(|it| (it.name, Node::Method(class, it.key))).collect::<Vec<_>>()
        {
            let meeting = self.names.entry(name).or_default();
            meeting.receivers.push((id, method));
            if let Some(&call) = meeting.calls.first() {
                self.join(call, id, method);
            }
        }
    }

    fn join(&mut self, call: NodeId, receiver: NodeId, to: Node) {
        let to = self.id(to);
        self.graph.joints.push(Joint { call, receiver, to, step: Step::Dispatch });
    }
}

fn intern(
    node: Node,
    ids: &mut HashMap<Node, NodeId>,
    nodes: &mut Vec<Node>,
    leaving: &mut Vec<Range<u32>>,
    pending: &mut Vec<NodeId>,
) -> NodeId {
    *ids.entry(node).or_insert_with(|| {
        let id = nodes.len() as NodeId;
        nodes.push(node);
        leaving.push(0..0);
        pending.push(id);
        id
    })
}
