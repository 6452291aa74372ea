//! What resolution adds for a member of a class from another loader (JVMS 5.4.3.2 to 5.4.3.5).

use classproof_core::classfile::classes_in;
use classproof_core::fault::JvmError;
use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::QualifiedMember;
use classproof_core::reference::{Reference, Use};

use super::constraints::{Imposer, LoaderConstraint, are_apart, violation};
use super::lookup::FoundMember;
use super::resolution::{Resolver, Unresolved};
use crate::loading::NameAndType;

impl Resolver<'_, '_> {
    /// Notes the constraints of a reference to the class `named` that has found its member.
    pub(super) fn impose_constraints(
        &mut self,
        named: ClassId,
        found: FoundMember,
        reference: Reference<&[u8]>,
    ) {
        let Reference { name, descriptor, usage, by_handle, .. } = reference;
        let holder = self.holder(named, found, reference);
        let member = QualifiedMember { owner: self.loader.name(holder), name, descriptor };
        let cause =
            || markup!("the {} of {}", if usage.is_of_method() { "call" } else { "use" }, member);
        let mut imposed =
            LoaderConstraint::between([self.caller, holder], descriptor, self.loader, cause);
        if by_handle {
            imposed.iter_mut().for_each(|it| it.imposer = Imposer::Handle);
        }
        self.constraints.append(&mut imposed);
    }

    /// A method handle has the loaders of the caller and of the member load each class in its type, and
    /// requires that they agree.
    pub(super) fn check_type_of_handle(
        &mut self,
        named: ClassId,
        found: FoundMember,
        reference: Reference<&[u8]>,
    ) -> Result<(), Unresolved> {
        let Reference { name, descriptor, usage, .. } = reference;
        let holder = self.holder(named, found, reference);
        let is_of_interface =
            usage == Use::InvokeVirtual && self.loader.definition(holder).is_interface();
        let owner = if is_of_interface { named } else { holder };
        let loaders = [self.initiating, self.loader.defining_loader(owner)];
        // A type that the caller cannot resolve has a fault of its own.
        if !are_apart(loaders)
            || classes_in(descriptor).any(|it| self.class(it, usage.is_of_method()).is_err())
        {
            return Ok(());
        }
        for class in classes_in(descriptor) {
            self.constraints
                .iter_mut()
                .filter(|it| it.is_on(class, loaders))
                .for_each(|it| it.imposer = Imposer::CheckedHandle);
            let own = self.class(class, false)?;
            let other = match self.loader.load_named(loaders[1], class, "") {
                Ok(Some(other)) if other == own => continue,
                Ok(None) => return Err(Unresolved::Absent),
                other => other.unwrap_or_default(),
            };
            let member = QualifiedMember { owner: self.loader.name(owner), name, descriptor };
            let cause = markup!("the method handle of {}", member);
            let fault = violation(
                class,
                loaders,
                &cause,
                [(loaders[0], Some(own)), (loaders[1], other)],
                self.loader,
            );
            return Err(fault.thrown_as(Some(JvmError::IllegalAccess)).into());
        }
        Ok(())
    }

    /// The class that HotSpot takes to hold the member.
    fn holder(&self, named: ClassId, found: FoundMember, reference: Reference<&[u8]>) -> ClassId {
        let is_inherited = reference.usage.is_of_method()
            && found.class != named
            && self.loader.definition(found.class).is_interface();
        let key = NameAndType::new(reference.name, reference.descriptor);
        is_inherited
            .then(|| self.lookup().holder_of_inherited(named, key))
            .flatten()
            .unwrap_or(found.class)
    }
}
