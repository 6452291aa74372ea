//! `jsr` and `ret` in inference (JVMS 4.10.2.5).
//!
//! A subroutine is analysed once for all its callers. Each state lists the subroutines that it is
//! in and the locals that each has touched; on return, a caller gets its own types back for the
//! rest.

use alloc::vec::Vec;

use crate::classfile::Pc;
use crate::dataflow::{BitSet, Context, Join, JoinResult};
use crate::types::Type;
use crate::violation::{Check, Violation};

/// The subroutines that control is in on every path to an instruction, outermost first.
#[derive(Clone, Debug, Default)]
pub(super) struct ActiveSubroutines(Vec<ActiveSubroutine>);

#[derive(Clone, Debug)]
struct ActiveSubroutine {
    entry: Pc,
    touched: BitSet,
}

impl ActiveSubroutines {
    pub(super) fn depth(&self) -> usize {
        self.0.len()
    }

    pub(super) fn entries(&self) -> impl Iterator<Item = Pc> {
        self.0.iter().map(|call| call.entry)
    }

    /// The memory that the list holds, in slots.
    pub(super) fn size(&self) -> usize {
        self.0.iter().map(|call| size_of::<ActiveSubroutine>() + call.touched.size()).sum::<usize>()
            / size_of::<Type>()
    }

    /// At most how many steps a join with `other` takes.
    pub(super) fn join_cost(&self, other: &Self) -> usize {
        let shared = self.0.iter().zip(&other.0).take_while(|(a, b)| a.entry == b.entry).count();
        self.size() + (self.depth() - shared) * (other.depth() - shared)
    }

    /// Notes that every active subroutine touches `local`. Returns whether that is new for any of
    /// them.
    pub(super) fn touch(&mut self, local: usize) -> bool {
        self.0.iter_mut().fold(false, |is_new, call| call.touched.insert(local) | is_new)
    }

    pub(super) fn enter(&mut self, entry: Pc) -> Check {
        if self.0.iter().any(|call| call.entry == entry) {
            return Err(Violation::RecursiveSubroutine(entry).into());
        }
        self.0.push(ActiveSubroutine { entry, touched: BitSet::default() });
        Ok(())
    }

    /// Leaves a subroutine and all that it has called, and gives the locals that it touched.
    pub(super) fn leave(&mut self, entry: Pc) -> Check<BitSet> {
        let depth = self.0.iter().position(|call| call.entry == entry);
        let left = depth.and_then(|depth| self.0.drain(depth..).next());
        left.map(|call| call.touched).ok_or_else(|| Violation::InactiveSubroutine(entry).into())
    }
}

/// Keeps the calls that both have in the same order, with what either has touched.
impl<C: Context> Join<C> for ActiveSubroutines {
    fn join(&mut self, other: &Self, context: &mut C) -> JoinResult<C> {
        let mut changed = false;
        let mut theirs = other.0.as_slice();
        for mut call in core::mem::take(&mut self.0) {
            match theirs.iter().position(|their| their.entry == call.entry) {
                Some(at) => {
                    changed |= call.touched.join(&theirs[at].touched, context)?;
                    theirs = &theirs[at + 1..];
                    self.0.push(call);
                }
                None => changed = true,
            }
        }
        Ok(changed)
    }
}

/// The locals after a return: the subroutine's where it touched them, else the caller's.
pub(super) fn locals_on_return(caller: &[Type], callee: &[Type], touched: &BitSet) -> Vec<Type> {
    let source = |index: usize| if touched.contains(index) { callee } else { caller };
    (0..caller.len().max(callee.len()))
        .map(|index| source(index).get(index).copied().unwrap_or(Type::TOP))
        .collect()
}

/// Makes each uninitialised object unusable. An uninitialised object does not cross a `jsr` or a
/// `ret`: two calls would make two objects of one type, and constructing either would pass for
/// constructing both.
pub(super) fn forget_uninitialized(slots: &mut [Type]) {
    slots.iter_mut().filter(|ty| ty.allocated_at().is_some()).for_each(|ty| *ty = Type::TOP);
}
