//! The call graph, as data.

use std::ops::{Index, Range};

use classproof_core::hierarchy::ClassId;
use foldhash::HashMap;

use super::node::{CallEdge, Node, NodeId, Step};
use super::summary::ClassSummary;

pub(super) const START: NodeId = 0;

#[derive(Debug, Default)]
pub(super) struct CallGraph {
    pub(super) nodes: Nodes,
    pub(super) edges: Vec<CallEdge>,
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
    pub(super) fn edges_of(&self, node: NodeId) -> &[CallEdge] {
        let Range { start, end } = self.leaving[node as usize];
        &self.edges[start as usize..end as usize]
    }

    pub(super) fn edges_of_mut(&mut self, node: NodeId) -> &mut [CallEdge] {
        let Range { start, end } = self.leaving[node as usize];
        &mut self.edges[start as usize..end as usize]
    }
}

/// The nodes, numbered in the order in which they were found.
#[derive(Debug, Default)]
pub(super) struct Nodes {
    list: Vec<Node>,
    ids: HashMap<Node, NodeId>,
}

impl Nodes {
    pub(super) fn intern(&mut self, node: Node) -> NodeId {
        *self.ids.entry(node).or_insert_with(|| {
            self.list.push(node);
            self.list.len() as NodeId - 1
        })
    }

    pub(super) fn id(&self, node: Node) -> Option<NodeId> {
        self.ids.get(&node).copied()
    }

    pub(super) fn len(&self) -> usize {
        self.list.len()
    }

    pub(super) fn iter(&self) -> impl Iterator<Item = Node> {
        self.list.iter().copied()
    }
}

impl Index<NodeId> for Nodes {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.list[id as usize]
    }
}
