//! `--format github`: workflow commands, which GitHub Actions shows as annotations.

use std::io::{self, Write};

use super::diagnostic::title;
use super::{Report, place_of, sentence};
use crate::text::Printable;

impl Report<'_> {
    pub(crate) fn write_github(&self, out: &mut impl Write) -> io::Result<()> {
        for (class, fault) in self.faults() {
            let level = if fault.jvm_error.is_some() { "error" } else { "warning" };
            let place = place_of(class, fault, self.spelling);
            write!(out, "::{level} title={}", property(&title(fault)))?;
            write!(
                out,
                ",file={}",
                property(&place.file.clone().unwrap_or_else(|| class.source()))
            )?;
            if let (Some(_), Some(line)) = (&place.file, place.line) {
                write!(out, ",line={line}")?;
            }
            let message =
                format!("{} (in {})", sentence(class, fault, self.spelling), class.source());
            writeln!(out, "::{}", data(&message))?;
        }
        Ok(())
    }
}

/// The runner also obeys an older form of command, `##[…]`, anywhere in a line.
fn data(text: &str) -> String {
    Printable(text).to_string().replace('%', "%25").replace("##[", "##\\u{5b}")
}

fn property(text: &str) -> String {
    data(text).replace(':', "%3A").replace(',', "%2C")
}
