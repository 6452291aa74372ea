//! The syntax of the launcher's `@FILE`. Unlike classproof's own, it makes no allowance for slips.

const SPACE: [char; 5] = [' ', '\t', '\x0C', '\n', '\r'];
const LINE_END: [char; 2] = ['\n', '\r'];

/// The arguments in the text of a file.
pub(super) fn split(mut text: &str) -> Vec<String> {
    std::iter::from_fn(|| next_word(&mut text)).collect()
}

/// Takes the first word off `text`.
fn next_word(text: &mut &str) -> Option<String> {
    let (mut word, mut quote) = (String::new(), None);
    // A comment drops what the word has gained since its last quote, and the rest joins the next word.
    let mut kept = 0;
    let mut chars = skip_space(text)?.chars();
    while let Some(c) = chars.next() {
        match (quote, c) {
            _ if LINE_END.contains(&c) || quote.is_none() && SPACE.contains(&c) => {
                *text = chars.as_str();
                return Some(word);
            }
            (None, '#') => {
                word.truncate(kept);
                let comment = chars.as_str();
                chars = skip_space(&comment[comment.find(LINE_END)?..])?.chars();
            }
            (None, '"' | '\'') => quote = Some(c),
            (Some(open), _) if c == open => (quote, kept) = (None, word.len()),
            (Some(_), '\\') => match chars.next()? {
                '\n' | '\r' => chars = skip_space(chars.as_str())?.chars(),
                'n' => word.push('\n'),
                'r' => word.push('\r'),
                't' => word.push('\t'),
                'f' => word.push('\x0C'),
                other => word.push(other),
            },
            _ => word.push(c),
        }
    }
    *text = "";
    (!word.is_empty()).then_some(word)
}

/// What follows white space. If the file ends there, the launcher drops a word that it has begun.
fn skip_space(text: &str) -> Option<&str> {
    Some(text.trim_start_matches(SPACE)).filter(|rest| !rest.is_empty())
}

#[test]
fn words_are_those_that_the_launcher_passes_on() {
    for (text, words) in [
        ("a 'b c'\t\"it's\"\x0Cd\\e", &["a", "b c", "it's", "d\\e"][..]),
        ("a #b\n# c\rd #e", &["a", "d"]),
        ("a#b c\nd", &["d"]),
        ("a\"b\"c#d\n e", &["abe"]),
        ("\"a\"b#c", &[]),
        ("\"a\nb\" c\nd", &["a", "b c", "d"]),
        ("\"\" a \"\"", &["", "a"]),
        ("\"a\\\n  b\" \"c\\\r\n\n  #d\" e\\\nf", &["ab", "c#d", "e\\", "f"]),
        ("\"\\101\\q\\n\" @d @@d", &["101q\n", "@d", "@@d"]),
        ("\"ab", &["ab"]),
        ("\"a\\", &[]),
        ("x\"a\\\n ", &[]),
    ] {
        assert_eq!(split(text), words, "{text:?}");
    }
}
