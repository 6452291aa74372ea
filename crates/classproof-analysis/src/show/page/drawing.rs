//! The graph of a method as SVG.

use std::collections::BTreeSet;
use std::io::{self, Write};
use std::ops::Range;

use crate::show::graph::Graph;
use crate::show::layout::{GraphLayout, NARROWEST_BLOCK, Point, Size};
use crate::show::method::{ShownMethod, frame_mark};
use crate::text::{XmlText, abridged};

/// A longer instruction is cut off in the drawing, and is whole in the side panel.
const LONGEST_INSTRUCTION: usize = 60;
/// The width of a character in the style sheet's 12-pixel monospace font, rounded up.
const CHARACTER_WIDTH: f32 = 7.3;
const ROW_HEIGHT: usize = 18;
const BASELINE: usize = 13;
const PADDING: Size = Size { width: 8, height: 4 };

pub(super) fn write(out: &mut impl Write, shown: ShownMethod<'_>, graph: &Graph) -> io::Result<()> {
    let texts: Vec<Vec<String>> =
        graph.blocks.iter().map(|rows| block_text(shown, rows.clone())).collect();
    let sizes: Vec<Size> = texts.iter().map(|text| size_of(text)).collect();
    let layout = GraphLayout::of(graph, &sizes);
    let (failing, lines) = (shown.failing_row(), &shown.listing().lines);
    let labelled: BTreeSet<usize> = shown.labels().map(|(row, _)| row).collect();

    writeln!(out, r#"<svg viewBox="0 0 {} {}">"#, layout.size.width, layout.size.height)?;
    write_edges(out, graph, &layout)?;
    for (block, rows) in graph.blocks.iter().enumerate() {
        let (Point { x, y }, Size { width, height }) = (layout.corners[block], sizes[block]);
        let classes = class_list([
            ("failing", graph.failing == Some(block)),
            ("on-path", graph.leads_to_fault(block)),
            ("unreached", lines[rows.start].frame.is_none()),
        ]);
        writeln!(out, r#"<g class="block{classes}" transform="translate({x} {y})">"#)?;
        writeln!(out, r#"<rect width="{width}" height="{height}" rx="4"/>"#)?;
        for (row, text) in rows.clone().zip(&texts[block]) {
            let classes = class_list([
                ("failing", failing == Some(row)),
                ("labelled", labelled.contains(&row)),
            ]);
            let top = PADDING.height + (row - rows.start) * ROW_HEIGHT;
            let (inner_width, left, baseline) = (width - 4, PADDING.width, top + BASELINE);
            write!(out, r#"<g class="instruction{classes}" data-row="{row}">"#)?;
            write!(out, r#"<rect x="2" y="{top}" width="{inner_width}" height="{ROW_HEIGHT}"/>"#)?;
            writeln!(out, r#"<text x="{left}" y="{baseline}">{}</text></g>"#, XmlText(text))?;
        }
        writeln!(out, "</g>")?;
    }
    writeln!(out, "</svg>")
}

fn write_edges(out: &mut impl Write, graph: &Graph, layout: &GraphLayout) -> io::Result<()> {
    let mut edges: Vec<_> = graph.edges.iter().zip(&layout.routes).collect();
    // The path goes on top of the edges that share its tracks.
    edges.sort_by_key(|(edge, _)| graph.path.contains(edge));
    for (edge, route) in edges {
        let classes =
            class_list([("exception", edge.is_exception), ("on-path", graph.path.contains(edge))]);
        // Drawn from the target, where edges merge, so that their dashes coincide.
        let points: Vec<String> =
            route.iter().rev().map(|it| format!("{},{}", it.x, it.y)).collect();
        let (from, to, points) = (edge.from, edge.to, points.join(" "));
        writeln!(
            out,
            r#"<polyline class="edge{classes}" data-from="{from}" data-to="{to}" points="{points}"/>"#
        )?;
    }
    Ok(())
}

fn block_text(shown: ShownMethod<'_>, rows: Range<usize>) -> Vec<String> {
    let lines = &shown.listing().lines[rows];
    let digits = lines.last().map_or(0, |line| line.pc.to_string().len());
    let text = lines.iter().map(|line| {
        let instruction = abridged(shown.instruction(line), LONGEST_INSTRUCTION);
        format!("{:>digits$}{} {instruction}", line.pc, frame_mark(line))
    });
    text.collect()
}

fn size_of(text: &[String]) -> Size {
    // Any character beyond ASCII may be a wide one.
    let columns = |line: &String| line.chars().map(|c| if c.is_ascii() { 1 } else { 2 }).sum();
    let longest: usize = text.iter().map(columns).max().unwrap_or(0);
    let width = (longest as f32 * CHARACTER_WIDTH) as usize + 2 * PADDING.width;
    Size { width: width.max(NARROWEST_BLOCK), height: text.len() * ROW_HEIGHT + 2 * PADDING.height }
}

/// The names that apply, each after a space.
fn class_list<const N: usize>(names: [(&str, bool); N]) -> String {
    names.into_iter().filter(|&(_, applies)| applies).flat_map(|(name, _)| [" ", name]).collect()
}
