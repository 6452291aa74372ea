//! The control flow graph of a method, in basic blocks. The code need not be valid.

use std::collections::{BTreeSet, VecDeque};
use std::ops::Range;

use classproof_core::inspect::Listing;

use super::method::ShownMethod;

/// Thousands of handlers can each cover thousands of blocks, which no picture would survive.
const MOST_EXCEPTION_EDGES: usize = 50_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Edge {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) is_exception: bool,
}

#[derive(Debug)]
pub(super) struct Graph {
    /// The rows of the listing that each block holds. The entry is the first.
    pub(super) blocks: Vec<Range<usize>>,
    /// The edges are sorted, and no two are alike.
    pub(super) edges: Vec<Edge>,
    /// A note for the reader, if edges were left out.
    pub(super) caveat: Option<String>,
    pub(super) failing: Option<usize>,
    /// Edges that lead from the entry to the failing block.
    pub(super) path: BTreeSet<Edge>,
}

impl Graph {
    pub(super) fn of(shown: ShownMethod<'_>) -> Self {
        let listing = shown.listing();
        let blocks = basic_blocks(listing);
        let starts: Vec<u32> = blocks.iter().map(|rows| listing.lines[rows.start].pc).collect();

        let mut exceptions = exception_edges(listing, &starts);
        let mut edges: Vec<Edge> = exceptions.by_ref().take(MOST_EXCEPTION_EDGES).collect();
        let caveat = exceptions
            .next()
            .map(|_| format!("only the first {MOST_EXCEPTION_EDGES} exception edges are drawn"));
        for (from, rows) in blocks.iter().enumerate() {
            let last = &listing.lines[rows.end - 1];
            let next = Some(from + 1).filter(|&next| last.falls_through && next < blocks.len());
            let targets = last.targets.iter().filter_map(|pc| starts.binary_search(pc).ok());
            edges.extend(targets.chain(next).map(|to| Edge { from, to, is_exception: false }));
        }
        edges.sort_unstable();
        edges.dedup();

        let mut graph = Self { blocks, edges, caveat, failing: None, path: BTreeSet::new() };
        if let Some(failing) = shown.failing_row().map(|row| graph.block_of(row)) {
            let labelled = shown.labels().map(|(row, _)| graph.block_of(row));
            graph.path = graph.path_to(failing, labelled).into_iter().collect();
            graph.failing = Some(failing);
        }
        graph
    }

    pub(super) fn edges_from(&self, block: usize) -> &[Edge] {
        let [start, end] =
            [block, block + 1].map(|bound| self.edges.partition_point(|edge| edge.from < bound));
        &self.edges[start..end]
    }

    /// Whether the path to the failing block goes on from this one.
    pub(super) fn leads_to_fault(&self, block: usize) -> bool {
        self.edges_from(block).iter().any(|edge| self.path.contains(edge))
    }

    fn block_of(&self, row: usize) -> usize {
        self.blocks.partition_point(|rows| rows.end <= row)
    }

    /// The shortest path may be one on which nothing goes wrong, so this one passes through a block
    /// that has a part in the fault, if it can.
    fn path_to(&self, failing: usize, mut labelled: impl Iterator<Item = usize>) -> Vec<Edge> {
        let through = |block: usize| {
            let first_leg = self.shortest_path(0, block)?;
            if block == 0 || first_leg.iter().any(|edge| edge.from == failing || edge.to == failing)
            {
                return None;
            }
            Some([first_leg, self.shortest_path(block, failing)?].concat())
        };
        labelled.find_map(through).or_else(|| self.shortest_path(0, failing)).unwrap_or_default()
    }

    /// The edges of a shortest path between two blocks, from the last edge to the first.
    fn shortest_path(&self, from: usize, to: usize) -> Option<Vec<Edge>> {
        let mut arrivals: Vec<Option<Edge>> = vec![None; self.blocks.len()];
        let mut queue = VecDeque::from([from]);
        while let Some(block) = queue.pop_front() {
            if block == to {
                let backwards = std::iter::successors(arrivals[to], |edge| arrivals[edge.from]);
                return Some(backwards.collect());
            }
            for &edge in self.edges_from(block) {
                if edge.to != from && arrivals[edge.to].is_none() {
                    arrivals[edge.to] = Some(edge);
                    queue.push_back(edge.to);
                }
            }
        }
        None
    }
}

/// A block also ends where a handler's range does, so that its instructions share their handlers.
fn basic_blocks(listing: &Listing) -> Vec<Range<usize>> {
    let jumps = listing.lines.iter().flat_map(|line| line.targets.iter().copied());
    let handlers = listing.handlers.iter().flat_map(|it| [it.start, it.end, it.target]);
    let leaders: BTreeSet<u32> = jumps.chain(handlers).collect();
    let runs = listing.lines.chunk_by(|line, next| {
        line.falls_through && line.targets.is_empty() && !leaders.contains(&next.pc)
    });
    runs.scan(0, |end, run| {
        *end += run.len();
        Some(*end - run.len()..*end)
    })
    .collect()
}

/// The edges to handlers. Each comes once, however many rows of the exception table make it.
fn exception_edges(listing: &Listing, starts: &[u32]) -> impl Iterator<Item = Edge> {
    let block_from = |pc: u32| starts.partition_point(|&start| start < pc);
    let handlers = listing.handlers.iter().filter_map(|it| {
        Some((starts.binary_search(&it.target).ok()?, block_from(it.start), block_from(it.end)))
    });
    let mut covered_until = vec![0; starts.len()];
    handlers.collect::<BTreeSet<_>>().into_iter().flat_map(move |(to, start, end)| {
        let uncovered = start.max(covered_until[to])..end;
        covered_until[to] = end.max(covered_until[to]);
        uncovered.map(move |from| Edge { from, to, is_exception: true })
    })
}
