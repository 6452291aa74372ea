//! Reasons why classproof gives no verdict. None is a fault of the class.

use super::CodeEntry;

pub(super) const UNKNOWN_VERSION: CodeEntry = CodeEntry {
    summary: "The class is newer than any whose rules classproof knows",
    rule: "Each version of the class file format may change the rules, so classproof does not \
           guess at one that it does not know.",
    sections: &["4.1"],
    causes: &[
        "The class was compiled for a very new Java. Upgrade classproof, or compile with an \
         older `--release`.",
    ],
};

pub(super) const LIMIT_EXCEEDED: CodeEntry = CodeEntry {
    summary: "The input is past one of classproof's limits",
    rule: "classproof bounds the memory and the work that one input, class or method may take. \
           The limits are counted, not timed, and the message names the one that was reached.",
    sections: &[],
    causes: &[
        "An archive is huge or deeply nested. Unpack it, and verify its parts.",
        "A generated method has very many locals and branches. Split it, or try the class on a \
         JVM.",
    ],
};

pub(super) const UNREADABLE_CLASS: CodeEntry = CodeEntry {
    summary: "The bytes of the class cannot be read",
    rule: "A class can be judged only if its file can be read, or its entry in an archive \
           inflated.",
    sections: &[],
    causes: &[
        "The archive is damaged or encrypted. Test it with `unzip -t`, and fetch it again.",
        "The file is not readable, or changed during the run. Check its permissions, and let the \
         build finish first.",
    ],
};

pub(super) const UNKNOWN_JOIN: CodeEntry = CodeEntry {
    summary: "A frame depends on classes that are absent",
    rule: "Where several classes meet, a frame must name one that serves every later use of the \
           value. If the value is used as two absent classes, only they can tell which is the \
           lower. `frames` does not guess, and leaves the class as it was.",
    sections: &["4.10.1.2"],
    causes: &[
        "A dependency is missing. Add the classes that the message names with `--classpath`.",
    ],
};

pub(super) const TOO_LARGE: CodeEntry = CodeEntry {
    summary: "The repaired class would not fit the class file format",
    rule: "A method has at most 65,535 bytes of code, and a class at most 65,534 constants. \
           Inlining copies a subroutine for each of its calls, and frames need constants.",
    sections: &["4.11"],
    causes: &[
        "A large method has nested `finally` blocks. Split it, or keep its class below version 51.",
    ],
};

pub(super) const CANNOT_RAISE: CodeEntry = CodeEntry {
    summary: "A sound class holds something that the target version forbids",
    rule: "`frames --target-version` mends what a later version forbids only if the class then does \
           the same when it runs. Otherwise the class keeps its version, at which it is sound.",
    sections: &["4.1", "4.10"],
    causes: &[
        "A constructor has a handler around `super()`, or stores `this` in a field before it. Keep \
         the class at version 50 or below, which every JVM still loads.",
        "An obfuscator has chosen a name that only old versions allow. Rename it in every class \
         that uses it, or keep those classes at their version.",
    ],
};
