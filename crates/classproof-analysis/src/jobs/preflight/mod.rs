//! Will an application start and run?
//!
//! The classes that can be reached from its entry points are verified and linked, one wave after
//! another, and the call graph grows with each.

mod descriptors;
mod jars;
mod outside_code;
mod reach;
mod start;

use classproof_core::classfile::Flags;
use classproof_core::hierarchy::ClassId;
use classproof_link::{LoaderId, NameAndType};

use self::descriptors::check_descriptors;
use self::jars::check_jars;
use self::outside_code::OutsideCode;
use self::start::{Culprit, EntryPoint, Start, start};
use super::Linking;
use super::link::{Reach, entry_nodes};
use crate::analysis::{Analysis, OpenError, Progress};
use crate::launcher::Launch;
use crate::reachability::{Conventions, Node, Step, internal};
use crate::severity::{Assessor, Subject};

/// The result of [`Analysis::preflight`]. Only the classes that were reached have verdicts.
#[derive(Debug)]
pub struct Preflight {
    pub linking: Linking,
    /// Whether code that can be reached makes a class loader.
    pub(crate) makes_loaders: bool,
}

impl Analysis {
    /// Checks what the launcher checks, and then all code that can be reached. The analysis was opened
    /// for this `launch`. Every method of the `entries` is an entry point too.
    pub fn preflight(
        &self,
        launch: &Launch,
        entries: &[ClassId],
        progress: &Progress<'_>,
    ) -> Result<Preflight, OpenError> {
        self.check_platform_for_linking()?;
        let Start { entry_points, faults } = start(self, launch);
        let conventions = Conventions::new(&self.catalog);
        let mut nodes = self.launched(launch, &entry_points);
        nodes.extend(entry_nodes(self, entries));
        if launch.start_class().is_none() {
            nodes.extend(conventions.deployed());
        }
        let (verdicts, classes, reachability) =
            reach::link_reachable(self, &conventions, &nodes, progress);

        let mut others: Vec<OutsideCode> = faults.into_iter().map(OutsideCode::certain).collect();
        for (culprit, fault) in check_jars(self, &|it| reachability.is_loaded(it)) {
            let node = match culprit {
                Culprit::Class(class) if reachability.is_linked(class) => Some(Node::Linked(class)),
                Culprit::Class(class) => Some(Node::Loaded(class)),
                // The launcher has refused that jar already.
                Culprit::File(_)
                    if others
                        .iter()
                        .any(|it| it.culprit == culprit && it.fault.code == fault.code) =>
                {
                    continue;
                }
                Culprit::File(_) => None,
            };
            others.push(OutsideCode { culprit, node, fault });
        }
        others.extend(check_descriptors(self, &conventions, &reachability));

        let reach = Reach { reachability: &reachability, keeps_count: false };
        let mut linking = Linking::conclude(verdicts, classes, Some(reach), |subjects| {
            let (loaded, entries) = (&self.tables.linking, &own_classes(&nodes));
            let (conventions, reachability) = (&conventions, Some(&reachability));
            let mut subjects: Vec<Subject<'_>> = subjects;
            subjects.extend(others.iter_mut().filter_map(OutsideCode::subject));
            Assessor { analysis: self, loaded, conventions, reachability, entries }
                .assess(subjects);
        });
        for OutsideCode { culprit, fault, .. } in others {
            match culprit {
                Culprit::Class(class) => linking.verdicts.add(class, fault),
                Culprit::File(location) => linking.verdicts.add_file(location, fault),
            }
        }
        let makes_loaders = reachability.has(Node::OwnLoader);
        // Freeing the graph takes a while, and the report need not wait for it.
        rayon::spawn(|| drop(reachability));
        Ok(Preflight { linking, makes_loaders })
    }

    /// What the JVM runs, and the classes that the program's arguments and properties name.
    fn launched(&self, launch: &Launch, entry_points: &[EntryPoint]) -> Vec<(Node, Step)> {
        self.with_loader(&self.tables.linking, |mut loader| {
            let mut nodes = Vec::new();
            for &EntryPoint { class, method } in entry_points {
                let file = loader.parse(class).ok().filter(|_| loader.load(class).has_loaded());
                let method = file
                    .as_ref()
                    .zip(method)
                    .and_then(|(file, number)| file.methods().nth(number.into()));
                nodes.push((Node::Linked(class), Step::Direct));
                nodes.extend(
                    method.map(|it| (Node::Method(class, NameAndType::of(it)), Step::Direct)),
                );
                if !method.is_some_and(|it| it.flags().has(Flags::STATIC)) {
                    nodes.push((Node::Reflected(class), Step::Direct));
                }
            }
            let words = launch.arguments.iter().chain(launch.properties.values());
            let names = words.flat_map(|it| it.split(['=', ','])).map(|it| internal(it.as_bytes()));
            let named = names.filter_map(|it| loader.find(LoaderId::APPLICATION, &it));
            let named = named.filter(|&it| self.catalog.inputs().position(it).is_some());
            nodes.extend(named.map(|it| (Node::Reflected(it), Step::Listed)));
            nodes
        })
    }
}

/// The classes that the application starts with.
fn own_classes(entries: &[(Node, Step)]) -> Vec<ClassId> {
    let own = entries.iter().filter_map(|entry| match *entry {
        (Node::Linked(class), _) | (Node::Reflected(class), Step::Mentioned) => Some(class),
        _ => None,
    });
    own.collect()
}
