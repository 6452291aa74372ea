//! The differences in derivation, resolution and selection.

/// The rules of loading and linking that depend on the JVM's release.
#[derive(Clone, Copy, Debug)]
pub struct LinkagePolicy {
    /// A package must be exported to be used outside its module.
    pub has_modules: bool,
    /// The class path may use the internal packages that Java 8 had.
    pub opens_packages_of_java_8: bool,
    /// Extending a final class or overriding a final method is a `VerifyError`.
    pub final_is_verify_error: bool,
    /// A final superclass is noticed before a prohibited package.
    pub checks_final_superclass_first: bool,
    /// A class whose claim to a nest is false fails its access checks, and is not its own host.
    pub false_nest_claim_is_error: bool,
    /// `invokestatic` and `invokespecial` take a `Methodref` only for a class, and an
    /// `InterfaceMethodref` only for an interface.
    pub checks_owner_of_direct_calls: bool,
    /// A handle of a method throws `IllegalAccessError` for `IncompatibleClassChangeError`.
    pub handles_throw_illegal_access: bool,
    /// Whatever fails in resolving a call site is wrapped in a `BootstrapMethodError`.
    pub wraps_call_site_errors: bool,
    /// A private method of a class is selected in the place of a default method.
    pub selects_private_methods: bool,
}

impl LinkagePolicy {
    pub fn new(release: u16) -> Self {
        Self {
            has_modules: release >= 9,
            opens_packages_of_java_8: release < 16,
            final_is_verify_error: release < 16,
            checks_final_superclass_first: release < 16,
            false_nest_claim_is_error: release < 15,
            checks_owner_of_direct_calls: release >= 9,
            handles_throw_illegal_access: release < 9,
            wraps_call_site_errors: release < 9,
            selects_private_methods: release < 11,
        }
    }
}
