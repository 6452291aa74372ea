//! A layered drawing of a graph, in near-linear time.
//!
//! Blocks sit in the cells of a grid, and edges run only in the channels between its rows and
//! columns, so that none can cross a block. Unlike Sugiyama's method, this needs no dummy node for
//! each layer that an edge passes, of which a large method would have millions.

mod channels;
mod grid;
mod routing;

use super::graph::Graph;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Size {
    pub(super) width: usize,
    pub(super) height: usize,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Point {
    pub(super) x: usize,
    pub(super) y: usize,
}

#[derive(Debug)]
pub(super) struct GraphLayout {
    pub(super) size: Size,
    /// The top left corner of each block.
    pub(super) corners: Vec<Point>,
    /// The ends and bends of each edge, from its source to its target.
    pub(super) routes: Vec<Vec<Point>>,
}

/// A block needs this much room for the ends of its edges.
pub(super) const NARROWEST_BLOCK: usize = 2 * 5 * routing::PORT_SPACING;

impl GraphLayout {
    pub(super) fn of(graph: &Graph, sizes: &[Size]) -> Self {
        routing::route(&graph.edges, &grid::place(graph), sizes)
    }
}
