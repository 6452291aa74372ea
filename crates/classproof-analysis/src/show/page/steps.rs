//! What the page's script knows of each instruction. `panel.js` declares the same types.

use classproof_core::markup::Markup;
use serde::Serialize;

use crate::show::graph::{Edge, Graph};
use crate::show::method::ShownMethod;
use crate::text::Printable;

#[derive(Debug, Serialize)]
struct Method<'a> {
    /// Each type is given without its package, and then with it.
    types: Vec<(String, String)>,
    steps: Vec<PageStep<'a>>,
    failing: Option<usize>,
}

#[derive(Debug, Serialize)]
struct PageStep<'a> {
    pc: u32,
    text: String,
    block: usize,
    frame: Option<StepFrame<'a>>,
    /// The rows that control comes from and goes to: on the path to the fault, if there is a choice.
    before: Option<usize>,
    after: Option<usize>,
    labels: Vec<String>,
    /// The handlers that start here.
    catches: Vec<String>,
}

#[derive(Debug, Serialize)]
struct StepFrame<'a> {
    stack: &'a [u32],
    locals: &'a [u32],
    declared: bool,
}

pub(super) fn json(shown: ShownMethod<'_>, graph: &Graph) -> serde_json::Result<String> {
    let listing = shown.listing();
    let printable = |text: &Markup| Printable(shown.spelling.full(text)).to_string();
    let mut steps = Vec::new();
    for (block, rows) in graph.blocks.iter().enumerate() {
        steps.extend(rows.clone().zip(&listing.lines[rows.clone()]).map(|(row, line)| PageStep {
            pc: line.pc,
            text: shown.instruction(line),
            block,
            frame: line.frame.as_ref().map(|frame| StepFrame {
                stack: &frame.stack,
                locals: &frame.locals,
                declared: frame.is_declared,
            }),
            before: (row > rows.start).then(|| row - 1),
            after: (row + 1 < rows.end).then_some(row + 1),
            labels: Vec::new(),
            catches: Vec::new(),
        }));
    }
    link_blocks(&mut steps, graph);
    for (row, text) in shown.labels() {
        steps[row].labels.push(printable(text));
    }
    for handler in &listing.handlers {
        let Some(row) = shown.row_at(handler.target) else { continue };
        let caught = handler.catch_type.as_ref().map_or("any".into(), printable);
        steps[row].catches.push(format!("{caught} from {} until {}", handler.start, handler.end));
    }
    let types = shown.types().into_iter().zip(listing.types.iter().map(printable)).collect();
    serde_json::to_string(&Method { types, steps, failing: shown.failing_row() })
}

/// Off the path, `after` prefers a jump, as the down arrow falls through already, and `before`
/// prefers the way into a loop to the way round it.
fn link_blocks(steps: &mut [PageStep<'_>], graph: &Graph) {
    let rank = |edge: &Edge| (!graph.path.contains(edge), edge.is_exception);
    let ends = |edge: &Edge| (graph.blocks[edge.from].end - 1, graph.blocks[edge.to].start);
    let mut edges = graph.edges.clone();

    edges.sort_by_key(|edge| (rank(edge), edge.to == edge.from + 1));
    for (last, first) in edges.iter().map(ends) {
        steps[last].after.get_or_insert(first);
    }
    edges.sort_by_key(|edge| (rank(edge), edge.to <= edge.from));
    // The method's first frame comes from its caller, even if a loop returns there.
    for (last, first) in edges.iter().filter(|edge| edge.to > 0).map(ends) {
        steps[first].before.get_or_insert(last);
    }
}
