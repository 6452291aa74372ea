//! Printing standings as a Markdown table.

use super::race::Standing;

pub(super) struct Column {
    /// The heading, then a cell for each standing.
    cells: Vec<String>,
    is_numeric: bool,
}

impl Column {
    pub(super) fn new(heading: &str, cells: impl IntoIterator<Item = String>) -> Self {
        Self { cells: [heading.to_owned()].into_iter().chain(cells).collect(), is_numeric: true }
    }

    pub(super) fn time_relative_to(name: &str, base: &Standing, standings: &[Standing]) -> Self {
        let ratios = standings.iter().map(|it| format!("{:.2}", it.seconds / base.seconds));
        Self::new(&format!("× {name}"), ratios)
    }

    fn of_text(heading: &str, cells: impl IntoIterator<Item = String>) -> Self {
        Self { is_numeric: false, ..Self::new(heading, cells) }
    }

    /// Its lines, all of one width, with the rule under the heading.
    fn lines(&self) -> Vec<String> {
        let width = self.cells.iter().map(|cell| cell.chars().count()).max().unwrap_or(0);
        let pad = |cell| {
            if self.is_numeric { format!("{cell:>width$}") } else { format!("{cell:width$}") }
        };
        let mut lines: Vec<_> = self.cells.iter().map(pad).collect();
        lines.insert(1, format!("{:->width$}", if self.is_numeric { ":" } else { "" }));
        lines
    }
}

/// Prints what is known of every standing, and a scenario's own `figures` after the time.
pub(super) fn print(
    title: &str,
    standings: &[Standing],
    figures: impl IntoIterator<Item = Column>,
) {
    let each = |cell: fn(&Standing) -> String| standings.iter().map(cell);
    let mut columns = vec![
        Column::of_text("", each(|it| it.name.clone())),
        Column::new("Runs", each(|it| it.runs.to_string())),
        Column::new("Median wall", each(|it| format!("{:.3} s", it.seconds))),
    ];
    columns.extend(figures);
    columns.push(Column::new("Peak memory", each(|it| format!("{:.0} MB", it.peak_bytes / 1e6))));
    columns.push(Column::of_text("Work done", each(|it| it.work.clone())));

    println!("\n### {title}\n");
    let columns: Vec<_> = columns.iter().map(Column::lines).collect();
    for line in 0..columns[0].len() {
        let cells: Vec<_> = columns.iter().map(|column| column[line].as_str()).collect();
        println!("| {} |", cells.join(" | "));
    }
}
