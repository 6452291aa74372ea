//! Printing measurements as a Markdown table.

use super::measure::Measurement;
use crate::table::{self, Column};

pub(super) fn time_relative_to(
    name: &str,
    base: &Measurement,
    measurements: &[Measurement],
) -> Column {
    let ratios = measurements.iter().map(|it| format!("{:.2}", it.seconds / base.seconds));
    Column::new(&format!("× {name}"), ratios)
}

/// Prints a row for each measurement, with a scenario's own `figures` after the time.
pub(super) fn print(
    title: &str,
    measurements: &[Measurement],
    figures: impl IntoIterator<Item = Column>,
) {
    let each = |cell: fn(&Measurement) -> String| measurements.iter().map(cell);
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
