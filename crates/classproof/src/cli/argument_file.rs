//! `@FILE`: arguments from a file.

use std::cmp::Ordering;
use std::ffi::OsString;
use std::path::Path;
use std::{env, io};

use classproof_analysis::files::read_whole;
use classproof_analysis::text;

use super::warn;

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
///
/// Once `end_of_own` finds where classproof's arguments end, the rest are given apart, as they are.
pub(super) fn expand(
    mut arguments: impl Iterator<Item = OsString>,
    end_of_own: impl Fn(&[OsString]) -> Option<usize>,
) -> Result<(Vec<OsString>, Vec<OsString>), ArgumentFileError> {
    let (mut expanded, mut foreign) = (Vec::new(), Vec::new());
    while let Some(argument) = arguments.next() {
        match argument.to_str().and_then(|text| text.strip_prefix('@')) {
            Some(literal) if literal.starts_with('@') => expanded.push(literal.into()),
            Some(file) => expanded.extend(read(file)?.into_iter().map(OsString::from)),
            None => expanded.push(argument),
        }
        if let Some(end) = end_of_own(&expanded) {
            foreign.extend(expanded.drain(end..).chain(arguments));
            break;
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
    Ok((expanded, foreign))
}

fn read(file: &str) -> Result<Vec<String>, ArgumentFileError> {
    let bytes = read_whole(file.as_ref())
        .map_err(|error| ArgumentFileError::Unreadable(file.into(), error))?;
    let text = text::decode(&bytes).replace("\r\n", "\n");
    if text.contains(['\0', char::REPLACEMENT_CHARACTER]) {
        return Err(ArgumentFileError::Encoding(file.into()));
    }
    let text = text.replace('\r', "\n");
    let (mut arguments, mut rest, mut number) = (Vec::new(), text.as_str(), 1);
    while !rest.is_empty() {
        let line = ArgumentLine::read(rest);
        match line.open_quote {
            Some(OpenQuote::AtEndOfFile) => {
                return Err(ArgumentFileError::OpenQuote(file.into(), number));
            }
            Some(OpenQuote::AtEndOfLine) => {
                warn(format_args!(
                    "@{file}: line {number} opens a quote, which ends with the line"
                ));
            }
            None => {}
        }
        arguments.extend(line.words);
        number += rest[..rest.len() - line.rest.len()].matches('\n').count();
        rest = line.rest;
    }
    Ok(arguments)
}

/// A line, with those that continue it.
struct ArgumentLine<'a> {
    words: Vec<String>,
    open_quote: Option<OpenQuote>,
    /// Whether its quotes hold a backslash that is more likely to be in a Windows path than an escape.
    has_lone_backslash: bool,
    /// The text after it.
    rest: &'a str,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum OpenQuote {
    AtEndOfLine,
    AtEndOfFile,
}

/// What a backslash in quotes means, unless it ends its line. Outside quotes it is always itself.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Backslash {
    /// It starts an escape, as for `java`.
    Escape,
    Itself,
}

impl<'a> ArgumentLine<'a> {
    /// Reads the first line of `text` as `java` does, unless it makes more sense with Windows paths.
    fn read(text: &'a str) -> Self {
        let (line, rest) = text.split_once('\n').unwrap_or((text, ""));
        // What `find` or `ls` wrote has no quotes around its spaces.
        if Path::new(line.trim()).exists() {
            let words = vec![line.trim().into()];
            return Self { words, open_quote: None, has_lone_backslash: false, rest };
        }
        let [escaped, plain] =
            [Backslash::Escape, Backslash::Itself].map(|it| Self::split(text, it));
        if escaped.words == plain.words {
            return escaped;
        }
        let merit = |line: &Self| (line.open_quote.is_none(), line.existing_paths());
        match merit(&plain).cmp(&merit(&escaped)) {
            Ordering::Greater => plain,
            Ordering::Equal if escaped.has_lone_backslash => plain,
            _ => escaped,
        }
    }

    /// Splits at white space outside quotes, up to a `#` that starts a word.
    fn split(text: &'a str, backslash: Backslash) -> Self {
        const SPACE: [char; 4] = [' ', '\t', '\x0C', '\n'];
        let (mut words, mut word, mut quote) = (Vec::new(), None::<String>, None);
        let (mut chars, mut has_lone_backslash) = (text.chars(), false);
        let end = loop {
            let Some(c) = chars.next() else { break OpenQuote::AtEndOfFile };
            match (quote, c) {
                (_, '\n') => break OpenQuote::AtEndOfLine,
                (Some(_), '\\') if chars.as_str().starts_with('\n') => {
                    chars = chars.as_str().trim_start_matches(SPACE).chars();
                }
                (Some(_), '\\') if backslash == Backslash::Escape => {
                    let escaped = chars.next();
                    has_lone_backslash |= !matches!(escaped, Some('\\' | '"' | '\'' | ' '));
                    word.get_or_insert_default().extend(escaped.map(unescape));
                }
                (Some(open), _) if c == open => quote = None,
                (None, '"' | '\'') => {
                    quote = Some(c);
                    word.get_or_insert_default();
                }
                (None, '#') if word.is_none() => {
                    chars.find(|&c| c == '\n');
                    break OpenQuote::AtEndOfLine;
                }
                (None, _) if SPACE.contains(&c) => words.extend(word.take()),
                _ => word.get_or_insert_default().push(c),
            }
        };
        words.extend(word);
        Self { words, open_quote: quote.map(|_| end), has_lone_backslash, rest: chars.as_str() }
    }

    /// How many of its words, or of their elements as class paths, name something that exists.
    fn existing_paths(&self) -> usize {
        let values = self.words.iter().map(|word| match word.split_once('=') {
            Some((option, value)) if option.starts_with('-') => value,
            _ => word,
        });
        let exists =
            |path: &Path| path.parent().filter(|_| path.ends_with("*")).unwrap_or(path).exists();
        let count = |value: &str| match exists(value.as_ref()) {
            true => 1,
            false => env::split_paths(value).filter(|element| exists(element)).count(),
        };
        values.map(count).sum()
    }
}

fn unescape(c: char) -> char {
    match c {
        'n' => '\n',
        'r' => '\r',
        't' => '\t',
        'f' => '\x0C',
        _ => c,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[track_caller]
    fn assert_words(text: &str, words: &[&str]) {
        let line = ArgumentLine::read(text);
        assert_eq!(line.words, words);
        assert_eq!((line.open_quote, line.rest), (None, ""));
    }

    #[test]
    fn quotes_hold_escapes_and_continuations_as_for_java() {
        assert_words(
            r#""C:\\new\\lib" "say \"x\"" 'it\'s' a\b"#,
            &[r"C:\new\lib", "say \"x\"", "it's", r"a\b"],
        );
        assert_words("\"a\\\n \t b\\\n\n #c\\\n \\ d\" e\\\n", &["ab#c d", "e\\"]);
        assert_words("a\"b c\"d ''\x0Ce\u{A0}f # \"g\\\n", &["ab cd", "", "e\u{A0}f"]);
    }

    #[test]
    fn windows_paths_need_no_escapes() {
        assert_words(
            r#""C:\new\target files" "\\server\share""#,
            &[r"C:\new\target files", r"\\server\share"],
        );
        assert_words(r#""out dir\" 'D:\'"#, &[r"out dir\", r"D:\"]);
        assert_words("\"lib\\a.jar;\\\n   lib\\test.jar\"", &[r"lib\a.jar;lib\test.jar"]);
    }
}
