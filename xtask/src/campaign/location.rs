//! Whether classproof puts a fault where HotSpot does.

use super::Case;
use super::outcome::Outcome;
use crate::classproof::Error;

/// The place that a message of HotSpot names.
#[derive(Debug, PartialEq, Eq)]
pub(super) struct Location {
    /// The method's name, followed by its descriptor.
    method: String,
    /// The offset in the code. Verification by type inference reports none.
    pc: Option<u32>,
}

impl Location {
    pub(super) fn in_message(message: &str) -> Option<Self> {
        if let Some((_, details)) = message.split_once("\n  Location:\n") {
            let (method, rest) = details.split_once("\n  Reason:")?.0.rsplit_once(" @")?;
            let pc = rest.split_once(':')?.0.parse().ok()?;
            return Some(Self { method: method.split_once('.')?.1.into(), pc: Some(pc) });
        }
        let (_, rest) = message.strip_prefix("(class: ")?.split_once(", method: ")?;
        let (name, rest) = rest.split_once(" signature: ")?;
        Some(Self { method: format!("{name}{}", rest.split_once(") ")?.0), pc: None })
    }

    fn has_method_of(&self, error: &Error) -> bool {
        let ours = error.method.as_deref().zip(error.descriptor.as_deref());
        ours.is_some_and(|(name, descriptor)| self.method.strip_prefix(name) == Some(descriptor))
    }
}

/// How often classproof has HotSpot's method, and its offset in that method.
#[derive(Default)]
pub(super) struct Locations {
    methods: Score,
    offsets: Score,
    offsets_without_fail_over: Score,
}

/// HotSpot takes methods in no fixed order, so where several fail it may name any of them.
#[derive(Default)]
struct Score {
    given: usize,
    in_first_error: usize,
    in_any_error: usize,
}

impl Locations {
    /// Counts one case. If the locations differ, returns how they do and classproof's nearest
    /// error.
    pub(super) fn record<'e>(
        &mut self,
        case: &Case,
        theirs: &Location,
        ours: &'e [Error],
    ) -> Option<(Outcome, &'e Error)> {
        let in_method = ours.iter().position(|error| theirs.has_method_of(error));
        let at_offset = in_method.filter(|&number| ours[number].pc == theirs.pc);
        self.methods.record(in_method);
        // When inference fails after a fail-over, Java 25 still words the fault of the frames that
        // caused the fail-over. classproof names the fault that rejects the class.
        let may_fail_over = case.classes[0].bytes.get(6..8) == Some(&[0, 50]);
        let is_comparable = theirs.pc.is_some() && !may_fail_over;
        if theirs.pc.is_some() {
            self.offsets.record(at_offset);
        }
        if is_comparable {
            self.offsets_without_fail_over.record(at_offset);
        }
        match in_method {
            None => Some((Outcome::OtherMethod, ours.first()?)),
            Some(number) => (is_comparable && at_offset.is_none())
                .then(|| (Outcome::OtherOffset, &ours[number])),
        }
    }

    pub(super) fn print(&self) {
        self.methods.print("method");
        self.offsets.print("offset");
        self.offsets_without_fail_over.print("offset, version 50 aside,");
    }
}

impl Score {
    fn record(&mut self, matching_error: Option<usize>) {
        self.given += 1;
        self.in_first_error += usize::from(matching_error == Some(0));
        self.in_any_error += usize::from(matching_error.is_some());
    }

    fn print(&self, what: &str) {
        let Self { given: given @ 1.., in_first_error, in_any_error } = *self else { return };
        let [first, any] =
            [in_first_error, in_any_error].map(|it| 100.0 * it as f64 / given as f64);
        println!("{first:>8.3}%  same {what} in the first error, {any:.3}% in any, of {given}");
    }
}

#[test]
fn both_verifiers_name_a_place() {
    let at = |pc| Some(Location { method: "run(I)V".into(), pc });
    let checking =
        "Bad type\nException Details:\n  Location:\n    a/B.run(I)V @12: ineg\n  Reason:";
    let inference = "(class: a/B, method: run signature: (I)V) Illegal target of jump or branch";
    assert_eq!(Location::in_message(checking), at(Some(12)));
    assert_eq!(Location::in_message(inference), at(None));
    assert_eq!(Location::in_message("Truncated class file"), None);
}
