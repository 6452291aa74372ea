//! All that the call graph needs of one class. Many threads make summaries, and one puts them together.

use std::ops::Range;

use classproof_core::hierarchy::ClassId;
use classproof_link::NameAndType;

use super::lookups::FailingLookup;
use super::node::{CallEdge, NameHash, Node, NodeId};
use super::probes::Probes;

#[derive(Debug, Default)]
pub(crate) struct ClassSummary {
    /// What its edges lead to, each with its number in the graph once it has one.
    pub(super) targets: Vec<(Node, Option<NodeId>)>,
    pub(super) edges: Vec<CallEdge>,
    /// The edges that leave the nodes of the class itself.
    pub(super) of_linked: Range<u32>,
    pub(super) of_instance: Range<u32>,
    pub(super) of_reflected: Range<u32>,
    /// In the order of the class file.
    pub(super) methods: Vec<MethodSummary>,
    /// Their keys, sorted, with their numbers.
    pub(super) by_key: Vec<(NameAndType, u16)>,
    /// All its superinterfaces, if it can have instances.
    pub(super) interfaces: Vec<ClassId>,
    pub(super) probes: Probes,
    pub(crate) failing_lookups: Vec<FailingLookup>,
}

#[derive(Debug)]
pub(super) struct MethodSummary {
    pub(super) key: NameAndType,
    pub(super) name: NameHash,
    /// Whether it has code, and is neither static nor a constructor.
    pub(super) is_of_instance: bool,

    pub(super) edges: Range<u32>,
}

impl ClassSummary {
    pub(super) fn number_of(&self, method: NameAndType) -> Option<u16> {
        self.by_key.binary_search_by_key(&method, |&(key, _)| key).ok().map(|it| self.by_key[it].1)
    }

    /// The edges that leave a node of this class. `intern` is asked once for the number of each target.
    pub(super) fn edges_of(
        &mut self,
        node: Node,
        mut intern: impl FnMut(Node) -> NodeId,
    ) -> impl Iterator<Item = CallEdge> {
        let Range { start, end } = match node {
            Node::Linked(_) => self.of_linked.clone(),
            Node::Instance(_) => self.of_instance.clone(),
            Node::Reflected(_) => self.of_reflected.clone(),
            Node::Method(_, key) => {
                self.number_of(key).map_or(0..0, |it| self.methods[usize::from(it)].edges.clone())
            }
            _ => 0..0,
        };
        let targets = &mut self.targets;
        self.edges[start as usize..end as usize].iter().map(move |edge| {
            let (target, id) = &mut targets[edge.to as usize];
            CallEdge { to: *id.get_or_insert_with(|| intern(*target)), ..*edge }
        })
    }
}
