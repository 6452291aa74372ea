//! The words that the launcher reads, from its arguments, its argument files and the environment.

use std::vec;

use super::{LaunchError, argument_file};
use crate::files::read_whole;

/// Arguments, in which `@FILE` is replaced only when its turn comes. So the files among the
/// arguments of the main method are never read.
pub(super) struct Words {
    given: vec::IntoIter<String>,
    /// The rest of the last file. A file cannot name another.
    from_file: vec::IntoIter<String>,
}

impl Words {
    pub(super) fn new(given: Vec<String>) -> Self {
        Self { given: given.into_iter(), from_file: Vec::new().into_iter() }
    }

    /// Splits the value of an environment variable at white space outside quotes. It has no escapes.
    pub(super) fn of_variable(name: &'static str, value: &str) -> Result<Self, LaunchError> {
        let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
        for c in value.chars() {
            match (quote, c) {
                (Some(open), _) if c == open => quote = None,
                (None, '"' | '\'') => (quote, word) = (Some(c), word.or(Some(String::new()))),
                (None, _) if c.is_ascii_whitespace() => words.extend(word.take()),
                _ => word.get_or_insert_default().push(c),
            }
        }
        words.extend(word);
        if quote.is_some() { Err(LaunchError::OpenQuote(name)) } else { Ok(Self::new(words)) }
    }

    pub(super) fn next(&mut self, reads_files: bool) -> Result<Option<String>, LaunchError> {
        loop {
            if let Some(word) = self.from_file.next() {
                return Ok(Some(word));
            }
            let Some(word) = self.given.next() else { return Ok(None) };
            match word.strip_prefix('@').filter(|rest| reads_files && !rest.is_empty()) {
                None => return Ok(Some(word)),
                Some(literal) if literal.starts_with('@') => return Ok(Some(literal.into())),
                Some(file) => {
                    let bytes = read_whole(file.as_ref())
                        .map_err(|error| LaunchError::ArgumentFile(file.into(), error))?;
                    self.from_file =
                        argument_file::split(&String::from_utf8_lossy(&bytes)).into_iter();
                }
            }
        }
    }

    /// All that is left, as it was written.
    pub(super) fn rest(self) -> Vec<String> {
        self.from_file.chain(self.given).collect()
    }
}
