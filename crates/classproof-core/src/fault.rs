//! What is wrong with a class, as data.

use alloc::boxed::Box;
use alloc::string::String;
use alloc::vec::Vec;
use core::borrow::Borrow;
use core::fmt;
use core::ops::Deref;

use crate::assessment::{Assessment, Severity};
use crate::limits::FINDINGS_BYTES;
use crate::markup;
use crate::markup::Markup;

macro_rules! jvm_errors {
    ($($variant:ident = $name:literal,)*) => {
        /// The exception that HotSpot throws.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum JvmError {
            $($variant,)*
        }

        impl JvmError {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// The simple name of the exception's class.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$variant => $name,)*
                }
            }
        }
    };
}

jvm_errors! {
    AbstractMethod = "AbstractMethodError",
    BootstrapMethod = "BootstrapMethodError",
    ClassCircularity = "ClassCircularityError",
    ClassFormat = "ClassFormatError",
    ClassNotFound = "ClassNotFoundException",
    Find = "FindException",
    IllegalAccess = "IllegalAccessError",
    IncompatibleClassChange = "IncompatibleClassChangeError",
    Instantiation = "InstantiationError",
    // No class has this name. The launcher prints a message of its own, and ends.
    Launcher = "LauncherError",
    LayerInstantiation = "LayerInstantiationException",
    Linkage = "LinkageError",
    NoClassDefFound = "NoClassDefFoundError",
    NoSuchField = "NoSuchFieldError",
    NoSuchMethod = "NoSuchMethodError",
    Resolution = "ResolutionException",
    Security = "SecurityException",
    ServiceConfiguration = "ServiceConfigurationError",
    UnsupportedClassVersion = "UnsupportedClassVersionError",
    Verify = "VerifyError",
}

macro_rules! fault_codes {
    ($($error:expr => { $($variant:ident = $name:literal,)* })*) => {
        /// The kind of a fault. Users' scripts match on its name, so a name never changes.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum FaultCode {
            $($($variant,)*)*
        }

        impl FaultCode {
            pub const ALL: &[Self] = &[$($(Self::$variant,)*)*];

            pub fn name(self) -> &'static str {
                match self {
                    $($(Self::$variant => $name,)*)*
                }
            }

            /// The error that HotSpot usually throws for this code, or `None` if the code gives
            /// `undecided`.
            pub fn usual_error(self) -> Option<JvmError> {
                match self {
                    $($(Self::$variant)|* => $error,)*
                }
            }
        }
    };
}

fault_codes! {
    Some(JvmError::ClassFormat) => {
        BadMagic = "bad-magic",
        TruncatedClass = "truncated-class",
        TrailingBytes = "trailing-bytes",
        ConstantTag = "constant-tag",
        ConstantReference = "constant-reference",
        MalformedUtf8 = "malformed-utf8",
        IllegalName = "illegal-name",
        IllegalDescriptor = "illegal-descriptor",
        IllegalModifiers = "illegal-modifiers",
        IllegalSupertype = "illegal-supertype",
        DuplicateMember = "duplicate-member",
        MethodBody = "method-body",
        AttributeLength = "attribute-length",
        DuplicateAttribute = "duplicate-attribute",
        AttributeContent = "attribute-content",
        HandlerRange = "handler-range",
        DebugTable = "debug-table",
        MalformedFrame = "malformed-frame",
    }
    Some(JvmError::UnsupportedClassVersion) => {
        UnsupportedVersion = "unsupported-version",
    }
    Some(JvmError::NoClassDefFound) => {
        ModuleAsClass = "module-as-class",
        WrongName = "wrong-name",
        MissingClass = "missing-class",
    }
    Some(JvmError::Security) => {
        ProhibitedPackage = "prohibited-package",
    }
    Some(JvmError::ClassCircularity) => {
        CircularInheritance = "circular-inheritance",
    }
    Some(JvmError::IncompatibleClassChange) => {
        SupertypeKind = "supertype-kind",
        FinalSuperclass = "final-superclass",
        SealedSupertype = "sealed-supertype",
        FinalMethodOverridden = "final-method-overridden",
    }
    Some(JvmError::IllegalAccess) => {
        InaccessibleSupertype = "inaccessible-supertype",
    }
    // These two pass on the error of another class.
    Some(JvmError::Linkage) => {
        BrokenSupertype = "broken-supertype",
        UnloadableClass = "unloadable-class",
    }
    Some(JvmError::Verify) => {
        IllegalInstruction = "illegal-instruction",
        IllegalOperand = "illegal-operand",
        ConstantKind = "constant-kind",
        BranchTarget = "branch-target",
        FallsOffEnd = "falls-off-end",
        StackUnderflow = "stack-underflow",
        StackOverflow = "stack-overflow",
        OperandType = "operand-type",
        SplitValue = "split-value",
        LocalIndex = "local-index",
        LocalType = "local-type",
        ReturnType = "return-type",
        CatchType = "catch-type",
        WrongConstructor = "wrong-constructor",
        MissingSuperCall = "missing-super-call",
        IllegalCall = "illegal-call",
        ProtectedAccess = "protected-access",
        MissingFrame = "missing-frame",
        FrameOffset = "frame-offset",
        FrameMismatch = "frame-mismatch",
        StackMerge = "stack-merge",
        IllegalSubroutine = "illegal-subroutine",
        FalseAssumption = "false-assumption",
        CertificateMismatch = "certificate-mismatch",
        UndeclaredException = "undeclared-exception",
    }
    // The rest of what the JVM throws is found by linking.
    Some(JvmError::NoSuchField) => {
        MissingField = "missing-field",
    }
    Some(JvmError::NoSuchMethod) => {
        MissingMethod = "missing-method",
    }
    Some(JvmError::IncompatibleClassChange) => {
        StaticMismatch = "static-mismatch",
        OwnerKind = "owner-kind",
        UnimplementedInterface = "unimplemented-interface",
        ConflictingDefaults = "conflicting-defaults",
        ContradictoryAssumptions = "contradictory-assumptions",
    }
    Some(JvmError::IllegalAccess) => {
        InaccessibleClass = "inaccessible-class",
        InaccessibleMember = "inaccessible-member",
        FinalFieldWrite = "final-field-write",
    }
    Some(JvmError::Instantiation) => {
        AbstractInstantiation = "abstract-instantiation",
    }
    Some(JvmError::AbstractMethod) => {
        UnimplementedMethod = "unimplemented-method",
    }
    Some(JvmError::Linkage) => {
        LoaderConstraint = "loader-constraint",
    }
    // These stop the boot layer, before any class is loaded.
    Some(JvmError::Find) => {
        MissingModule = "missing-module",
        InvalidModule = "invalid-module",
        DuplicateModule = "duplicate-module",
        IncompatibleModule = "incompatible-module",
    }
    Some(JvmError::Resolution) => {
        ModuleCycle = "module-cycle",
        SplitPackage = "split-package",
        InvisibleService = "invisible-service",
    }
    Some(JvmError::ServiceConfiguration) => {
        InvalidProvider = "invalid-provider",
        UndeclaredService = "undeclared-service",
    }
    // These concern an application as it is launched.
    Some(JvmError::ClassNotFound) => {
        MissingEntryPoint = "missing-entry-point",
    }
    Some(JvmError::Launcher) => {
        InvalidEntryPoint = "invalid-entry-point",
        RefusedJar = "refused-jar",
    }
    Some(JvmError::Security) => {
        StaleSignature = "stale-signature",
        DigestMismatch = "digest-mismatch",
        SignerMismatch = "signer-mismatch",
        SealedPackage = "sealed-package",
    }
    None => {
        UnknownVersion = "unknown-version",
        LimitExceeded = "limit-exceeded",
        UnreadableClass = "unreadable-class",
        UnknownJoin = "unknown-join",
        TooLarge = "too-large",
        CannotRaise = "cannot-raise",
        MalformedCertificate = "malformed-certificate",
        HasSubroutines = "has-subroutines",
        OutsideProfile = "outside-profile",
    }
}

impl FaultCode {
    /// Whether the cause is the class path or classproof itself, and not a flaw in any class. Such
    /// a code is kept when one class fails because another does.
    pub fn is_environmental(self) -> bool {
        self == Self::MissingClass || self.usual_error().is_none()
    }
}

/// Why a class is rejected or undecided. It is one pointer wide, so that `Ok` stays cheap.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Fault(Box<FaultData>);

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct FaultData {
    pub code: FaultCode,
    /// The error that the JVM throws, or `None` if classproof could not decide.
    pub jvm_error: Option<JvmError>,
    pub message: Markup,
    pub site: Option<Site>,
    pub target: Option<Target>,
    /// Only linking makes one.
    pub assessment: Option<Box<Assessment>>,
}

/// The other class that a fault is about. Names are [escaped](crate::mutf8::escape).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Target {
    pub class: String,
    /// The name and the descriptor of the member, if the fault is about one.
    pub member: Option<[String; 2]>,
    /// The archive, directory or module that the class came from.
    pub supplier: Option<String>,
    /// The archives or directories with a shadowed copy of the class that would have worked.
    pub shadowed: Vec<String>,
}

/// A place in the code of a class.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub method: String,
    pub descriptor: String,
    /// The offset that HotSpot reports.
    pub pc: Option<u32>,
    /// The source line at that offset.
    pub line: Option<u16>,
}

impl Site {
    /// The bytes of text that the site holds.
    pub fn size(&self) -> usize {
        self.method.len() + self.descriptor.len()
    }

    pub fn without_offset(self) -> Self {
        Self { pc: None, line: None, ..self }
    }
}

impl Fault {
    #[cold]
    pub fn new(code: FaultCode, message: Markup) -> Self {
        let jvm_error = code.usual_error();
        Self(Box::new(FaultData {
            code,
            jvm_error,
            message,
            site: None,
            target: None,
            assessment: None,
        }))
    }

    pub fn thrown_as(mut self, jvm_error: Option<JvmError>) -> Self {
        self.0.jvm_error = jvm_error;
        self
    }

    pub fn about(mut self, target: impl Into<Option<Target>>) -> Self {
        self.0.target = target.into();
        self
    }

    pub fn at(mut self, site: impl Into<Option<Site>>) -> Self {
        self.0.site = site.into();
        self
    }

    pub fn assess(&mut self, assessment: Assessment) {
        self.0.assessment = Some(Box::new(assessment));
    }

    pub fn severity(&self) -> Severity {
        let mitigation = self.assessment.as_ref().and_then(|it| it.mitigation);
        mitigation.map_or(Severity::Error, |_| Severity::Warning)
    }

    /// The class that is not found, if that is the fault.
    pub fn missing_class(&self) -> Option<&Target> {
        self.target.as_ref().filter(|_| self.code == FaultCode::MissingClass)
    }

    /// Whether it keeps the JVM from starting, and so is no fault of a class.
    pub fn stops_boot_layer(&self) -> bool {
        use JvmError::{Find, LayerInstantiation, Resolution};
        matches!(self.jvm_error, Some(Find | Resolution | LayerInstantiation))
    }

    /// The bytes of text that the fault holds.
    pub fn size(&self) -> usize {
        self.message.size() + self.site.as_ref().map_or(0, Site::size)
    }

    /// Starts the message with the part of the class that was being read.
    #[cold]
    pub(crate) fn within(mut self, part: fmt::Arguments<'_>) -> Self {
        self.0.message = markup!("{part}: {}", self.message);
        self
    }
}

impl Deref for Fault {
    type Target = FaultData;

    fn deref(&self) -> &FaultData {
        &self.0
    }
}

/// The faults of the methods of one class, up to the limit on their text.
#[derive(Debug)]
pub(crate) struct Faults<T = Fault> {
    list: Vec<T>,
    bytes: usize,
}

impl<T: Borrow<Fault>> Faults<T> {
    pub(crate) fn new() -> Self {
        Self { list: Vec::new(), bytes: 0 }
    }

    /// Adds a fault, and returns whether there is room for more.
    pub(crate) fn add(&mut self, entry: T) -> bool {
        self.bytes += entry.borrow().size();
        self.list.push(entry);
        self.bytes <= FINDINGS_BYTES
    }
}

impl<T> From<Faults<T>> for Vec<T> {
    fn from(faults: Faults<T>) -> Self {
        faults.list
    }
}

/// Builds a [`Fault`] from the name of its code and the arguments of [`markup!`].
#[macro_export]
macro_rules! fault {
    ($code:ident, $($message:tt)+) => {
        $crate::fault::Fault::new($crate::fault::FaultCode::$code, $crate::markup!($($message)+))
    };
}

/// Returns a [`Fault`] unless the condition holds.
#[macro_export]
macro_rules! require {
    ($condition:expr, $code:ident, $($message:tt)+) => {
        let holds: bool = $condition;
        if !holds {
            return Err($crate::fault!($code, $($message)+).into());
        }
    };
}
