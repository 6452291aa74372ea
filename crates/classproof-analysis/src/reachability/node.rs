//! The nodes and edges of the call graph.

use std::hash::BuildHasher;

use classproof_core::hierarchy::ClassId;
use classproof_link::NameAndType;
use foldhash::fast::FixedState;

use super::guards::Guards;
use crate::metadata::DescriptorId;

/// Something that may happen as a program runs.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Node {
    Start,
    /// The class is loaded, as for a cast.
    Loaded(ClassId),
    /// The class is linked, which verifies it, and initialized.
    Linked(ClassId),
    /// There is an instance of the very class.
    Instance(ClassId),
    /// Code or a file names the class, so that reflection may instantiate it.
    Reflected(ClassId),
    /// The method that the class declares runs.
    Method(ClassId, NameAndType),
    /// A virtual call names this class and method.
    Call(ClassId, NameAndType),
    /// A virtual call finds no method to run in an instance of the class.
    Unselectable(ClassId, NameAndType),
    /// Reflection looks for methods of this name.
    MethodName(NameHash),
    /// The providers of the service are asked for.
    Service(ClassId),
    /// It is `ServiceLoader` that asks for them.
    ServiceLoader(ClassId),
    /// A file that names classes is read.
    Descriptor(DescriptorId),
    /// The application makes a class loader of its own, which may find classes anywhere.
    OwnLoader,
    /// Some code instantiates classes or calls methods by reflection.
    Reflection,
    /// A framework looks for components where the class tells it to.
    Scan(ClassId),
}

impl Node {
    /// The class whose summary has the edges that leave this node.
    pub(super) fn owner(self) -> Option<ClassId> {
        match self {
            Self::Linked(class)
            | Self::Instance(class)
            | Self::Reflected(class)
            | Self::Method(class, _) => Some(class),
            _ => None,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct NameHash(u32);

impl NameHash {
    pub(super) fn of(name: &[u8]) -> Self {
        Self(FixedState::default().hash_one(name) as u32)
    }
}

/// Why one node follows from another.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Step {
    /// The JVM does so whenever the instruction runs.
    Direct,
    /// A virtual call selects the method for some instance.
    Dispatch,
    /// A virtual call has a receiver that no code is seen to make.
    UnseenReceiver,
    /// The platform, or a class that is absent, may call the method on an instance.
    Callback,
    /// A lambda or a method handle is made.
    Handle,
    /// A constant goes to `Class.forName`, `loadClass` or `ServiceLoader`.
    Lookup,
    /// A string names the class or the file, and goes who knows where.
    Name,
    /// A class literal goes who knows where.
    Literal,
    /// An annotation names the class, or an annotated method takes it.
    Annotation,
    /// A file lists the class, in a format that says that it is instantiated.
    Listed,
    /// A word in a file is the name of the class.
    Mentioned,
    /// Reflection looks for a method by its name, in a class that it may have.
    Named,
    /// Reflection calls a constructor, or a method that is annotated.
    Reflective,
    /// No code calls any method of an instance, so it must be there for reflection.
    Introspection,
    /// A framework decides by a condition that only the running application can evaluate.
    Conditional,
}

/// The number of a node in its graph.
pub(super) type NodeId = u32;

#[derive(Clone, Copy, Debug)]
pub(super) struct CallEdge {
    /// In a summary, this is a position among its targets.
    pub(super) to: NodeId,
    pub(super) guards: Guards,
    /// The offset of the instruction, if the edge leaves a method.
    pub(super) pc: u16,
    /// How unlikely that instruction is to run when its method does.
    pub(super) rarity: u8,
    pub(super) step: Step,
}

impl CallEdge {
    pub(super) fn new(to: NodeId, step: Step) -> Self {
        Self { to, guards: Guards::NONE, pc: 0, rarity: 0, step }
    }
}
