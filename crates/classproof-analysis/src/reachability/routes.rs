//! The shortest path to each node on which one kind of error is not caught, by Dijkstra's algorithm.
//! A joint is as far away as the farther of its two nodes (Knuth, "A Generalization of Dijkstra's
//! Algorithm").

use std::collections::BTreeMap;

use classproof_core::assessment::Mitigation;
use classproof_core::fault::JvmError;
use classproof_core::hierarchy::ClassId;
use rayon::prelude::*;

use super::graph::{CallGraph, START};
use super::guards::Guards;
use super::joints::{HalfJoint, JointIndex};
use super::node::{Edge, Node, NodeId, Step};

/// For how many calls a handler of `Throwable` counts. One that lies further up is there to report
/// that the program has failed.
const BLANKET_DEPTH: u8 = 3;
const NONE: u32 = u32::MAX;
const UNSETTLED: u8 = u8::MAX;

/// One way to reach a node.
#[derive(Clone, Copy, Debug)]
struct Arrival {
    node: NodeId,
    /// The arrival before this one.
    previous: u32,
    /// The offset in the method of that arrival, and the step from there.
    pc: u16,
    step: Step,
    distance: u32,
    /// For how many more calls a handler of `Throwable` counts.
    cover: u8,
    guard: Option<Mitigation>,
    /// The handlers along the way, whichever errors they are for.
    passed: Guards,
}

impl Arrival {
    fn extended(self, length: u32, guard: Option<Mitigation>) -> Self {
        let guard = self.guard.or(guard);
        // Under a guard, a cover makes no difference.
        let cover = if guard.is_some() { 0 } else { self.cover };
        Self { distance: self.distance.saturating_add(length), cover, guard, ..self }
    }

    /// A path that is guarded comes after any that is not.
    fn rank(&self) -> u32 {
        self.distance.min(u32::MAX / 2 - 1) + if self.guard.is_some() { u32::MAX / 2 } else { 0 }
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
        self.last.distance
    }

    /// What guards it. Then something guards every path.
    pub(crate) fn mitigation(self) -> Option<Mitigation> {
        self.last.guard.or((self.last.cover > 0).then_some(Mitigation::Caught))
    }

    /// Whether it will do for another error than the one that it was found for.
    fn holds_for(self, error: JvmError) -> bool {
        let own = self.routes.error;
        let blanket = Some(Guards::blanket(error)).filter(|&it| it != Guards::blanket(own));
        error == own
            || self.mitigation() != Some(Mitigation::Caught)
                && !self.last.passed.has(Guards::naming(error) | blanket.unwrap_or_default())
    }

    /// Each node from the last on, with the offset and the step that lead to it.
    pub(super) fn backwards(self) -> impl Iterator<Item = (Node, u32, Step)> {
        let Routes { graph, arrivals, .. } = self.routes;
        let path = std::iter::successors(Some(self.last), |it| arrivals.get(it.previous as usize));
        path.map(|it| (graph.nodes[it.node], it.pc.into(), it.step))
    }
}

struct Routes<'g> {
    graph: &'g CallGraph,
    error: JvmError,
    arrivals: Vec<Arrival>,
    /// For each node, its best arrival: the nearest of those with the least cover.
    best: Vec<u32>,
}

impl Routes<'_> {
    fn to(&self, node: Node) -> Option<Route<'_>> {
        let last = self.arrivals.get(self.best[self.graph.nodes.id(node)? as usize] as usize)?;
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
    fn find(&self, error: JvmError, wanted: impl Iterator<Item = Node>) -> Routes<'g> {
        let (graph, count) = (self.graph, self.graph.nodes.len());
        let mut search = RouteSearch {
            routes: Routes { graph, error, arrivals: Vec::new(), best: vec![NONE; count] },
            queue: BTreeMap::new(),
            offered: vec![(u32::MAX, UNSETTLED); count],
            covers: vec![UNSETTLED; count],
        };
        let mut open: Vec<NodeId> = wanted.filter_map(|it| graph.nodes.id(it)).collect();
        let (step, passed) = (Step::Direct, Guards::NONE);
        search.offer(Arrival {
            node: START,
            previous: NONE,
            pc: 0,
            step,
            distance: 0,
            cover: 0,
            guard: None,
            passed,
        });
        // Arrivals of one rank are taken in the order of their offers, so the fewest steps win.
        while let Some((_, arrivals)) = search.queue.pop_first().filter(|_| !open.is_empty()) {
            for arrival in arrivals {
                if let Some(number) = search.settle(arrival) {
                    self.follow_edges(&mut search, Arrival { previous: number, ..arrival });
                    self.follow_joints(&mut search, arrival);
                }
            }
            while open.pop_if(|it| search.covers[*it as usize] == 0).is_some() {}
        }
        search.routes
    }

    fn follow_edges(&self, search: &mut RouteSearch<'_>, from: Arrival) {
        let (node, fails) = (self.graph.nodes[from.node], self.fails[from.node as usize]);
        let (naming, blanket) =
            (Guards::naming(search.routes.error), Guards::blanket(search.routes.error));
        for (position, edge) in self.graph.edges_of(from.node).iter().enumerate() {
            let Edge { to, guards, pc, rarity, step } = *edge;
            if search.covers[to as usize] == 0 {
                continue;
            }
            // The first edge of a method or an instance is the one that links its class.
            let is_later = position > 0 || matches!(node, Node::Linked(_));
            let guard = if fails && is_later {
                Some(Mitigation::Preceded)
            } else if guards.has(Guards::PROBED) {
                Some(Mitigation::Probed)
            } else {
                guards.has(naming).then_some(Mitigation::Caught)
            };
            let is_call = is_later && matches!(node, Node::Method(..));
            let cover = if guards.has(blanket) {
                BLANKET_DEPTH
            } else {
                from.cover.saturating_sub(is_call.into())
            };
            let next = Arrival { node: to, pc, step, cover, passed: from.passed | guards, ..from };
            search.offer(next.extended(step.length() + u32::from(rarity), guard));
        }
    }

    /// `from` is the later of the two nodes of a joint to be reached, so its distance counts.
    fn follow_joints(&self, search: &mut RouteSearch<'_>, from: Arrival) {
        for &HalfJoint { other, to, is_call, step } in self.joints.of_node(from.node) {
            if search.covers[to as usize] == 0 || search.covers[other as usize] == UNSETTLED {
                continue;
            }
            let (call, receiver) = if is_call { (from.node, other) } else { (other, from.node) };
            let Routes { arrivals, best, .. } = &search.routes;
            let other = &arrivals[best[other as usize] as usize];
            let (cover, passed) = (from.cover.max(other.cover), from.passed | other.passed);
            let next =
                Arrival { node: to, previous: best[call as usize], step, cover, passed, ..from };
            let guard = self.fails[receiver as usize].then_some(Mitigation::Preceded);
            search.offer(next.extended(step.length(), guard));
        }
    }
}

struct RouteSearch<'g> {
    routes: Routes<'g>,
    queue: BTreeMap<u32, Vec<Arrival>>,
    /// For each node, the rank and the cover of the best arrival that has been offered.
    offered: Vec<(u32, u8)>,
    /// For each node, the cover of its best arrival. Most steps look no further, and this fits a cache.
    covers: Vec<u8>,
}

impl RouteSearch<'_> {
    #[inline]
    fn offer(&mut self, arrival: Arrival) {
        let (rank, cover) = &mut self.offered[arrival.node as usize];
        if arrival.rank() < *rank || arrival.cover < *cover {
            if arrival.cover <= *cover {
                (*rank, *cover) = (arrival.rank(), arrival.cover);
            }
            self.queue.entry(arrival.rank()).or_default().push(arrival);
        }
    }

    /// Gives the number of the arrival, unless a better one is known. A node is settled again if it
    /// is reached with less cover.
    fn settle(&mut self, arrival: Arrival) -> Option<u32> {
        let (node, number) = (arrival.node as usize, self.routes.arrivals.len() as u32);
        (arrival.cover < self.covers[node]).then(|| {
            (self.covers[node], self.routes.best[node]) = (arrival.cover, number);
            self.routes.arrivals.push(arrival);
            number
        })
    }
}

/// The routes to the nodes at which some errors would be thrown.
pub(crate) struct RoutesByError<'g>(Vec<Routes<'g>>);

impl<'g> RoutesByError<'g> {
    /// Few handlers tell errors apart, so one search mostly does for all of them.
    pub(super) fn find(finder: &RouteFinder<'g>, wanted: &[(JvmError, Node)]) -> Self {
        let first = finder.find(JvmError::NoClassDefFound, wanted.iter().map(|it| it.1));
        let again = |&error: &JvmError| {
            let nodes = wanted.iter().filter(|it| it.0 == error).map(|it| it.1);
            let mut nodes =
                nodes.filter(|&it| first.to(it).is_some_and(|it| !it.holds_for(error))).peekable();
            nodes.peek().is_some().then(|| finder.find(error, nodes))
        };
        let others: Vec<Routes<'g>> =
            JvmError::ALL.par_iter().with_max_len(1).filter_map(again).collect();
        Self([first].into_iter().chain(others).collect())
    }

    pub(crate) fn to(&self, error: JvmError, node: Node) -> Option<Route<'_>> {
        let first = self.0[0].to(node)?;
        if first.holds_for(error) {
            Some(first)
        } else {
            self.0.iter().find(|it| it.error == error)?.to(node)
        }
    }
}
