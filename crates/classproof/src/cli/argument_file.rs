//! `@FILE`: arguments from a file.

use std::ffi::OsString;
use std::io;
use std::path::Path;

use classproof_analysis::files::read_whole;
use classproof_analysis::text;

#[derive(Debug, thiserror::Error)]
pub(super) enum ArgumentFileError {
    #[error("@{0}: {1}")]
    Unreadable(String, io::Error),
    #[error("@{0}: this is neither UTF-8 nor UTF-16 with a byte-order mark")]
    Encoding(String),
    #[error("@{0}: line {1} opens a quote and does not close it")]
    OpenQuote(String, usize),
}

/// Replaces each `@FILE` by the arguments in it. As for `java`, `@@` stands for a literal `@`.
pub(super) fn expand(
    arguments: impl Iterator<Item = OsString>,
) -> Result<Vec<OsString>, ArgumentFileError> {
    let mut expanded = Vec::new();
    for argument in arguments {
        match argument.to_str().and_then(|text| text.strip_prefix('@')) {
            Some(literal) if literal.starts_with('@') => expanded.push(literal.into()),
            Some(file) => expanded.extend(read(file)?.into_iter().map(OsString::from)),
            None => expanded.push(argument),
        }
    }
    // Java's spelling, which clap would take for `-c -p`.
    for argument in expanded.iter_mut().take_while(|argument| *argument != "--") {
        let text = argument.to_str().unwrap_or_default();
        let (option, value) = text.split_at(text.find('=').unwrap_or(text.len()));
        if option == "-cp" || option == "-classpath" {
            *argument = format!("--classpath{value}").into();
        }
    }
    Ok(expanded)
}

fn read(file: &str) -> Result<Vec<String>, ArgumentFileError> {
    let bytes = read_whole(file.as_ref())
        .map_err(|error| ArgumentFileError::Unreadable(file.into(), error))?;
    let text = text::decode(&bytes).replace("\r\n", "\n");
    if text.contains(['\0', char::REPLACEMENT_CHARACTER]) {
        return Err(ArgumentFileError::Encoding(file.into()));
    }
    let mut arguments = Vec::new();
    for (line, number) in text.split(['\n', '\r']).map(str::trim).zip(1..) {
        // What `find` or `ls` wrote has no quotes around its spaces.
        if Path::new(line).exists() {
            arguments.push(line.into());
        } else {
            arguments.extend(words(line).ok_or(ArgumentFileError::OpenQuote(file.into(), number))?);
        }
    }
    Ok(arguments)
}

/// Splits at white space outside quotes, up to a `#` that starts a word. A backslash is itself, so
/// that Windows paths need no care.
fn words(line: &str) -> Option<Vec<String>> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
    for c in line.chars() {
        match (quote, c) {
            (Some(open), _) if c == open => quote = None,
            (None, '"' | '\'') => {
                quote = Some(c);
                word.get_or_insert_default();
            }
            (None, '#') if word.is_none() => break,
            (None, _) if c.is_whitespace() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(c),
        }
    }
    words.extend(word);
    quote.is_none().then_some(words)
}
