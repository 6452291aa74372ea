//! Why the reference may confirm a class that classproof rejects: what the model does not ask.

use super::code;
use super::tally::answer;
use crate::classproof::{Error, Line};

/// Checks that the model leaves out. Each is recognised by its fault code and a part of its
/// message.
struct Gap {
    cause: &'static str,
    faults: &'static [(&'static str, &'static str)],
}

const ANY: &str = "";

const GAPS: &[Gap] = &[
    Gap {
        cause: "loading",
        faults: &[
            ("unsupported-version", ANY),
            ("module-as-class", ANY),
            ("wrong-name", ANY),
            ("prohibited-package", ANY),
            ("circular-inheritance", ANY),
            ("supertype-kind", ANY),
            ("final-superclass", ANY),
            ("sealed-supertype", ANY),
            ("final-method-overridden", ANY),
            ("inaccessible-supertype", ANY),
        ],
    },
    Gap {
        cause: "other-class",
        faults: &[("missing-class", ANY), ("broken-supertype", ANY), ("unloadable-class", ANY)],
    },
    Gap {
        cause: "format",
        faults: &[
            ("constant-tag", ANY),
            ("constant-reference", ANY),
            ("malformed-utf8", ANY),
            ("illegal-name", ANY),
            ("illegal-descriptor", ANY),
            ("illegal-modifiers", ANY),
            ("illegal-supertype", ANY),
            ("duplicate-member", ANY),
            ("attribute-length", ANY),
            ("truncated-class", "InnerClasses: "),
            ("duplicate-attribute", ANY),
            ("attribute-content", ANY),
            ("handler-range", ANY),
            ("debug-table", ANY),
        ],
    },
    Gap { cause: "frame-table", faults: &[("malformed-frame", ANY), ("frame-offset", ANY)] },
    Gap {
        cause: "static-constraint",
        faults: &[
            ("illegal-operand", "padding"),
            ("illegal-operand", "must ascend"),
            ("illegal-instruction", "without cases as the last instruction"),
            ("constant-kind", "needs class file version 49"),
            ("constant-kind", "invokespecial needs a constant of kind Methodref"),
            ("constant-kind", "invokestatic needs a constant of kind Methodref"),
            ("illegal-operand", "field needs a class, but names"),
        ],
    },
    // The model joins the two to an unusable value, which then lies unused.
    Gap { cause: "stack-merge", faults: &[("stack-merge", " in stack slot ")] },
];

/// Whether each fault shows its cause, without a second run.
pub(super) fn is_plain(line: &Line, class: &[u8]) -> bool {
    line.errors.iter().all(|error| gap(error, line, class).is_some())
}

/// The cause of the first fault, if every fault has a cause. `inferred` is the line for the class
/// under `--engine kildall`.
pub(super) fn cause(line: &Line, inferred: Option<&Line>, class: &[u8]) -> Option<&'static str> {
    let cause =
        |error| gap(error, line, class).or_else(|| by_inference(error, line, inferred?, class));
    line.errors.iter().map(cause).collect::<Option<Vec<_>>>()?.first().copied()
}

/// The model asks only that some typing exists, of the code that control can reach.
fn by_inference(error: &Error, line: &Line, inferred: &Line, class: &[u8]) -> Option<&'static str> {
    // Its check of frames is HotSpot's, but needs none for a jump to the next instruction.
    if error.method.is_none() || answer(line) == "frames" && error.code != "missing-frame" {
        return None;
    }
    let is_dead = |error| code::is_dead(class, error).then_some("dead-code");
    let is_same = |it: &&Error| (&it.method, &it.descriptor) == (&error.method, &error.descriptor);
    match inferred.errors.iter().find(is_same) {
        Some(error) => gap(error, inferred, class).or_else(|| is_dead(error)),
        None => is_dead(error).or(Some("wrong-frames")),
    }
}

fn gap(error: &Error, line: &Line, class: &[u8]) -> Option<&'static str> {
    // Before Java 25, HotSpot tells an interface by the kind of the constant.
    if error.code == "illegal-call" && code::is_special_by_interface_constant(class, error) {
        return Some("special-interface");
    }
    let is_it = |&(code, words): &(&str, &str)| error.code == code && error.message.contains(words);
    let unasked = GAPS.iter().find(|gap| gap.faults.iter().any(is_it));
    unasked.map(|gap| gap.cause).or_else(|| erasure(error, &line.unstable.as_ref()?.interfaces))
}

/// The cause of a fault that the model misses because it takes these interfaces for `Object`.
fn erasure(error: &Error, interfaces: &[String]) -> Option<&'static str> {
    let is_interface = |name: &str| interfaces.iter().any(|it| it == name);
    let between = |start, end| Some(error.message.split_once(start)?.1.split_once(end)?.0);
    let (expected, found) = match error.code.as_str() {
        "illegal-call" => {
            let (caller, owner) = (between(" in ", " cannot")?, between("method of ", ", which")?);
            let is_erased =
                is_interface(owner) || is_interface(caller) && owner == "java.lang.Object";
            return is_erased.then_some("special-interface");
        }
        "protected-access" => {
            return is_interface(between(", so ", " may use")?).then_some("protected-in-interface");
        }
        "operand-type" => {
            (between(" needs ", " on the stack")?, error.message.split_once(" finds ")?.1)
        }
        "return-type" => (between(" returns ", ", but")?, error.message.split_once(" finds ")?.1),
        "frame-mismatch" => (between(" declares ", " in ")?, between(", but ", " arrives")?),
        _ => return None,
    };
    let dimensions = |name: &str| name.matches("[]").count();
    (is_interface(expected.trim_end_matches("[]")) && dimensions(found) > dimensions(expected))
        .then_some("array-for-interface")
}
