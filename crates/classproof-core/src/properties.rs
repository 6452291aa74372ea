//! Seeded property tests: types form a semilattice, and the rules are monotone over it. With
//! these, Kildall's algorithm finds the least typing (Klein and Nipkow, theorem 1).
//!
//! The hierarchy has no interface. With one, assignability is not transitive, in HotSpot as here.

use alloc::vec::Vec;
use alloc::{format, vec};

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::bytecode::decode;
use crate::classfile::{ClassFile, Pc};
use crate::dataflow::Join;
use crate::environment::{Environment, Tables};
use crate::fault::Fault;
use crate::hierarchy::{Answer, ClassId, Hierarchy, Lookup, Superclass};
use crate::policy::{Jvm, Policy, Release};
use crate::rules::{FrameView, Rules};
use crate::storage::Heap;
use crate::types::Type;

/// Each class, and the number of its superclass. Every member of `p/Base` is protected.
const TREE: [(&str, u32); 6] = [
    ("java/lang/Object", 0),
    ("p/Base", 0),
    ("Own", 1),
    ("Sub", 2),
    ("Sibling", 1),
    ("java/lang/Throwable", 0),
];

struct Tree;

impl Hierarchy for Tree {
    type Error = Fault;

    fn current(&self) -> ClassId {
        ClassId(2)
    }

    fn load(&mut self, name: &[u8]) -> Result<Option<ClassId>, Fault> {
        Ok(TREE.iter().position(|class| class.0.as_bytes() == name).map(|at| ClassId(at as u32)))
    }

    fn name(&self, class: ClassId) -> &[u8] {
        TREE[class.0 as usize].0.as_bytes()
    }

    fn is_interface(&self, _: ClassId) -> bool {
        false
    }

    fn superclass(&self, class: ClassId) -> Superclass<'_> {
        match class {
            ClassId(0) => Superclass::None,
            ClassId(at) => Superclass::Loaded(ClassId(TREE[at as usize].1)),
        }
    }

    fn is_protected_elsewhere(
        &mut self,
        owner: &[u8],
        _: Lookup,
        _: &[u8],
        _: &[u8],
    ) -> Result<Answer, Fault> {
        Ok(if owner == b"p/Base" { Answer::Yes } else { Answer::No })
    }
}

/// The parameters of the first method are the objects that frames are made of.
const OBJECTS: &str = "Ljava/lang/Object;Lp/Base;LOwn;LSub;LSibling;Ljava/lang/Throwable;\
    [Ljava/lang/Object;[Lp/Base;[LSub;[LSibling;[[LSub;[I[B[Z[[I[[B";

/// Every form of instruction that takes something from the frame.
const CODE: &str = "new Sub, iload_0, lload_0, aload_1, istore_1, lstore_0, astore_0, iinc 0 1
    iaload, baload, aaload, iastore, bastore, aastore, arraylength, anewarray Sub, newarray int
    multianewarray [[I 2, pop, pop2, dup, dup_x1, dup_x2, dup2, dup2_x1, dup2_x2, swap
    ineg, iadd, l2i, ifeq 0, ifnull 0, if_acmpeq 0, ret 0, areturn, athrow, monitorenter
    checkcast Sub, instanceof Sub, putstatic Own f Lp/Base;, getfield p/Base f I
    putfield Own f Lp/Base;, putfield p/Base f I, invokevirtual p/Base m (I)V
    invokevirtual java/lang/Object clone ()V, invokespecial p/Base m ()V
    invokespecial p/Base <init> ()V, invokespecial Sub <init> (Lp/Base;)V
    invokestatic Own m ([Lp/Base;)V, invokeinterface Own m ()V, lookupswitch 0 0 default 0";

/// Calls `test` under each verifier's policy, with the rules and every type that a value can have.
fn under_each_policy(test: impl Fn(&mut Rules<'_, '_, Heap>, &[u8], &[Type])) {
    let text = format!(
        "class Own extends p/Base version 50\nfield f Lp/Base;\n\
         method static m ({OBJECTS})Lp/Base;\n{CODE}"
    );
    let class =
        ClassFile::parse(classproof_asm::assemble(&text).unwrap().remove(0).bytes, Jvm::ANY)
            .unwrap();
    let method = class.methods().next().unwrap();
    let code = method.code().unwrap();
    for policy in [Policy::checking, Policy::inference]
        .map(|policy| policy(class.version(), Release::latest(25)))
    {
        let (mut tree, mut tables, mut slots) = (Tree, Tables::default(), Vec::new());
        let mut env = Environment::new(&class, policy, &mut tree, &mut tables);
        let mut rules = Rules::enter(&mut env, method, &code, &mut slots).unwrap();
        let mut types = vec![Type::INT, Type::INT, Type::INT, Type::LONG, Type::NULL];
        types.extend([
            Type::UNINITIALIZED_THIS,
            Type::uninitialized(Pc(0)),
            Type::return_address(Pc(0)),
        ]);
        types.extend(rules.frame.view().locals);
        test(&mut rules, code.bytecode, &types);
    }
}

fn join(mut a: Type, b: Type, env: &mut Environment<'_, Heap>) -> Type {
    a.join(&b, env).map_or(Type::TOP, |_| a)
}

#[test]
fn the_join_of_types_is_their_least_upper_bound() {
    under_each_policy(|rules, _, types| {
        let env = &mut *rules.env;
        for (&a, &b) in types.iter().flat_map(|a| types.iter().map(move |b| (a, b))) {
            let joined = join(a, b, env);
            assert_eq!(joined, join(b, a, env));
            let mut is_above = |low: Type, high: Type| env.is_assignable(low, high).unwrap();
            assert!(is_above(a, joined) && is_above(b, joined));
            for &bound in types {
                assert_eq!(is_above(a, bound) && is_above(b, bound), is_above(joined, bound));
            }
        }
    });
}

fn slots(values: impl Iterator<Item = Type>) -> Vec<Type> {
    values.flat_map(|ty| [ty].into_iter().chain(ty.is_wide().then_some(Type::HIGH))).collect()
}

#[test]
fn a_rule_that_passes_a_frame_passes_any_lower_one_with_a_lower_result() {
    under_each_policy(|rules, code, types| {
        let pcs: Vec<Pc> = core::iter::successors(Some(Pc(0)), |&pc| {
            decode(code, pc).ok().map(|(_, next)| next).filter(|next| next.as_usize() < code.len())
        })
        .collect();
        let pairs = |count| vec([0..types.len(), 0..types.len()], count);
        let rules = core::cell::RefCell::new(rules);
        let passed = core::cell::RefCell::new(vec![0; pcs.len()]);
        let check = |(locals, stack): (Vec<[usize; 2]>, Vec<[usize; 2]>)| {
            let rules = &mut **rules.borrow_mut();
            let low = [&locals, &stack].map(|pairs| slots(pairs.iter().map(|pair| types[pair[0]])));
            let mut high = low.clone();
            for (slot, pair) in high[0].iter_mut().zip(&locals).filter(|(_, pair)| pair[1] % 2 == 0)
            {
                *slot = join(*slot, types[pair[1]], rules.env);
            }
            for (slot, pair) in high[1].iter_mut().zip(&stack) {
                *slot = Some(join(*slot, types[pair[1]], rules.env))
                    .filter(|&ty| ty != Type::TOP)
                    .unwrap_or(*slot);
            }
            for (number, &pc) in pcs.iter().enumerate() {
                let mut step = |[locals, stack]: &[Vec<Type>; 2]| {
                    rules.frame.assign(FrameView { locals, stack, this_uninitialized: true });
                    let flow = decode(code, pc).unwrap().0.accept(rules);
                    let flow = rules.check_deferred_operands().and(flow).ok();
                    rules.env.deferred_operands.clear();
                    let flow = flow?;
                    let view = rules.frame.view();
                    Some((flow, [view.locals, view.stack].concat()))
                };
                let Some((high_flow, high_result)) = step(&high) else { continue };
                passed.borrow_mut()[number] += 1;
                let (low_flow, low_result) =
                    step(&low).ok_or(TestCaseError::fail(format!("at {pc}")))?;
                prop_assert_eq!((low_flow, low_result.len()), (high_flow, high_result.len()));
                for (low, high) in low_result.into_iter().zip(high_result) {
                    prop_assert!(rules.env.is_assignable(low, high).unwrap(), "at {}", pc);
                }
            }
            Ok(())
        };
        let config = Config {
            cases: 60_000,
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..Config::default()
        };
        TestRunner::new(config).run(&(pairs(2), pairs(4)), check).unwrap();
        // All but `ret`, which the checker never passes, must have been put to the test.
        let untested = passed.borrow().iter().filter(|&&count| count == 0).count();
        assert_eq!(untested, usize::from(!rules.borrow().env.policy.subroutines), "{passed:?}");
    });
}
