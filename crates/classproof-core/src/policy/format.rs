//! The differences in the format checks.

use super::Release;
use crate::version::Version;

/// Which format checks are waived for a class file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Leniency {
    None,
    /// A stub declares a class, and leaves out its code.
    Stub,
    /// A class that is to be repaired may have too small a `max_locals`, or a repeated
    /// `StackMapTable`.
    Repair,
}

/// The format checks that depend on the JVM's release.
#[derive(Clone, Copy, Debug)]
pub(crate) struct FormatPolicy {
    pub(crate) leniency: Leniency,
    /// The maxima of `Code` take one byte each and its length two, as they did before Java 1.0.2.
    pub(crate) short_code_header: bool,
    /// From version 49, a class name may have empty parts, and in a descriptor it may be empty.
    pub(crate) names_may_have_empty_parts: bool,
    /// A class name may end in `/`, if its grammar allows that.
    pub(crate) names_may_end_in_slash: bool,
    /// A `NameAndType` needs a legal name even if nothing uses it.
    pub(crate) checks_unused_names: bool,
    /// A `NameAndType` of `<init>` or `<clinit>` needs a fitting descriptor even if nothing uses it.
    pub(crate) checks_unused_initializer_descriptors: bool,
    pub(crate) class_initializer_may_have_parameters: bool,
    /// An interface may declare `<init>`, if that has the flags of an interface's method.
    pub(crate) interfaces_may_have_constructors: bool,
    /// A method of an interface may be private or protected as well as public.
    pub(crate) interface_methods_may_mix_access: bool,
    /// Signatures, annotations other than those of types, and `SourceDebugExtension` may repeat.
    pub(crate) metadata_may_repeat: bool,
    /// A row of `InnerClasses` may have no inner class, or an array as its outer class.
    pub(crate) lax_inner_class_rows: bool,
    /// Any repeated row of `InnerClasses` is refused, whatever rows come before it.
    pub(crate) notices_every_repeated_row: bool,
}

impl FormatPolicy {
    pub(crate) fn new(version: Version, release: Release, leniency: Leniency) -> Self {
        let (Version { major, minor }, release) = (version, release.feature);
        Self {
            leniency,
            short_code_header: release < 14 && major == 45 && minor < 3,
            names_may_have_empty_parts: release < 9,
            names_may_end_in_slash: release < 21,
            checks_unused_names: release >= 9,
            checks_unused_initializer_descriptors: release < 18,
            class_initializer_may_have_parameters: release < 9 || major < 51,
            interfaces_may_have_constructors: release < 9,
            interface_methods_may_mix_access: major < if release < 9 { 52 } else { 49 },
            metadata_may_repeat: release < 9,
            lax_inner_class_rows: release < 9,
            notices_every_repeated_row: release < 9,
        }
    }
}
