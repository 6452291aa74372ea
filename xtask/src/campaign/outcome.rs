//! How the two answers about one case relate.

use crate::classproof::Line;
use crate::oracle::{DetailedVerdict, Verdict};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Outcome {
    Agreed,
    MissedFault,
    FalseAlarm,
    Undecided,
    OtherErrorClass,
    /// HotSpot takes methods in no fixed order, and met another of the faults that classproof found.
    OtherMethodFirst,

    JvmCrashed,
    /// The verdicts agree, but the locations differ. This and `OtherOffset` are counted separately.
    OtherMethod,
    OtherOffset,
}

impl Outcome {
    pub(super) const DISAGREEMENTS: [Self; 6] = [
        Self::MissedFault,
        Self::FalseAlarm,
        Self::Undecided,
        Self::OtherErrorClass,
        Self::OtherMethodFirst,
        Self::JvmCrashed,
    ];

    pub(super) fn of(details: &DetailedVerdict, line: &Line) -> Self {
        let thrown = details.verdict.label();
        let found_too = line.errors.iter().any(|error| error.jvm_error.as_deref() == Some(thrown));
        match (&details.verdict, line.verdict.as_str()) {
            _ if thrown == line.label() => Self::Agreed,
            (Verdict::Crashed { .. }, _) => Self::JvmCrashed,
            (_, "verified") => Self::MissedFault,
            (Verdict::Ok, "rejected") => Self::FalseAlarm,
            (_, "rejected") if found_too => Self::OtherMethodFirst,
            (_, "rejected") => Self::OtherErrorClass,
            _ => Self::Undecided,
        }
    }

    pub(super) fn title(self) -> &'static str {
        match self {
            Self::Agreed => "agreed",
            Self::MissedFault => "missed fault",
            Self::FalseAlarm => "false alarm",
            Self::Undecided => "undecided",
            Self::OtherErrorClass => "other error class",
            Self::OtherMethodFirst => "other error class, as several methods fail",

            Self::JvmCrashed => "not compared: the JVM crashed",
            Self::OtherMethod => "other method",
            Self::OtherOffset => "other offset",
        }
    }
}

/// HotSpot's message without the names and numbers that differ from case to case.
pub(super) fn normalized_message(verdict: &Verdict) -> String {
    let summary = verdict.summary();
    let headline = summary.split(" Exception Details:").next().unwrap_or_default();
    // Inference starts its messages with `(class: …, method: … signature: …) `.
    let headline = match headline.split_once(" signature: ") {
        Some((_, rest)) => rest.split_once(") ").map_or(rest, |(_, complaint)| complaint),
        None if verdict.label() == "NoClassDefFoundError" && !headline.contains(' ') => "",
        None => headline.split(" in class ").next().unwrap_or_default(),
    };
    let is_plain_word = |word: &&str| {
        let word = word.trim_end_matches([':', ',', '.']);
        word.chars().all(|c| c.is_ascii_alphabetic() || "_-".contains(c))
    };
    headline.split(' ').filter(is_plain_word).take(12).collect::<Vec<_>>().join(" ")
}
