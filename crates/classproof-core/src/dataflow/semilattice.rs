//! Semilattices, and ways to build larger ones from smaller ones.

use alloc::vec::Vec;

/// What a join may consult, such as a class hierarchy.
pub trait Context {
    /// Why the context could not answer.
    type Error;
}

impl Context for () {
    type Error = core::convert::Infallible;
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum JoinError<E> {
    /// The two have no upper bound: the join is the error element.
    Incompatible,
    Context(E),
}

/// Whether the join changed anything.
pub type JoinResult<C> = Result<bool, JoinError<<C as Context>::Error>>;

/// A semilattice with an error element on top, and no infinite ascending chain.
pub trait Join<C: Context> {
    /// Raises `self` to the least upper bound of the two. After an error, it is unspecified.
    fn join(&mut self, other: &Self, context: &mut C) -> JoinResult<C>;
}

/// A type that has a value for its own error element.
pub trait Top {
    const TOP: Self;
}

/// `false` is below `true`.
impl<C: Context> Join<C> for bool {
    fn join(&mut self, other: &Self, _: &mut C) -> JoinResult<C> {
        let changed = *other && !*self;
        *self |= *other;
        Ok(changed)
    }
}

/// `None` is below everything: the state of code that has not been reached.
impl<C: Context, T: Join<C> + Clone> Join<C> for Option<T> {
    fn join(&mut self, other: &Self, context: &mut C) -> JoinResult<C> {
        other.as_ref().map_or(Ok(false), |other| join_some(self, other, context))
    }
}

pub(super) fn join_some<C: Context, T: Join<C> + Clone>(
    lifted: &mut Option<T>,
    other: &T,
    context: &mut C,
) -> JoinResult<C> {
    match lifted {
        Some(value) => value.join(other, context),
        None => {
            *lifted = Some(other.clone());
            Ok(true)
        }
    }
}

/// The coalesced product: an error in either part is an error of the whole.
impl<C: Context, A: Join<C>, B: Join<C>> Join<C> for (A, B) {
    fn join(&mut self, other: &Self, context: &mut C) -> JoinResult<C> {
        Ok(self.0.join(&other.0, context)? | self.1.join(&other.1, context)?)
    }
}

/// A list, bottom first, that joins only with one of its own length and in every element.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Stack<T>(pub Vec<T>);

impl<C: Context, T: Join<C>> Join<C> for Stack<T> {
    fn join(&mut self, other: &Self, context: &mut C) -> JoinResult<C> {
        if self.0.len() != other.0.len() {
            return Err(JoinError::Incompatible);
        }
        let mut pairs = self.0.iter_mut().zip(&other.0).rev();
        pairs.try_fold(false, |changed, (mine, theirs)| Ok(changed | mine.join(theirs, context)?))
    }
}

/// A list in which an element that has no join becomes [`Top::TOP`]. So is everything past its
/// end, which makes the cost follow the registers in use and not their declared number.
#[derive(Clone, Debug, Default)]
pub struct Registers<T>(pub Vec<T>);

impl<C: Context, T: Join<C> + Top + PartialEq> Join<C> for Registers<T> {
    fn join(&mut self, other: &Self, context: &mut C) -> JoinResult<C> {
        self.join_from(0, other, context)
    }
}

impl<T: Top + PartialEq> Registers<T> {
    /// Joins like [`Join::join`], but skips the registers below `start`. `other` must add nothing
    /// to those.
    pub(crate) fn join_from<C: Context>(
        &mut self,
        start: usize,
        other: &Self,
        context: &mut C,
    ) -> JoinResult<C>
    where
        T: Join<C>,
    {
        let shared = self.0.len().min(other.0.len());
        let mut changed = self.0.drain(shared..).any(|dropped| dropped != T::TOP);
        for (mine, theirs) in self.0.iter_mut().zip(&other.0).skip(start) {
            if mine == theirs || *mine == T::TOP {
                continue;
            }
            changed |= match mine.join(theirs, context) {
                Err(JoinError::Incompatible) => {
                    *mine = T::TOP;
                    true
                }
                result => result?,
            };
        }
        Ok(changed)
    }
}
