//! What is kept of a class once it has been loaded, or has failed to load.

use alloc::boxed::Box;

use alloc::sync::Arc;

use classproof_core::classfile::{ClassFile, Flags};
use classproof_core::fault::{Fault, FaultCode, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::{Class, Markup};

use classproof_core::{markup, mutf8};
use once_cell::race::OnceBox;

use super::members::Members;
use super::restrictions::Restrictions;

/// A direct supertype.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Supertype {
    Present(ClassId),
    /// The source does not have the class of this name. The second box keeps the enum small.
    Absent(Box<Box<[u8]>>),
}

impl Supertype {
    pub fn class(&self) -> Option<ClassId> {
        match self {
            Self::Present(class) => Some(*class),
            Self::Absent(_) => None,
        }
    }
}

/// What is kept of a class that has loaded, or has failed to load. It holds no code.
#[derive(Debug, Default)]
pub struct Definition {
    pub(crate) flags: Flags,
    pub(crate) superclass: Option<Supertype>,
    /// For a class that has failed, these are the supertypes that were asked for until then.
    pub(crate) interfaces: Box<[Supertype]>,
    /// Whether some supertype, however far up, is absent.
    pub(crate) has_absent_supertype: bool,
    pub(crate) failure: Option<Arc<LoadFailure>>,
    /// One bit for the key of each final method, its own or inherited.
    pub(super) final_method_filter: u128,
    pub(crate) restrictions: Option<Box<Restrictions>>,
    /// Unless the table keeps them, they are read on the rare occasion that keys are not enough.
    pub(super) members: OnceBox<Members>,
}

impl Definition {
    pub(super) fn declared_by(file: &ClassFile, inherited_filter: u128) -> Self {
        let restrictions = Restrictions::of(file);
        let own_filter =
            restrictions.as_ref().map_or(0, |restrictions| restrictions.final_method_filter());
        let final_method_filter = inherited_filter | own_filter;
        Self { flags: file.flags(), final_method_filter, restrictions, ..Self::default() }
    }

    pub fn has_loaded(&self) -> bool {
        self.failure.is_none()
    }

    pub fn is_interface(&self) -> bool {
        self.flags.has(Flags::INTERFACE)
    }

    /// The direct supertypes, in the order in which the JVM links them.
    pub fn supertypes(&self) -> impl DoubleEndedIterator<Item = &Supertype> {
        self.superclass.iter().chain(&self.interfaces)
    }
}

/// Why a class cannot be loaded. Its subtypes share it.
#[derive(Debug)]
pub(crate) struct LoadFailure {
    /// The class whose own loading has failed.
    pub(super) culprit: ClassId,
    pub(super) culprit_name: Box<[u8]>,
    pub(super) fault: Fault,
}

impl LoadFailure {
    /// The failure as a fault of `class`, which is the culprit or a subtype of it.
    pub(super) fn of(&self, class: ClassId) -> Fault {
        if class == self.culprit || self.fault.code == FaultCode::CircularInheritance {
            return self.fault.clone();
        }
        let (culprit, cause) = (Class(&self.culprit_name), &self.fault.message);
        let message = markup!("its supertype {} cannot be loaded: {}", culprit, cause);
        propagate(&self.fault, &self.culprit_name, FaultCode::BrokenSupertype, message)
    }

    /// The failure as a fault of code that loads `class`.
    pub(super) fn of_user(&self, class: ClassId, role: &str, name: &[u8]) -> Fault {
        let (name, cause) = (Class(name), self.of(class));
        let message = markup!("{role} {}, which fails: {}", name, cause.message);
        propagate(&self.fault, &self.culprit_name, FaultCode::UnloadableClass, message)
    }
}

/// The fault of a class that fails because `culprit` has the fault `cause`. It has the code
/// `general`, unless the cause is an absent class or a limit.
pub fn propagate(cause: &Fault, culprit: &[u8], general: FaultCode, message: Markup) -> Fault {
    let is_kept = cause.code.is_environmental();
    let (code, target) =
        if is_kept { (cause.code, cause.target.clone()) } else { (general, Some(named(culprit))) };
    Fault::new(code, message).thrown_as(cause.jvm_error).about(target)
}

pub(super) fn named(class: &[u8]) -> Target {
    Target { class: mutf8::escape(class), ..Target::default() }
}
