//! What `certify` and `check` find beyond the rules of the JVM.

use super::CodeEntry;

pub(super) const CERTIFICATE_MISMATCH: CodeEntry = CodeEntry {
    summary: "The code does not fit its certificate",
    rule: "One pass needs a label wherever control goes back to, and the types that go back must \
           fit those that were there. The JVM knows nothing of certificates, and may take the class.",
    sections: &[],
    causes: &[
        "No certificate is embedded, or the code has changed since. Run `classproof certify`.",
        "The code is ill-typed, so that no certificate fits. `classproof verify` tells.",
    ],
};

pub(super) const UNDECLARED_EXCEPTION: CodeEntry = CodeEntry {
    summary: "A checked exception is neither caught nor declared",
    rule: "With `--checked-exceptions`, an `athrow` of an `Exception` that is no \
           `RuntimeException` must lie under a handler that is sure to catch it, or in a method \
           that declares it. The JVM has no such rule.",
    sections: &["4.7.5"],
    causes: &[
        "The language has no checked exceptions, or the compiler knows more than the type, as when \
         it rethrows what it has caught. Leave the option out.",
        "A shrinker has removed the `Exceptions` attribute. Have it keep that.",
    ],
};

pub(super) const MALFORMED_CERTIFICATE: CodeEntry = CodeEntry {
    summary: "The certificate cannot be read",
    rule: "A certificate names offsets of instructions and constants of its class, in a format of a \
           known version.",
    sections: &[],
    causes: &[
        "It is damaged, or a tool has changed the class since. Run `classproof certify` last.",
    ],
};

pub(super) const HAS_SUBROUTINES: CodeEntry = CodeEntry {
    summary: "A method with subroutines has no certificate",
    rule: "Where a `ret` goes depends on every `jsr` of its subroutine, which one pass cannot know.",
    sections: &["4.10.2.5"],
    causes: &["An old compiler has made `finally` a subroutine. Inline it with \
         `classproof frames --target-version 51`."],
};

pub(super) const OUTSIDE_PROFILE: CodeEntry = CodeEntry {
    summary: "The method needs more than its profile allows",
    rule: "Under `on-card`, each local keeps one type from the first target of a jump on, and the \
           stack is empty at each target. Under `kvm`, the checker has one frame of memory.",
    sections: &[],
    causes: &[
        "A local is first set in a branch, or a value depends on a condition. Give each local a \
         value at the start, and store such a value in one.",
        "The certificate is for another profile. Certify with the same `--profile`.",
    ],
};
