//! Finding the first difference between two streams of any length, in constant memory.

use std::fmt;
use std::io::{self, BufRead, BufReader, Read};

use super::sides::Sides;

/// Longer lines are compared in pieces of this many bytes.
const PIECE: u64 = 1 << 16;

/// How many bytes of a line are shown before the first differing byte, and how many from it on.
const EXCERPT: usize = 160;

/// Where the two binaries differ, and what each has there.
pub(super) struct Difference {
    pub(super) place: String,
    pub(super) found: Sides<String>,
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { place, found: Sides { old, new } } = self;
        write!(f, "  {place}\n    old: {old}\n    new: {new}")
    }
}

/// Reads both streams to their ends, so that no process that writes one is left blocked.
pub(super) fn between(name: &str, streams: Sides<impl Read>) -> io::Result<Option<Difference>> {
    let (mut old, mut new) = (BufReader::new(streams.old), BufReader::new(streams.new));
    let mut pieces = Sides { old: Vec::new(), new: Vec::new() };
    let mut line = 1_u64;
    loop {
        read_piece(&mut old, &mut pieces.old)?;
        read_piece(&mut new, &mut pieces.new)?;
        if pieces.old != pieces.new {
            break;
        }
        match pieces.old.last() {
            Some(b'\n') => line += 1,
            Some(_) => {}
            None => return Ok(None),
        }
    }
    io::copy(&mut old.chain(new), &mut io::sink())?;
    let equal = pieces.old.iter().zip(&pieces.new).take_while(|(old, new)| old == new).count();
    let found = pieces.map(|piece| excerpt(piece, equal));
    Ok(Some(Difference { place: format!("{name}, line {line}"), found }))
}

fn read_piece(stream: &mut impl BufRead, piece: &mut Vec<u8>) -> io::Result<usize> {
    piece.clear();
    stream.take(PIECE).read_until(b'\n', piece)
}

fn excerpt(piece: &[u8], offset: usize) -> String {
    if piece.is_empty() {
        return "(the end)".into();
    }
    let shown = &piece[offset.saturating_sub(EXCERPT)..piece.len().min(offset + EXCERPT)];
    shown.escape_ascii().to_string().replace("\\\"", "\"")
}

#[test]
fn a_difference_is_found_anywhere_in_a_stream() {
    let compare = |old: &str, new: &str| {
        let difference = between("text", Sides { old: old.as_bytes(), new: new.as_bytes() });
        difference.unwrap().map(|Difference { place, found }| [place, found.old, found.new])
    };
    assert_eq!(compare("a\nb", "a\nb"), None);
    assert_eq!(compare("a\nb", "a\nb\n").unwrap(), ["text, line 2", "b", "b\\n"]);
    assert_eq!(compare("a\n", "a\nb").unwrap(), ["text, line 2", "(the end)", "b"]);

    let (long, shown) = ("x".repeat(200_000), "x".repeat(EXCERPT));
    let found = compare(&format!("{long}1"), &format!("{long}2")).unwrap();
    assert_eq!(found, ["text, line 1".into(), format!("{shown}1"), format!("{shown}2")]);
}
