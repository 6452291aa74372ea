//! What is kept of a class once it has been loaded, or has failed to load.

use std::sync::{Arc, OnceLock};

use classproof_core::classfile::{ClassFile, Flags};
use classproof_core::fault;
use classproof_core::fault::{Fault, FaultCode, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::{Class, Markup};
use classproof_core::{markup, mutf8};

use super::guarded::Guarded;
use super::members::Members;

/// A direct supertype.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) enum Link {
    Class(ClassId),
    Absent(Box<Box<[u8]>>),
}

impl Link {
    pub(crate) fn class(&self) -> Option<ClassId> {
        match self {
            Self::Class(class) => Some(*class),
            Self::Absent(_) => None,
        }
    }
}

#[derive(Debug, Default)]
pub(crate) struct Definition {
    pub(crate) flags: Flags,
    /// Of a class that failed, these are the supertypes that were asked for before it did.
    pub(crate) superclass: Option<Link>,
    pub(crate) interfaces: Box<[Link]>,
    /// Whether some supertype, however far up, is absent.
    pub(crate) is_partial: bool,
    pub(super) failure: Option<Arc<Failure>>,
    /// One bit for the key of each final method, its own or inherited.
    pub(super) final_method_filter: u128,
    pub(super) guarded: Option<Box<Guarded>>,
    /// Unless the world keeps them, they are read again the rare time that keys are not enough.
    pub(super) members: OnceLock<Box<Members>>,
}

impl Definition {
    pub(super) fn declared_by(file: &ClassFile, inherited_filter: u128) -> Self {
        let guarded = Guarded::of(file);
        let own_filter = guarded.as_ref().map_or(0, |guarded| guarded.final_method_filter());
        let final_method_filter = inherited_filter | own_filter;
        Self { flags: file.flags(), final_method_filter, guarded, ..Self::default() }
    }

    pub(crate) fn has_loaded(&self) -> bool {
        self.failure.is_none()
    }

    pub(crate) fn is_interface(&self) -> bool {
        self.flags.has(Flags::INTERFACE)
    }

    /// In the order in which the JVM links them.
    pub(crate) fn supertypes(&self) -> impl DoubleEndedIterator<Item = &Link> {
        self.superclass.iter().chain(&self.interfaces)
    }
}

/// Why a class cannot be loaded. Its subtypes share it.
#[derive(Debug)]
pub(super) struct Failure {
    /// The class at which it arose.
    pub(super) culprit: ClassId,
    pub(super) culprit_name: Box<[u8]>,
    pub(super) fault: Fault,
}

impl Failure {
    /// As a fault of `class`, which is the culprit or a subtype of it.
    pub(super) fn of(&self, class: ClassId) -> Fault {
        if class == self.culprit || self.fault.code == FaultCode::CircularInheritance {
            return self.fault.clone();
        }
        let (culprit, cause) = (Class(&self.culprit_name), &self.fault.message);
        let message = markup!("its supertype {} cannot be loaded: {}", culprit, cause);
        passed_on(&self.fault, &self.culprit_name, FaultCode::BrokenSupertype, message)
    }

    /// As a fault of code that loads `class`.
    pub(super) fn of_user(&self, class: ClassId, role: &str, name: &[u8]) -> Fault {
        let (name, cause) = (Class(name), self.of(class));
        let message = markup!("{role} {}, which fails: {}", name, cause.message);
        passed_on(&self.fault, &self.culprit_name, FaultCode::UnloadableClass, message)
    }
}

/// The fault of one class that fails because `culprit` has `cause`.
pub(crate) fn passed_on(
    cause: &Fault,
    culprit: &[u8],
    general: FaultCode,
    message: Markup,
) -> Fault {
    let is_kept = cause.code.is_environmental();
    let (code, target) =
        if is_kept { (cause.code, cause.target.clone()) } else { (general, Some(named(culprit))) };
    Fault::new(code, message).thrown_as(cause.jvm_error).about(target)
}

pub(super) fn missing_class(role: &str, name: &[u8]) -> Fault {
    fault!(MissingClass, "{role} {}, which is not on the class path", Class(name))
        .about(named(name))
}

fn named(class: &[u8]) -> Target {
    Target { class: mutf8::escape(class), ..Target::default() }
}
