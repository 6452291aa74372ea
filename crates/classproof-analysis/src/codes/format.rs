//! Faults in the structure of a class file.

use super::CodeEntry;
use super::causes::{
    NEWER_CODE, RAN_TWICE, STALE_FRAMES, STALE_INDEX, STALE_MAXIMA, STALE_OFFSETS, TEXT_FILTER,
};

pub(super) const BAD_MAGIC: CodeEntry = CodeEntry {
    summary: "The file is not a class file",
    rule: "A class file starts with the four bytes CA FE BA BE.",
    sections: &["4.1"],
    causes: &[
        "The file is something else under a class's name, such as a Git LFS pointer or an \
         encrypted class. Look at its first bytes, and fetch or decrypt the real one.",
        TEXT_FILTER,
    ],
};

pub(super) const TRUNCATED_CLASS: CodeEntry = CodeEntry {
    summary: "The class file ends too early",
    rule: "The file must hold everything that its counts and lengths announce.",
    sections: &["4.8"],
    causes: &[
        "A download or a build was interrupted, or the file was read while it was being written. \
         Delete it, and fetch or build it again.",
        "A generator wrote a count that is larger than what follows. Check the part that the \
         message names.",
    ],
};

pub(super) const TRAILING_BYTES: CodeEntry = CodeEntry {
    summary: "Bytes follow the end of the class file",
    rule: "Nothing may follow the last attribute of the class.",
    sections: &["4.8"],
    causes: &[
        "A shorter class was written over a longer one, or a whole buffer was written and not \
         just its used part. Truncate the output.",
    ],
};

pub(super) const CONSTANT_TAG: CodeEntry = CodeEntry {
    summary: "A constant is of an unknown kind, or of one too new for the class",
    rule: "Each constant has a known tag that the class's version allows. Method handles, method \
           types and call sites need version 51, and dynamic constants 55. Module and package \
           constants belong in module-info only.",
    sections: &["4.4"],
    causes: &[NEWER_CODE, TEXT_FILTER],
};

pub(super) const CONSTANT_REFERENCE: CodeEntry = CodeEntry {
    summary: "An index does not lead to the right kind of constant",
    rule: "An index in a constant, a declaration or an attribute must lie in the constant pool \
           and name a constant of the kind that its place calls for. Index 0 and the index after \
           a long or a double name nothing.",
    sections: &["4.4"],
    causes: &[
        STALE_INDEX,
        "A generator gave a long or a double one entry of the pool. Each takes two.",
    ],
};

pub(super) const MALFORMED_UTF8: CodeEntry = CodeEntry {
    summary: "A string constant is not modified UTF-8",
    rule: "Strings are in modified UTF-8: no byte is zero or above 0xEF, every sequence is \
           complete, and from version 48 none is longer than it need be, except that U+0000 \
           takes two bytes.",
    sections: &["4.4.7"],
    causes: &[
        "A generator wrote standard UTF-8, which differs for U+0000 and above U+FFFF. Encode as \
         `DataOutput.writeUTF` does.",
        TEXT_FILTER,
    ],
};

pub(super) const ILLEGAL_NAME: CodeEntry = CodeEntry {
    summary: "A class, field or method has an illegal name",
    rule: "A name is not empty and has no `.`, `;` or `[`. A `/` only separates the parts of a \
           class name, and only `<init>` and `<clinit>` among methods have `<` or `>`. Before \
           version 49, HotSpot wants Java identifiers.",
    sections: &["4.2"],
    causes: &[
        "A generator used `a.B` or `La/B;` where the internal name `a/B` belongs. Convert the \
         name.",
        "A compiler for another language, or an obfuscator, let a forbidden character through. \
         Rename the declaration.",
    ],
};

pub(super) const ILLEGAL_DESCRIPTOR: CodeEntry = CodeEntry {
    summary: "A field or method descriptor is malformed",
    rule: "A descriptor follows the grammar for a field or a method, whichever its place calls \
           for. An array has at most 255 dimensions, parameters take at most 255 slots with the \
           receiver, and initializers return void.",
    sections: &["4.3"],
    causes: &[
        "A descriptor was put together from strings, and has dots, generics or no closing `;`. \
         Build it with your bytecode library's types.",
        "Generated source has too many parameters. Pass them in an object; a long or a double \
         counts twice.",
    ],
};

pub(super) const ILLEGAL_MODIFIERS: CodeEntry = CodeEntry {
    summary: "The access flags contradict each other",
    rule: "A member has at most one of public, protected and private. Nothing is both abstract \
           and final, and no field both final and volatile. Fields of an interface are public, \
           static and final, and before version 52 its methods are public and abstract.",
    sections: &["4.1", "4.5", "4.6"],
    causes: &[
        "A tool widened access by setting public without clearing private or protected. Clear \
         them.",
        "A tool put a field or a method with a body into an interface. Give it the flags that an \
         interface allows, or leave interfaces out.",
    ],
};

pub(super) const ILLEGAL_SUPERTYPE: CodeEntry = CodeEntry {
    summary: "The list of supertypes is malformed",
    rule: "Every class but `java.lang.Object` has a superclass, and that of an interface is \
           `java.lang.Object`. No interface is listed twice.",
    sections: &["4.1"],
    causes: &[
        "An agent or a weaver added an interface that the class already had, often by running \
         twice. Build from clean, and have it look first.",
        "A generator gave an interface its parent as a superclass. List the parent among its \
         interfaces.",
    ],
};

pub(super) const DUPLICATE_MEMBER: CodeEntry = CodeEntry {
    summary: "Two fields or two methods have the same name and descriptor",
    rule: "Within a class, no two fields and no two methods share both name and descriptor.",
    sections: &["4.5", "4.6"],
    causes: &[
        "Two names in the source became one when a compiler mangled them or an obfuscator \
         renamed them. Rename one.",
        RAN_TWICE,
    ],
};

pub(super) const METHOD_BODY: CodeEntry = CodeEntry {
    summary: "A method lacks code, or has code that it must not have",
    rule: "An abstract or native method has no `Code` attribute, and every other has one. The \
           code is 1 to 65,535 bytes long, and `max_locals` has room for the parameters.",
    sections: &["4.7.3"],
    causes: &[
        "The jar holds stubs that are meant only for compiling against, such as `javaee-api` 6. \
         Run with a real implementation.",
        "Generated or instrumented code grew past 64 KiB. Split the method, or exclude it from \
         instrumentation.",
        STALE_MAXIMA,
    ],
};

pub(super) const ATTRIBUTE_LENGTH: CodeEntry = CodeEntry {
    summary: "The length of an attribute does not fit its content",
    rule: "The stated length of an attribute that the JVM reads must be that of its content.",
    sections: &["4.7"],
    causes: &[
        "A tool changed an attribute and kept the old length, or that of the attribute around \
         it. Compute lengths after writing the content.",
    ],
};

pub(super) const DUPLICATE_ATTRIBUTE: CodeEntry = CodeEntry {
    summary: "An attribute that may occur once is repeated",
    rule: "Most attributes that the JVM reads, such as `Code`, `StackMapTable` and \
           `InnerClasses`, may occur at most once in their place.",
    sections: &["4.7"],
    causes: &[
        "A tool copied an attribute that it did not know, and also wrote its own. Upgrade it, or \
         drop the copy.",
    ],
};

pub(super) const ATTRIBUTE_CONTENT: CodeEntry = CodeEntry {
    summary: "An attribute says something that is not allowed",
    rule: "Each attribute has rules of its own. For example, a `ConstantValue` suits the type of \
           its field, `InnerClasses` repeats no row and makes no class its own outer class, a \
           final class permits no subclasses, and `BootstrapMethods` has every entry that a \
           constant uses.",
    sections: &["4.7"],
    causes: &[
        "A shrinker or a shading tool merged, renamed or removed classes, and did not bring the \
         attribute up to date. Upgrade it, or have it keep those classes.",
    ],
};

pub(super) const HANDLER_RANGE: CodeEntry = CodeEntry {
    summary: "An exception handler has an impossible range or target",
    rule: "A handler covers a range that is not empty. Its start and its target are starts of \
           instructions, and its end is one too, or the end of the code. In code without frames, \
           HotSpot also refuses a target of 0.",
    sections: &["4.7.3"],
    causes: &[
        "An optimizer removed all the code of a try block and left its handler. Remove the \
         handler too.",
        STALE_OFFSETS,
    ],
};

pub(super) const DEBUG_TABLE: CodeEntry = CodeEntry {
    summary: "A table of lines or local variables does not fit the code",
    rule: "Lines and the scopes of variables lie within the code, and variables within \
           `max_locals`. No variable is listed twice, and each in `LocalVariableTypeTable` is in \
           `LocalVariableTable` too.",
    sections: &["4.7.12", "4.7.13", "4.7.14"],
    causes: &[
        "A tool changed the code and kept its debug tables. Upgrade it, or strip them: `javac \
         -g:none`, or ASM's `SKIP_DEBUG`.",
    ],
};

pub(super) const MALFORMED_FRAME: CodeEntry = CodeEntry {
    summary: "The StackMapTable cannot be read",
    rule: "The table holds whole frames of known kinds and nothing else. A frame fits \
           `max_locals` and `max_stack`, drops no more locals than there are, names classes by \
           `Class` constants, and names an uninitialized object by the offset of its `new`.",
    sections: &["4.7.4"],
    causes: &[STALE_FRAMES, STALE_MAXIMA],
};
