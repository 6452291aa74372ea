//! `--format github`: workflow commands, which GitHub Actions shows as annotations.

use std::io::{self, Write};

use super::remark::Level;
use super::{Remark, Report};
use crate::text::Printable;

impl Report<'_> {
    pub fn write_github(&self, out: &mut impl Write) -> io::Result<()> {
        for remark in self.remarks() {
            let Remark { class, topic, place, .. } = &remark;
            let level = match topic.level() {
                Level::Error => "error",
                Level::Warning => "warning",
                Level::Note => "notice",
            };
            write!(out, "::{level} title={}", property(&topic.title()))?;
            write!(
                out,
                ",file={}",
                property(&place.file.clone().unwrap_or_else(|| class.source()))
            )?;
            if let (Some(_), Some(line)) = (&place.file, place.line) {
                write!(out, ",line={line}")?;
            }
            let message = format!("{} (in {})", remark.sentence(), class.source());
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
