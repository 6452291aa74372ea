//! Each combinator gives a semilattice, and says truly whether a join changed anything.

use std::fmt::Debug;

use classproof_core::dataflow::{BitSet, Join, JoinError, JoinResult, Registers, Stack, Top};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

/// Two chains, the even and the odd numbers, with no join across them.
#[derive(Clone, Copy, Debug, PartialEq)]
struct Level(u8);

impl Top for Level {
    const TOP: Self = Self(u8::MAX);
}

impl Join<()> for Level {
    fn join(&mut self, other: &Self, _: &mut ()) -> JoinResult<()> {
        if self.0 % 2 != other.0 % 2 {
            return Err(JoinError::Incompatible);
        }
        Ok(std::mem::replace(self, Self(self.0.max(other.0))) != *self)
    }
}

fn level() -> impl Strategy<Value = Level> + Clone {
    prop_oneof![4 => (0..3u8).prop_map(|n| Level(2 * n)), 1 => (0..3u8).prop_map(|n| Level(2 * n + 1))]
}

/// `meaning` must be equal for two values exactly when they are the same element.
fn assert_laws<T, M>(values: impl Strategy<Value = T> + Clone, meaning: impl Fn(&T) -> M)
where
    T: Join<()> + Clone + Debug,
    M: PartialEq + Debug,
{
    // `None` is the error element.
    let join = |a: &Option<T>, b: &Option<T>| {
        let (before, b) = (a.as_ref()?, b.as_ref()?);
        let mut after = before.clone();
        let changed = after.join(b, &mut ()).ok()?;
        assert_eq!(changed, meaning(&after) != meaning(before));
        Some(after)
    };
    let mean = |value: Option<T>| value.as_ref().map(&meaning);
    let config = Config {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let check = |values: [T; 3]| {
        let [a, b, c] = values.map(Some);
        prop_assert_eq!(mean(join(&a, &a)), mean(a.clone()));
        prop_assert_eq!(mean(join(&a, &b)), mean(join(&b, &a)));
        prop_assert_eq!(mean(join(&join(&a, &b), &c)), mean(join(&a, &join(&b, &c))));
        Ok(())
    };
    TestRunner::new(config).run(&proptest::array::uniform3(values), check).unwrap();
}

#[test]
fn options_and_products() {
    assert_laws(proptest::option::of((level(), any::<bool>())), Clone::clone);
}

#[test]
fn stacks() {
    assert_laws(vec(level(), 1..3).prop_map(Stack), Clone::clone);
}

#[test]
fn registers() {
    let padded =
        |it: &Registers<Level>| [0, 1, 2, 3].map(|at| *it.0.get(at).unwrap_or(&Level::TOP));
    assert_laws(
        vec(prop_oneof![4 => level(), 1 => Just(Level::TOP)], 0..5).prop_map(Registers),
        padded,
    );
}

#[test]
fn sets() {
    let set = |members: Vec<usize>| {
        let mut set = BitSet::default();
        members.into_iter().for_each(|member| _ = set.insert(member * 21));
        set
    };
    let members = |set: &BitSet| -> Vec<usize> {
        std::iter::successors(set.next_from(0), |member| set.next_from(member + 1)).collect()
    };
    assert_laws(vec(0..10usize, 0..6).prop_map(set), members);
}
