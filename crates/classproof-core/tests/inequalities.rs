//! The solver of definite inequalities, over sets of numbers.

use classproof_core::dataflow::{
    Algebra, Assignment, BitSet, Bound, Inequality, Term, Unsatisfied, Variable,
};
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

#[derive(Clone, Copy, Debug)]
enum Function {
    Constant(u8),
    Shift,
    Intersect,
}

impl Function {
    fn on_bits(self, arguments: &[u8]) -> u8 {
        match self {
            Self::Constant(bits) => bits,
            Self::Shift => arguments[0] << 1 & 3,
            Self::Intersect => arguments[0] & arguments[1],
        }
    }
}

fn set(bits: u8) -> BitSet {
    let mut set = BitSet::default();
    (0..2).filter(|bit| bits >> bit & 1 == 1).for_each(|bit| _ = set.insert(bit));
    set
}

fn bits(set: &BitSet) -> u8 {
    u8::from(set.contains(0)) | u8::from(set.contains(1)) << 1
}

struct Sets(());

impl Algebra for Sets {
    type Function = Function;
    type Context = ();
    type Value = BitSet;

    fn apply(
        &mut self,
        function: &Function,
        arguments: &[&BitSet],
    ) -> Result<Option<BitSet>, std::convert::Infallible> {
        Ok(Some(set(function.on_bits(&arguments.iter().map(|it| bits(it)).collect::<Vec<_>>()))))
    }

    fn context(&mut self) -> &mut () {
        &mut self.0
    }
}

type Values = [Option<u8>; 3];

fn evaluate(term: &Term<Function>, values: Values) -> Option<u8> {
    match term {
        Term::Variable(variable) => values[variable.0],
        Term::Apply(function, terms) => Some(
            function
                .on_bits(&terms.iter().map(|it| evaluate(it, values)).collect::<Option<Vec<_>>>()?),
        ),
    }
}

fn is_below(low: Option<u8>, high: Option<u8>) -> bool {
    low.is_none_or(|low| high.is_some_and(|high| low & !high == 0))
}

fn holds(inequality: &Inequality<Function, BitSet>, values: Values) -> bool {
    let value = evaluate(&inequality.term, values);
    match &inequality.bound {
        Bound::Variable(variable) => is_below(value, values[variable.0]),
        Bound::Constant(constant) => is_below(value, constant.as_ref().map(bits)),
        Bound::Top => true,
    }
}

fn inequality() -> impl Strategy<Value = Inequality<Function, BitSet>> {
    let leaf = prop_oneof![
        (0..3usize).prop_map(|it| Term::Variable(Variable(it))),
        (0..4u8).prop_map(|it| Term::Apply(Function::Constant(it), Vec::new())),
    ];
    let term = leaf.prop_recursive(2, 4, 2, |inner| {
        prop_oneof![
            inner.clone().prop_map(|it| Term::Apply(Function::Shift, vec![it])),
            [inner.clone(), inner].prop_map(|it| Term::Apply(Function::Intersect, it.into())),
        ]
    });
    let bound = prop_oneof![
        8 => (0..3usize).prop_map(|it| Bound::Variable(Variable(it))),
        1 => proptest::option::of((0..4u8).prop_map(set)).prop_map(Bound::Constant),
        1 => Just(Bound::Top),
    ];
    (term, bound).prop_map(|(term, bound)| Inequality { term, bound })
}

#[test]
fn it_finds_the_least_solution_exactly_when_there_is_one() {
    let config = Config {
        cases: 3000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let outcomes = std::cell::Cell::new([false; 2]);
    let check = |problem: Vec<Inequality<Function, BitSet>>| {
        let all = (0..125u8).map(|it| [it % 5, it / 5 % 5, it / 25].map(|it| it.checked_sub(1)));
        let solutions: Vec<Values> =
            all.filter(|&it| problem.iter().all(|each| holds(each, it))).collect();
        let mut assignment = Assignment::new(3);
        match assignment.solve(&problem, &mut Sets(())) {
            Ok(()) => {
                let found = [0, 1, 2].map(|it| assignment.value(Variable(it)).map(bits));
                prop_assert!(solutions.contains(&found));
                prop_assert!(
                    solutions.iter().all(|other| (0..3).all(|at| is_below(found[at], other[at])))
                );
            }
            Err((_, cause)) => {
                prop_assert!(solutions.is_empty() && matches!(cause, Unsatisfied::Exceeded(_)));
            }
        }
        outcomes.update(|[solved, failed]| {
            [solved | !solutions.is_empty(), failed | solutions.is_empty()]
        });
        Ok(())
    };
    TestRunner::new(config).run(&proptest::collection::vec(inequality(), 1..8), check).unwrap();
    assert_eq!(outcomes.get(), [true, true]);
}
