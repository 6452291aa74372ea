//! Printing Markdown tables.

pub(crate) struct Column {
    /// The heading, then a cell for each row.
    cells: Vec<String>,
    is_numeric: bool,
}

impl Column {
    pub(crate) fn new(heading: &str, cells: impl IntoIterator<Item = String>) -> Self {
        Self { cells: [heading.to_owned()].into_iter().chain(cells).collect(), is_numeric: true }
    }

    pub(crate) fn of_text(heading: &str, cells: impl IntoIterator<Item = String>) -> Self {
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

pub(crate) fn print(columns: &[Column]) {
    let columns: Vec<_> = columns.iter().map(Column::lines).collect();
    for line in 0..columns[0].len() {
        let cells: Vec<_> = columns.iter().map(|column| column[line].as_str()).collect();
        println!("| {} |", cells.join(" | "));
    }
}
