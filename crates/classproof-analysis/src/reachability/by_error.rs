//! The routes to the nodes at which errors of several kinds would be thrown.

use classproof_core::fault::JvmError;
use rayon::prelude::*;

use super::node::Node;
use super::routes::{Route, RouteFinder, Routes};

pub(crate) struct RoutesByError<'g>(Vec<Routes<'g>>);

impl<'g> RoutesByError<'g> {
    /// Few handlers tell errors apart, so one search mostly does for all of them.
    pub(super) fn find(finder: &RouteFinder<'g>, wanted: &[(JvmError, Node)]) -> Self {
        let first = finder.find(JvmError::NoClassDefFound, wanted.iter().map(|it| it.1));
        let again = |&error: &JvmError| {
            let nodes = wanted.iter().filter(|it| it.0 == error).map(|it| it.1);
            let mut nodes =
                nodes.filter(|&it| first.to(it).is_some_and(|it| !it.holds_for(error))).peekable();
            nodes.peek().is_some().then(|| finder.find(error, nodes))
        };
        let others: Vec<Routes<'g>> =
            JvmError::ALL.par_iter().with_max_len(1).filter_map(again).collect();
        Self([first].into_iter().chain(others).collect())
    }

    pub(crate) fn to(&self, error: JvmError, node: Node) -> Option<Route<'_>> {
        let first = self.0[0].to(node)?;
        if first.holds_for(error) {
            Some(first)
        } else {
            self.0.iter().find(|it| it.error == error)?.to(node)
        }
    }
}
