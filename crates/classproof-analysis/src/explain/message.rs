//! The message of one `VerifyError`, parsed.
//!
//! A logger may put anything before each line, so nothing here goes by position or indentation.
//! Each part is found by its heading and then by its shape, and any part may be missing.

use std::str::FromStr;

use super::dump::{self, DeclaredFrame, Frame, Handler};
use super::value::Value;

pub(super) const DETAILS: &str = "Exception Details:";

/// The headings of a message, in the order in which HotSpot writes them.
const HEADINGS: [&str; 7] = [
    "Location:",
    "Reason:",
    "Current Frame:",
    "Stackmap Frame:",
    "Bytecode:",
    "Exception Handler Table:",
    "Stackmap Table:",
];

/// Where a log has lost its line breaks, all that follows seems to be part of the headline.
const LONGEST_HEADLINE: usize = 400;

#[derive(Debug, Default, PartialEq, Eq, Hash)]
pub(super) struct Message {
    /// The first line, such as `Bad type on operand stack`.
    pub(super) headline: String,
    pub(super) location: Option<Location>,
    pub(super) reason: Option<Reason>,
    pub(super) current: Option<Frame>,
    pub(super) declared: Option<Frame>,
    pub(super) bytecode: Vec<u8>,
    pub(super) handlers: Vec<Handler>,
    pub(super) stack_map: Vec<DeclaredFrame>,
}

#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) struct Location {
    pub(super) class: String,
    pub(super) method: String,
    pub(super) descriptor: String,
    /// The offset and the mnemonic. The verifier for classes without frames gives neither.
    pub(super) instruction: Option<(u32, String)>,
}

/// The reasons that tell more than the headline does.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) enum Reason {
    Type { found: Value, slot: Option<Slot>, expected: Option<Value> },
    StackDepth,
    Flags,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) enum Slot {
    Local(usize),
    Stack(usize),
}

impl Message {
    /// `text` starts with the headline, and may go on past the end of the message.
    pub(super) fn parse(text: &str) -> Self {
        let (before, details) = text.split_once(DETAILS).unwrap_or((text, ""));
        // A quote ends the message in a line of JSON.
        let line = before.split(['\n', '"']).next().unwrap_or_default();
        if let Some((location, headline)) = Location::parse_one_line(line) {
            return Self { headline: tidy(headline), location: Some(location), ..Self::default() };
        }
        let [location, reason, current, declared, bytecode, handlers, stack_map] =
            sections(details);
        Self {
            headline: tidy(line),
            location: location.lines().find_map(Location::parse),
            reason: reason.lines().find_map(Reason::parse),
            current: Frame::parse(current),
            declared: Frame::parse(declared),
            bytecode: dump::bytecode(bytecode),
            handlers: dump::handlers(handlers),
            stack_map: dump::stack_map(stack_map),
        }
    }

    pub(super) fn instruction(&self) -> Option<(u32, &str)> {
        let (pc, mnemonic) = self.location.as_ref()?.instruction.as_ref()?;
        Some((*pc, mnemonic))
    }

    /// The offset that a jump or an exception leads to. It is negative if the jump is wild.
    pub(super) fn target(&self) -> Option<i64> {
        let after = |words| number_after(&self.headline, words);
        after("branch target ").or_else(|| after("exception handler "))
    }
}

fn tidy(headline: &str) -> String {
    headline.trim().chars().take(LONGEST_HEADLINE).collect()
}

/// The text under each of the [`HEADINGS`], which is empty for one that is absent.
fn sections(details: &str) -> [&str; HEADINGS.len()] {
    let (mut sections, mut rest, mut open) = ([""; HEADINGS.len()], details, None);
    for (index, heading) in HEADINGS.iter().enumerate() {
        let Some((before, after)) = rest.split_once(heading) else { continue };
        if let Some(previous) = open.replace(index) {
            sections[previous] = before;
        }
        (sections[index], rest) = (after, after);
    }
    sections
}

impl Location {
    /// Reads `a/B.run(I)V @3: iload_0`. A method's name may have spaces, as Kotlin's tests do.
    fn parse(line: &str) -> Option<Self> {
        let (method, instruction) = line.rsplit_once(" @")?;
        let (pc, mnemonic) = instruction.split_once(": ")?;
        let (name, descriptor) = method.split_at(method.rfind('(')?);
        let (class, method) = name.rsplit_once('.')?;
        Some(Self {
            class: class.rsplit([' ', ']', '|', '>', ':', '"']).next()?.into(),
            method: method.into(),
            descriptor: descriptor.into(),
            instruction: Some((pc.parse().ok()?, mnemonic.split([' ', '"']).next()?.into())),
        })
    }

    /// Reads `(class: a/B, method: run signature: (I)V) Headline`.
    fn parse_one_line(line: &str) -> Option<(Self, &str)> {
        let (class, rest) = line.split_once("(class: ")?.1.split_once(", method: ")?;
        let (method, rest) = rest.split_once(" signature: ")?;
        let (descriptor, headline) = rest.split_once(' ').unwrap_or((rest, ""));
        let descriptor = descriptor.strip_suffix(')').unwrap_or(descriptor);
        let [class, method, descriptor] = [class, method, descriptor].map(String::from);
        Some((Self { class, method, descriptor, instruction: None }, headline))
    }
}

impl Reason {
    fn parse(line: &str) -> Option<Self> {
        if line.contains("stack size doesn't match") {
            return Some(Self::StackDepth);
        }
        if line.contains("flags are not assignable") {
            return Some(Self::Flags);
        }
        let (found, expected) = match line.split_once(" is not assignable to ") {
            Some((found, expected)) => (found.rsplit_once("Type ")?.1, Value::parse(expected)),
            None => (line.split_once("Invalid type: ")?.1, None),
        };
        let slot = (number_after(found, "locals[").map(Slot::Local))
            .or_else(|| number_after(found, "stack[").map(Slot::Stack));
        Some(Self::Type { found: Value::parse(found)?, slot, expected })
    }
}

/// The number that follows the first `words` in `text`.
pub(super) fn number_after<T: FromStr>(text: &str, words: &str) -> Option<T> {
    let rest = text.split_once(words)?.1;
    rest.split(|c: char| !c.is_ascii_digit() && c != '-').next()?.parse().ok()
}
