//! Assumptions on absent classes that no class path can satisfy together.
//!
//! This is the quotient of Coglio, Goldberg and Qian (2.3.2) that takes an inconsistent context for
//! a failure. Whatever it reports is a contradiction, but it does not look for every one.

use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use classproof_core::assumption::Assumption;
use classproof_core::classfile::{Flags, OBJECT};
use classproof_core::fault::{Fault, JvmError};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::Class;
use classproof_core::mutf8::{escape, unescape};
use classproof_core::reference::{Reference, Use};
use classproof_core::{fault, markup};
use hashbrown::{HashMap, HashSet};

use super::LocatedAssumption;
use crate::loading::{Loader, Supertype};

/// One assumption of one class.
#[derive(Clone, Copy, Debug)]
struct Claim<'a> {
    class: ClassId,
    located: &'a LocatedAssumption,
}

/// A question about an absent class that has one answer.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Question<'a> {
    IsInterface(String),
    IsStatic([&'a str; 3]),
}

/// What the classes that are present tell of the superclasses of a class.
enum Ancestry {
    /// It has loaded, with all its superclasses.
    Complete(ClassId),
    /// It is this absent class, or has it as a superclass.
    Below(String),
    /// It is an interface, or does not load.
    Other,
}

/// Finds the assumptions that contradict each other, or a class that is present.
///
/// Each fault is of the class that makes the later of two claims, and names the earlier.
pub fn find_contradictions<'a>(
    assumptions: impl Iterator<Item = (ClassId, &'a LocatedAssumption)>,
    loader: Loader<'_>,
) -> Vec<(ClassId, Fault)> {
    let (answers, bounds, edges, settled, faults) = Default::default();
    let mut context = TypingContext { loader, answers, bounds, edges, settled, faults };
    let claims: Vec<Claim<'a>> =
        assumptions.map(|(class, located)| Claim { class, located }).collect();
    claims.iter().for_each(|&claim| context.note_kinds(claim));
    claims.iter().for_each(|&claim| context.note_superclass(claim));
    context.find_cycles();
    context.faults
}

struct TypingContext<'a, 'l> {
    loader: Loader<'l>,
    answers: HashMap<Question<'a>, (bool, Claim<'a>)>,
    /// For each absent class, the lowest present class that it must extend.
    bounds: HashMap<String, (ClassId, Claim<'a>)>,
    /// For each absent class, the absent classes that it must extend.
    edges: HashMap<String, Vec<(String, Claim<'a>)>>,
    /// The assumptions that have been reported, so that each class is told of one only once.
    settled: HashSet<(ClassId, &'a Assumption)>,
    faults: Vec<(ClassId, Fault)>,
}

impl<'a> TypingContext<'a, '_> {
    fn note_kinds(&mut self, claim: Claim<'a>) {
        let (name, is_interface) = match &claim.located.assumption {
            Assumption::Extends { target, .. } => (target, false),
            Assumption::Implements { target, .. } => (target, true),
            Assumption::Subclass { target, .. } => (target, false),
            // The superclasses of that class are all known, and the target is none of them.
            Assumption::Assignable { class, target } => match self.ancestry(class) {
                Ancestry::Complete(_) => (target, true),
                _ => return,
            },
            Assumption::Resolves(Reference {
                class,
                name,
                descriptor,
                usage,
                of_interface,
                ..
            }) => {
                if usage.is_of_member() {
                    let member: [&str; 3] = [class, name, descriptor];
                    self.answer(Question::IsStatic(member), usage.is_static(), claim);
                }
                match usage {
                    Use::Class | Use::GetStatic | Use::PutStatic => return,
                    _ => (class, *of_interface),
                }
            }
            _ => return,
        };
        if self.is_absent(name) {
            self.answer(Question::IsInterface(name.clone()), is_interface, claim);
        }
    }

    fn answer(&mut self, question: Question<'a>, answer: bool, claim: Claim<'a>) {
        let reason = match question {
            Question::IsInterface(_) => "one needs a class, and the other an interface",
            Question::IsStatic([class, ..]) if !self.is_absent(class) => return,
            Question::IsStatic(_) => "a member is either static or not",
        };
        let &mut (first_answer, first) = self.answers.entry(question).or_insert((answer, claim));
        if answer != first_answer {
            self.report(claim, Some(first), reason);
        }
    }

    fn note_superclass(&mut self, claim: Claim<'a>) {
        let (Assumption::Assignable { class, target } | Assumption::Subclass { class, target }) =
            &claim.located.assumption
        else {
            return;
        };
        let Ancestry::Below(lower) = self.ancestry(class) else { return };
        let kind = self.answers.get(&Question::IsInterface(target.clone()));
        if *target == lower || self.is_absent(target) && !matches!(kind, Some((false, _))) {
            return;
        }
        let is_above_already = |it: ClassId| self.loader.name(it) == &*unescape(target);
        let own = self.loader.find(&unescape(class));
        if own.is_some_and(|own| self.loader.superclasses(own).any(is_above_already)) {
            return;
        }
        match self.ancestry(target) {
            Ancestry::Complete(upper) => self.bound(lower, upper, claim),
            Ancestry::Below(upper) => self.edges.entry(lower).or_default().push((upper, claim)),
            Ancestry::Other => {}
        }
    }

    fn bound(&mut self, lower: String, upper: ClassId, claim: Claim<'a>) {
        if self.loader.definition(upper).flags.has(Flags::FINAL) {
            return self.report(claim, None, "that class is final");
        }
        let (known, first) = self.bounds.entry(lower).or_insert((upper, claim));
        if self.loader.superclasses(upper).any(|it| it == *known) {
            (*known, *first) = (upper, claim);
        } else if !self.loader.superclasses(*known).any(|it| it == upper) {
            let first = *first;
            self.report(claim, Some(first), "a class has only one line of superclasses");
        }
    }

    /// Searches depth first, with a stack of its own, for a class that must be its own superclass.
    fn find_cycles(&mut self) {
        let edges = core::mem::take(&mut self.edges);
        let mut starts: Vec<&str> = edges.keys().map(String::as_str).collect();
        starts.sort_unstable();
        // By class: the claim by which the path has left it, while it is on the path.
        let mut visits: HashMap<&str, Option<Claim<'a>>> = HashMap::new();
        for start in starts {
            let mut path = vec![(start, 0)];
            while let Some((lower, next)) = path.pop() {
                let edge = edges.get(lower).and_then(|edges| edges.get(next));
                let is_done = next == 0 && visits.contains_key(lower);
                let Some((upper, claim)) = edge.filter(|_| !is_done) else {
                    visits.insert(lower, None);
                    continue;
                };
                visits.insert(lower, Some(*claim));
                path.push((lower, next + 1));
                match visits.get(upper.as_str()) {
                    None => path.push((upper, 0)),
                    Some(None) => {}
                    Some(first) => {
                        let other = first.filter(|_| upper != lower);
                        self.report(*claim, other, "a class would be its own superclass");
                    }
                }
            }
        }
    }

    fn is_absent(&self, name: &str) -> bool {
        !name.starts_with('[') && self.loader.find(&unescape(name)).is_none()
    }

    fn ancestry(&mut self, name: &str) -> Ancestry {
        let Some(class) = self.loader.find(&unescape(name)) else {
            return Ancestry::Below(name.into());
        };
        let definition = self.loader.load(class);
        if !definition.has_loaded() || definition.is_interface() {
            return Ancestry::Other;
        }
        let top = self.loader.superclasses(class).last().unwrap_or(class);
        match &self.loader.definition(top).superclass {
            Some(Supertype::Absent(name)) if ***name != *OBJECT => Ancestry::Below(escape(name)),
            _ => Ancestry::Complete(class),
        }
    }

    fn report(&mut self, claim: Claim<'a>, other: Option<Claim<'a>>, reason: &str) {
        let LocatedAssumption { assumption, site } = claim.located;
        if !self.settled.insert((claim.class, assumption)) {
            return;
        }
        let other = other.map(|Claim { class, located }| {
            markup!(
                ", while {} assumes that {}",
                Class(self.loader.name(class)),
                located.assumption.message()
            )
        });
        let fault = fault!(
            ContradictoryAssumptions,
            "it assumes that {}{}; no class path can satisfy that, since {reason}",
            assumption.message(),
            other.unwrap_or_default()
        );
        let thrown = match assumption {
            Assumption::Assignable { .. } | Assumption::Subclass { .. } => JvmError::Verify,
            Assumption::Resolves(Reference { usage: Use::New, .. }) => JvmError::Instantiation,
            _ => JvmError::IncompatibleClassChange,
        };
        let fault = fault.thrown_as(Some(thrown)).about(assumption.target()).at(site.clone());
        self.faults.push((claim.class, fault));
    }
}
