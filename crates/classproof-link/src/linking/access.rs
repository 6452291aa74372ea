//! Whether a class may use a member (JVMS 5.4.4).

use classproof_core::classfile::{CONSTRUCTOR, Flags};
use classproof_core::fault;
use classproof_core::fault::JvmError;
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::{Class, QualifiedMember};
use classproof_core::reference::Reference;

use super::lookup::{FoundMember, Unknown};
use super::resolution::{Resolver, Unresolved};

impl Resolver<'_, '_> {
    pub(super) fn check_access(
        &mut self,
        named: ClassId,
        found: FoundMember,
        reference: Reference<&[u8]>,
    ) -> Result<(), Unresolved> {
        let Reference { name, descriptor, usage, .. } = reference;
        let reads = !usage.is_of_method() && !usage.writes();
        let flags = if reads { self.loader.for_reading(found.flags) } else { found.flags };
        let clones_array = reference.class.starts_with(b"[") && name == b"clone";
        if flags.has(Flags::PUBLIC) || found.class == self.caller || clones_array {
            return Ok(());
        }
        let reason = if flags.has(Flags::PRIVATE) {
            (!self.is_nestmate(found.class)?).then_some("private, and the caller is no nestmate")
        } else if self.loader.in_same_runtime_package(self.caller, found.class) {
            None
        } else if flags.has(Flags::PROTECTED) {
            self.why_protected_is_denied(named, found, reference)?
        } else {
            Some("package-private, and the caller is in another runtime package")
        };
        let member = QualifiedMember { owner: self.loader.name(found.class), name, descriptor };
        let Some(reason) = reason else { return Ok(()) };
        let split = (!flags.has(Flags::PRIVATE))
            .then(|| self.loader.split_package(self.caller, found.class));
        Err(fault!(InaccessibleMember, "{} is {reason}{}", member, split.unwrap_or_default())
            .into())
    }

    /// Only a subtype may have an `invokeSpecial` handle of a method. For the instruction, the
    /// verifier checks that.
    pub(super) fn check_special_caller(
        &self,
        named: ClassId,
        method: QualifiedMember<'_>,
        reference: Reference<&[u8]>,
    ) -> Result<(), Unresolved> {
        let (lookup, caller) = (self.lookup(), self.caller);
        if !reference.by_handle
            || lookup.is_subclass(caller, named)
            || lookup.interfaces(caller).contains(&named)
        {
            return Ok(());
        } else if self.loader.definition(caller).has_absent_supertype {
            return Err(Unknown.into());
        }
        Err(fault!(
            InaccessibleMember,
            "only a subtype may have an invokeSpecial handle of {}",
            method
        )
        .into())
    }

    fn why_protected_is_denied(
        &self,
        named: ClassId,
        found: FoundMember,
        reference: Reference<&[u8]>,
    ) -> Result<Option<&'static str>, Unknown> {
        let (lookup, caller) = (self.lookup(), self.caller);
        // Method handles have rules of their own.
        let takes_any_class = match (reference.by_handle, found.flags.has(Flags::STATIC)) {
            (false, is_static) => is_static,
            (true, true) => !reference.usage.is_static(),
            (true, false) => !reference.usage.is_of_method(),
        };
        let reason = if reference.by_handle && reference.name == CONSTRUCTOR {
            return Ok(Some("protected, and a method handle takes it only within its package"));
        } else if !lookup.is_subclass(caller, found.class) {
            "protected, and the caller is neither a subclass nor in its package"
        } else if takes_any_class
            || lookup.is_subclass(caller, named)
            || lookup.is_subclass(named, caller)
        {
            return Ok(None);
        } else {
            "protected, and is named through a class that is neither above nor below the caller"
        };
        if self.loader.definition(caller).has_absent_supertype {
            Err(Unknown)
        } else {
            Ok(Some(reason))
        }
    }

    fn is_nestmate(&mut self, class: ClassId) -> Result<bool, Unresolved> {
        // Where a false claim is an error, it is one even between packages.
        let may_be_nestmate = self.loader.in_same_runtime_package(self.caller, class);
        Ok((may_be_nestmate || self.policy.false_nest_claim_is_error)
            && self.nest_host(self.caller)? == self.nest_host(class)?)
    }

    fn nest_host(&mut self, class: ClassId) -> Result<ClassId, Unresolved> {
        match self.claimed_host(class) {
            Err(Unresolved::Member(_)) if !self.policy.false_nest_claim_is_error => Ok(class),
            outcome => outcome,
        }
    }

    /// The host that a class names, if that admits it. A class that names none is its own host.
    fn claimed_host(&mut self, class: ClassId) -> Result<ClassId, Unresolved> {
        let Some(name) = self.loader.declared(class).nest_host.clone() else { return Ok(class) };
        let initiating = self.loader.defining_loader(class);
        let host =
            self.loader.load_named(initiating, &name, "the check of private access needs")?;
        let may_fail = |&host: &ClassId| {
            host != self.caller && self.loader.definition(host).has_absent_supertype
        };
        let host = host.filter(|host| !may_fail(host)).ok_or(Unknown)?;
        let member = self.loader.name(class);
        let reason = if !self.loader.in_same_runtime_package(class, host) {
            "is in another runtime package"
        } else if !self.loader.declared(host).lists_in_nest(member) {
            "does not list it"
        } else {
            return Ok(host);
        };
        let (member, host) = (Class(member), Class(&name));
        let fault =
            fault!(InaccessibleMember, "{} names the nest host {}, which {reason}", member, host);
        Err(fault.thrown_as(Some(JvmError::IncompatibleClassChange)).into())
    }
}
