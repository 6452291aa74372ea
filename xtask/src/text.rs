//! Text for reports.

/// Shortens text for one line of a report. Names in a case may be 65,535 bytes long and hold anything.
pub(crate) fn abridged(text: &str) -> String {
    text.chars().take(300).map(|c| if c.is_control() { '?' } else { c }).collect()
}
