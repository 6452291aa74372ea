//! What a class loader checks of a jar when it loads a class from it.

use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;

use super::start::Culprit;
use crate::analysis::Analysis;

/// The faults of the jars that the loaded classes come from.
pub(crate) fn check_jars(
    _analysis: &Analysis,
    _is_loaded: &(dyn Fn(ClassId) -> bool + Sync),
) -> Vec<(Culprit, Fault)> {
    Vec::new()
}
