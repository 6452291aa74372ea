//! Faults that stop the boot layer, and those that `ServiceLoader` meets in a module.

use super::CodeEntry;

pub(super) const MISSING_MODULE: CodeEntry = CodeEntry {
    summary: "A module that is required is not found",
    rule: "Each root module must be observable, and so must each module that a resolved one \
           requires, unless that is a `requires static`.",
    sections: &["5.3.6"],
    causes: &[
        "Its jar is on the class path, or is not there at all. Add it with `--module-path`.",
        "It is an automatic module that takes its name from its file, and the file was renamed. \
         Restore the name, or give the jar an `Automatic-Module-Name`.",
        "It has left the JDK, as `java.xml.bind` has, or the runtime was made without it. Add it \
         as a dependency.",
    ],
};

pub(super) const INVALID_MODULE: CodeEntry = CodeEntry {
    summary: "A file on the module path is no valid module",
    rule: "Each jar on the module path, needed or not, must have a valid descriptor or be fit to \
           be an automatic module. A module has no class in the unnamed package, and has each \
           package that it exports or opens, and those of its providers and its main class.",
    sections: &["4.7.25", "5.3.6"],
    causes: &[
        "No legal name follows from the name of a plain jar, as with `scala-xml_2.13.jar`. \
         Rename the file, or put it on the class path.",
        "A shading tool has left a descriptor or a service file that names classes which are \
         gone. Exclude it, or have the tool merge it.",
        "The descriptor was compiled for a newer Java. Compile it with `javac --release N`.",
    ],
};

pub(super) const DUPLICATE_MODULE: CodeEntry = CodeEntry {
    summary: "One directory of the module path has two modules of one name",
    rule: "Among the elements of the module path, the first module of a name wins. Within one \
           directory there is no order, so a name may occur only once.",
    sections: &["5.3.6"],
    causes: &["An old version of a jar was left beside the new one. Remove it."],
};

pub(super) const INCOMPATIBLE_MODULE: CodeEntry = CodeEntry {
    summary: "A module cannot be used with this JDK",
    rule: "A module on the upgrade module path may not replace one whose hash the JDK records, \
           and a module that is for one operating system and processor must be for the JDK's.",
    sections: &["5.3.6"],
    causes: &[
        "Only a few modules, such as `java.compiler`, are upgradeable. Use `--patch-module` for \
         any other.",
        "The module was built for another platform. Use the build for this one.",
    ],
};

pub(super) const MODULE_CYCLE: CodeEntry = CodeEntry {
    summary: "Modules require each other",
    rule: "The `requires` of the resolved modules may not form a cycle. A `requires static` \
           counts if its module is resolved.",
    sections: &["5.3.6"],
    causes: &[
        "The jars are of versions between which a dependency changed its direction. Use versions \
         that were built together.",
    ],
};

pub(super) const SPLIT_PACKAGE: CodeEntry = CodeEntry {
    summary: "Two modules have the same package",
    rule: "No two modules of the boot layer may have one package, even if neither exports it. If \
           some module gets the package from both, resolution fails. Otherwise the error is a \
           `LayerInstantiationException`.",
    sections: &["5.3.6"],
    causes: &[
        "Two plain jars share a package, and have become automatic modules. Put them on the \
         class path, or join them with `--patch-module`.",
        "A jar has a copy of a package of the JDK, such as `org.w3c.dom`. Exclude that jar.",
        "Two modules have resources in a directory of one name, such as `images`. Move them \
         into packages of their own.",
    ],
};

pub(super) const INVISIBLE_SERVICE: CodeEntry = CodeEntry {
    summary: "A module uses or provides a service that it cannot see",
    rule: "The package of each service in `uses` and `provides` must be in the module, or be \
           exported to it by a module that it reads. `--add-reads` and `--add-exports` come too \
           late for this.",
    sections: &["4.7.25", "5.3.6"],
    causes: &[
        "The service is in a module that is only `requires static`, and is not resolved. Add it \
         with `--add-modules`. From Java 25, this is no error.",
        "Another version of the service's module no longer exports the package. Use the version \
         that the module was compiled against.",
    ],
};

pub(super) const INVALID_PROVIDER: CodeEntry = CodeEntry {
    summary: "A provider that a module declares cannot be used",
    rule: "A provider must be a public class of the module. It must have a public static \
           `provider()` that returns the service, or else be a concrete subtype of the service \
           with a public constructor without parameters. Only the second counts in an automatic \
           module.",
    sections: &["4.7.25"],
    causes: &[
        "A shrinker has removed the class or its constructor, since no code names them. Keep them.",
        "The provider was compiled against another version of the service. Use matching versions.",
    ],
};

pub(super) const UNDECLARED_SERVICE: CodeEntry = CodeEntry {
    summary: "A module loads a service that it does not declare",
    rule: "Code in an explicit module may give `ServiceLoader` only a service that the module's \
           descriptor names in a `uses`.",
    sections: &["4.7.25"],
    causes: &[
        "The code was written for the class path, and `javac` does not check this. Add the `uses` \
         to `module-info.java`.",
    ],
};
