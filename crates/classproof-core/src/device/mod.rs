//! Checking a class on a small device: in one pass, with no allocator, in memory that the caller lends.
//!
//! The class carries its certificate, from `classproof certify --embed`. A wrong certificate can
//! only make the check fail. This module is a stable interface.
//!
//! ```
//! use classproof_core::device::{Checker, Known, Slot};
//!
//! const CLASSES: &[Known<'_>] = &[
//!     Known::class(b"java/lang/Object", None),
//!     Known::class(b"java/lang/Throwable", Some(0)),
//! ];
//! # let class = classproof_asm::assemble("class A\nmethod static m ()V\nreturn").unwrap().remove(0).bytes;
//! let (mut checker, mut scratch) = (Checker::<128, 1024>::new(), [Slot::EMPTY; 64]);
//! assert!(checker.check(&class, CLASSES, &mut scratch).is_ok());
//! ```

mod class;
mod error;
mod known;

use arrayvec::ArrayVec;
pub use error::{Error, ErrorKind};
pub use known::{Known, KnownMember};

use crate::certificate::ATTRIBUTE;
use crate::certificate::checker::check;
use crate::certificate::entries::CertificateReader;
use crate::classfile::Constant;
use crate::environment::{Backend, Environment, InternedAssumption, Tables};
use crate::policy::{Policy, Release};
use crate::storage::Fixed;
use crate::types::Name;
/// Four bytes of scratch memory.
pub use crate::types::Type as Slot;
use crate::violation::{Check, RuleError, Violation};
use class::RawClass;
use known::KnownClasses;

/// The release whose rules apply to any class that is not newer.
const RELEASE: u16 = 25;

impl Slot {
    /// The value to fill a new scratch buffer with.
    pub const EMPTY: Self = Self::TOP;
}

/// Checks one class at a time. Its tables have room for `ROWS` constants and `TEXT` bytes of class
/// names.
#[derive(Debug, Default)]
pub struct Checker<const ROWS: usize, const TEXT: usize> {
    constants: ArrayVec<Constant, ROWS>,
    tables: Tables<Fixed<ROWS, TEXT>>,
}

impl<const ROWS: usize, const TEXT: usize> Checker<ROWS, TEXT> {
    pub fn new() -> Self {
        Self::default()
    }

    /// Checks the code of each method, and gives the most slots of `scratch` that one has needed.
    ///
    /// `known` must have the superclass, and each class whose place in the hierarchy the code relies
    /// on. Of the format of the class, only its version and what the check reads are checked. A class
    /// that uses preview features is refused as malformed.
    pub fn check(
        &mut self,
        class: &[u8],
        known: &[Known<'_>],
        scratch: &mut [Slot],
    ) -> Result<usize, Error> {
        let class = RawClass::read(class, &mut self.constants)?;
        let mut classes = KnownClasses::new(class, known)?;
        self.tables.reset(class.pool).map_err(RuleError::from)?;
        let release = Release::latest(RELEASE.max(class.version.release()));
        let policy = Policy::lightweight(class.version, release);
        let mut env = Environment::with_tables(class, policy, &mut classes, &mut self.tables);
        env.class_type(class.this)?;

        let certificate = class.pool.attribute(class.attributes, ATTRIBUTE).unwrap_or_default();
        let (mut certificate, mut most) =
            (CertificateReader::new(certificate).map_err(RuleError::from)?, 0);
        for method in class.bodies() {
            let method = method?;
            let entries = certificate.entries_of(method.number).map_err(RuleError::from)?;
            let peak = check(&mut env, &method, entries, scratch, &mut ());
            let peak = peak.map_err(|it| Error::from(it).at(method.number, env.location.pc))?;
            most = most.max(method.frame_size() + peak.words);
        }
        certificate.finish().map_err(RuleError::from)?;
        Ok(most)
    }
}

/// The backend of a device. It assumes nothing, so a class that is not known is an error.
impl<const ROWS: usize, const TEXT: usize> Backend for Fixed<ROWS, TEXT> {
    type Class<'a> = RawClass<'a>;
    type Hierarchy<'a> = KnownClasses<'a>;

    fn assume(_: &mut Environment<'_, Self>, assumption: InternedAssumption<'_>) -> Check<bool> {
        let (InternedAssumption::Present(name)
        | InternedAssumption::Assignable(name, _)
        | InternedAssumption::Subclass(name)
        | InternedAssumption::ProtectedAccess { owner: name, .. }) = assumption;
        Err(Violation::Unloadable(name).into())
    }

    fn join_unknown(_: &mut Environment<'_, Self>, first: Name, _: Name) -> Check<Name> {
        Err(Violation::Unloadable(first).into())
    }
}
