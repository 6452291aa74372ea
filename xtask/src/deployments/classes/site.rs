//! What a layout of loaders or modules tells the generator of classes.

use fastrand::Rng;

use super::declaration::{ClassDeclaration, ClassRole};
use crate::random::RngExt;

/// A jar or a directory of classes.
#[derive(Clone, Default)]
pub(in crate::deployments) struct Site {
    /// The number of its loader or module. A package is one run-time package only within that.
    pub owner: usize,
    /// The packages of the classes that are written for it. With none, it has only copies.
    pub packages: Vec<String>,
    /// The sites that its classes are compiled against, itself included.
    pub sees: Vec<usize>,
    /// The sites whose classes it may have copies of.
    pub copies_from: Vec<usize>,
    /// It has one in this many of those classes.
    pub copy_odds: usize,
}

/// How often a deployment departs from what a compiler and a careful packager would produce.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::deployments) enum Care {
    /// Never. Its faults come from equal copies of a class alone.
    Sound,
    Careful,
    Careless,
}

impl Site {
    pub(super) fn takes_copy(
        &self,
        random: &mut Rng,
        class: &ClassDeclaration,
        care: Care,
    ) -> bool {
        if !self.copies_from.contains(&class.site) {
            false
        } else if class.role == ClassRole::DescriptorType {
            // Loader constraints need many copies.
            random.one_in(self.copy_odds.div_ceil(3))
        } else {
            // Elsewhere the copy may well lack its supertypes.
            let is_at_home = self.sees.contains(&class.site) || self.packages.is_empty();
            (is_at_home || care.slips(random)) && random.one_in(self.copy_odds)
        }
    }
}

impl Care {
    pub(in crate::deployments) fn slips(self, random: &mut Rng) -> bool {
        match self {
            Self::Sound => false,
            Self::Careful => random.one_in(24),
            Self::Careless => random.one_in(6),
        }
    }
}
