//! Loader constraints (JVMS 5.3.4).
//!
//! Where a member joins the classes of two loaders, each name in its descriptor must mean one class
//! to both. The JVM only notes that, and throws once both have loaded their class of that name.

use alloc::boxed::Box;
use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use classproof_core::classfile::classes_in;
use classproof_core::fault;
use classproof_core::fault::{Fault, JvmError, Site, Target};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::{Class, Markup};

use super::target;
use crate::identity::LoaderId;
use crate::loading::Loader;

/// `name` must mean the same class to both `loaders`.
#[derive(Clone, Debug)]
pub struct LoaderConstraint {
    name: Box<[u8]>,
    loaders: [LoaderId; 2],
    /// What imposes it, such as "the call of `a.B.run`".
    cause: Markup,
    pub(super) imposer: Imposer,
    /// The number of the method with the reference, if its code is at hand.
    pub method: Option<u16>,
    site: Option<Site>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Imposer {
    InstructionOrPreparation,
    /// A method handle, which throws `IllegalAccessError` in the place of the `LinkageError`.
    Handle,
    /// A method handle that has both loaders load the name at once, and so has failed by itself if they differ.
    CheckedHandle,
}

impl LoaderConstraint {
    /// Those that a descriptor imposes between the loaders of two classes. A name that only one loader
    /// defines cannot be in dispute, and gets none.
    pub(super) fn between(
        classes: [ClassId; 2],
        descriptor: &[u8],
        loader: &Loader<'_>,
        cause: impl Fn() -> Markup,
    ) -> Vec<Self> {
        let loaders = classes.map(|class| loader.defining_loader(class));
        if !are_apart(loaders) {
            return Vec::new();
        }
        let names: BTreeSet<&[u8]> = classes_in(descriptor).collect();
        let disputed = names.into_iter().filter(|name| loader.source().namesakes(name).len() > 1);
        disputed
            .map(|name| Self {
                name: name.into(),
                loaders,
                cause: cause(),
                imposer: Imposer::InstructionOrPreparation,
                method: None,
                site: None,
            })
            .collect()
    }

    pub(super) fn is_on(&self, name: &[u8], loaders: [LoaderId; 2]) -> bool {
        *self.name == *name && self.loaders == loaders
    }

    pub(super) fn at(self, method: Option<u16>, site: Option<Site>) -> Self {
        Self { method, site, ..self }
    }

    /// The bytes of text that it holds.
    pub(super) fn size(&self) -> usize {
        self.name.len() + self.cause.size() + self.site.as_ref().map_or(0, Site::size)
    }

    fn fault(&self, rivals: [Loaded; 2], loader: &Loader<'_>) -> Fault {
        let rivals = rivals.map(|(initiating, class)| (initiating, Some(class)));
        let fault =
            violation(&self.name, self.loaders, &self.cause, rivals, loader).at(self.site.clone());
        if self.imposer == Imposer::Handle {
            fault.thrown_as(Some(JvmError::IllegalAccess))
        } else {
            fault
        }
    }
}

/// Whether two loaders can disagree on the type of a member. The platform's members name only its own classes.
pub(super) fn are_apart(loaders: [LoaderId; 2]) -> bool {
    loaders[0] != loaders[1] && !loaders.contains(&LoaderId::PLATFORM)
}

/// The fault of `cause`, which joins two `loaders` and so requires that `rivals` have one class of this name.
pub(super) fn violation(
    name: &[u8],
    loaders: [LoaderId; 2],
    cause: &Markup,
    rivals: [(LoaderId, Option<ClassId>); 2],
    loader: &Loader<'_>,
) -> Fault {
    let source = loader.source();
    let [first, second] = loaders.map(|it| source.loader_name(it));
    let [own, other] = rivals.map(|(initiating, class)| match class {
        Some(class) => {
            format!("{} has the one in {}", source.loader_name(initiating), source.supplier(class))
        }
        None => format!("{} cannot load it", source.loader_name(initiating)),
    });
    let onward = match rivals[1].0 {
        third if !loaders.contains(&third) => {
            format!(", and other code passes it on to that of {}", source.loader_name(third))
        }
        _ => String::new(),
    };
    let advice = if rivals[1].1.is_some() { "; keep only one" } else { "" };
    fault!( LoaderConstraint,
        "{} passes {} between the loaders of {first} and {second}{onward}, but that is not one class: {own}, and {other}{advice}",
        cause,
        Class(name)
    )
    .about(Target { supplier: rivals[0].1.map(|it| source.supplier(it)), ..target(name, None) })
}

/// A loader, and the class that it has loaded under some name.
type Loaded = (LoaderId, ClassId);

/// The constraints on the names that mean different classes to the loaders concerned. Each is given
/// with the class that imposes it.
#[derive(Debug)]
pub struct ConstraintTable<'c>(BTreeMap<&'c [u8], Vec<(ClassId, &'c LoaderConstraint)>>);

impl<'c> ConstraintTable<'c> {
    pub fn new(
        constraints: impl Iterator<Item = (ClassId, &'c LoaderConstraint)>,
        loader: &Loader<'_>,
    ) -> Self {
        let mut by_name: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for imposed @ (_, constraint) in constraints {
            by_name.entry(&*constraint.name).or_default().push(imposed);
        }
        by_name.retain(|name, constraints| {
            let loaders = constraints.iter().flat_map(|(_, it)| it.loaders);
            let mut classes = loaders.filter_map(|initiating| loader.find(initiating, name));
            classes.next().is_some_and(|first| classes.any(|other| other != first))
        });
        Self(by_name)
    }

    /// Each loader and name of which it matters whether the one ever loads the other.
    pub fn questions(&self) -> BTreeSet<(LoaderId, &'c [u8])> {
        let all = self.0.values().flatten();
        all.flat_map(|&(_, constraint)| constraint.loaders.map(|it| (it, &*constraint.name)))
            .collect()
    }

    /// The names in dispute, each with the faults that arise if just those of the
    /// [questions](Self::questions) hold that are among `loads`.
    pub fn violations(
        &self,
        loads: &BTreeSet<(LoaderId, &[u8])>,
        loader: &mut Loader<'_>,
    ) -> BTreeMap<&'c [u8], Vec<(ClassId, Fault)>> {
        let mut all = BTreeMap::new();
        for (&name, constraints) in &self.0 {
            let mut loaded = BTreeMap::new();
            for (initiating, is_forced) in constraints.iter().flat_map(|(_, it)| {
                it.loaders.map(|one| (one, it.imposer == Imposer::CheckedHandle))
            }) {
                let class = loader
                    .find(initiating, name)
                    .filter(|_| is_forced || loads.contains(&(initiating, name)));
                loaded.extend(
                    class.filter(|&it| loader.load(it).has_loaded()).map(|it| (initiating, it)),
                );
            }
            let ties = Ties::new(constraints.iter().map(|(_, it)| it.loaders), loaded);
            let fault = |&(class, constraint): &(ClassId, &LoaderConstraint)| {
                Some((class, constraint.fault(ties.conflict(constraint.loaders)?, loader)))
            };
            let (of_handles, others): (Vec<_>, Vec<_>) =
                constraints.iter().partition(|(_, it)| it.imposer == Imposer::CheckedHandle);
            let faults: Vec<_> = others.into_iter().filter_map(fault).collect();
            // A handle has its own fault, so its name is no longer merely at risk.
            if of_handles.is_empty() || !faults.is_empty() {
                all.insert(name, faults);
            }
        }
        all
    }
}

/// How the constraints on one name tie loaders together. They are transitive, so a loader that never
/// loads the name still ties those that it is joined with.
struct Ties {
    loaded: BTreeMap<LoaderId, ClassId>,
    /// A forest of the other loaders, in which those that are joined have one root.
    links: BTreeMap<LoaderId, LoaderId>,
    /// For each root, the loaders with a class that are joined with its tree.
    neighbours: BTreeMap<LoaderId, BTreeSet<Loaded>>,
}

impl Ties {
    fn new(
        pairs: impl Iterator<Item = [LoaderId; 2]>,
        loaded: BTreeMap<LoaderId, ClassId>,
    ) -> Self {
        let pairs: BTreeSet<[LoaderId; 2]> = pairs.flat_map(|[a, b]| [[a, b], [b, a]]).collect();
        let mut ties = Self { loaded, links: BTreeMap::new(), neighbours: BTreeMap::new() };
        for pair in &pairs {
            let [a, b] = pair.map(|it| ties.root(it));
            if a != b && pair.iter().all(|it| !ties.loaded.contains_key(it)) {
                ties.links.insert(a.max(b), a.min(b));
            }
        }
        for &[a, b] in &pairs {
            if let [Some(loaded), None] = [a, b].map(|it| ties.of(it)) {
                ties.neighbours.entry(ties.root(b)).or_default().insert(loaded);
            }
        }
        ties
    }

    fn of(&self, loader: LoaderId) -> Option<Loaded> {
        self.loaded.get(&loader).map(|&class| (loader, class))
    }

    fn root(&self, mut loader: LoaderId) -> LoaderId {
        while let Some(&next) = self.links.get(&loader) {
            loader = next;
        }
        loader
    }

    /// Two different classes that a constraint between these loaders would make one.
    fn conflict(&self, [a, b]: [LoaderId; 2]) -> Option<[Loaded; 2]> {
        let (own, between) = match [self.of(a), self.of(b)] {
            [Some(own), Some(other)] => return (own.1 != other.1).then_some([own, other]),
            [Some(own), None] => (own, b),
            [None, Some(own)] => (own, a),
            [None, None] => return None,
        };
        let mut neighbours = self.neighbours.get(&self.root(between))?.iter();
        neighbours.find(|other| other.1 != own.1).map(|&other| [own, other])
    }
}
