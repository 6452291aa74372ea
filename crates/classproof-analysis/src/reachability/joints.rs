//! For each node of a call graph, the joints that it is a part of.

use super::graph::{CallGraph, Joint};
use super::node::{NodeId, Step};

/// A joint as one of its two nodes sees it.
#[derive(Clone, Copy, Debug)]
pub(super) struct HalfJoint {
    pub(super) other: NodeId,
    pub(super) to: NodeId,
    /// Whether that node is the call, so that the other is the receiver.
    pub(super) is_call: bool,
    pub(super) step: Step,
}

#[derive(Debug)]
pub(super) struct JointIndex {
    /// Where the joints of each node start.
    starts: Vec<u32>,
    halves: Vec<HalfJoint>,
}

impl JointIndex {
    /// It is a counting sort.
    pub(super) fn of(graph: &CallGraph) -> Self {
        let halves = || {
            graph.joints.iter().flat_map(|&Joint { call, receiver, to, step }| {
                let half = |other, is_call| HalfJoint { other, to, is_call, step };
                [(call as usize, half(receiver, true)), (receiver as usize, half(call, false))]
            })
        };
        let mut starts = vec![0; graph.nodes.len() + 2];
        halves().for_each(|(node, _)| starts[node + 2] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let blank = HalfJoint { other: 0, to: 0, is_call: false, step: Step::Direct };
        let mut sorted = vec![blank; 2 * graph.joints.len()];
        for (node, half) in halves() {
            sorted[starts[node + 1] as usize] = half;
            starts[node + 1] += 1;
        }
        Self { starts, halves: sorted }
    }

    pub(super) fn of_node(&self, node: NodeId) -> &[HalfJoint] {
        &self.halves[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}
