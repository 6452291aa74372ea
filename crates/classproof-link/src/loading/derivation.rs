//! The checks that the JVM makes of a class and its supertypes when it loads it (JVMS 5.3.5).

use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use classproof_core::classfile::{ClassFile, Flags, Malformed, Member, package_of};
use classproof_core::fault::{Fault, FaultCode, JvmError};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::{Class, Descriptor, Markup, MemberName};
use classproof_core::mutf8::Text;
use classproof_core::policy::LinkagePolicy;
use classproof_core::{fault, markup, require};

use super::modules::ModuleAccess;
use super::restrictions::{filter_bit, is_virtual};
use super::{Loader, LoaderOptions, Supertype};
use crate::identity::LoaderId;

impl Loader<'_> {
    pub(super) fn check_name(
        &self,
        class: ClassId,
        file: &Result<ClassFile, Malformed>,
    ) -> Result<(), Fault> {
        let declared = match file {
            Ok(file) => file.name(),
            Err(Malformed { name: Some(name), .. }) => name,
            Err(_) => return Ok(()),
        };
        let expected = self.name(class);
        if declared == expected {
            return Ok(());
        }
        let hint =
            match (directory_before(declared, expected), directory_before(expected, declared)) {
                (Some(root), _) => format!("; its class path root would be {}", Text(root)),
                (_, Some(below)) => format!("; its class path root would be above {}", Text(below)),
                _ => String::new(),
            };
        let (declared, expected) = (Text(declared), Text(expected));
        Err(fault!(WrongName, "the file for {expected} holds the class {declared}{hint}"))
    }

    pub(super) fn check_kind(&self, supertype: ClassId, is_superclass: bool) -> Result<(), Fault> {
        let name = Class(self.name(supertype));
        match (is_superclass, self.definition(supertype).is_interface()) {
            (true, true) => {
                Err(fault!(SupertypeKind, "it extends {}, which is an interface", name))
            }
            (false, false) => {
                Err(fault!(SupertypeKind, "it implements {}, which is a class", name))
            }
            _ => Ok(()),
        }
    }

    /// `supertypes` are the interfaces, then the superclass. All that are present have loaded.
    pub(super) fn check_derivation(
        &mut self,
        class: ClassId,
        file: &ClassFile,
        supertypes: &[Supertype],
    ) -> Result<(), Fault> {
        let policy = LinkagePolicy::new(file.release().feature);
        let superclass = file.super_name().and(supertypes.last()).and_then(Supertype::class);
        let blame_final = |fault: Fault| match fault.code {
            FaultCode::FinalSuperclass | FaultCode::FinalMethodOverridden
                if policy.final_is_verify_error =>
            {
                fault.thrown_as(Some(JvmError::Verify))
            }
            _ => fault,
        };
        if let Some(superclass) = superclass.filter(|_| policy.checks_final_superclass_first) {
            self.check_not_final(superclass).map_err(blame_final)?;
        }
        require!(
            !file.name().starts_with(b"java/") || self.defining_loader(class) == LoaderId::PLATFORM,
            ProhibitedPackage,
            "only the platform may define classes in {}",
            Text(package_of(file.name()))
        );
        for supertype in supertypes.iter().rev().filter_map(Supertype::class) {
            self.check_not_final(supertype).map_err(blame_final)?;
            self.check_sealed(class, file, supertype)?;
            if let Some(reason) = self.why_inaccessible(class, supertype) {
                let name = Class(self.name(supertype));
                return Err(fault!(InaccessibleSupertype, "its supertype {} {}", name, reason));
            }
        }
        if let Some(superclass) = superclass {
            let filter = self.definition(superclass).final_method_filter;
            for method in file.methods() {
                if filter & filter_bit(method.key()) != 0 && is_virtual(method.flags()) {
                    self.check_override(class, method, superclass).map_err(blame_final)?;
                }
            }
        }
        Ok(())
    }

    fn check_not_final(&self, supertype: ClassId) -> Result<(), Fault> {
        require!(
            !self.definition(supertype).flags.has(Flags::FINAL),
            FinalSuperclass,
            "it extends {}, which is final (from {})",
            Class(self.name(supertype)),
            self.supplier(supertype)
        );
        Ok(())
    }

    fn check_sealed(&self, class: ClassId, file: &ClassFile, sealed: ClassId) -> Result<(), Fault> {
        let restrictions = self.definition(sealed).restrictions.as_ref();
        let Some(permitted) = restrictions.and_then(|it| it.permitted_subclasses.as_ref()) else {
            return Ok(());
        };
        let reason = if !self.in_same_module(class, sealed) {
            match [class, sealed].map(|it| self.origin(it).module) {
                [None, None] => "is in the unnamed module of another loader",
                _ => "is in another module",
            }
        } else if !file.flags().has(Flags::PUBLIC) && !self.in_same_runtime_package(class, sealed) {
            "is in another package, while this class is not public"
        } else if !permitted.iter().any(|name| **name == *file.name()) {
            "does not permit it"
        } else {
            return Ok(());
        };
        Err(fault!(SealedSupertype, "its sealed supertype {} {reason}", Class(self.name(sealed))))
    }

    /// Why `user` may not access `class` (JVMS 5.4.4), in words that follow the name of `class`.
    pub(crate) fn why_inaccessible(&self, user: ClassId, class: ClassId) -> Option<Markup> {
        let LoaderOptions { jvm, exports, modules, .. } = self.options();
        if !self.definition(class).flags.has(Flags::PUBLIC) {
            let is_apart = !self.in_same_runtime_package(user, class);
            return is_apart.then(|| {
                markup!(
                    "is not public, and is in another runtime package{}",
                    self.split_package(user, class)
                )
            });
        }
        let (policy, owner) = (LinkagePolicy::new(jvm.release), self.origin(class));
        if owner.module.is_none() && modules.is_none() {
            return None;
        }
        let package = policy.has_modules.then(|| package_of(self.name(class)))?;
        let access = ModuleAccess { user: self.origin(user), owner, package };
        let unread = modules.as_ref().and_then(|graph| access.why_unread(graph));
        unread.or_else(|| access.why_unexported(exports, policy))
    }

    /// No method in between hides a final one, not even a private or a static one.
    fn check_override(
        &mut self,
        class: ClassId,
        method: Member<'_>,
        superclass: ClassId,
    ) -> Result<(), Fault> {
        let may_be_final = |&ancestor: &ClassId| {
            let restrictions = self.definition(ancestor).restrictions.as_ref();
            restrictions
                .is_some_and(|restrictions| restrictions.may_have_final_method(method.key()))
        };
        let suspects: Vec<ClassId> = self.superclasses(superclass).filter(may_be_final).collect();
        for ancestor in suspects {
            let flags = self.members(ancestor)?.flags(method.name(), method.descriptor());
            let is_overridden = flags.is_some_and(|flags| {
                flags.has(Flags::FINAL)
                    && is_virtual(flags)
                    && (flags.has(Flags::PUBLIC | Flags::PROTECTED)
                        || self.in_same_runtime_package(class, ancestor))
            });
            let (owner, name, descriptor) =
                (self.name(ancestor), method.name(), method.descriptor());
            require!(
                !is_overridden,
                FinalMethodOverridden,
                "it overrides {}{}, which is final in {} (from {})",
                MemberName { owner, name, descriptor },
                Descriptor(descriptor),
                Class(owner),
                self.supplier(ancestor)
            );
        }
        Ok(())
    }

    /// Each loader has an unnamed module of its own.
    fn in_same_module(&self, a: ClassId, b: ClassId) -> bool {
        let [a, b] = [a, b].map(|class| self.origin(class));
        a.defining_loader == b.defining_loader
            && a.module.map(|it| &it.name) == b.module.map(|it| &it.name)
    }

    /// Words that end a message, if only their loaders keep two classes from sharing a package.
    pub(crate) fn split_package(&self, a: ClassId, b: ClassId) -> Markup {
        let [(first, package), (second, other)] =
            [a, b].map(|it| self.identity(it).runtime_package());
        if first == second || package != other {
            return Markup::default();
        }
        let [first, second] = [first, second].map(|it| self.source().loader_name(it));
        markup!(", since the package is split between the loaders of {first} and {second}")
    }

    /// The platform is really two loaders, so its modules must be compared too.
    pub(crate) fn in_same_runtime_package(&self, a: ClassId, b: ClassId) -> bool {
        self.identity(a).runtime_package() == self.identity(b).runtime_package()
            && self.in_same_module(a, b)
    }
}

/// The directories with which `path` starts, if `name` is all the rest of it.
fn directory_before<'a>(name: &[u8], path: &'a [u8]) -> Option<&'a [u8]> {
    path.strip_suffix(name).filter(|directory| directory.ends_with(b"/"))
}
