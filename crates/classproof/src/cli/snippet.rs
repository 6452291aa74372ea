//! A message about a place in a source file, with the text around it.

use std::io::{self, Write};
use std::ops::Range;
use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use classproof_analysis::text::{Printable, controls_terminal};

pub(super) fn write_error_at(
    out: &mut impl Write,
    path: &Path,
    source: &str,
    span: Range<usize>,
    message: &str,
) -> io::Result<()> {
    let source: String = source.chars().map(harmless).collect();
    let snippet = Snippet::source(source).path(Printable(path.display()).to_string());
    let title = Level::ERROR.primary_title(Printable(message).to_string());
    let report = title.element(snippet.annotation(AnnotationKind::Primary.span(span)));
    writeln!(out, "{}", Renderer::styled().render(&[report]))
}

/// A stand-in has the same length in UTF-8, so that spans still hold.
fn harmless(c: char) -> char {
    // The renderer has its own way with these three.
    let is_layout = matches!(c, '\n' | '\r' | '\t');
    if controls_terminal(c) && !is_layout { ['?', '¿', '\u{FFFD}'][c.len_utf8() - 1] } else { c }
}
