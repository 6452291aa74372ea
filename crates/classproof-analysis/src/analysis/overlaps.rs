//! Which jars have classes of the same names, and whether the copies differ.

use std::collections::BTreeMap;

use classproof_core::hierarchy::ClassId;

use super::Analysis;
use crate::catalog::Catalog;
use crate::source::{Comparer, Likeness};

/// The classes of one jar, directory or module that shadow those of another.
#[derive(Debug)]
pub(crate) struct Overlap {
    /// The names of the two. They are the same if an archive has two entries for a class, or is
    /// listed twice.
    pub(crate) winner: String,
    pub(crate) loser: String,
    pub(crate) precedence: Precedence,
    pub(crate) identical: usize,
    /// These two hold the winner's classes, in order of name.
    pub(crate) different: Vec<ClassId>,
    pub(crate) uncompared: Vec<ClassId>,
}

/// Why the winner's classes are taken.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Precedence {
    /// They are searched first.
    First,
    /// Their loader asks itself before its parent, which still takes the loser's.
    ChildFirst,
    /// They are the JDK's. Those are not compared, since another JDK has others.
    Jdk,
}

impl Overlap {
    /// Compares each shadowed class with its winner, and groups them by where they lie.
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
        let [winner, loser] = copies[0];
        let place = |class| catalog.entry(class).0.name().to_owned();
        let (precedence, name_of_winner) = if catalog.origin(winner).is_of_jdk {
            (Precedence::Jdk, catalog.supplier(winner))
        } else if catalog.is_found(loser) {
            (Precedence::ChildFirst, place(winner))
        } else {
            (Precedence::First, place(winner))
        };
        let is_comparable = precedence != Precedence::Jdk
            && [winner, loser].iter().all(|&class| !catalog.origin(class).is_stub);
        let (mut identical, mut different, mut uncompared) = (0, Vec::new(), Vec::new());
        for &[winner, loser] in copies {
            let files = [winner, loser].map(|class| catalog.entry(class));
            match if is_comparable { comparer.compare(files) } else { Likeness::Unknown } {
                Likeness::Identical => identical += 1,
                Likeness::Different => different.push(winner),
                Likeness::Unknown => uncompared.push(winner),
            }
        }
        different.sort_by_key(|&class| catalog.name(class));
        uncompared.sort_by_key(|&class| catalog.name(class));
        let (winner, loser) = (name_of_winner, place(loser));
        Self { winner, loser, precedence, identical, different, uncompared }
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
        // No name finds an isolated input, and an input may take the place of a module of the JDK.
        let is_overlap = |&(loser, _): &(ClassId, ClassId)| match catalog.inputs().position(loser) {
            Some(_) => !self.isolate,
            None => !catalog.origin(loser).is_of_jdk,
        };
        Overlap::among(catalog, catalog.all_shadowed().filter(is_overlap))
    }
}
