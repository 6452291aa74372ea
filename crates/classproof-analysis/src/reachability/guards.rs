//! What stands between an instruction and the errors that it may throw.

use std::ops::{BitOr, BitOrAssign};

use classproof_core::fault::JvmError;
use classproof_core::outline::{Catch, Outcome};

/// A bit for each [`JvmError`] from which a handler recovers on purpose, and some more.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct Guards(u32);

impl Guards {
    pub(super) const NONE: Self = Self(0);
    /// A handler recovers from any `Error`, or from any `Exception`.
    const ANY_ERROR: Self = Self(1 << 29);
    const ANY_EXCEPTION: Self = Self(1 << 30);
    /// The instruction runs only if some class is there, and that class is not.
    pub(super) const PROBED: Self = Self(1 << 31);

    /// The bit of the handlers that name this error or a near superclass.
    pub(super) fn naming(error: JvmError) -> Self {
        Self(1 << error as u32)
    }

    /// The bit of the handlers that catch this error with everything else.
    pub(super) fn blanket(error: JvmError) -> Self {
        if error.name().ends_with("Error") { Self::ANY_ERROR } else { Self::ANY_EXCEPTION }
    }

    pub(super) fn catching(error: JvmError) -> Self {
        Self::naming(error) | Self::blanket(error)
    }

    pub(super) fn has(self, any: Self) -> bool {
        self.0 & any.0 != 0
    }

    /// Whether a handler of this class matters.
    pub(super) fn is_wanted(class: &[u8]) -> bool {
        Self::of_class(class) != Self::NONE
    }

    pub(super) fn of_catch(catch: &Catch<'_>) -> Self {
        if catch.outcome == Outcome::Fails { Self::NONE } else { Self::of_class(catch.class) }
    }

    pub(super) fn of_class(class: &[u8]) -> Self {
        use JvmError as E;
        const OF_CHANGE: &[JvmError] = &[
            E::AbstractMethod,
            E::IllegalAccess,
            E::IncompatibleClassChange,
            E::Instantiation,
            E::NoSuchField,
            E::NoSuchMethod,
        ];
        let all = |wanted: &dyn Fn(JvmError) -> bool| {
            let errors = JvmError::ALL.iter().filter(|&&error| wanted(error));
            errors.fold(Self::NONE, |all, &error| all | Self::naming(error))
        };
        let name = class.strip_prefix(b"java/lang/").or(class.strip_prefix(b"java/util/"));
        match name.unwrap_or_default() {
            b"" => Self::NONE,
            b"Throwable" => Self::ANY_ERROR | Self::ANY_EXCEPTION,
            b"Error" => Self::ANY_ERROR,
            b"Exception" => Self::ANY_EXCEPTION,
            b"ReflectiveOperationException" => Self::naming(E::ClassNotFound),
            b"LinkageError" => {
                all(&|it| it.name().ends_with("Error") && it != E::ServiceConfiguration)
            }
            b"IncompatibleClassChangeError" => all(&|it| OF_CHANGE.contains(&it)),
            b"ClassFormatError" => {
                all(&|it| matches!(it, E::ClassFormat | E::UnsupportedClassVersion))
            }
            name => all(&|it| it.name().as_bytes() == name),
        }
    }
}

impl BitOr for Guards {
    type Output = Self;

    fn bitor(self, other: Self) -> Self {
        Self(self.0 | other.0)
    }
}

impl BitOrAssign for Guards {
    fn bitor_assign(&mut self, other: Self) {
        self.0 |= other.0;
    }
}

const _: () = assert!(JvmError::ALL.len() <= 29, "each error needs a bit");

#[test]
fn a_handler_catches_the_subclasses_of_its_class() {
    let catches =
        |class: &str, error| Guards::of_class(class.as_bytes()).has(Guards::catching(error));
    assert!(catches("java/lang/LinkageError", JvmError::NoSuchMethod));
    assert!(catches("java/lang/IncompatibleClassChangeError", JvmError::AbstractMethod));
    assert!(catches("java/lang/Exception", JvmError::ClassNotFound));
    assert!(!catches("java/lang/Exception", JvmError::NoClassDefFound));
    assert!(!catches("java/lang/ClassNotFoundException", JvmError::NoClassDefFound));
    assert!(!catches("java/lang/NoClassDefFoundError", JvmError::NoSuchMethod));
    assert!(!catches("java/lang/LinkageError", JvmError::ServiceConfiguration));
    assert!(!catches("my/Throwable", JvmError::Verify));
}
