//! Printing standings as a Markdown table.

use super::race::Standing;
use crate::table::{self, Column};

pub(super) fn time_relative_to(name: &str, base: &Standing, standings: &[Standing]) -> Column {
    let ratios = standings.iter().map(|it| format!("{:.2}", it.seconds / base.seconds));
    Column::new(&format!("× {name}"), ratios)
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
    table::print(&columns);
}
