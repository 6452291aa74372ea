//! One HTML page that needs no other file. Each method is a template, which its script puts on show.

mod drawing;
mod steps;

use std::io::{self, Write};

use anstream::adapter::strip_str;

use super::graph::Graph;
use super::method::ShownMethod;
use crate::analysis::InspectedClass;
use crate::report::Spelling;
use crate::text::XmlText;

const POLICY: &str = "default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'; \
                      base-uri 'none'; form-action 'none'";
const STYLE: &str = include_str!("page.css");
const WORKSPACE: &str = include_str!("workspace.html");
const SCRIPT: &str =
    concat!(include_str!("viewport.js"), include_str!("panel.js"), include_str!("page.js"));

/// The classes are copies of one: they have the same name.
pub fn write_page(
    out: &mut impl Write,
    classes: &[InspectedClass],
    spelling: &Spelling,
) -> io::Result<()> {
    let name = XmlText(classes.first().map(|it| spelling.class(&it.name)).unwrap_or_default());
    let methods = || classes.iter().flat_map(|class| ShownMethod::all_of(class, spelling));
    writeln!(
        out,
        r#"<!DOCTYPE html>
<html lang="en">
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="{POLICY}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>{name} · classproof</title>
<style>{STYLE}</style>
<header><h1>{name}</h1><h2 id="signature">has no method with code</h2></header>
<nav aria-label="Methods">"#
    )?;
    for shown in methods() {
        let class = if shown.fails() { "fails" } else { "passes" };
        writeln!(out, r#"<button class="{class}">{}</button>"#, XmlText(shown.signature()))?;
    }
    writeln!(out, "</nav>\n{WORKSPACE}")?;
    methods().try_for_each(|shown| write_method(out, shown))?;
    writeln!(out, "<script type=\"module\">\n{SCRIPT}</script>")
}

fn write_method(out: &mut impl Write, shown: ShownMethod<'_>) -> io::Result<()> {
    let graph = Graph::of(shown);
    writeln!(out, "<template>")?;
    drawing::write(out, shown, &graph)?;
    write_verdict(out, shown, &graph)?;
    // Without `<`, no string can end the element or start a comment in it.
    let steps = steps::json(shown, &graph)?.replace('<', "\\u003c");
    writeln!(out, "<script type=\"application/json\">{steps}</script>\n</template>")
}

fn write_verdict(out: &mut impl Write, shown: ShownMethod<'_>, graph: &Graph) -> io::Result<()> {
    let mut styled = Vec::new();
    shown.write_diagnostic(&mut styled)?;
    let diagnostic = strip_str(&String::from_utf8_lossy(&styled)).to_string();
    if let Some((headline, details)) = diagnostic.split_once('\n') {
        writeln!(out, "<details open><summary>{}</summary><pre>", XmlText(headline))?;
        details.lines().try_for_each(|line| writeln!(out, "{}", XmlText(line)))?;
        writeln!(out, "</pre></details>")?;
    } else {
        writeln!(out, "<p>No fault found, with types {}.</p>", shown.origin_of_types())?;
    }
    graph.caveat.iter().try_for_each(|caveat| writeln!(out, "<p>Note: {caveat}.</p>"))
}
