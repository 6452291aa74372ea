//! One reference from one class: its resolution, then the checks of the instruction (JVMS 6.5).

use alloc::vec::Vec;
use core::cell::Cell;

use classproof_core::classfile::{CONSTRUCTOR, ClassFile, Flags, OBJECT, Version, package_of};
use classproof_core::fault::{Fault, FaultCode, JvmError};
use classproof_core::hierarchy::ClassId;
use classproof_core::limits::LOOKUPS_PER_CLASS;
use classproof_core::markup::{Class, QualifiedMember};
use classproof_core::policy::LinkagePolicy;
use classproof_core::reference::{Reference, Use};
use classproof_core::{fault, require};

use super::constraints::LoaderConstraint;
use super::lookup::{FoundMember, MemberLookup, Unknown};
use super::target;
use crate::identity::LoaderId;
use crate::loading::{Loader, NameAndType};

/// Why a reference is not known to resolve.
#[derive(Debug)]
pub(super) enum Unresolved {
    /// The reference fails, as any reference to its class would.
    Class(Fault),
    Member(Fault),
    /// It depends on a class that is absent.
    Absent,
    /// It resolves if its class loads, which depends on a supertype that is absent.
    AbsentSupertype,
}

impl From<Fault> for Unresolved {
    fn from(fault: Fault) -> Self {
        Self::Member(fault)
    }
}

impl From<Unknown> for Unresolved {
    fn from(_: Unknown) -> Self {
        Self::Absent
    }
}

pub(super) struct Resolver<'l, 'a> {
    pub(super) loader: &'l mut Loader<'a>,
    pub(super) caller: ClassId,
    /// The defining loader of the caller.
    pub(super) initiating: LoaderId,
    /// Whether there is a loader between that one and the platform's.
    pub(super) may_join_loaders: bool,
    pub(super) version: Version,
    pub(super) policy: LinkagePolicy,
    /// What the references that have resolved impose, until someone takes it.
    pub(super) constraints: Vec<LoaderConstraint>,
    steps: Cell<u64>,
}

impl<'l, 'a> Resolver<'l, 'a> {
    /// A resolver for the references of `caller`, which must have loaded.
    pub(super) fn new(loader: &'l mut Loader<'a>, caller: ClassId, version: Version) -> Self {
        // A class that is newer than the JVM is judged by the rules of its own release.
        let policy = LinkagePolicy::new(loader.options().jvm.release.max(version.release()));
        let initiating = loader.defining_loader(caller);
        let may_join_loaders = loader.may_differ_from_parent(initiating);
        Self {
            loader,
            caller,
            initiating,
            may_join_loaders,
            version,
            policy,
            constraints: Vec::new(),
            steps: Cell::new(0),
        }
    }

    pub(super) fn lookup(&self) -> MemberLookup<'_, 'a> {
        MemberLookup { loader: self.loader, steps: &self.steps }
    }

    pub(super) fn check_steps(&self) -> Result<(), Fault> {
        if self.steps.get() <= LOOKUPS_PER_CLASS { Ok(()) } else { Err(past_lookup_limit()) }
    }

    /// `in_initializer` says whether the method is one that may set a final field of this kind.
    pub(super) fn resolve(
        &mut self,
        reference: Reference<&[u8]>,
        in_initializer: bool,
    ) -> Result<(), Unresolved> {
        if self.is_made_at_run_time(reference.class) {
            return Ok(());
        }
        let checks_access = reference.needs_access();
        let loaded =
            reference.loaded_class().map(|it| self.class(it, checks_access)).transpose()?;
        let named = match loaded {
            Some(class) if !reference.class.starts_with(b"[") => class,
            _ => self.class(OBJECT, false)?,
        };
        match reference.usage {
            Use::Class => {}
            Use::New => self.check_instantiable(named)?,
            _ => self.member(named, reference, in_initializer)?,
        }
        match loaded {
            Some(class)
                if class != self.caller && self.loader.definition(class).has_absent_supertype =>
            {
                Err(Unresolved::AbsentSupertype)
            }
            _ => Ok(()),
        }
    }

    /// The code that jlink adds to `java.lang.invoke` uses classes that this package defines when
    /// it first needs them.
    fn is_made_at_run_time(&self, name: &[u8]) -> bool {
        name.starts_with(b"java/lang/invoke/BoundMethodHandle$Species_")
            && package_of(self.loader.name(self.caller)) == package_of(name)
            && self.loader.find(self.initiating, name).is_none()
    }

    pub(super) fn class(
        &mut self,
        name: &[u8],
        checks_access: bool,
    ) -> Result<ClassId, Unresolved> {
        let class = self
            .loader
            .load_for(Some(self.caller), self.initiating, name, "the code needs")
            .map_err(Unresolved::Class)?;
        let class = class.ok_or(Unresolved::Absent)?;
        if checks_access && let Some(reason) = self.loader.why_inaccessible(self.caller, class) {
            let fault = fault!(InaccessibleClass, "{} {}", Class(name), reason);
            return Err(Unresolved::Class(fault.about(target(name, None))));
        }
        Ok(class)
    }

    fn check_instantiable(&self, class: ClassId) -> Result<(), Fault> {
        let definition = self.loader.definition(class);
        require!(
            !definition.flags.has(Flags::ABSTRACT),
            AbstractInstantiation,
            "{} is {}, and cannot be instantiated",
            Class(self.loader.name(class)),
            if definition.is_interface() { "an interface" } else { "abstract" }
        );
        Ok(())
    }

    fn member(
        &mut self,
        named: ClassId,
        reference: Reference<&[u8]>,
        in_initializer: bool,
    ) -> Result<(), Unresolved> {
        let Reference { name, descriptor, usage, .. } = reference;
        let found = if usage.is_of_method() {
            self.method(named, reference)?
        } else {
            let found = self.lookup().field(named, NameAndType::new(name, descriptor))?;
            found.ok_or_else(|| fault!(MissingField, "there is no field {}", in_full(reference)))?
        };
        // A handle of a field has its type checked before all else.
        let is_field_handle = reference.by_handle && !usage.is_of_method();
        if self.may_join_loaders && is_field_handle {
            self.impose_constraints(named, found, reference);
            self.check_type_of_handle(named, found, reference)?;
        }
        self.check_access(named, found, reference)?;
        // An inherited constructor is found, and is refused only if it is accessible.
        let is_inherited = name == CONSTRUCTOR && found.class != named;
        require!(!is_inherited, MissingMethod, "there is no constructor {}", in_full(reference));
        // The constraints of a method stay even if the instruction then fails.
        if self.may_join_loaders && usage.is_of_method() {
            self.impose_constraints(named, found, reference);
        }
        let member = QualifiedMember { owner: self.loader.name(found.class), name, descriptor };
        if found.flags.has(Flags::STATIC) != usage.is_static() {
            return Err(self.as_thrown(static_mismatch(member, usage), reference).into());
        }
        if usage.writes() && found.flags.has(Flags::FINAL) {
            self.check_final_write(found, member, reference.by_handle, in_initializer)?;
        } else if usage == Use::InvokeSpecial && name != CONSTRUCTOR {
            self.check_special_caller(named, member, reference)?;
            self.select_special(named, reference)?;
        }
        match (usage.is_of_method(), reference.by_handle) {
            (false, false) if self.may_join_loaders => {
                self.impose_constraints(named, found, reference);
            }
            (true, true) if self.may_join_loaders => {
                self.check_type_of_handle(named, found, reference)?;
            }
            _ => {}
        }
        Ok(())
    }

    fn method(
        &self,
        named: ClassId,
        reference: Reference<&[u8]>,
    ) -> Result<FoundMember, Unresolved> {
        let Reference { name, descriptor, of_interface, .. } = reference;
        let kind = |is_interface: bool| if is_interface { "an interface" } else { "a class" };
        let is_direct = matches!(reference.usage, Use::InvokeStatic | Use::InvokeSpecial);
        if self.loader.definition(named).is_interface() != of_interface
            && (!is_direct || self.policy.checks_owner_of_direct_calls)
        {
            let (class, found, called) = (reference.class, kind(!of_interface), kind(of_interface));
            let fault = fault!(OwnerKind, "{} is {found}, but is called as {called}", Class(class));
            return Err(self.as_thrown(fault, reference).into());
        }
        let (lookup, key) = (self.lookup(), NameAndType::new(name, descriptor));
        let polymorphic = || lookup.polymorphic_method(named, name, reference.usage.is_static());
        let found = lookup.method(named, key)?.or_else(polymorphic);
        let kind = if name == CONSTRUCTOR { "constructor" } else { "method" };
        Ok(found
            .ok_or_else(|| fault!(MissingMethod, "there is no {kind} {}", in_full(reference)))?)
    }

    /// Some handles throw `IllegalAccessError` for an `IncompatibleClassChangeError`.
    fn as_thrown(&self, fault: Fault, reference: Reference<&[u8]>) -> Fault {
        let is_replaced = reference.by_handle
            && (!reference.usage.is_of_method() || self.policy.handles_throw_illegal_access);
        if is_replaced { fault.thrown_as(Some(JvmError::IllegalAccess)) } else { fault }
    }

    fn check_final_write(
        &self,
        found: FoundMember,
        field: QualifiedMember<'_>,
        by_handle: bool,
        in_initializer: bool,
    ) -> Result<(), Fault> {
        require!(
            !by_handle,
            FinalFieldWrite,
            "{} is final, so no method handle may write it",
            field
        );
        require!(
            found.class == self.caller,
            FinalFieldWrite,
            "{} is final, so only its own class may write it",
            field
        );
        require!(
            in_initializer || self.version.major < 53,
            FinalFieldWrite,
            "{} is final, so from class file version 53 only {} may write it",
            field,
            if found.flags.has(Flags::STATIC) { "<clinit>" } else { "a constructor" }
        );
        Ok(())
    }
}

pub(super) fn past_lookup_limit() -> Fault {
    fault!(LimitExceeded, "linking the class is past the work limit of {LOOKUPS_PER_CLASS} lookups")
}

fn static_mismatch(member: QualifiedMember<'_>, usage: Use) -> Fault {
    if usage.is_static() {
        fault!(StaticMismatch, "{} is not static, but is used as if it were", member)
    } else {
        fault!(StaticMismatch, "{} is static, but is used on an instance", member)
    }
}

/// A fault of a method in `file`, as a JVM throws it that wraps the errors of call sites.
pub(super) fn wrapped_at_call_site(fault: Fault, method: u16, file: &ClassFile) -> Fault {
    let pc = fault.site.as_ref().and_then(|site| site.pc);
    // A lambda instantiates its class only when it is invoked.
    let is_wrapped = pc.is_some_and(|pc| file.is_call_site(method, pc))
        && fault.jvm_error.is_some()
        && fault.code != FaultCode::AbstractInstantiation;
    if is_wrapped { fault.thrown_as(Some(JvmError::BootstrapMethod)) } else { fault }
}

fn in_full<'r>(reference: Reference<&'r [u8]>) -> QualifiedMember<'r> {
    QualifiedMember {
        owner: reference.class,
        name: reference.name,
        descriptor: reference.descriptor,
    }
}
