//! The forms of instruction.

use super::{DecodeError, Switch};
use crate::classfile::{Pc, PoolIndex};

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
    /// The kind that an element has once it is on the stack.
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

/// The descriptor letter of the elements that `newarray` makes with this operand.
pub(crate) fn element_letter(type_code: u8) -> Option<u8> {
    b"ZCFDBSIJ".get(usize::from(type_code.wrapping_sub(4))).copied()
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
pub(crate) enum Condition {
    Int,
    TwoInts,
    Null,
    TwoReferences,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum FieldAccess {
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

/// Declares the forms twice over: as the variants of an enum, and as the methods of a trait. The
/// decoder calls the trait, so that a hot loop branches once for an instruction and not twice.
macro_rules! forms {
    ($($(#[$doc:meta])* $variant:ident $method:ident($($operand:ident: $ty:ty),*);)*) => {
        /// An instruction without the details that do not affect types, such as which arithmetic it
        /// does.
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(crate) enum Instruction {
            $($(#[$doc])* $variant($($ty),*),)*
        }

        pub(crate) trait Visitor {
            type Output;

            $($(#[$doc])* fn $method(&mut self, $($operand: $ty),*) -> Self::Output;)*
        }

        /// The visitor that gives each instruction as a value.
        pub(crate) struct InstructionBuilder;

        impl Visitor for InstructionBuilder {
            type Output = Instruction;

            $(fn $method(&mut self, $($operand: $ty),*) -> Instruction {
                Instruction::$variant($($operand),*)
            })*
        }

        impl Instruction {
            pub(crate) fn accept<V: Visitor>(self, visitor: &mut V) -> V::Output {
                match self {
                    $(Self::$variant($($operand),*) => visitor.$method($($operand),*),)*
                }
            }
        }
    };
}

forms! {
    Nop nop();
    PushNull push_null();
    /// Pushes a number that the instruction itself holds.
    Push push(kind: Kind);
    /// `ldc` or `ldc_w`, or `ldc2_w` if `wide` is set.
    Constant constant(index: PoolIndex, wide: bool);
    Load load(kind: Kind, local: Local);
    Store store(kind: Kind, local: Local);
    Increment increment(local: Local);
    ArrayLoad array_load(element: Element);
    ArrayStore array_store(element: Element);
    Pop pop(slots: u8);
    /// Copies the top `slots` of the stack, and inserts the copy `under` slots further down.
    Dup dup(slots: u8, under: u8);
    Swap swap();
    Unary unary(operand: Kind, result: Kind);
    Binary binary(left: Kind, right: Kind, result: Kind);
    If branch(test: Condition, target: Pc);
    Goto goto(target: Pc);
    Jsr jsr(entry: Pc);
    Ret ret(local: Local);
    /// `tableswitch` or `lookupswitch`. [`Switch::at`] reads its table.
    Switch switch(at: Pc);
    Return method_return(kind: Option<Kind>);
    Field field(access: FieldAccess, index: PoolIndex);
    Invoke invoke(kind: Invoke, index: PoolIndex);
    New new_object(at: Pc, index: PoolIndex);
    NewPrimitiveArray new_primitive_array(type_code: u8);
    NewReferenceArray new_reference_array(index: PoolIndex);
    NewMultiArray new_multi_array(index: PoolIndex, dimensions: u8);
    ArrayLength array_length();
    Throw throw();
    CheckCast check_cast(index: PoolIndex);
    InstanceOf instance_of(index: PoolIndex);
    Monitor monitor();
}

impl Instruction {
    /// The first local that the instruction reads or writes, and the number of slots.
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
        !matches!(self, Goto(_) | Jsr(_) | Ret(_) | Switch(_) | Return(_) | Throw())
    }

    /// Calls `visit` with each offset that the instruction may jump to. `code` is its method's
    /// code.
    #[inline]
    pub(crate) fn try_for_each_target<E: From<DecodeError>>(
        self,
        code: &[u8],
        mut visit: impl FnMut(Pc) -> Result<(), E>,
    ) -> Result<(), E> {
        match self {
            Self::If(_, target) | Self::Goto(target) | Self::Jsr(target) => visit(target),
            Self::Switch(at) => Switch::at(code, at)?.targets().try_for_each(visit),
            _ => Ok(()),
        }
    }
}
