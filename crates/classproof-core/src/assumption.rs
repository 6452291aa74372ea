//! The assumptions that a verdict makes about absent classes (Coglio, Goldberg and Qian, 2.2).

use alloc::collections::BTreeSet;
use alloc::string::String;
use alloc::vec::Vec;

use crate::classfile::Location;
use crate::fault::{Fault, Target};
use crate::limits::LOCATED_ASSUMPTION_BYTES;
use crate::markup::{Class, ClassOrArray, Markup, QualifiedMember};
use crate::mutf8::unescape;
use crate::reference::{Reference, Use};
use crate::{markup, require};

/// What must hold of absent classes. Names are [escaped](crate::mutf8::escape).
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Assumption {
    /// `target` exists, and `class` may extend it.
    Extends { class: String, target: String },
    /// `target` exists, and is an interface that `class` may implement.
    Implements { class: String, target: String },
    /// `class` loads.
    Present { class: String },
    /// `class` links: the assumptions of its own verdict hold.
    Links { class: String },
    /// `target` is an interface or a superclass of `class`.
    Assignable { class: String, target: String },
    /// `target` is a superclass of `class`.
    Subclass { class: String, target: String },
    /// `class` does not inherit this member of `target` as a protected one of another package, or
    /// else `receiver` is a subclass of `class`.
    ProtectedAccess {
        class: String,
        target: String,
        member: String,
        member_descriptor: String,
        /// The receiver's class, or its descriptor if it is an array.
        receiver: String,
        writes: bool,
    },
    /// The reference resolves, and suits its use.
    Resolves(Reference<String>),
}

impl Assumption {
    /// What is assumed, in words that can follow "assuming that".
    pub fn message(&self) -> Markup {
        let names = self.classes().map(|name| unescape(name.unwrap_or_default()));
        let [class, target] = names.each_ref().map(|name| Class(name));
        let member = self.member().unwrap_or_default().map(unescape);
        let member_of = |owner| QualifiedMember { owner, name: &member[0], descriptor: &member[1] };
        match self {
            Self::Extends { .. } => markup!("{} is a class that {} may extend", target, class),
            Self::Implements { .. } => {
                markup!("{} is an interface that {} may implement", target, class)
            }
            Self::Present { .. } => markup!("{} can be loaded", class),
            Self::Links { .. } => markup!("the assumptions of {} hold", class),
            Self::Assignable { .. } => markup!("{} is assignable to {}", class, target),
            Self::Subclass { .. } => markup!("{} is a subclass of {}", class, target),
            Self::ProtectedAccess { receiver, .. } => markup!(
                "{}, which uses {} on a {}, passes the protected check",
                class,
                member_of(target.0),
                ClassOrArray(&unescape(receiver))
            ),
            Self::Resolves(Reference { usage, of_interface, .. }) => {
                let kind = match usage {
                    Use::Class => return markup!("{} can be loaded, and is accessible", class),
                    Use::New => return markup!("{} is a class that can be instantiated", class),
                    Use::GetField => "an instance field",
                    Use::GetStatic => "a static field",
                    Use::PutField => "an instance field that can be written",
                    Use::PutStatic => "a static field that can be written",
                    Use::InvokeStatic => "a static method",
                    _ if *member[0] == *b"<init>" => "a constructor",
                    _ => "an instance method",
                };
                let of = if *of_interface { " of an interface" } else { "" };
                markup!("{} is {kind}{of}", member_of(class.0))
            }
        }
    }

    /// The name of the kind of assumption. Users' scripts match on it, so it never changes.
    pub fn kind(&self) -> &'static str {
        match self {
            Self::Extends { .. } => "extends",
            Self::Implements { .. } => "implements",
            Self::Present { .. } => "present",
            Self::Links { .. } => "links",
            Self::Assignable { .. } => "assignable",
            Self::Subclass { .. } => "subclass",
            Self::ProtectedAccess { .. } => "protected-access",
            Self::Resolves(_) => "resolves",
        }
    }

    /// Roughly how many bytes of memory the assumption holds.
    pub fn size(&self) -> usize {
        let receiver = match self {
            Self::ProtectedAccess { receiver, .. } => receiver.len(),
            _ => 0,
        };
        let names = self.classes().into_iter().flatten().chain(self.member().unwrap_or_default());
        size_of::<Self>() + receiver + names.map(str::len).sum::<usize>()
    }

    /// The assumption's `class` and its `target`, where it has them.
    pub fn classes(&self) -> [Option<&str>; 2] {
        match self {
            Self::Present { class }
            | Self::Links { class }
            | Self::Resolves(Reference { class, .. }) => [Some(class), None],
            Self::Extends { class, target }
            | Self::Implements { class, target }
            | Self::Assignable { class, target }
            | Self::Subclass { class, target }
            | Self::ProtectedAccess { class, target, .. } => [Some(class), Some(target)],
        }
    }

    /// The name and the descriptor of the member that the assumption is about, if there is one.
    pub fn member(&self) -> Option<[&str; 2]> {
        match self {
            Self::ProtectedAccess { member, member_descriptor, .. } => {
                Some([member, member_descriptor])
            }
            Self::Resolves(reference) if reference.usage.is_of_member() => {
                Some([&reference.name, &reference.descriptor])
            }
            _ => None,
        }
    }

    /// The target of the fault that is reported if the assumption is false.
    pub fn target(&self) -> Target {
        let [class, target] = self.classes();
        let class = target.or(class).unwrap_or_default().into();
        Target { class, member: self.member().map(|it| it.map(String::from)), ..Target::default() }
    }
}

/// The assumptions of one class in the order in which they arise, each once for each method.
#[derive(Debug, Default)]
pub struct AssumptionLog {
    list: Vec<(Assumption, Location)>,
    /// The assumptions already listed for the most recent method.
    seen: BTreeSet<Assumption>,
    bytes: usize,
}

impl AssumptionLog {
    pub fn insert(&mut self, assumption: Assumption, location: Location) {
        if self.list.last().is_some_and(|(_, last)| last.method != location.method) {
            self.seen.clear();
        }
        if self.bytes <= LOCATED_ASSUMPTION_BYTES && !self.seen.contains(&assumption) {
            self.bytes += assumption.size();
            self.seen.insert(assumption.clone());
            self.list.push((assumption, location));
        }
    }

    pub fn finish(self) -> Result<Vec<(Assumption, Location)>, Fault> {
        require!(
            self.bytes <= LOCATED_ASSUMPTION_BYTES,
            LimitExceeded,
            "its assumptions, place by place, are past the limit of {LOCATED_ASSUMPTION_BYTES} bytes"
        );
        Ok(self.list)
    }
}
