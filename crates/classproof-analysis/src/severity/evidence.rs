//! Whether what a finding misses was meant to be there.

use classproof_core::assessment::Mitigation;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::Markup;
use classproof_core::mutf8::unescape;

use super::Subject;
use crate::analysis::Analysis;
use crate::metadata::{Declared, Dependencies};
use crate::reachability::{HALF, tuned};

#[derive(Debug)]
pub(super) struct Evidence {
    declared: Declared,
    is_conflict: bool,
}

impl Evidence {
    pub(super) fn of(
        user: Option<ClassId>,
        fault: &Fault,
        dependencies: &Dependencies<'_>,
    ) -> Self {
        let missing = fault.missing_class().map(|it| unescape(&it.class));
        let declared = user
            .zip(missing.as_ref())
            .map_or(Declared::Unknown, |(user, missing)| dependencies.declared(user, missing));
        Self { declared, is_conflict: missing.is_none_or(|it| dependencies.has_package_of(&it)) }
    }

    pub(super) fn is_optional(&self) -> bool {
        matches!(self.declared, Declared::Optional(_))
    }

    pub(super) fn dump(&self) -> String {
        format!("{:?}\t{}", self.declared, self.is_conflict)
    }

    pub(super) fn against(&self, distance: u32) -> Option<Mitigation> {
        match self.is_optional() {
            true => (distance > 0).then_some(Mitigation::Optional),
            false => (distance > tuned("W_LIMIT", 20 * HALF)).then_some(Mitigation::Remote),
        }
    }

    pub(super) fn notes(
        &self,
        _: &Subject<'_>,
        _: Option<Mitigation>,
        _: &Analysis,
        _: &Dependencies<'_>,
    ) -> Vec<Markup> {
        Vec::new()
    }
}
