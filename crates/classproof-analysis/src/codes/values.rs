//! Faults in the values that an instruction finds on the stack and in the locals.

use super::CodeEntry;
use super::causes::{STALE_MAXIMA, VAGUE_JOIN, VERSION_SKEW};

pub(super) const STACK_UNDERFLOW: CodeEntry = CodeEntry {
    summary: "An instruction needs more values than the stack holds",
    rule: "No instruction may pop more than is on the operand stack.",
    sections: &["4.9.2"],
    causes: &[
        "A generator used the result of a void method, or called an instance method without \
         pushing the receiver. Compare the descriptor with what was pushed.",
        "Code in a handler expects values from before the try block. An exception empties the \
         stack, so keep them in locals.",
    ],
};

pub(super) const STACK_OVERFLOW: CodeEntry = CodeEntry {
    summary: "The stack grows past max_stack",
    rule: "The operand stack never holds more than `max_stack` slots. A long or a double takes \
           two, and a handler needs one for its exception.",
    sections: &["4.9.2"],
    causes: &[STALE_MAXIMA],
};

pub(super) const OPERAND_TYPE: CodeEntry = CodeEntry {
    summary: "A value on the stack has the wrong type",
    rule: "Each operand must be assignable to the type that its instruction needs. Nothing is \
           converted, boxed or cast implicitly, and an object cannot be used before its \
           constructor has been called.",
    sections: &["4.9.2", "4.10.1.9"],
    causes: &[
        "A class has another superclass than when this code was compiled, because two versions \
         of a library are mixed. Find the jar that supplies each class, and keep one version.",
        "A compiler or an optimizer left out a `checkcast` or a conversion. Upgrade it, or \
         exclude the method from optimization.",
        "A constructor uses `this` before `super()`, often by capturing it in a lambda. Move \
         that use after the call.",
        VAGUE_JOIN,
    ],
};

pub(super) const SPLIT_VALUE: CodeEntry = CodeEntry {
    summary: "An instruction takes half of a long or a double",
    rule: "A long or a double takes two slots of the stack, and no instruction may separate \
           them.",
    sections: &["4.9.2", "4.10.2.3"],
    causes: &[
        "A generator used `pop`, `dup` or `swap` whatever the type. Use `pop2` and the `dup2` \
         forms for values of two slots.",
    ],
};

pub(super) const LOCAL_INDEX: CodeEntry = CodeEntry {
    summary: "An instruction names a local past max_locals",
    rule: "The index of a local is less than `max_locals`. For a long or a double, so is the \
           next.",
    sections: &["4.9.1"],
    causes: &[STALE_MAXIMA],
};

pub(super) const LOCAL_TYPE: CodeEntry = CodeEntry {
    summary: "A local variable is unset, or has the wrong type",
    rule: "A local may be read only if every path to that place has stored a value of the right \
           kind in it. Storing into either half of a long or a double destroys it.",
    sections: &["4.9.2", "4.10.1.7"],
    causes: &[
        "Injected code reads a local that is not set on every path, or that the last frame \
         dropped. Set it at the start of the method, and compute the frames anew.",
        "Two variables were given one slot, or a long or a double only one. Allocate new locals \
         from `max_locals` upward, as ASM's `LocalVariablesSorter` does.",
    ],
};

pub(super) const RETURN_TYPE: CodeEntry = CodeEntry {
    summary: "A method returns something else than it declares",
    rule: "The return instruction must suit the method's descriptor, and a returned reference \
           must be assignable to the declared type.",
    sections: &["4.9.2"],
    causes: &[
        "An optimizer narrowed the return type and left the body as it was. Upgrade it, or turn \
         that off: in ProGuard, `-optimizations !method/specialization/returntype`.",
        VERSION_SKEW,
        VAGUE_JOIN,
    ],
};

pub(super) const CATCH_TYPE: CodeEntry = CodeEntry {
    summary: "A handler catches a class that is no Throwable",
    rule: "The class that a handler catches must be `Throwable` or a subclass of it.",
    sections: &["4.9.2", "4.10.1.6"],
    causes: &[
        "The class path has a stub or another version of the exception class, or an obfuscator \
         gave its name to another class. Find the jar that supplies it.",
    ],
};

pub(super) const WRONG_CONSTRUCTOR: CodeEntry = CodeEntry {
    summary: "An object is given to a constructor of another class",
    rule: "An object from `new` must be given to a constructor of exactly its class. In a \
           constructor, `this` goes to one of the same class or of the direct superclass.",
    sections: &["4.9.2", "4.10.2.4"],
    causes: &[
        "A tool replaced the class in a `new`, or the superclass, and not in the call of \
         `<init>`. Replace both.",
        "A compiler confused two generated classes, such as inlined lambdas. Build from clean, \
         and upgrade it.",
    ],
};

pub(super) const MISSING_SUPER_CALL: CodeEntry = CodeEntry {
    summary: "A constructor can return without calling super() or this()",
    rule: "On every path that returns, a constructor must have called another of its class or \
           one of its direct superclass. Only that of `java.lang.Object` need not.",
    sections: &["4.9.2", "4.10.2.4"],
    causes: &[
        "Instrumentation put an early return, or a handler that returns, ahead of the call. \
         Insert code after the call.",
        "A generator left the call out. Start with `aload_0` and an `invokespecial` of the \
         superclass's `<init>`.",
    ],
};

pub(super) const PROTECTED_ACCESS: CodeEntry = CodeEntry {
    summary: "A protected member is used on an object of another class",
    rule: "A protected instance member of a superclass in another runtime package may be used \
           only on instances of the current class and its subclasses.",
    sections: &["4.9.2", "4.10.1.8"],
    causes: &[
        "Code was moved out of its package or class by inlining or shading. Relocate the whole \
         package, or add an accessor.",
        "The two classes have the same package name and different class loaders, as a plugin and \
         its host do. Load them together, or use a public member.",
        VERSION_SKEW,
    ],
};
