//! The shortest path to each node on which one kind of error is not caught, by Dijkstra's algorithm.
//! A joint is as far away as the farther of its two nodes (Knuth, "A Generalization of Dijkstra's
//! Algorithm").

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use classproof_core::assessment::Mitigation;
use classproof_core::fault::JvmError;
use classproof_core::hierarchy::ClassId;
use foldhash::HashSet;

use super::distance::tuned;
use super::graph::{CallGraph, START};
use super::guards::Guards;
use super::node::{Edge, Node, NodeId, Step};

/// For how many calls a handler of `Throwable` counts. One that lies further up is there to report
/// that the program has failed.
const BLANKET_DEPTH: u8 = 3;
/// A path that is guarded is longer than any that is not.
const GUARDED: u64 = 1 << 48;
/// Of paths that are equally likely, the one with the fewest steps wins.
const STEPS: u64 = 1 << 16;
const NONE: u32 = u32::MAX;

/// One way to reach a node.
#[derive(Clone, Copy, Debug)]
struct Arrival {
    node: NodeId,
    /// The arrival before this one.
    previous: u32,
    /// The offset in the method of that arrival, and the step from there.
    pc: u16,
    step: Step,
    cost: u64,
    /// For how many more calls a handler of `Throwable` counts.
    cover: u8,
    guard: Option<Mitigation>,
}

impl Arrival {
    fn extended(self, length: u32, guard: Option<Mitigation>) -> Self {
        let penalty = if self.guard.is_none() && guard.is_some() { GUARDED } else { 0 };
        let guard = self.guard.or(guard);
        // Under a guard, a cover makes no difference.
        let cover = if guard.is_some() { 0 } else { self.cover };
        Self { cost: self.cost + penalty + u64::from(length) * STEPS + 1, cover, guard, ..self }
    }
}

/// The best path to one node.
#[derive(Clone, Copy)]
pub(crate) struct Route<'r> {
    routes: &'r Routes<'r>,
    last: &'r Arrival,
}

impl Route<'_> {
    pub(crate) fn distance(self) -> u32 {
        (self.last.cost % GUARDED / STEPS) as u32
    }

    /// What guards it. Then something guards every path.
    pub(crate) fn mitigation(self) -> Option<Mitigation> {
        self.last.guard.or((self.last.cover > 0).then_some(Mitigation::Caught))
    }

    /// Each node from the last on, with the offset and the step that lead to it.
    pub(super) fn backwards(self) -> impl Iterator<Item = (Node, Option<u32>, Step)> {
        let Routes { graph, arrivals, .. } = self.routes;
        let path = std::iter::successors(Some(self.last), |it| arrivals.get(it.previous as usize));
        path.map(|it| (graph.nodes[it.node as usize], Some(it.pc.into()), it.step))
    }
}

/// For each node, the joints that it is a part of.
#[derive(Debug, Default)]
struct JointIndex {
    starts: Vec<u32>,
    joints: Vec<u32>,
}

impl JointIndex {
    fn of(graph: &CallGraph) -> Self {
        let ends = || {
            graph
                .joints
                .iter()
                .zip(0..)
                .flat_map(|(it, number)| [(it.call, number), (it.receiver, number)])
        };
        let mut starts = vec![0; graph.nodes.len() + 2];
        ends().for_each(|(node, _)| starts[node as usize + 2] += 1);
        (1..starts.len()).for_each(|node| starts[node] += starts[node - 1]);
        let mut joints = vec![0; 2 * graph.joints.len()];
        for (node, number) in ends() {
            let next = &mut starts[node as usize + 1];
            joints[*next as usize] = number;
            *next += 1;
        }
        Self { starts, joints }
    }

    fn of_node(&self, node: NodeId) -> &[u32] {
        &self.joints[self.starts[node as usize] as usize..self.starts[node as usize + 1] as usize]
    }
}

pub(crate) struct Routes<'g> {
    graph: &'g CallGraph,
    arrivals: Vec<Arrival>,
    /// For each node, its best arrival: the nearest of those with the least cover.
    best: Vec<u32>,
}

impl Routes<'_> {
    pub(crate) fn to(&self, node: Node) -> Option<Route<'_>> {
        let last = self.arrivals.get(self.best[*self.graph.ids.get(&node)? as usize] as usize)?;
        Some(Route { routes: self, last })
    }
}

pub(super) struct RouteFinder<'g> {
    graph: &'g CallGraph,
    joints: JointIndex,
    /// For each node, whether it is of a class that cannot be linked, so that its code never runs.
    fails: Vec<bool>,
}

impl<'g> RouteFinder<'g> {
    pub(super) fn new(graph: &'g CallGraph, fails: impl Fn(ClassId) -> bool) -> Self {
        let fails = graph.nodes.iter().map(|node| node.owner().is_some_and(&fails)).collect();
        Self { graph, joints: JointIndex::of(graph), fails }
    }

    /// The search ends once all that are `wanted` are reached.
    pub(super) fn find(&self, error: JvmError, wanted: &[Node]) -> Routes<'g> {
        let (graph, count) = (self.graph, self.graph.nodes.len());
        let routes = Routes { graph, arrivals: Vec::new(), best: vec![NONE; count] };
        let mut search = RouteSearch {
            routes,
            queue: BinaryHeap::new(),
            offered: vec![(u64::MAX, u8::MAX); count],
        };
        let mut open: HashSet<NodeId> =
            wanted.iter().filter_map(|it| graph.ids.get(it)).copied().collect();
        search.offer(Arrival {
            node: START,
            previous: NONE,
            pc: 0,
            step: Step::Direct,
            cost: 0,
            cover: 0,
            guard: None,
        });
        while let Some((number, from)) = search.settle_next().filter(|_| !open.is_empty()) {
            if from.cover == 0 {
                open.remove(&from.node);
            }
            self.follow_edges(&mut search, Arrival { previous: number, ..from }, error);
            self.follow_joints(&mut search, from);
        }
        search.routes
    }

    fn follow_edges(&self, search: &mut RouteSearch<'_>, from: Arrival, error: JvmError) {
        static W: std::sync::LazyLock<[u32; 2]> = std::sync::LazyLock::new(|| {
            [tuned("W_BLANKET", BLANKET_DEPTH.into()), tuned("W_HOP", 0)]
        });
        let (node, fails) = (self.graph.nodes[from.node as usize], self.fails[from.node as usize]);
        for (position, edge) in self.graph.edges_of(from.node).iter().enumerate() {
            let Edge { to, guards, pc, rarity, step } = *edge;
            // The first edge of a method or an instance is the one that links its class.
            let is_later = position > 0 || matches!(node, Node::Linked(_));
            let guard = match guards {
                _ if fails && is_later => Some(Mitigation::Preceded),
                Guards::NONE => None,
                _ if guards.has(Guards::PROBED) => Some(Mitigation::Probed),
                _ => guards.has(Guards::naming(error)).then_some(Mitigation::Caught),
            };
            let is_call = is_later && matches!(node, Node::Method(..));
            let cover = match guards != Guards::NONE && guards.has(Guards::blanket(error)) {
                true => W[0] as u8,
                false => from.cover.saturating_sub(is_call.into()),
            };
            let length = step.length() + u32::from(rarity) + if is_call { W[1] } else { 0 };
            search.offer(Arrival { node: to, pc, step, cover, ..from }.extended(length, guard));
        }
    }

    /// `from` is the later of the two nodes of a joint to be reached, so its cost counts.
    fn follow_joints(&self, search: &mut RouteSearch<'_>, from: Arrival) {
        for joint in self.joints.of_node(from.node).iter().map(|&it| self.graph.joints[it as usize])
        {
            let [call, receiver] =
                [joint.call, joint.receiver].map(|it| search.routes.best[it as usize]);
            if call != NONE && receiver != NONE {
                let [first, second] =
                    [call, receiver].map(|it| search.routes.arrivals[it as usize].cover);
                let guard = self.fails[joint.receiver as usize].then_some(Mitigation::Preceded);
                let (node, step, cover) = (joint.to, joint.step, first.max(second));
                search.offer(
                    Arrival { node, previous: call, step, cover, ..from }
                        .extended(step.length(), guard),
                );
            }
        }
    }
}

struct RouteSearch<'g> {
    routes: Routes<'g>,
    queue: BinaryHeap<Reverse<(u64, u32)>>,
    /// For each node, the cost and the cover of the best arrival that has been offered.
    offered: Vec<(u64, u8)>,
}

impl RouteSearch<'_> {
    #[inline]
    fn offer(&mut self, arrival: Arrival) {
        let (known, new) =
            (&mut self.offered[arrival.node as usize], (arrival.cost, arrival.cover));
        if new.0 < known.0 || new.1 < known.1 {
            if (new.1, new.0) < (known.1, known.0) {
                *known = new;
            }
            self.queue.push(Reverse((arrival.cost, self.routes.arrivals.len() as u32)));
            self.routes.arrivals.push(arrival);
        }
    }

    /// A node is settled again if it is reached with less cover.
    fn settle_next(&mut self) -> Option<(u32, Arrival)> {
        let Routes { arrivals, best, .. } = &mut self.routes;
        while let Some(Reverse((_, number))) = self.queue.pop() {
            let arrival = arrivals[number as usize];
            let best = &mut best[arrival.node as usize];
            if arrivals.get(*best as usize).is_none_or(|known| arrival.cover < known.cover) {
                *best = number;
                return Some((number, arrival));
            }
        }
        None
    }
}
