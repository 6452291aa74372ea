//! Why the reference may confirm a class that classproof rejects: what the model does not ask.

use super::tally::answer;
use crate::classproof::{Error, Line};

/// A check of HotSpot's, told by the code of its fault and a part of its message.
struct Gap {
    cause: &'static str,
    faults: &'static [(&'static str, &'static str)],
}

const GAPS: &[Gap] = &[
    Gap {
        cause: "loading",
        faults: &[
            ("unsupported-version", ""),
            ("module-as-class", ""),
            ("wrong-name", ""),
            ("prohibited-package", ""),
            ("circular-inheritance", ""),
            ("supertype-kind", ""),
            ("final-superclass", ""),
            ("sealed-supertype", ""),
            ("final-method-overridden", ""),
            ("inaccessible-supertype", ""),
        ],
    },
    Gap {
        cause: "other-class",
        faults: &[("missing-class", ""), ("broken-supertype", ""), ("unloadable-class", "")],
    },
];

/// That of the first fault, if every fault has one. `inferred` is the class under `--engine kildall`.
pub(super) fn cause(line: &Line, inferred: Option<&Line>) -> Option<&'static str> {
    let causes = line.errors.iter().map(|error| {
        gap(error, line).or_else(|| {
            let inferred = inferred.filter(|_| answer(line) == "inference")?;
            let is_same =
                |it: &&Error| (&it.method, &it.descriptor) == (&error.method, &error.descriptor);
            inferred
                .errors
                .iter()
                .find(is_same)
                .map_or(Some("wrong-frames"), |it| gap(it, inferred))
        })
    });
    causes.collect::<Option<Vec<_>>>()?.first().copied()
}

fn gap(error: &Error, _line: &Line) -> Option<&'static str> {
    let is_it = |&(code, words): &(&str, &str)| error.code == code && error.message.contains(words);
    GAPS.iter().find(|gap| gap.faults.iter().any(is_it)).map(|gap| gap.cause)
}
