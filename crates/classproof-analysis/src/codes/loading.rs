//! Faults that are found when a class is loaded with its supertypes.

use super::CodeEntry;
use super::causes::VERSION_SKEW;

pub(super) const UNSUPPORTED_VERSION: CodeEntry = CodeEntry {
    summary: "The JVM does not support the version of the class",
    rule: "Java N loads major versions 45 to N + 44. From version 56 the minor version is 0, or \
           65535 for a class that uses preview features, which loads only on its own release and \
           with `--enable-preview`.",
    sections: &["4.1", "5.3.5"],
    causes: &[
        "The class was compiled for a newer Java than the one that runs it. Compile with `javac \
         --release N`, or run a newer Java.",
        "A dependency raised the Java that it needs. Keep to its last version for yours.",
    ],
};

pub(super) const MODULE_AS_CLASS: CodeEntry = CodeEntry {
    summary: "A module descriptor is loaded as a class",
    rule: "From version 53, a class file with the flag `ACC_MODULE` describes a module, and \
           cannot be loaded as a class.",
    sections: &["4.1", "5.3.5"],
    causes: &[
        "A `module-info.class` was renamed or relocated, or a scanner loads every class file \
         that it sees. Exclude it.",
    ],
};

pub(super) const WRONG_NAME: CodeEntry = CodeEntry {
    summary: "The file holds another class than its path says",
    rule: "The file that is found for a name must declare that name: `a/B.class` holds `a/B`.",
    sections: &["5.3.5"],
    causes: &[
        "The class path starts a directory too high or too low. Give the directory in which the \
         packages start.",
        "A shading tool renamed the class and not its entry, often under `META-INF/versions`. \
         Upgrade it, or exclude those entries.",
        "The files are a dump of generated classes. Verify them with `--isolate`.",
    ],
};

pub(super) const MISSING_CLASS: CodeEntry = CodeEntry {
    summary: "A class that the JVM needs is not on the class path",
    rule: "Loading a class loads its supertypes, and verifying it loads the classes that it \
           takes to decide whether one type is assignable to another, even in code that never \
           runs. Any other class is loaded when an instruction that names it runs, which `link` \
           reports. For `verify`, an absent class is a fault only under `--closed`.",
    sections: &["5.3", "5.3.5"],
    causes: &[
        "A dependency is missing, or is one that the container provides. Add it with \
         `--classpath`.",
        "Code for an optional dependency shares a class with code that always runs. Move it to a \
         class of its own.",
        "A jar adds the class to a package of the JDK, such as `org.w3c.dom`. From Java 9, the \
         class path is not searched for such a class. Upgrade the jar.",
    ],
};

pub(super) const PROHIBITED_PACKAGE: CodeEntry = CodeEntry {
    summary: "The class is in a package that is reserved for the platform",
    rule: "Only the platform's class loaders may define classes in `java` and the packages below \
           it. This rule is that of `ClassLoader.defineClass`, and comes on top of the \
           specification's.",
    sections: &["5.3.5"],
    causes: &[
        "A jar of platform stubs, such as `android.jar`, was bundled or put on the class path. \
         Use it only for compiling.",
    ],
};

pub(super) const CIRCULAR_INHERITANCE: CodeEntry = CodeEntry {
    summary: "A class is its own supertype",
    rule: "No class or interface may extend or implement itself, directly or through others.",
    sections: &["5.3.5"],
    causes: &[
        "Two classes changed places in the hierarchy between versions, and the class path has \
         one of each. Use one version.",
        "A renaming gave a class the name of its supertype. Correct the mapping or the \
         relocation.",
    ],
};

pub(super) const SUPERTYPE_KIND: CodeEntry = CodeEntry {
    summary: "A class extends an interface, or implements a class",
    rule: "A superclass must be a class, and each superinterface an interface.",
    sections: &["5.3.5"],
    causes: &["A library turned a class into an interface, or the reverse. Recompile against the \
         version that runs, or run the one that you compiled against."],
};

pub(super) const FINAL_SUPERCLASS: CodeEntry = CodeEntry {
    summary: "A class extends a final class",
    rule: "A final class has no subclasses. Older JVMs, such as Java 8, report this as a \
           `VerifyError`.",
    sections: &["4.10", "5.3.5"],
    causes: &[
        VERSION_SKEW,
        "A proxy or a mock was generated for a final class, which is Kotlin's default. Open the \
         class, or proxy an interface.",
    ],
};

pub(super) const SEALED_SUPERTYPE: CodeEntry = CodeEntry {
    summary: "A sealed supertype does not permit the class",
    rule: "A sealed class or interface must list the class in `PermittedSubclasses` and be in \
           the same module. A class that is not public must be in the same package too.",
    sections: &["5.3.5"],
    causes: &[
        VERSION_SKEW,
        "A proxy or a mock was generated for a sealed type. Use one of its permitted subclasses.",
    ],
};

pub(super) const FINAL_METHOD_OVERRIDDEN: CodeEntry = CodeEntry {
    summary: "A method overrides a final method",
    rule: "No method may override a final method of a superclass. Private and static methods \
           neither override nor are overridden. Older JVMs, such as Java 8, report this as a \
           `VerifyError`.",
    sections: &["4.10", "5.4.5"],
    causes: &[VERSION_SKEW],
};

pub(super) const INACCESSIBLE_SUPERTYPE: CodeEntry = CodeEntry {
    summary: "A class cannot access its supertype",
    rule: "A direct supertype must be in the same runtime package as the class, or be public and \
           in a package that its module exports to the class.",
    sections: &["5.3.5", "5.4.4"],
    causes: &[
        "The supertype is internal to the JDK. Use a public API, or pass `--add-exports` to both \
         `java` and classproof.",
        "Shading moved the class away from a supertype that is not public. Relocate the whole \
         package.",
        VERSION_SKEW,
    ],
};

pub(super) const BROKEN_SUPERTYPE: CodeEntry = CodeEntry {
    summary: "A supertype of the class is rejected",
    rule: "A class loads only after its supertypes have loaded, and links only after they have \
           linked. It fails with the exception of the first that does not.",
    sections: &["5.3.5", "5.4"],
    causes: &[
        "The fault is in the supertype that the message names. Fix that, and this one goes with \
         it. If it is on the class path, give its jar as an input to see the whole diagnostic.",
    ],
};

pub(super) const UNLOADABLE_CLASS: CodeEntry = CodeEntry {
    summary: "The class needs another that does not load",
    rule: "To decide whether one class is assignable to another, the verifier loads them. If \
           that fails, the class being verified fails with the same exception. So does an \
           instruction that names a class which does not load.",
    sections: &["4.10.1.2", "5.3.5"],
    causes: &[
        "The fault is in the class that the message names. Fix that, and this one goes with it.",
    ],
};
