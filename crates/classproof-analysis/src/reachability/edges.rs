//! The edges that leave the methods of one class.

use std::ops::Range;

use classproof_core::classfile::Member;
use classproof_core::hierarchy::ClassId;
use classproof_link::NameAndType;
use foldhash::HashMap;

use super::body::Body;
use super::constants::{Constants, Resolved, Role};
use super::distance::rarity;
use super::guards::Guards;
use super::node::{CallEdge, NameHash, Node, Step};
use super::reflection::Lookup;

/// Past this many edges of one method, a use is left out if an earlier one is as likely.
const MOST_EDGES: usize = 1 << 14;

pub(super) struct EdgeWriter<'c, 'l> {
    pub(super) constants: Constants<'c, 'l>,
    pub(super) list: Vec<CallEdge>,
    class: ClassId,
    /// The target that stands for linking this class.
    own_class: Option<u32>,
    /// For each target, the position of the last edge to it.
    last_edges: Vec<u32>,
    /// The positions of the edges to lambdas that go straight to a method of this class.
    passed_lambdas: Vec<(usize, NameAndType)>,
    /// The handlers of each method that has any.
    guards: HashMap<NameAndType, Guards>,
}

impl<'c, 'l> EdgeWriter<'c, 'l> {
    pub(super) fn new(constants: Constants<'c, 'l>, class: ClassId) -> Self {
        let (list, own_class, last_edges, passed_lambdas, guards) = Default::default();
        Self { constants, list, class, own_class, last_edges, passed_lambdas, guards }
    }

    /// Adds an edge that no instruction makes.
    pub(super) fn add(&mut self, to: Node, step: Step) {
        let to = self.target(to);
        self.list.push(CallEdge::new(to, step));
    }

    fn target(&mut self, node: Node) -> u32 {
        self.constants.targets.push((node, Step::Direct));
        self.constants.targets.len() as u32 - 1
    }

    /// The first edge of every method links its class, since any may be the first of it to run.
    pub(super) fn add_method(&mut self, method: Member<'_>, body: &Body<'_>) {
        let own_class = self.own_class.unwrap_or_else(|| self.target(Node::Linked(self.class)));
        let first = self.list.len();
        self.own_class = Some(own_class);
        self.list.push(CallEdge::new(own_class, Step::Direct));
        let looks_up_methods =
            body.resolved.iter().any(|it| it.role == Role::Lookup(Lookup::Method));
        if looks_up_methods {
            self.add(Node::Reflected(self.class), Step::Literal);
        }
        if body.handlers.all() != Guards::NONE {
            self.guards.insert(NameAndType::of(method), body.handlers.all());
        }
        // Where one use may be guarded and another not, each keeps its edge.
        let is_uniform = body.outline.tests.is_empty() && body.outline.catches.is_empty();
        for (position, Resolved { targets, role }) in body.resolved.iter().enumerate() {
            let targets = match (looks_up_methods && *role == Role::Text)
                .then(|| body.string(position))
                .flatten()
            {
                Some(name) => self.method_name(name),
                None if targets.is_empty() => continue,
                None => targets.clone(),
            };
            let occurrence = body.occurrence(position);
            let (guards, rarity) = (body.guards_at(position), rarity(occurrence.frequency));
            for target in targets {
                let Some((to, step)) = self.in_context(target, position, body) else { continue };
                let edge = CallEdge { to, guards, pc: occurrence.pc as u16, rarity, step };
                let has_room = self.list.len() - first < MOST_EDGES;
                match (step == Step::Handle && has_room)
                    .then(|| self.own_callee(position + 1, body))
                    .flatten()
                {
                    Some(callee) => {
                        self.passed_lambdas.push((self.list.len(), callee));
                        self.list.push(edge);
                    }
                    None if is_uniform || !has_room => self.add_unless_known(edge, first),
                    None => self.list.push(edge),
                }
            }
        }
    }

    /// A method that is given a lambda is taken to run it under its own handlers.
    pub(super) fn guard_passed_lambdas(&mut self) {
        for (position, callee) in self.passed_lambdas.drain(..) {
            self.list[position].guards |= self.guards.get(&callee).copied().unwrap_or_default();
        }
    }

    /// What becomes of a target, given the call that takes its constant.
    fn in_context(&mut self, target: u32, position: usize, body: &Body<'_>) -> Option<(u32, Step)> {
        let is_for_service =
            || body.taker(position, |it| it == Role::Lookup(Lookup::Service)).is_some();
        match self.constants.targets[target as usize] {
            (Node::Service(service), _) if is_for_service() => {
                Some((self.target(Node::ServiceLoader(service)), Step::Lookup))
            }
            (Node::Reflected(_), _) if body.role(position + 1) == Role::Lookup(Lookup::Nothing) => {
                None
            }
            (Node::Reflected(_), Step::Name) if body.class_lookup_after(position).is_some() => {
                Some((target, Step::Lookup))
            }
            (_, step) => Some((target, step)),
        }
    }

    fn own_callee(&self, position: usize, body: &Body<'_>) -> Option<NameAndType> {
        self.constants
            .callee(body.resolved.get(position)?)
            .filter(|it| it.0 == self.class)
            .map(|it| it.1)
    }

    fn add_unless_known(&mut self, edge: CallEdge, first: usize) {
        self.last_edges.resize(self.constants.targets.len(), 0);
        let last = &mut self.last_edges[edge.to as usize];
        let known = self.list.get(*last as usize).filter(|_| *last as usize >= first);
        if !known
            .is_some_and(|it| it.to == edge.to && it.step == edge.step && it.rarity <= edge.rarity)
        {
            *last = self.list.len() as u32;
            self.list.push(edge);
        }
    }

    fn method_name(&mut self, name: &[u8]) -> Range<u32> {
        let target = self.target(Node::MethodName(NameHash::of(name)));
        target..target + 1
    }
}
