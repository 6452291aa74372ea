//! Which jars have classes of the same names, and whether the copies differ.

use std::collections::BTreeMap;
use std::ptr;

use classproof_core::hierarchy::ClassId;

use super::Analysis;
use crate::catalog::Catalog;
use crate::source::{Comparer, Likeness};

/// The classes of one jar, directory or module that shadow those of another.
#[derive(Debug, Default)]
pub(crate) struct Overlap {
    /// The two suppliers. They are the same if an archive has two entries for a class.
    pub(crate) winner: String,
    pub(crate) loser: String,
    /// Whether the winner is a module of the JDK. Its classes are not compared, since they may be
    /// stubs, and another JDK has others.
    pub(crate) is_with_jdk: bool,
    pub(crate) identical: usize,
    /// These two hold the winner's classes, in order of name.
    pub(crate) different: Vec<ClassId>,
    pub(crate) uncompared: Vec<ClassId>,
}

impl Overlap {
    /// Compares each shadowed class with its winner, and groups them by their suppliers.
    pub(super) fn among(
        catalog: &Catalog,
        shadowed: impl Iterator<Item = (ClassId, ClassId)>,
    ) -> Vec<Self> {
        let mut by_containers: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (loser, winner) in shadowed {
            let names = [winner, loser].map(|class| catalog.entry(class).0.name());
            by_containers.entry(names).or_default().push([winner, loser]);
        }
        // One pair of archives at a time, since a reader keeps only a few files open.
        let mut comparer = Comparer::default();
        by_containers.values().map(|copies| Self::of(catalog, copies, &mut comparer)).collect()
    }

    fn of(catalog: &Catalog, copies: &[[ClassId; 2]], comparer: &mut Comparer) -> Self {
        let is_with_jdk = catalog.origin(copies[0][0]).is_of_jdk;
        let has_stubs = copies[0].iter().any(|&class| catalog.origin(class).is_stub);
        let [winner, loser] = copies[0].map(|class| catalog.supplier(class));
        let mut overlap = Self { winner, loser, is_with_jdk, ..Self::default() };
        for &[winner, loser] in copies {
            let likeness = match is_with_jdk || has_stubs {
                true => Likeness::Unknown,
                false => comparer.compare([winner, loser].map(|class| catalog.entry(class))),
            };
            match likeness {
                Likeness::Identical => overlap.identical += 1,
                Likeness::Different => overlap.different.push(winner),
                Likeness::Unknown => overlap.uncompared.push(winner),
            }
        }
        overlap.different.sort_by_key(|&class| catalog.name(class));
        overlap.uncompared.sort_by_key(|&class| catalog.name(class));
        overlap
    }

    /// How many classes the two have in common.
    pub(crate) fn classes(&self) -> usize {
        self.identical + self.different.len() + self.uncompared.len()
    }
}

impl Analysis {
    /// The overlaps among the inputs and the class path, and of those with the JDK.
    pub(crate) fn overlaps(&self) -> Vec<Overlap> {
        let catalog = &self.catalog;
        let is_overlap = |&(loser, winner): &(ClassId, ClassId)| {
            let [losing, winning] = [loser, winner].map(|class| catalog.entry(class).0);
            // It is usual for an input to be on the class path too.
            let is_listed_twice = losing.name() == winning.name() && !ptr::eq(losing, winning);
            let is_isolated = self.isolate && catalog.inputs().position(loser).is_some();
            !is_listed_twice && !is_isolated && !catalog.origin(loser).is_of_jdk
        };
        Overlap::among(catalog, catalog.all_shadowed().filter(is_overlap))
    }
}
