//! The shortest path to each node on which one kind of error is not caught, by Dijkstra's algorithm.
//! A joint is as far away as the farther of its two nodes (Knuth, "A Generalization of Dijkstra's
//! Algorithm").

use classproof_core::assessment::Mitigation;
use classproof_core::fault::JvmError;
use classproof_core::hierarchy::ClassId;

use super::distance::{GUARDED_HORIZON, HORIZON, LEAVING_HANDLER};
use super::graph::{CallGraph, START};
use super::guards::Guards;
use super::joints::{HalfJoint, JointIndex};
use super::node::{CallEdge, Node, NodeId, Step};

/// For how many calls a handler of `Throwable` counts. One that lies further up is there to report
/// that the program has failed.
const BLANKET_DEPTH: u8 = 3;
const RANKS: usize = (HORIZON + 1 + GUARDED_HORIZON + 1) as usize;
const NONE: u32 = u32::MAX;
const UNSETTLED: u8 = u8::MAX;
/// The cover of a handler that names the error, which counts for any number of calls.
const CAUGHT: u8 = UNSETTLED - 1;

/// How a class fails, if it does.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Failure {
    #[default]
    None,
    /// A constructor or the class initializer has a finding.
    Construction,
    /// It cannot be linked, so its code never runs.
    Linking,
}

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

    /// For how many more calls a handler counts.
    cover: u8,
    guard: Option<Mitigation>,
    /// The handlers along the way, whichever errors they are for.
    passed: Guards,
}

impl Arrival {
    fn extended(self, length: u32, guard: Option<Mitigation>) -> Self {
        let guard = self.guard.or(guard);
        // So it never takes the place of an arrival that is only covered.
        let cover = if guard.is_some() { CAUGHT } else { self.cover };
        Self { distance: self.distance + length, cover, guard, ..self }
    }

    /// A path that is guarded comes after any that is not.
    fn rank(&self) -> u32 {
        self.distance + if self.guard.is_some() { HORIZON + 1 } else { 0 }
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
    pub(super) fn holds_for(self, error: JvmError) -> bool {
        let own = self.routes.error;
        let blanket = Some(Guards::blanket(error)).filter(|&it| it != Guards::blanket(own));
        error == own
            || match self.mitigation() {
                Some(Mitigation::Caught) => self.last.passed.has(Guards::naming(error)),
                _ => !self.last.passed.has(Guards::naming(error) | blanket.unwrap_or_default()),
            }
    }

    /// Each node from the last on, with the offset and the step that lead to it.
    pub(super) fn backwards(self) -> impl Iterator<Item = (Node, u32, Step)> {
        let Routes { graph, arrivals, .. } = self.routes;
        let path = std::iter::successors(Some(self.last), |it| arrivals.get(it.previous as usize));
        path.map(|it| (graph.nodes[it.node], it.pc.into(), it.step))
    }
}

pub(super) struct Routes<'g> {
    graph: &'g CallGraph,
    pub(super) error: JvmError,
    arrivals: Vec<Arrival>,
    /// For each node, its best arrival: the nearest of those with the least cover.
    best: Vec<u32>,
}

impl Routes<'_> {
    pub(super) fn to(&self, node: Node) -> Option<Route<'_>> {
        let last = self.arrivals.get(self.best[self.graph.nodes.id(node)? as usize] as usize)?;
        Some(Route { routes: self, last })
    }
}

pub(super) struct RouteFinder<'g> {
    graph: &'g CallGraph,
    joints: JointIndex,
    /// For each node, how its class fails.
    failures: Vec<Failure>,
    /// Whether a class that is only named can come to any use.
    reflects: bool,
}

impl<'g> RouteFinder<'g> {
    pub(super) fn new(graph: &'g CallGraph, failure: impl Fn(ClassId) -> Failure + Sync) -> Self {
        let failures =
            || graph.nodes.iter().map(|it| it.owner().map_or(Failure::None, &failure)).collect();
        let (joints, failures) = rayon::join(|| JointIndex::of(graph), failures);
        Self { graph, joints, failures, reflects: graph.nodes.id(Node::Reflection).is_some() }
    }

    /// The search ends once all that are `wanted` are reached.
    pub(super) fn find(&self, error: JvmError, wanted: impl Iterator<Item = Node>) -> Routes<'g> {
        let (graph, count) = (self.graph, self.graph.nodes.len());
        let mut search = RouteSearch {
            routes: Routes { graph, error, arrivals: Vec::new(), best: vec![NONE; count] },
            queue: vec![Vec::new(); RANKS],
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
        let mut rank = 0;
        while rank < RANKS && !open.is_empty() {
            for arrival in std::mem::take(&mut search.queue[rank]) {
                if let Some(number) = search.settle(arrival) {
                    self.follow_edges(&mut search, Arrival { previous: number, ..arrival });
                    self.follow_joints(&mut search, arrival);
                }
            }
            while open.pop_if(|it| search.covers[*it as usize] == 0).is_some() {}
            rank += usize::from(search.queue[rank].is_empty());
        }
        search.routes
    }

    fn follow_edges(&self, search: &mut RouteSearch<'_>, from: Arrival) {
        let (node, fails) =
            (self.graph.nodes[from.node], self.failures[from.node as usize] == Failure::Linking);
        let (naming, blanket) =
            (Guards::naming(search.routes.error), Guards::blanket(search.routes.error));
        for (position, edge) in self.graph.edges_of(from.node).iter().enumerate() {
            let CallEdge { to, guards, pc, rarity, step } = *edge;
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
                let is_idle_name = !self.reflects
                    && matches!(step, Step::Name | Step::Literal)
                    && matches!(self.graph.nodes[to], Node::Reflected(_));
                is_idle_name.then_some(Mitigation::Unreached)
            };
            let is_call = is_later && matches!(node, Node::Method(..));
            let cover = if from.cover == CAUGHT || guards.has(naming) {
                CAUGHT
            } else if guards.has(blanket) {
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
            let [of_call, of_receiver] =
                [call, receiver].map(|it| &arrivals[best[it as usize] as usize]);
            let failure = self.failures[receiver as usize];
            // A handler around the making of an object does not guard the calls on it, unless none is made.
            let (cover, length) = match of_receiver.cover > of_call.cover {
                true if failure == Failure::None => {
                    (of_call.cover, step.length() + LEAVING_HANDLER)
                }
                true => (of_receiver.cover, step.length()),
                false => (of_call.cover, step.length()),
            };
            let (previous, passed) = (best[call as usize], of_call.passed | of_receiver.passed);
            let guard = of_call
                .guard
                .or(of_receiver.guard)
                .or((failure == Failure::Linking).then_some(Mitigation::Preceded));
            search.offer(
                Arrival { node: to, previous, step, cover, passed, ..from }.extended(length, guard),
            );
        }
    }
}

struct RouteSearch<'g> {
    routes: Routes<'g>,
    /// By rank.
    queue: Vec<Vec<Arrival>>,
    /// For each node, the rank and the cover of the best arrival that has been offered.
    offered: Vec<(u32, u8)>,
    /// For each node, the cover of its best arrival. Most steps look no further, and this fits a cache.
    covers: Vec<u8>,
}

impl RouteSearch<'_> {
    #[inline]
    fn offer(&mut self, arrival: Arrival) {
        if arrival.distance > if arrival.cover == CAUGHT { GUARDED_HORIZON } else { HORIZON } {
            return;
        }
        let (rank, cover) = &mut self.offered[arrival.node as usize];
        if arrival.rank() < *rank || arrival.cover < *cover {
            if arrival.cover <= *cover {
                (*rank, *cover) = (arrival.rank(), arrival.cover);
            }
            self.queue[arrival.rank() as usize].push(arrival);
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
