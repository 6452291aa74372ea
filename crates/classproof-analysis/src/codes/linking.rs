//! Faults that the JVM finds when an instruction first runs, and `link` finds beforehand.

use super::CodeEntry;
use super::causes::VERSION_SKEW;

const TWO_VERSIONS: &str = "\
    Two versions of a library are on the class path, and the wrong one comes first. Exclude it.";

pub(super) const MISSING_FIELD: CodeEntry = CodeEntry {
    summary: "A field that the code uses does not exist",
    rule: "A field is looked for by its name and its exact type: in the class that the reference \
           names, then in its interfaces, then in its superclass.",
    sections: &["5.4.3.2"],
    causes: &[VERSION_SKEW, TWO_VERSIONS],
};

pub(super) const MISSING_METHOD: CodeEntry = CodeEntry {
    summary: "A method or constructor that the code calls does not exist",
    rule: "A method is looked for by its name and its exact parameter and return types: in the \
           class that the reference names, its superclasses and its interfaces. A constructor \
           must be in that very class.",
    sections: &["5.4.3.3", "5.4.3.4"],
    causes: &[
        VERSION_SKEW,
        TWO_VERSIONS,
        "The class was compiled on a newer JDK with `-target` alone. Compile with `--release`.",
    ],
};

pub(super) const STATIC_MISMATCH: CodeEntry = CodeEntry {
    summary: "A static member is used on an instance, or the reverse",
    rule: "`getstatic`, `putstatic` and `invokestatic` need a static member, and the other \
           instructions on fields and methods need one that is not.",
    sections: &["6.5"],
    causes: &[VERSION_SKEW],
};

pub(super) const OWNER_KIND: CodeEntry = CodeEntry {
    summary: "A method of a class is called as one of an interface, or the reverse",
    rule: "A `Methodref` must name a class, and an `InterfaceMethodref` an interface.",
    sections: &["5.4.3.3", "5.4.3.4"],
    causes: &[
        VERSION_SKEW,
        "A tool wrote a `Methodref` for a static or default method of an interface. Upgrade it.",
    ],
};

pub(super) const UNIMPLEMENTED_INTERFACE: CodeEntry = CodeEntry {
    summary: "A value is used as an interface that its class does not implement",
    rule: "The verifier lets any object pass for an interface, and `invokeinterface` throws if the \
           class of its receiver does not implement it. The finding is where the value is called, \
           passed, stored or returned as that interface. An interface without methods is passed \
           over, since no call can fail for it.",
    sections: &["4.10.1.2", "6.5"],
    causes: &[VERSION_SKEW],
};

pub(super) const CONFLICTING_DEFAULTS: CodeEntry = CodeEntry {
    summary: "A class inherits two default methods, and neither overrides the other",
    rule: "If no class has the method, exactly one of the nearest declarations in interfaces \
           must have a body. The JVM throws when the method is called.",
    sections: &["5.4.6", "6.5"],
    causes: &[
        "An interface gained a default method that another has too. Override it in the class.",
    ],
};

pub(super) const INACCESSIBLE_CLASS: CodeEntry = CodeEntry {
    summary: "The code uses a class that it cannot access",
    rule: "A class must be in the same runtime package as its user, or be public and in a \
           package that its module exports to the user.",
    sections: &["5.4.3.1", "5.4.4"],
    causes: &[
        "The class is internal to the JDK. Use a public API, or pass `--add-exports` to both \
         `java` and classproof.",
        VERSION_SKEW,
    ],
};

pub(super) const INACCESSIBLE_MEMBER: CodeEntry = CodeEntry {
    summary: "The code uses a field or a method that it cannot access",
    rule: "A private member is for its class and the nestmates of that. One without a modifier \
           is for its runtime package, and a protected one for subclasses too. A method that \
           implements one of an interface must be public.",
    sections: &["5.4.4", "6.5"],
    causes: &[
        VERSION_SKEW,
        "Shading split a package, or dropped the `NestMembers` of a class. Relocate whole \
         packages, with a tool that knows version 55.",
    ],
};

pub(super) const FINAL_FIELD_WRITE: CodeEntry = CodeEntry {
    summary: "The code writes a final field where it may not",
    rule: "Only its own class may write a final field. From version 53, it must do so in a \
           constructor, or for a static field in `<clinit>`.",
    sections: &["6.5"],
    causes: &[
        VERSION_SKEW,
        "A compiler or an agent moved the code of an initializer into a helper method. Upgrade \
         it, or drop `final`.",
    ],
};

pub(super) const ABSTRACT_INSTANTIATION: CodeEntry = CodeEntry {
    summary: "The code instantiates an abstract class or an interface",
    rule: "`new` needs a class that is not abstract.",
    sections: &["6.5"],
    causes: &[VERSION_SKEW],
};

pub(super) const UNIMPLEMENTED_METHOD: CodeEntry = CodeEntry {
    summary: "An abstract method is left without a body",
    rule: "A call runs the method that the receiver's class selects, or for `invokespecial` the \
           one that the caller's supertype has. The JVM loads a concrete class that lacks one, \
           and throws when the method is called.",
    sections: &["5.4.6", "6.5"],
    causes: &[
        "A supertype has gained an abstract method since the class was compiled, as those of \
         JDBC have. Upgrade the class, or put it in the baseline if nothing calls the method.",
        VERSION_SKEW,
    ],
};

pub(super) const FALSE_ASSUMPTION: CodeEntry = CodeEntry {
    summary: "What the code assumes of other classes is not true",
    rule: "Code that is verified apart from other classes assumes what it needs of them, such as \
           that one is a subclass of another. If that is false, the JVM's verifier rejects it.",
    sections: &["4.10.1.2", "4.10.1.8"],
    causes: &[VERSION_SKEW],
};

pub(super) const CONTRADICTORY_ASSUMPTIONS: CodeEntry = CodeEntry {
    summary: "No class path can satisfy what is assumed of absent classes",
    rule: "An absent class cannot be both a class and an interface, have a member that is both \
           static and not, extend a final class or two unrelated ones, or be its own superclass. \
           The JVM throws at one of the two places, whichever class is supplied.",
    sections: &["4.10.1.2", "5.3.5", "5.4.3"],
    causes: &[
        "The classes were compiled against different versions of the absent library. Recompile \
         them against one.",
        "A tool that computes frames could not load two classes, and joined them to `Object`. \
         `classproof frames` repairs that without them.",
    ],
};

pub(super) const LOADER_CONSTRAINT: CodeEntry = CodeEntry {
    summary: "Two class loaders pass a class between them, and each has its own",
    rule: "A class is known by its name and its loader. Where code uses or overrides a member of a \
           class from another loader, each name in the type of that member must mean the same class \
           to both loaders. The JVM throws once both have loaded their own, either at that place or \
           where the second is loaded.",
    sections: &["5.3.4", "5.4.2"],
    causes: &[
        "A war bundles a library that its ear or its container has too. Leave it out of the war, as \
         Maven's scope `provided` does.",
        "The container has a library whose types only the wars should know. Move the code that uses it \
         into the wars.",
    ],
};
