//! The code that can run from some entry points, how far away it is, and what guards it.
//!
//! The platform's code is not followed. It is taken to call every method that it declares.

mod builder;
mod code;
mod constants;
mod distance;
mod graph;
mod guards;
mod joints;
mod node;
mod path;
mod probes;
mod reflection;
mod routes;
mod sites;
mod summary;
mod surroundings;

use classproof_core::fault::JvmError;
use classproof_core::hierarchy::ClassId;
use classproof_link::Loader;
use rayon::prelude::*;

use builder::GraphBuilder;
pub(crate) use code::FailingLookup;
pub(crate) use distance::HALF;
use graph::CallGraph;
use guards::Guards;
pub(crate) use node::{Node, Step};
pub(crate) use path::PathWriter;
pub(crate) use probes::ProbedCode;
use probes::Probes;
pub(crate) use reflection::internal;
pub(crate) use routes::Route;
use routes::{RouteFinder, RoutesByError};
pub(crate) use sites::{LeastGuarded, SiteFinder};
pub(crate) use summary::ClassSummary;
pub(crate) use surroundings::Surroundings;

use crate::analysis::LoadedClasses;
use crate::catalog::CatalogReader;

const SMALLEST_WAVE: usize = 64;

#[derive(Debug)]
pub(crate) struct Reachability {
    graph: CallGraph,
    pub(crate) probed: ProbedCode,
}

impl Reachability {
    /// Follows the code from `entries`. It has `summarize` make the summaries of one wave of classes after
    /// another, while this thread puts those of the last wave into the graph.
    pub(crate) fn explore(
        surroundings: &Surroundings<'_>,
        loader: Loader<'_>,
        entries: &[(Node, Step)],
        mut summarize: impl FnMut(&[ClassId]) -> Vec<(ClassId, ClassSummary)> + Send,
    ) -> Self {
        let (mut builder, mut probes) =
            (GraphBuilder::new(surroundings, loader, entries), Probes::default());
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
        Self { graph, probed }
    }

    pub(crate) fn has(&self, node: Node) -> bool {
        self.graph.nodes.id(node).is_some()
    }

    pub(crate) fn is_linked(&self, class: ClassId) -> bool {
        self.has(Node::Linked(class))
    }

    pub(crate) fn is_loaded(&self, class: ClassId) -> bool {
        self.is_linked(class) || self.has(Node::Loaded(class))
    }

    /// Whether the method of this number can run.
    pub(crate) fn runs(&self, class: ClassId, number: u16) -> bool {
        let method =
            self.graph.summaries.get(&class).and_then(|it| it.methods.get(usize::from(number)));
        method.is_some_and(|it| self.has(Node::Method(class, it.key)))
    }

    pub(crate) fn nodes(&self) -> impl Iterator<Item = Node> {
        self.graph.nodes.iter()
    }

    /// The routes to the nodes at which errors would be thrown. The classes that `fail` cannot be linked.
    pub(crate) fn routes(
        &self,
        wanted: &[(JvmError, Node)],
        fail: impl Fn(ClassId) -> bool,
    ) -> RoutesByError<'_> {
        RoutesByError::find(&RouteFinder::new(&self.graph, fail), wanted)
    }
}

/// Makes the summaries of some classes, on the current rayon pool.
pub(crate) fn summarize(
    surroundings: &Surroundings<'_>,
    loaded: &LoadedClasses,
    classes: &[ClassId],
) -> Vec<(ClassId, ClassSummary)> {
    let summary = |reader: &mut CatalogReader<'_>, &class: &ClassId| {
        let mut loader = Loader::new(&loaded.table, reader);
        let file = loader.parse(class).ok();
        (class, ClassSummary::new(surroundings, &mut loader, class, file.as_ref()))
    };
    classes.par_iter().map_init(|| surroundings.catalog.reader(), summary).collect()
}

/// What failed probes keep from running in some classes, when there is no entry point to start from.
pub(crate) fn probed_code(
    surroundings: &Surroundings<'_>,
    loaded: &LoadedClasses,
    classes: &[ClassId],
) -> ProbedCode {
    let mut probes = Probes::default();
    summarize(surroundings, loaded, classes)
        .iter_mut()
        .for_each(|(_, it)| probes.append(&mut it.probes));
    let passed_over = std::mem::take(&mut probes.passed_over);
    let flags = probes.dependents.iter().filter_map(|&(flag, ..)| Some(flag?.0));
    let mut owners: Vec<ClassId> = flags.filter(|it| classes.binary_search(it).is_err()).collect();
    owners.sort_unstable();
    owners.dedup();
    summarize(surroundings, loaded, &owners)
        .iter_mut()
        .for_each(|(_, it)| probes.append(&mut it.probes));
    ProbedCode { classes: passed_over.into_iter().collect(), ..probes.conclude() }
}
