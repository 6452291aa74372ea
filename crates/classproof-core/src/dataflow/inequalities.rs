//! Definite inequalities over a semilattice, and their least solution.
//!
//! After Coglio, Goldberg and Qian, "Toward a Provably-Correct Implementation of the JVM Bytecode
//! Verifier", 2.1. They order values the other way up, so their greatest solution is this least one.

use alloc::borrow::Cow;
use alloc::vec::Vec;

use super::semilattice::join_some;
use super::{BitSet, Context, Join, JoinError};

/// A variable, numbered from zero. Its value is an `Option`, with `None` for the bottom.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variable(pub usize);

/// A variable, or a function applied to terms. A constant is a function of no arguments.
#[derive(Clone, Debug)]
pub enum Term<F> {
    Variable(Variable),
    Apply(F, Vec<Self>),
}

/// The upper side of an inequality. It is never a function of variables, which makes the inequality
/// definite.
#[derive(Clone, Debug)]
pub enum Bound<V> {
    Variable(Variable),
    Constant(Option<V>),
    /// The inequality holds whenever its term can be evaluated.
    Top,
}

/// `term` must be at or below `bound`.
#[derive(Clone, Debug)]
pub struct Inequality<F, V> {
    pub term: Term<F>,
    pub bound: Bound<V>,
}

/// The meaning of the function symbols. Each is monotone, and gives the bottom if an argument is.
pub trait Algebra {
    type Function;
    type Context: Context;
    type Value: Join<Self::Context> + Clone;

    fn apply(
        &mut self,
        function: &Self::Function,
        arguments: &[&Self::Value],
    ) -> Result<Option<Self::Value>, AlgebraError<Self>>;

    fn context(&mut self) -> &mut Self::Context;
}

type AlgebraError<A> = <<A as Algebra>::Context as Context>::Error;

/// Why there is no solution.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Unsatisfied<V, E> {
    /// The term has at least this value, which the bound cannot hold.
    Exceeded(V),
    /// A function or a join has failed.
    Undefined(E),
}

/// A value for each variable. Values start at the bottom and only rise.
#[derive(Clone, Debug)]
pub struct Assignment<V>(Vec<Option<V>>);

impl<V: Clone> Assignment<V> {
    pub fn new(variables: usize) -> Self {
        Self(alloc::vec![None; variables])
    }

    pub fn value(&self, variable: Variable) -> Option<&V> {
        self.0[variable.0].as_ref()
    }

    /// Raises the values to the least solution. If there is none, the error has the number of an
    /// inequality that cannot hold.
    pub fn solve<A>(
        &mut self,
        inequalities: &[Inequality<A::Function, V>],
        algebra: &mut A,
    ) -> Result<(), (usize, Unsatisfied<V, AlgebraError<A>>)>
    where
        A: Algebra<Value = V>,
        V: Join<A::Context>,
    {
        let mut readers: Vec<Vec<usize>> = alloc::vec![Vec::new(); self.0.len()];
        let mut worklist = BitSet::default();
        for (number, inequality) in inequalities.iter().enumerate() {
            inequality.term.for_each_variable(&mut |variable| readers[variable.0].push(number));
            worklist.insert(number);
        }
        let mut cursor = 0;
        while let Some(number) = worklist.take_next(&mut cursor) {
            let raised = self.satisfy(&inequalities[number], algebra);
            if let Some(variable) = raised.map_err(|cause| (number, cause))? {
                readers[variable.0].iter().for_each(|&reader| _ = worklist.insert(reader));
            }
        }
        Ok(())
    }

    /// Makes one inequality hold, and returns the variable that had to rise, if one did.
    fn satisfy<A>(
        &mut self,
        Inequality { term, bound }: &Inequality<A::Function, V>,
        algebra: &mut A,
    ) -> Result<Option<Variable>, Unsatisfied<V, AlgebraError<A>>>
    where
        A: Algebra<Value = V>,
        V: Join<A::Context>,
    {
        let value = self.evaluate(term, algebra).map_err(Unsatisfied::Undefined)?;
        let Some(value) = value.map(Cow::into_owned) else { return Ok(None) };
        let (upper, variable) = match bound {
            Bound::Variable(variable) => (&mut self.0[variable.0], Some(*variable)),
            Bound::Constant(constant) => (&mut constant.clone(), None),
            Bound::Top => return Ok(None),
        };
        match join_some(upper, &value, algebra.context()) {
            Ok(false) => Ok(None),
            Ok(true) if variable.is_some() => Ok(variable),
            Ok(true) | Err(JoinError::Incompatible) => Err(Unsatisfied::Exceeded(value)),
            Err(JoinError::Context(error)) => Err(Unsatisfied::Undefined(error)),
        }
    }

    fn evaluate<A: Algebra<Value = V>>(
        &self,
        term: &Term<A::Function>,
        algebra: &mut A,
    ) -> Result<Option<Cow<'_, V>>, AlgebraError<A>> {
        let (function, terms) = match term {
            Term::Variable(variable) => return Ok(self.value(*variable).map(Cow::Borrowed)),
            Term::Apply(function, terms) => (function, terms),
        };
        let values = terms.iter().map(|term| self.evaluate(term, algebra));
        let Some(values) = values.collect::<Result<Option<Vec<Cow<'_, V>>>, _>>()? else {
            return Ok(None);
        };
        let arguments: Vec<&V> = values.iter().map(Cow::as_ref).collect();
        Ok(algebra.apply(function, &arguments)?.map(Cow::Owned))
    }
}

impl<F> Term<F> {
    fn for_each_variable(&self, visit: &mut impl FnMut(Variable)) {
        match self {
            Self::Variable(variable) => visit(*variable),
            Self::Apply(_, terms) => terms.iter().for_each(|term| term.for_each_variable(visit)),
        }
    }
}
