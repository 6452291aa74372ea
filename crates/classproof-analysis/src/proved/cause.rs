//! Why a class that is not rejected is not proved either.

/// Users' scripts match on its name, so a name never changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Cause {
    AbsentClasses,
    Undecided,
    Subroutine,
    UninitializedOperand,
    EarlyThisAsValue,
    HiddenProtectedField,
    OldRelease,
    Namesake,
    Limit,
    Timeout,
    ReferenceFailed,
    Malformed,
    IllTyped,
}

impl Cause {
    /// The causes that classproof gives, without an answer of the reference.
    const OWN: [Self; 6] = [
        Self::AbsentClasses,
        Self::Undecided,
        Self::OldRelease,
        Self::Namesake,
        Self::Timeout,
        Self::ReferenceFailed,
    ];

    /// The causes that the reference gives itself.
    pub(super) const OF_REFUSAL: [Self; 7] = [
        Self::Subroutine,
        Self::UninitializedOperand,
        Self::EarlyThisAsValue,
        Self::HiddenProtectedField,
        Self::Limit,
        Self::Malformed,
        Self::IllTyped,
    ];

    pub(crate) fn named(name: &str) -> Option<Self> {
        Self::OWN.into_iter().chain(Self::OF_REFUSAL).find(|it| it.name() == name)
    }

    pub(crate) fn name(self) -> &'static str {
        self.words().0
    }

    pub(crate) fn meaning(self) -> &'static str {
        self.words().1
    }

    /// Whether it tells of a flaw in one of the two verifiers, and not of a known gap between them.
    pub(crate) fn is_alarming(self) -> bool {
        matches!(self, Self::Timeout | Self::ReferenceFailed | Self::Malformed | Self::IllTyped)
    }

    fn words(self) -> (&'static str, &'static str) {
        match self {
            Self::AbsentClasses => {
                ("absent-classes", "its verdict rests on classes that are absent")
            }
            Self::Undecided => ("undecided", "it has no verdict to confirm"),
            Self::Subroutine => ("subroutine", "the proofs do not cover jsr and ret"),
            Self::UninitializedOperand => (
                "uninitialized-operand",
                "the proofs let no uninitialized object be compared or locked",
            ),
            Self::EarlyThisAsValue => (
                "early-this-as-value",
                "the proofs do not let this be stored in a field before super() is called",
            ),
            Self::HiddenProtectedField => (
                "hidden-protected-field",
                "the proofs let no field of an interface hide a protected one",
            ),
            Self::OldRelease => {
                ("old-release", "the proofs do not cover what only a JVM before Java 17 accepts")
            }
            Self::Namesake => (
                "namesake",
                "the proofs know one class for each name, and two loaders have a superclass of one name",
            ),
            Self::Limit => ("limit", "it is past a limit of the proved verifier"),
            Self::Timeout => ("timeout", "the proved verifier took too long, and was stopped"),
            Self::ReferenceFailed => ("reference-failed", "the proved verifier failed"),
            Self::Malformed => ("malformed", "the proved verifier cannot decode it"),
            Self::IllTyped => ("ill-typed", "the proved verifier finds no typing"),
        }
    }
}
