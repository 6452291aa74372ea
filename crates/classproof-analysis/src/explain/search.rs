//! Finding the errors in a log.

use foldhash::{HashMap, HashSet};

use super::message::{DETAILS, Message};
use super::plain::plain_text;

const EXCEPTION: &str = "VerifyError";

/// An error, and how often the log has it.
#[derive(Debug)]
pub struct Logged {
    pub(super) message: Message,
    pub(super) count: usize,
}

/// The distinct errors, in the order of their first appearance.
pub fn find_errors(log: &[u8]) -> Vec<Logged> {
    let text = plain_text(log);
    let starts = starts(&text);
    let ends = starts.iter().copied().skip(1).chain([text.len()]);
    let mut seen: HashMap<Message, (usize, usize)> = HashMap::default();
    for (&start, end) in starts.iter().zip(ends) {
        let (_first, count) = seen.entry(Message::parse(&text[start..end])).or_insert((start, 0));
        *count += 1;
    }
    // A wrapping exception or a test summary often repeats just the first line, or just the name.
    let located = seen.keys().filter(|message| message.location.is_some());
    let mut told: HashSet<String> = located.map(|message| message.headline.clone()).collect();
    if seen.len() > 1 {
        told.insert(String::new());
    }
    seen.retain(|message, _| message.location.is_some() || !told.contains(&message.headline));

    let mut errors: Vec<_> = seen.into_iter().collect();
    errors.sort_unstable_by_key(|&(_, (first, _))| first);
    errors.into_iter().map(|(message, (_, count))| Logged { message, count }).collect()
}

/// Where each message starts: after the exception's name or, if that is lost, above its details.
fn starts(text: &str) -> Vec<usize> {
    let (mut starts, mut from) = (Vec::new(), 0);
    for end in text.match_indices(DETAILS).map(|(at, _)| at).chain([text.len()]) {
        let (stretch, known) = (&text[from..end], starts.len());
        starts.extend(after_names(stretch).map(|at| from + at));
        if starts.len() == known && end < text.len() {
            starts.push(from + stretch.rmatch_indices('\n').nth(1).map_or(0, |(at, _)| at + 1));
        }
        from = end;
    }
    starts
}

/// Leaves out mere mentions, such as `catch (VerifyError e)`, and wrappers of the same name.
fn after_names(text: &str) -> impl Iterator<Item = usize> {
    text.match_indices(EXCEPTION).filter_map(|(at, _)| {
        let end = at + EXCEPTION.len();
        match text[end..].strip_prefix(':') {
            Some(message) => (!message.starts_with(" java.lang.VerifyError")).then_some(end + 1),
            None => {
                let is_bare = text[..at].ends_with("java.lang.") && text[end..].starts_with('\n');
                is_bare.then_some(end)
            }
        }
    })
}
