//! Code that runs only if a class is there, and that class is not.
//!
//! A *probe* names a class in a string, or uses one under a handler. It has failed if the class does
//! not load. Its result may be tested at once, or be kept in a field or returned, and tested elsewhere.

use std::ops::Range;

use classproof_core::hierarchy::ClassId;
use classproof_link::NameAndType;
use foldhash::{HashMap, HashSet};

/// A field or a method, in the class that declares it.
pub(super) type Member = (ClassId, NameAndType);

/// Each instruction of a method is compared with all its probed parts.
const MOST_PARTS: usize = 1 << 8;

/// What a probe looks for.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Sought {
    Class(Box<[u8]>),
    /// The code is given the name, so it may be any that its class has in a string.
    AnyNamed,

    Method(Box<[u8]>),
    /// The release of Java.
    Release,
}

/// What the code of some classes says about probes.
#[derive(Debug, Default)]
pub(super) struct Probes {
    /// The fields that hold the result of a failed probe, and the methods that return one.
    pub(super) failed: Vec<Member>,
    /// The second passes on the value of the first.
    pub(super) relays: Vec<(Member, Member)>,
    /// Parts of methods that depend on a member, or with `None` on a probe that has failed right there.
    pub(super) dependents: Vec<(Option<Member>, Member, Range<u32>)>,
    /// The classes whose annotations have a framework pass over them.
    pub(super) passed_over: Vec<ClassId>,
    pub(super) sought: Vec<(ClassId, Sought)>,
}

/// The code that failed probes keep from running.
#[derive(Debug, Default)]
pub(crate) struct ProbedCode {
    pub(super) methods: HashMap<Member, Vec<Range<u32>>>,
    /// These count only if there is no call graph to tell who else uses them.
    pub(crate) classes: HashSet<ClassId>,
    /// What each class looks for, whatever it does with the answer.
    pub(crate) sought: Vec<(ClassId, Sought)>,
}

impl Probes {
    pub(super) fn append(&mut self, other: &mut Self) {
        self.failed.append(&mut other.failed);
        self.relays.append(&mut other.relays);
        self.sought.append(&mut other.sought);
        self.passed_over.append(&mut other.passed_over);
        self.dependents.append(&mut other.dependents);
    }

    pub(super) fn conclude(mut self) -> ProbedCode {
        self.relays.sort_unstable();
        let mut failed: HashSet<Member> = HashSet::default();
        while let Some(member) = self.failed.pop() {
            if failed.insert(member) {
                let relays = &self.relays[self.relays.partition_point(|it| it.0 < member)..];
                self.failed.extend(relays.iter().take_while(|it| it.0 == member).map(|it| it.1));
            }
        }
        let mut probed = ProbedCode { sought: self.sought, ..ProbedCode::default() };
        for (condition, method, range) in self.dependents {
            if condition.is_none_or(|it| failed.contains(&it)) {
                let parts = probed.methods.entry(method).or_default();
                parts.extend((parts.len() < MOST_PARTS).then_some(range));
            }
        }
        probed
    }
}
