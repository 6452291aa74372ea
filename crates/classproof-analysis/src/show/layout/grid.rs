//! Gives each block a cell of its own, such that only the edges that close loops point upwards.

use std::cmp::Reverse;

use crate::show::graph::Graph;

#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Cell {
    pub(super) row: usize,
    pub(super) column: usize,
}

pub(super) fn place(graph: &Graph) -> Vec<Cell> {
    let count = graph.blocks.len();
    let mut order = postorder(graph);
    let mut finished_at = vec![0; count];
    for (time, &block) in order.iter().enumerate() {
        finished_at[block] = time;
    }
    let finished_at = &finished_at;
    let below = |block: usize| {
        let successors = graph.edges_from(block).iter().map(|edge| edge.to);
        successors.filter(move |&to| finished_at[to] < finished_at[block])
    };

    let mut rows_to_go = vec![0; count];
    for &block in &order {
        rows_to_go[block] = below(block).map(|to| rows_to_go[to] + 1).max().unwrap_or(0);
    }
    let mut rows = vec![0; count];
    for &block in order.iter().rev() {
        below(block).for_each(|to| rows[to] = rows[to].max(rows[block] + 1));
    }

    // A block goes under its leftmost predecessor. Of rivals, the one with the longest way to go
    // wins, which keeps the main line of a method straight and puts early exits beside it.
    let mut cells = vec![Cell::default(); count];
    let mut wishes: Vec<Option<usize>> = vec![None; count];
    order.sort_by_key(|&block| rows[block]);
    for (row, blocks) in order.chunk_by_mut(|&a, &b| rows[a] == rows[b]).enumerate() {
        blocks.sort_by_key(|&block| (wishes[block], Reverse(rows_to_go[block]), block));
        let mut first_free = 0;
        for &mut block in blocks {
            let column = wishes[block].unwrap_or(0).max(first_free);
            cells[block] = Cell { row, column };
            first_free = column + 1;
            below(block).for_each(|to| wishes[to] = Some(wishes[to].unwrap_or(column).min(column)));
        }
    }
    cells
}

/// The postorder of a depth-first search from the entry, and then from each block not yet reached.
fn postorder(graph: &Graph) -> Vec<usize> {
    let mut seen = vec![false; graph.blocks.len()];
    let (mut order, mut stack) = (Vec::new(), Vec::new());
    let mut is_new = |block: usize| !std::mem::replace(&mut seen[block], true);
    for root in 0..graph.blocks.len() {
        if is_new(root) {
            stack.push((root, graph.edges_from(root).iter()));
        }
        while let Some((block, edges)) = stack.last_mut() {
            if let Some(edge) = edges.find(|edge| is_new(edge.to)) {
                stack.push((edge.to, graph.edges_from(edge.to).iter()));
            } else {
                order.push(*block);
                stack.pop();
            }
        }
    }
    order
}
