//! Kildall's worklist algorithm.

use alloc::vec::Vec;

use super::semilattice::join_some;
use super::{BitSet, Context, Join, JoinResult};

/// A node of the flow graph, numbered from zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Node(pub usize);

/// The state at each node, and the nodes whose states have not been passed on yet.
#[derive(Clone, Debug)]
pub struct Kildall<S> {
    states: Vec<Option<S>>,
    unstable: BitSet,
}

impl<S: Clone> Kildall<S> {
    /// A graph of `nodes` nodes, of which only the first has been reached.
    pub fn new(nodes: usize, start: S) -> Self {
        let mut this = Self { states: alloc::vec![None; nodes], unstable: BitSet::default() };
        this.states[0] = Some(start);
        this.revisit(Node(0));
        this
    }

    /// Calls `step` on unstable nodes until there are none. It passes the state of its node on with
    /// [`Self::propagate`], to each successor its own, and if it is monotone the result is the least
    /// stable assignment.
    ///
    /// Nodes are taken in ascending sweeps. The order is part of the contract, since a join that
    /// has effects can observe it.
    pub fn solve<E>(
        &mut self,
        mut step: impl FnMut(&mut Self, Node) -> Result<(), E>,
    ) -> Result<(), E> {
        let mut cursor = 0;
        while let Some(at) = self.unstable.take_next(&mut cursor) {
            step(self, Node(at))?;
        }
        Ok(())
    }

    /// The state on entry to `node`, unless it has not been reached.
    pub fn state(&self, node: Node) -> Option<&S> {
        self.states[node.0].as_ref()
    }

    /// Joins `state` into that of `successor`.
    pub fn propagate<C: Context>(
        &mut self,
        successor: Node,
        state: &S,
        context: &mut C,
    ) -> JoinResult<C>
    where
        S: Join<C>,
    {
        let changed = join_some(&mut self.states[successor.0], state, context)?;
        if changed {
            self.revisit(successor);
        }
        Ok(changed)
    }

    /// Marks `node` as unstable. A step that reads the states of other nodes needs this.
    pub(crate) fn revisit(&mut self, node: Node) {
        self.unstable.insert(node.0);
    }
}
