//! Assumptions on absent classes that no class path can satisfy together.
//!
//! This is the quotient of Coglio, Goldberg and Qian (2.3.2) that takes an inconsistent context for
//! a failure. Whatever it reports is a contradiction, but it does not look for every one.

use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec;
use alloc::vec::Vec;

use classproof_core::assumption::Assumption;
use classproof_core::classfile::{Flags, OBJECT};
use classproof_core::fault::{Fault, JvmError, Site};
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::{Class, Markup};
use classproof_core::mutf8::{escape, unescape};
use classproof_core::reference::{Reference, Use};
use classproof_core::{fault, markup};
use hashbrown::{HashMap, HashSet};

use super::LocatedAssumption;
use crate::identity::LoaderId;
use crate::loading::{Loader, Supertype};

/// One assumption of one class.
#[derive(Clone, Copy, Debug)]
pub(super) struct Claim<'a> {
    pub(super) class: ClassId,
    pub(super) assumption: &'a Assumption,
    pub(super) site: Option<&'a Site>,
}

/// A claim that cannot hold, alone or together with an earlier one.
#[derive(Clone, Copy, Debug)]
pub(super) struct Contradiction<'a> {
    pub(super) claim: Claim<'a>,
    earlier: Option<Claim<'a>>,
    reason: Reason<'a>,
}

#[derive(Clone, Copy, Debug)]
enum Reason<'a> {
    /// The later claim needs this class to be an interface, or else a class. The earlier differs.
    Kind {
        class: &'a str,
        is_interface: bool,
    },
    Static,
    Final,
    TwoSuperclasses,
    Cycle,
}

impl Reason<'_> {
    fn words(self) -> &'static str {
        match self {
            Self::Kind { .. } => "one needs a class, and the other an interface",
            Self::Static => "a member is either static or not",
            Self::Final => "that class is final",
            Self::TwoSuperclasses => "a class has only one line of superclasses",
            Self::Cycle => "a class would be its own superclass",
        }
    }
}

impl Contradiction<'_> {
    fn fault(self, loader: &Loader<'_>) -> Fault {
        let Claim { assumption, site, .. } = self.claim;
        let earlier = self.earlier.map(|Claim { class, assumption, .. }| {
            markup!(", while {} assumes that {}", Class(loader.name(class)), assumption.message())
        });
        let fault = fault!(
            ContradictoryAssumptions,
            "it assumes that {}{}; no class path can satisfy that, since {}",
            assumption.message(),
            earlier.unwrap_or_default(),
            self.reason.words()
        );
        let thrown = match assumption {
            Assumption::Assignable { .. } | Assumption::Subclass { .. } => JvmError::Verify,
            Assumption::Resolves(Reference { usage: Use::New, .. }) => JvmError::Instantiation,
            _ => JvmError::IncompatibleClassChange,
        };
        fault.thrown_as(Some(thrown)).about(assumption.target()).at(site.cloned())
    }

    /// The words that follow the message of the rule that needs the claim. Both claims must be of
    /// one class.
    pub(super) fn refutation(self) -> Markup {
        let earlier = self.earlier.map(|earlier| earlier.assumption.message());
        let kind = |is_interface: bool| if is_interface { "an interface" } else { "a class" };
        match (self.reason, earlier) {
            (Reason::Kind { class, is_interface }, Some(earlier)) => markup!(
                "that passes only if the absent {} is {}, but it must be {}, since the class also \
                 assumes that {}",
                Class(&unescape(class)),
                kind(is_interface),
                kind(!is_interface),
                earlier
            ),
            (reason, Some(earlier)) => markup!(
                "no class path can mend that, since the class also assumes that {}, and {}",
                earlier,
                reason.words()
            ),
            (reason, None) => markup!(
                "that passes only if {}, but {}",
                self.claim.assumption.message(),
                reason.words()
            ),
        }
    }
}

/// A question about an absent class that has one answer.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Question<'a> {
    IsInterface(&'a str),
    IsStatic([&'a str; 3]),
}

/// What the classes that are present tell of the superclasses of a class.
enum Ancestry {
    /// It has loaded, with all its superclasses.
    Complete(ClassId),
    /// It is this absent class, or has it as a superclass.
    Below(String),
    Interface,
    Unloadable,
}

/// Finds the assumptions that contradict each other, or a class that is present.
///
/// Each fault is of the class that makes the later of two claims, and names the earlier. The claims of
/// two loaders never contradict each other, since each may get an absent class of its own.
pub fn find_contradictions<'a>(
    assumptions: impl Iterator<Item = (ClassId, &'a LocatedAssumption)>,
    loader: &mut Loader<'_>,
) -> Vec<(ClassId, Fault)> {
    let mut by_loader: BTreeMap<LoaderId, Vec<Claim<'a>>> = BTreeMap::new();
    for (class, LocatedAssumption { assumption, site }) in assumptions {
        let claim = Claim { class, assumption, site: site.as_ref() };
        by_loader.entry(loader.defining_loader(class)).or_default().push(claim);
    }
    let found: Vec<Contradiction<'a>> = by_loader
        .iter()
        .flat_map(|(&initiating, claims)| among(claims, initiating, loader))
        .collect();
    found.into_iter().map(|it| (it.claim.class, it.fault(loader))).collect()
}

/// The claims must be of classes that `initiating` defines.
pub(super) fn among<'a>(
    claims: &[Claim<'a>],
    initiating: LoaderId,
    loader: &mut Loader<'_>,
) -> Vec<Contradiction<'a>> {
    let (answers, bounds, edges, settled, found) = Default::default();
    let mut context = TypingContext { loader, initiating, answers, bounds, edges, settled, found };
    claims.iter().for_each(|&claim| context.note_kinds(claim));
    claims.iter().for_each(|&claim| context.note_superclass(claim));
    context.find_cycles();
    context.found
}

struct TypingContext<'a, 'c, 'l> {
    loader: &'c mut Loader<'l>,
    initiating: LoaderId,
    answers: HashMap<Question<'a>, (bool, Claim<'a>)>,
    /// For each absent class, the lowest present class that it must extend.
    bounds: HashMap<String, (ClassId, Claim<'a>)>,
    /// For each absent class, the absent classes that it must extend.
    edges: HashMap<String, Vec<(String, Claim<'a>)>>,
    /// The assumptions that have been reported, so that each class is told of one only once.
    settled: HashSet<(ClassId, &'a Assumption)>,
    found: Vec<Contradiction<'a>>,
}

impl<'a> TypingContext<'a, '_, '_> {
    fn note_kinds(&mut self, claim: Claim<'a>) {
        let (name, is_interface) = match claim.assumption {
            Assumption::Extends { target, .. } => (target, false),
            Assumption::Implements { target, .. } => (target, true),
            Assumption::Subclass { target, .. } => (target, false),
            Assumption::Assignable { class, target } => match self.ancestry(class) {
                // The superclasses of that class are all known, and the target is none of them.
                Ancestry::Complete(_) | Ancestry::Interface => (target, true),
                // An interface is assignable to no class but `Object`, which is never assumed.
                Ancestry::Below(_) if self.is_class(target) => (class, false),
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
        self.answer(Question::IsInterface(name), is_interface, claim);
    }

    fn answer(&mut self, question: Question<'a>, answer: bool, claim: Claim<'a>) {
        let (class, reason) = match question {
            Question::IsInterface(class) => (class, Reason::Kind { class, is_interface: answer }),
            Question::IsStatic([class, ..]) => (class, Reason::Static),
        };
        if self.is_absent(class) {
            let &mut (first_answer, first) =
                self.answers.entry(question).or_insert((answer, claim));
            if answer != first_answer {
                self.report(claim, Some(first), reason);
            }
        }
    }

    /// Whether a name is known not to be that of an interface, or has been claimed not to be.
    fn is_class(&mut self, name: &'a str) -> bool {
        if self.is_absent(name) {
            matches!(self.answers.get(&Question::IsInterface(name)), Some((false, _)))
        } else {
            matches!(self.ancestry(name), Ancestry::Complete(_) | Ancestry::Below(_))
        }
    }

    fn note_superclass(&mut self, claim: Claim<'a>) {
        let (Assumption::Assignable { class, target } | Assumption::Subclass { class, target }) =
            claim.assumption
        else {
            return;
        };
        let Ancestry::Below(lower) = self.ancestry(class) else { return };
        if *target == lower || !self.is_class(target) {
            return;
        }
        let is_above_already = |it: ClassId| self.loader.name(it) == &*unescape(target);
        let own = self.find(class);
        if own.is_some_and(|own| self.loader.superclasses(own).any(is_above_already)) {
            return;
        }
        match self.ancestry(target) {
            Ancestry::Complete(upper) => self.bound(lower, upper, claim),
            Ancestry::Below(upper) => self.edges.entry(lower).or_default().push((upper, claim)),
            Ancestry::Interface | Ancestry::Unloadable => {}
        }
    }

    fn bound(&mut self, lower: String, upper: ClassId, claim: Claim<'a>) {
        if self.loader.definition(upper).flags.has(Flags::FINAL) {
            return self.report(claim, None, Reason::Final);
        }
        let (known, first) = self.bounds.entry(lower).or_insert((upper, claim));
        if self.loader.superclasses(upper).any(|it| it == *known) {
            (*known, *first) = (upper, claim);
        } else if !self.loader.superclasses(*known).any(|it| it == upper) {
            let first = *first;
            self.report(claim, Some(first), Reason::TwoSuperclasses);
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
                        self.report(*claim, other, Reason::Cycle);
                    }
                }
            }
        }
    }

    fn find(&self, name: &str) -> Option<ClassId> {
        self.loader.find(self.initiating, &unescape(name))
    }

    fn is_absent(&self, name: &str) -> bool {
        !name.starts_with('[') && self.find(name).is_none()
    }

    fn ancestry(&mut self, name: &str) -> Ancestry {
        let Some(class) = self.find(name) else {
            return Ancestry::Below(name.into());
        };
        let definition = self.loader.load(class);
        if !definition.has_loaded() {
            return Ancestry::Unloadable;
        } else if definition.is_interface() {
            return Ancestry::Interface;
        }
        let top = self.loader.superclasses(class).last().unwrap_or(class);
        match &self.loader.definition(top).superclass {
            Some(Supertype::Absent(name)) if ***name != *OBJECT => Ancestry::Below(escape(name)),
            _ => Ancestry::Complete(class),
        }
    }

    fn report(&mut self, claim: Claim<'a>, earlier: Option<Claim<'a>>, reason: Reason<'a>) {
        if self.settled.insert((claim.class, claim.assumption)) {
            self.found.push(Contradiction { claim, earlier, reason });
        }
    }
}
