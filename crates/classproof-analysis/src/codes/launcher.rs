//! Faults that stop the launcher, and those that a class loader finds in a jar.

use super::CodeEntry;

pub(super) const MISSING_ENTRY_POINT: CodeEntry = CodeEntry {
    summary: "The class that is to be started is not named, or not found",
    rule: "The command or a manifest must name the main class, and the class path or the main \
           module must have it. The same holds for an agent, a system class loader and Spring \
           Boot's `Start-Class`.",
    sections: &["5.2"],
    causes: &[
        "The jar is a library, or the plain jar that a build writes beside the executable one. Run \
         the other jar, or have the build write a `Main-Class`.",
        "The name lacks its package, or ends in `.class`. Write it as in `com.example.Main`.",
        "The class path is relative to another directory, or names a package's directory and not \
         the one above all packages.",
    ],
};

pub(super) const INVALID_ENTRY_POINT: CodeEntry = CodeEntry {
    summary: "The class that is to be started lacks what the JVM calls",
    rule: "A main class needs `public static void main(String[])`. From Java 25, the method need \
           not be public or static, and need not have the parameter. An agent needs a public \
           static `premain`, and a system class loader needs a public constructor that takes its \
           parent.",
    sections: &["5.2"],
    causes: &[
        "Another class has the `main`, such as `MainKt` for a function in Kotlin's `Main.kt`.",
        "The code was written for Java 25, and an earlier one runs it.",
        "A shrinker has removed or renamed the method. Add a rule that keeps it.",
    ],
};

pub(super) const REFUSED_JAR: CodeEntry = CodeEntry {
    summary: "The JVM cannot use a jar that the application needs",
    rule: "A jar must be a zip archive that the JVM can open, with a well-formed manifest. The \
           launcher stops at a main jar or an agent that is not. On the class path, the classes of \
           such a jar are not found.",
    sections: &[],
    causes: &[
        "The download or the copy was cut short. Get the jar again.",
        "The manifest was written by hand or by a script. Have `jar --manifest` write it.",
        "A zip tool has used encryption, another compression than deflate, or names that are not \
         UTF-8. Pack the files with `jar`.",
    ],
};

pub(super) const STALE_SIGNATURE: CodeEntry = CodeEntry {
    summary: "The signature of a jar does not fit its manifest",
    rule: "A signature file holds digests of the manifest's sections. If one of those has changed \
           or is gone, the JVM loads no class from the jar.",
    sections: &[],
    causes: &[
        "A fat jar has kept the signature of a library. Exclude `META-INF/*.SF`, `*.RSA`, `*.DSA` \
         and `*.EC` when it is built.",
        "The manifest was edited after signing. Sign the jar last.",
    ],
};

pub(super) const DIGEST_MISMATCH: CodeEntry = CodeEntry {
    summary: "A class has changed since its jar was signed",
    rule: "The manifest of a signed jar holds a digest of each class, which the JVM checks when it \
           loads the class.",
    sections: &[],
    causes: &[
        "A tool has patched, instrumented or obfuscated the class. Sign the jar afterwards, or \
         remove the signature.",
        "The jar is damaged, or someone has tampered with it. Get it again from its publisher.",
    ],
};

pub(super) const SIGNER_MISMATCH: CodeEntry = CodeEntry {
    summary: "The classes of one package have different signers",
    rule: "All classes that a loader defines in one package must have the same signers, or else \
           all must have none.",
    sections: &[],
    causes: &[
        "The class path has a signed and an unsigned copy of one library. Remove one.",
        "The jars of a library are from releases that were signed with different keys. Use one \
         release.",
        "A test or a patch lies in a package of a signed jar. Move it, or remove the signature.",
    ],
};

pub(super) const SEALED_PACKAGE: CodeEntry = CodeEntry {
    summary: "A sealed package has classes from more than one jar",
    rule: "If a manifest says `Sealed: true` of a package, all classes that a loader defines in \
           that package must come from that jar.",
    sections: &[],
    causes: &[
        "The class path has two versions of one library. Remove one.",
        "A test or a patch lies in a sealed package. Move it to another package.",
    ],
};
