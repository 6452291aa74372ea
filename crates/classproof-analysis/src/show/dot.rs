//! The control flow graphs of a class in Graphviz's language, with a cluster for each method.

use std::io::{self, Write};
use std::ops::Range;

use super::graph::Graph;
use super::method::{ShownMethod, frame_mark};
use crate::analysis::InspectedClass;
use crate::report::Spelling;
use crate::text::{Printable, abridged};

/// Graphviz cannot read a string of more than 16 kB.
const LONGEST_LINE: usize = 300;
const SLOTS_IN_A_LINE: usize = 6;

const FAILING_BLOCK: &str = r##", color="#c62828", penwidth=3, style=filled, fillcolor="#fde7e7""##;
const ON_PATH: &str = r##", color="#d96c00", penwidth=2"##;

pub fn write_dot(
    out: &mut impl Write,
    class: &InspectedClass,
    spelling: &Spelling,
) -> io::Result<()> {
    writeln!(out, "digraph {{")?;
    writeln!(out, "  graph [fontname=monospace, fontsize=12, labeljust=l]")?;
    writeln!(out, "  node [fontname=monospace, fontsize=10, shape=box]")?;
    for (number, shown) in ShownMethod::all_of(class, spelling).enumerate() {
        write_method(out, number, shown)?;
    }
    writeln!(out, "}}")
}

fn write_method(out: &mut impl Write, number: usize, shown: ShownMethod<'_>) -> io::Result<()> {
    let (listing, graph, types) = (shown.listing(), Graph::of(shown), shown.types());
    let node = |block: usize| format!("m{number}_{}", listing.lines[graph.blocks[block].start].pc);

    let mut title = vec![format!("{}.{}", shown.class_name(), shown.signature())];
    let message = listing.finding.as_ref().map(|it| shown.spelling.full(&it.fault.message));
    title.extend(message.map(|message| format!("fails: {}", Printable(message))));
    title.extend(graph.caveat.clone());
    writeln!(out, "  subgraph cluster_{number} {{\n    label={}", label(title))?;

    for (block, rows) in graph.blocks.iter().enumerate() {
        let marks = match graph.failing {
            Some(failing) if failing == block => FAILING_BLOCK,
            _ if graph.leads_to_fault(block) => ON_PATH,
            _ => "",
        };
        let text = label(block_text(shown, rows.clone(), &types));
        writeln!(out, "    {} [label={text}{marks}]", node(block))?;
    }
    for edge in &graph.edges {
        let style = if edge.is_exception { "dashed" } else { "solid" };
        let marks = if graph.path.contains(edge) { ON_PATH } else { "" };
        writeln!(out, "    {} -> {} [style={style}{marks}]", node(edge.from), node(edge.to))?;
    }
    writeln!(out, "  }}")
}

/// The frame on entry, then the instructions.
fn block_text(shown: ShownMethod<'_>, rows: Range<usize>, types: &[String]) -> Vec<String> {
    let lines = &shown.listing().lines;
    let mut text = match &lines[rows.start].frame {
        Some(frame) => {
            [slot_lines("stack", &frame.stack, types), slot_lines("locals", &frame.locals, types)]
                .concat()
        }
        None => vec!["not reached".into()],
    };
    let failing = shown.failing_row();
    text.extend(rows.map(|row| {
        let (line, pointer) = (&lines[row], if failing == Some(row) { '>' } else { ' ' });
        format!("{pointer}{:>4}{} {}", line.pc, frame_mark(line), shown.instruction(line))
    }));
    text
}

fn slot_lines(heading: &str, slots: &[u32], types: &[String]) -> Vec<String> {
    let names: Vec<&str> = slots.iter().map(|&number| &*types[number as usize]).collect();
    let chunks: Vec<String> = names.chunks(SLOTS_IN_A_LINE).map(|it| it.join(", ")).collect();
    format!("{heading:6} [{}]", chunks.join(",\n        ")).lines().map(Into::into).collect()
}

/// Lines flush left. Graphviz gives a meaning to entities, as well as to backslashes.
fn label(lines: Vec<String>) -> String {
    let quoted = lines.into_iter().map(|line| {
        let line = abridged(line, LONGEST_LINE);
        format!(r#""{}\l""#, line.replace('\\', r"\\").replace('"', "\\\"").replace('&', "&amp;"))
    });
    quoted.collect::<Vec<_>>().join("\n      + ")
}
