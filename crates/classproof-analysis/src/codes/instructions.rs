//! Faults in an instruction itself, or in where it leads.

use super::CodeEntry;
use super::causes::{NEWER_CODE, STALE_INDEX, STALE_OFFSETS, VERSION_SKEW};

pub(super) const ILLEGAL_INSTRUCTION: CodeEntry = CodeEntry {
    summary: "The code holds something that is no instruction",
    rule: "The code is a sequence of whole instructions with defined opcodes. `wide` goes only \
           before a load, a store, `iinc` or `ret`. From version 51 there is no `jsr`, `jsr_w` \
           or `ret`.",
    sections: &["4.9.1"],
    causes: &[
        "A tool raised the version of an old class that has subroutines. Keep the version, or \
         inline them, as ASM's `JSRInlinerAdapter` does.",
        "A generator wrote an operand of the wrong size, so that what follows is misread. Look \
         at the instruction before.",
    ],
};

pub(super) const ILLEGAL_OPERAND: CodeEntry = CodeEntry {
    summary: "An operand of an instruction is out of range",
    rule: "The keys of a `lookupswitch` ascend, `new` names no array type, `newarray` names a \
           primitive type, and an array has at most 255 dimensions and at least those that \
           `multianewarray` makes. The count of an `invokeinterface` is that of its argument \
           slots with the receiver, and spare bytes are zero.",
    sections: &["4.9.1"],
    causes: &[
        "A generator wrote the keys of a switch in source order. Sort them.",
        "A tool changed the descriptor of an interface call and kept its count. Compute the \
         count from the descriptor.",
    ],
};

pub(super) const CONSTANT_KIND: CodeEntry = CodeEntry {
    summary: "An instruction names the wrong kind of constant",
    rule: "Each instruction takes certain kinds of constant. `ldc` loads one slot and `ldc2_w` \
           two. `ldc` of a class needs version 49, and `invokestatic` or `invokespecial` of an \
           interface's method needs version 52.",
    sections: &["4.9.1"],
    causes: &[NEWER_CODE, STALE_INDEX],
};

pub(super) const BRANCH_TARGET: CodeEntry = CodeEntry {
    summary: "A jump leads to no instruction",
    rule: "The target of every jump and of every case of a switch is the start of an instruction \
           in the same method.",
    sections: &["4.9.1"],
    causes: &[
        STALE_OFFSETS,
        "A jump of more than 32,767 bytes wrapped around. Use `goto_w`, or split the method.",
    ],
};

pub(super) const FALLS_OFF_END: CodeEntry = CodeEntry {
    summary: "Control runs past the end of the code",
    rule: "Execution must not run off the end of a method: its last instruction returns, throws \
           or jumps.",
    sections: &["4.9.2"],
    causes: &[
        "A generator left out the final `return`, or put a label after it. Even a void method \
         needs one.",
    ],
};

pub(super) const ILLEGAL_CALL: CodeEntry = CodeEntry {
    summary: "A method is called with an instruction that may not call it",
    rule: "Only `invokespecial` calls `<init>`, and nothing calls `<clinit>`. Any other method \
           that `invokespecial` calls belongs to the current class, a superclass or a direct \
           superinterface.",
    sections: &["4.9.1", "4.9.2"],
    causes: &[
        "Code with a super call or a private call was moved to another class. Leave the call in \
         its class, behind an accessor.",
        "A default method is called through an interface that the class only inherits. Call it \
         through a direct superinterface.",
        VERSION_SKEW,
    ],
};

pub(super) const ILLEGAL_SUBROUTINE: CodeEntry = CodeEntry {
    summary: "A subroutine is entered or left in a way that is not allowed",
    rule: "A subroutine does not call itself, has one `ret`, and that is reached only from \
           inside it. HotSpot throws a plain `LinkageError` for some subroutines that pass its \
           verifier but in which it cannot tell references from other values.",
    sections: &["4.9.2", "4.10.2.5"],
    causes: &[
        "An old compiler or an obfuscator made unusual code for `finally`. Recompile, or inline \
         the subroutines, as ASM's `JSRInlinerAdapter` does.",
    ],
};
