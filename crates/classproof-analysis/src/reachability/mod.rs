//! The code that can run from some entry points, how far away it is, and what guards it.
//!
//! The platform's code is not followed. It is taken to call every method that it declares.

mod body;
mod builder;

mod by_error;
mod constants;
mod conventions;
mod distance;
mod edges;
mod graph;
mod guards;
mod joints;
mod lookups;
mod node;
mod path;
mod probe_reader;
mod probes;
mod reflection;
mod routes;
mod sites;
mod summary;
mod summary_writer;

use classproof_core::fault::JvmError;
use classproof_core::hierarchy::ClassId;
use classproof_link::Loader;
use foldhash::HashMap;
use rayon::prelude::*;

use builder::GraphBuilder;
use by_error::RoutesByError;
pub(crate) use conventions::Conventions;
pub(crate) use distance::HALF;
use graph::CallGraph;
use guards::Guards;
pub(crate) use lookups::FailingLookup;
pub(crate) use node::{Node, Step};
pub(crate) use path::PathWriter;
use probes::Probes;
pub(crate) use probes::{ProbedCode, Sought};
pub(crate) use reflection::internal;
use routes::RouteFinder;
pub(crate) use routes::{Failure, Route};
pub(crate) use sites::{LeastGuarded, SiteFinder};
pub(crate) use summary::ClassSummary;

use crate::analysis::LoadedClasses;
use crate::catalog::CatalogReader;

const SMALLEST_WAVE: usize = 64;

#[derive(Debug)]
pub(crate) struct Reachability {
    graph: CallGraph,
    /// The classes that are loaded, each with whether it is linked too.
    classes: HashMap<ClassId, bool>,
    pub(crate) probed: ProbedCode,
}

impl Reachability {
    /// Follows the code from `entries`. It has `summarize` make the summaries of one wave of classes after
    /// another, while this thread puts those of the last wave into the graph.
    pub(crate) fn explore(
        conventions: &Conventions<'_>,
        loader: Loader<'_>,
        entries: &[(Node, Step)],
        mut summarize: impl FnMut(&[ClassId]) -> Vec<(ClassId, ClassSummary)> + Send,
    ) -> Self {
        let (mut builder, mut probes) =
            (GraphBuilder::new(conventions, loader, entries), Probes::default());
        let (mut needed, mut summaries) = (builder.grow(), Vec::<(ClassId, ClassSummary)>::new());
        while !builder.is_satisfied() {
            // The other half keeps the threads busy while this one goes into the graph.
            let mut wave =
                needed.split_off(if needed.len() < SMALLEST_WAVE { 0 } else { needed.len() / 2 });
            wave.sort_unstable();
            let arrived = std::mem::take(&mut summaries);
            rayon::in_place_scope(|scope| {
                scope.spawn(|_| summaries = summarize(&wave));
                for (class, mut summary) in arrived {
                    probes.append(&mut summary.probes);
                    builder.add(class, summary);
                }
                needed.append(&mut builder.grow());
            });
        }
        let (mut graph, probed) = (builder.graph, probes.conclude());
        for (&(class, key), ranges) in &probed.methods {
            let Some(method) = graph.nodes.id(Node::Method(class, key)) else { continue };
            // The first edge links the class, before any instruction runs.
            for edge in graph.edges_of_mut(method).iter_mut().skip(1) {
                if ranges.iter().any(|range| range.contains(&edge.pc.into())) {
                    edge.guards |= Guards::PROBED;
                }
            }
        }
        let mut classes: HashMap<ClassId, bool> = HashMap::default();
        for node in graph.nodes.iter() {
            if let Node::Loaded(class) | Node::Linked(class) = node {
                *classes.entry(class).or_default() |= node == Node::Linked(class);
            }
        }
        Self { graph, classes, probed }
    }

    pub(crate) fn has(&self, node: Node) -> bool {
        self.graph.nodes.id(node).is_some()
    }

    pub(crate) fn is_linked(&self, class: ClassId) -> bool {
        self.classes.get(&class) == Some(&true)
    }

    pub(crate) fn is_loaded(&self, class: ClassId) -> bool {
        self.classes.contains_key(&class)
    }

    /// Whether the method of this number can run.
    pub(crate) fn runs(&self, class: ClassId, number: u16) -> bool {
        let method =
            self.graph.summaries.get(&class).and_then(|it| it.methods.get(usize::from(number)));
        method.is_some_and(|it| self.has(Node::Method(class, it.key)))
    }

    /// In no order.
    pub(crate) fn linked(&self) -> impl Iterator<Item = ClassId> {
        self.classes.iter().filter_map(|(&class, is_linked)| is_linked.then_some(class))
    }

    /// The routes to the nodes at which errors would be thrown.
    pub(crate) fn routes(
        &self,
        wanted: &[(JvmError, Node)],
        failure: impl Fn(ClassId) -> Failure + Sync,
    ) -> RoutesByError<'_> {
        RoutesByError::find(&RouteFinder::new(&self.graph, failure), wanted)
    }
}

/// Makes the summaries of some classes, on the current rayon pool.
pub(crate) fn summarize(
    conventions: &Conventions<'_>,
    loaded: &LoadedClasses,
    classes: &[ClassId],
) -> Vec<(ClassId, ClassSummary)> {
    let summary = |reader: &mut CatalogReader<'_>, &class: &ClassId| {
        let mut loader = Loader::new(&loaded.table, reader);
        let file = loader.parse(class).ok();
        (class, ClassSummary::new(conventions, &mut loader, class, file.as_ref()))
    };
    classes.par_iter().map_init(|| conventions.catalog.reader(), summary).collect()
}

/// What failed probes keep from running in some classes, when there is no entry point to start from.
pub(crate) fn probed_code(
    conventions: &Conventions<'_>,
    loaded: &LoadedClasses,
    classes: &[ClassId],
) -> ProbedCode {
    let mut probes = Probes::default();
    summarize(conventions, loaded, classes)
        .iter_mut()
        .for_each(|(_, it)| probes.append(&mut it.probes));
    let passed_over = std::mem::take(&mut probes.passed_over);
    let flags = probes.dependents.iter().filter_map(|&(flag, ..)| Some(flag?.0));
    let mut owners: Vec<ClassId> = flags.filter(|it| classes.binary_search(it).is_err()).collect();
    owners.sort_unstable();
    owners.dedup();
    summarize(conventions, loaded, &owners)
        .iter_mut()
        .for_each(|(_, it)| probes.append(&mut it.probes));
    ProbedCode { classes: passed_over.into_iter().collect(), ..probes.conclude() }
}
