//! What the rules ask about other classes, and what they assume of absent ones.

use alloc::string::String;
use core::fmt;

use crate::fault::Fault;
use crate::prose::{Class, Descriptor, Member};

/// A loaded class. Its meaning is the hierarchy's own.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct ClassId(pub u32);

/// What lies directly above a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Superclass<'a> {
    /// The class is `java/lang/Object`.
    None,
    Loaded(ClassId),
    Absent(&'a [u8]),
}

/// The answer to a question that absent classes may leave open.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Answer {
    Yes,
    No,
    Unknown,
}

/// Where a member is looked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Lookup {
    /// Among the methods of the class and its superclasses.
    Method,
    /// Among the fields of the class and its superclasses.
    Field,
    /// Among the fields of interfaces too, as field resolution does (JVMS 5.4.3.2).
    FieldThroughInterfaces,
}

/// The classes around the one that is being verified.
pub trait Hierarchy {
    /// The class that is being verified.
    fn current(&self) -> ClassId;

    /// Loads a class as the JVM would. `None` means that it is absent but may exist elsewhere.
    fn load(&mut self, name: &[u8]) -> Result<Option<ClassId>, Fault>;

    fn name(&self, class: ClassId) -> &[u8];

    fn is_interface(&self, class: ClassId) -> bool;

    fn superclass(&self, class: ClassId) -> Superclass<'_>;

    /// Whether the member that a lookup from `owner` finds is protected, and declared outside the
    /// runtime package of the current class. An `owner` that can be no superclass gives `No`.
    fn is_protected_elsewhere(
        &mut self,
        owner: &[u8],
        lookup: Lookup,
        name: &[u8],
        descriptor: &[u8],
    ) -> Result<Answer, Fault>;

    /// Takes note of something that verification relies on and cannot know.
    fn assume(&mut self, assumption: Assumption);
}

/// What must hold of absent classes for a verdict to stand (Coglio, Goldberg and Qian, 2.2).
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
        receiver: String,
    },
}

impl fmt::Display for Assumption {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let [class, target] = self.classes().map(|name| Class(name.unwrap_or_default().as_bytes()));
        match self {
            Self::Extends { .. } => write!(f, "{target} is a class that {class} may extend"),
            Self::Implements { .. } => {
                write!(f, "{target} is an interface that {class} may implement")
            }
            Self::Present { .. } => write!(f, "{class} can be loaded"),
            Self::Links { .. } => write!(f, "the assumptions of {class} hold"),
            Self::Assignable { .. } => write!(f, "{class} is assignable to {target}"),
            Self::Subclass { .. } => write!(f, "{class} is a subclass of {target}"),
            Self::ProtectedAccess { member, member_descriptor, receiver, .. } => {
                let (name, descriptor) = (member.as_bytes(), member_descriptor.as_bytes());
                let member = Member { owner: target.0, name, descriptor };
                let colon = if descriptor.starts_with(b"(") { "" } else { ": " };
                write!(
                    f,
                    "{class}, which uses {target}.{member}{colon}{} on a {receiver}, passes the protected check",
                    Descriptor(descriptor)
                )
            }
        }
    }
}

impl Assumption {
    /// About the memory that it holds.
    pub fn size(&self) -> usize {
        let rest = match self {
            Self::ProtectedAccess { member, member_descriptor, receiver, .. } => {
                member.len() + member_descriptor.len() + receiver.len()
            }
            _ => 0,
        };
        size_of::<Self>()
            + rest
            + self.classes().iter().flatten().map(|name| name.len()).sum::<usize>()
    }

    /// Its `class` and its `target`.
    pub fn classes(&self) -> [Option<&str>; 2] {
        match self {
            Self::Present { class } | Self::Links { class } => [Some(class), None],
            Self::Extends { class, target }
            | Self::Implements { class, target }
            | Self::Assignable { class, target }
            | Self::Subclass { class, target }
            | Self::ProtectedAccess { class, target, .. } => [Some(class), Some(target)],
        }
    }
}
