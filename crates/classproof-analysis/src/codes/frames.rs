//! Faults where paths of control meet.

use super::CodeEntry;
use super::causes::{STALE_FRAMES, VERSION_SKEW};

pub(super) const MISSING_FRAME: CodeEntry = CodeEntry {
    summary: "An instruction that needs a stack map frame has none",
    rule: "The `StackMapTable` must have a frame at each target of a jump, at each handler, and \
           after each unconditional jump, return or throw, even in dead code. Up to version 50, \
           the JVM can do without and infer the types.",
    sections: &["4.10.1.6"],
    causes: &[
        STALE_FRAMES,
        "A tool raised the version of an old class past 50, or a shrinker ran with \
         `-dontpreverify`. Keep the version, or have frames computed.",
    ],
};

pub(super) const FRAME_OFFSET: CodeEntry = CodeEntry {
    summary: "A stack map frame is at no instruction",
    rule: "Each frame is at the start of an instruction. Its offset is that of the frame before, \
           plus its delta, plus one; that of the first is its delta.",
    sections: &["4.7.4"],
    causes: &[STALE_FRAMES],
};

pub(super) const FRAME_MISMATCH: CodeEntry = CodeEntry {
    summary: "The types that arrive do not match the declared frame",
    rule: "Wherever control reaches a frame, the stack must have the declared depth, and each \
           local and stack slot must be assignable to its declared type. A handler's frame must \
           suit every instruction that it covers.",
    sections: &["4.10.1.4"],
    causes: &[
        STALE_FRAMES,
        "The code itself is wrong: one path leaves a value on the stack, or does not set a \
         local. `classproof verify` tells this apart from wrong frames.",
        VERSION_SKEW,
    ],
};

pub(super) const STACK_MERGE: CodeEntry = CodeEntry {
    summary: "Paths meet with stacks that do not agree",
    rule: "Where types are inferred, all paths to an instruction must bring stacks of the same \
           depth, with values of the same kind in each slot.",
    sections: &["4.10.2.2"],
    causes: &[
        "One branch leaves a value that the other does not, or a loop pushes on each round. Pop \
         unused results.",
        "A value is on the stack when a try block starts, and the handler's path has lost it. \
         Keep it in a local.",
    ],
};
