//! The forms of instruction.

use super::{Pc, Switch};
use crate::classfile::PoolIndex;

/// The kinds of value that instructions tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Kind {
    Int,
    Float,
    Long,
    Double,
    Reference,
}

impl Kind {
    pub(crate) fn slots(self) -> usize {
        1 + usize::from(matches!(self, Self::Long | Self::Double))
    }
}

/// The kinds of array element that instructions tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Element {
    Int,
    Long,
    Float,
    Double,
    Reference,
    ByteOrBoolean,
    Char,
    Short,
}

impl Element {
    /// What it is on the stack.
    pub(crate) fn kind(self) -> Kind {
        match self {
            Self::Int | Self::ByteOrBoolean | Self::Char | Self::Short => Kind::Int,
            Self::Long => Kind::Long,
            Self::Float => Kind::Float,
            Self::Double => Kind::Double,
            Self::Reference => Kind::Reference,
        }
    }
}

/// The index of a local variable.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Local(pub(crate) u16);

impl Local {
    pub(crate) fn as_usize(self) -> usize {
        self.0.into()
    }
}

/// What a conditional branch takes from the stack.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Test {
    Int,
    TwoInts,
    Null,
    TwoReferences,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Access {
    GetStatic,
    PutStatic,
    GetField,
    PutField,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Invoke {
    Virtual,
    Special,
    Static,
    Interface { count: u8, reserved: u8 },
    Dynamic { reserved: u16 },
}

/// An instruction, less whatever does not bear on types, such as which arithmetic it does.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Instruction {
    Nop,
    PushNull,
    /// A number that the instruction itself holds.
    Push(Kind),
    /// `ldc` and `ldc_w`, or with `wide`, `ldc2_w`.
    Constant {
        index: PoolIndex,
        wide: bool,
    },
    Load(Kind, Local),
    Store(Kind, Local),
    Increment(Local),
    ArrayLoad(Element),
    ArrayStore(Element),
    Pop {
        slots: u8,
    },
    /// Copies the top `slots` to below the `under` slots that come next.
    Dup {
        slots: u8,
        under: u8,
    },
    Swap,
    Unary {
        operand: Kind,
        result: Kind,
    },
    Binary {
        left: Kind,
        right: Kind,
        result: Kind,
    },
    If(Test, Pc),
    Goto(Pc),
    Jsr(Pc),
    Ret(Local),
    /// Its table is read with [`Switch::at`].
    Switch,
    Return(Option<Kind>),
    Field(Access, PoolIndex),
    Invoke(Invoke, PoolIndex),
    New(PoolIndex),
    NewPrimitiveArray {
        type_code: u8,
    },
    NewReferenceArray(PoolIndex),
    NewMultiArray {
        index: PoolIndex,
        dimensions: u8,
    },
    ArrayLength,
    Throw,
    CheckCast(PoolIndex),
    InstanceOf(PoolIndex),
    Monitor,
}

impl Instruction {
    /// The first local that it reads or writes, and how many.
    pub(crate) fn locals(self) -> Option<(Local, usize)> {
        match self {
            Self::Load(kind, local) | Self::Store(kind, local) => Some((local, kind.slots())),
            Self::Increment(local) | Self::Ret(local) => Some((local, 1)),
            _ => None,
        }
    }

    /// Whether control may go straight on to the next instruction.
    pub(crate) fn falls_through(self) -> bool {
        use Instruction::{Goto, Jsr, Ret, Return, Switch, Throw};
        !matches!(self, Goto(_) | Jsr(_) | Ret(_) | Switch | Return(_) | Throw)
    }

    /// Where it may jump to, given that it is at `pc` in `code`.
    pub(crate) fn targets(self, code: &[u8], pc: Pc) -> impl Iterator<Item = Pc> {
        let (single, switch) = match self {
            Self::If(_, target) | Self::Goto(target) | Self::Jsr(target) => (Some(target), None),
            Self::Switch => (None, Switch::at(code, pc).ok()),
            _ => (None, None),
        };
        single.into_iter().chain(switch.into_iter().flat_map(Switch::targets))
    }
}
