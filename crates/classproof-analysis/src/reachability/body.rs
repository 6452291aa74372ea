//! One method at a time: its outline, with what each constant in it stands for.

use std::ops::Range;

use classproof_core::classfile::{ClassFile, Member};
use classproof_core::outline::{MethodOutline, Occurrence, Operand};

use super::constants::{Constants, Resolved, Role};
use super::guards::Guards;
use super::reflection::Lookup;

/// How many occurrences a constant may lie before the call that takes it. Those between get a class
/// loader, for instance.
pub(super) const REACH: usize = 4;

/// The ranges of a method's handlers, each with what it guards against.
#[derive(Debug, Default)]
pub(super) struct Handlers(Vec<(Range<u32>, Guards)>);

impl Handlers {
    pub(super) fn of(outline: &MethodOutline<'_>) -> Self {
        Self(outline.catches.iter().map(|it| (it.range.clone(), Guards::of_catch(it))).collect())
    }

    pub(super) fn at(&self, pc: u32) -> Guards {
        let covering = self.0.iter().filter(|(range, _)| range.contains(&pc));
        covering.fold(Guards::NONE, |all, &(_, guards)| all | guards)
    }

    pub(super) fn all(&self) -> Guards {
        self.0.iter().fold(Guards::NONE, |all, &(_, guards)| all | guards)
    }
}

/// Occurrences are given by their positions in the outline.
pub(super) struct Body<'c> {
    pub(super) file: &'c ClassFile,
    pub(super) outline: MethodOutline<'c>,
    pub(super) resolved: Vec<Resolved>,
    pub(super) handlers: Handlers,
}

impl<'c> Body<'c> {
    pub(super) fn new(file: &'c ClassFile) -> Self {
        let (outline, resolved, handlers) = Default::default();
        Self { file, outline, resolved, handlers }
    }

    pub(super) fn fill(&mut self, method: Member<'c>, constants: &mut Constants<'c, '_>) {
        self.outline.fill(self.file, method, Guards::is_wanted);
        self.resolved.clear();
        self.resolved.extend(self.outline.occurrences.iter().map(|&it| constants.resolve(it)));
        self.handlers = Handlers::of(&self.outline);
    }

    pub(super) fn occurrence(&self, position: usize) -> Occurrence {
        self.outline.occurrences[position]
    }

    pub(super) fn operand(&self, position: usize) -> Option<Operand<'c>> {
        self.file.operand(self.occurrence(position))
    }

    pub(super) fn string(&self, position: usize) -> Option<&'c [u8]> {
        match self.operand(position)? {
            Operand::String(text) => Some(text),
            _ => None,
        }
    }

    pub(super) fn role(&self, position: usize) -> Role {
        self.resolved.get(position).map_or(Role::Other, |it| it.role)
    }

    pub(super) fn guards_at(&self, position: usize) -> Guards {
        self.handlers.at(self.occurrence(position).pc)
    }

    /// The first call that is `wanted` among those that may take the constant at `position`.
    pub(super) fn taker(&self, position: usize, wanted: impl Fn(Role) -> bool) -> Option<usize> {
        (position + 1..self.resolved.len()).take(REACH).find(|&it| wanted(self.role(it)))
    }

    pub(super) fn class_lookup_after(&self, position: usize) -> Option<usize> {
        self.taker(position, |it| matches!(it, Role::Lookup(Lookup::OwnClass | Lookup::Class)))
    }
}
