//! The hierarchy that knows nothing but what one class file says of itself.

use crate::assumption::{Assumption, AssumptionLog};
use crate::classfile::{ClassFile, Flags, Location, OBJECT};
use crate::fault::Fault;
use crate::hierarchy::{Answer, ClassId, Hierarchy, Lookup, Superclass};

const ROOT: ClassId = ClassId(0);
const CURRENT: ClassId = ClassId(1);

/// A hierarchy of one class and `Object`. Every other class is absent, so whatever the code needs
/// of one becomes an assumption.
pub(crate) struct SingleClassHierarchy<'a> {
    class: &'a ClassFile,
    pub(crate) assumptions: AssumptionLog,
}

impl<'a> SingleClassHierarchy<'a> {
    pub(crate) fn new(class: &'a ClassFile) -> Self {
        Self { class, assumptions: AssumptionLog::default() }
    }
}

impl Hierarchy for SingleClassHierarchy<'_> {
    type Error = Fault;

    fn current(&self) -> ClassId {
        if self.class.name() == OBJECT { ROOT } else { CURRENT }
    }

    fn load(&mut self, name: &[u8]) -> Result<Option<ClassId>, Fault> {
        Ok([ROOT, CURRENT].into_iter().find(|&class| self.name(class) == name))
    }

    fn name(&self, class: ClassId) -> &[u8] {
        if class == ROOT { OBJECT } else { self.class.name() }
    }

    fn is_interface(&self, class: ClassId) -> bool {
        class == CURRENT && self.class.flags().has(Flags::INTERFACE)
    }

    fn superclass(&self, class: ClassId) -> Superclass<'_> {
        match self.class.super_name().filter(|_| class == CURRENT) {
            None => Superclass::None,
            Some(OBJECT) => Superclass::Loaded(ROOT),
            Some(name) => Superclass::Absent(name),
        }
    }

    fn is_protected_elsewhere(
        &mut self,
        _: &[u8],
        _: Lookup,
        _: &[u8],
        _: &[u8],
    ) -> Result<Answer, Fault> {
        Ok(Answer::Unknown)
    }

    fn assume(&mut self, assumption: Assumption, location: Location) {
        self.assumptions.insert(assumption, location);
    }
}
