//! How much of the code the entry points lead to.

use std::fmt;

use classproof_core::hierarchy::ClassId;
use foldhash::HashSet;

use crate::analysis::Analysis;
use crate::reachability::Reachability;
use crate::text::counted;

#[derive(Debug)]
pub(crate) struct Coverage {
    /// The inputs that are linked.
    pub(crate) reached: HashSet<ClassId>,
    /// The inputs that their names find.
    inputs: usize,
    /// The classes that are linked, and are on the class path.
    pub(crate) on_class_path: usize,
}

impl Coverage {
    pub(super) fn of(analysis: &Analysis, reachability: &Reachability) -> Self {
        let (catalog, inputs) = (&analysis.catalog, analysis.catalog.inputs());
        let (reached, others): (HashSet<_>, HashSet<_>) =
            reachability.linked().partition(|&it| inputs.position(it).is_some());
        let is_counted = |class: &ClassId| catalog.is_found(*class) || reached.contains(class);
        Self {
            inputs: inputs.iter().filter(is_counted).count(),
            reached,
            on_class_path: others.len(),
        }
    }

    pub(crate) fn unreached(&self) -> usize {
        self.inputs - self.reached.len()
    }
}

/// Writes "3 of 4 classes can be reached (75%)".
impl fmt::Display for Coverage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (reached, all) = (self.reached.len(), counted(self.inputs, "class", "classes"));
        write!(f, "{reached} of {all} can be reached ({}%)", 100 * reached / self.inputs.max(1))
    }
}
