//! Fitting the warnings about a long class path into a few lines.

use classproof_analysis::text::counted;

const MOST_LINES: usize = 4;

/// One line for all the warnings that say the same of different files, and only a few such lines.
pub(super) fn fold(warnings: &[String]) -> Vec<String> {
    // For each complaint, the first file that has it and the number of all.
    let mut kinds: Vec<(&str, Option<&str>, usize)> = Vec::new();
    let mut left_out = 0;
    for warning in warnings {
        let (file, complaint) =
            warning.split_once(": ").map_or((None, &**warning), |it| (Some(it.0), it.1));
        match kinds.iter().position(|&(known, ..)| known == complaint) {
            Some(kind) => kinds[kind].2 += 1,
            None if kinds.len() < MOST_LINES => kinds.push((complaint, file, 1)),
            None => left_out += 1,
        }
    }
    let line = |(complaint, file, count): (&str, Option<&str>, usize)| match (file, count - 1) {
        (None, _) => complaint.into(),
        (Some(file), 0) => format!("{file}: {complaint}"),
        (Some(file), more) => format!("{file} and {more} more: {complaint}"),
    };
    let rest = (left_out > 0)
        .then(|| format!("--verbose shows {}", counted(left_out, "more warning", "more warnings")));
    kinds.into_iter().map(line).chain(rest).collect()
}

#[test]
fn one_complaint_takes_one_line() {
    let warnings = ["a: gone", "b: bad", "c: gone", "plain", "d: x", "e: y", "f: gone", "g: z"];
    assert_eq!(
        fold(&warnings.map(String::from)),
        ["a and 2 more: gone", "b: bad", "plain", "d: x", "--verbose shows 2 more warnings"]
    );
}
