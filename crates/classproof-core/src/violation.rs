//! The ways in which a method can break a rule. They are plain data, and get a message only when
//! they are reported.

use crate::bytecode::{DecodeError, Local};
use crate::classfile::{Pc, PoolIndex, Tag};
use crate::storage::Full;
use crate::types::{Name, Type};

/// The result of applying a rule.
pub(crate) type Check<T = ()> = Result<T, RuleError>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Violation {
    Decode(DecodeError),
    SubroutinesForbidden,
    SwitchPadding,
    SwitchOrder,
    EmptySwitchAtEnd,
    ConstantKind {
        index: PoolIndex,
        needed: ConstantUse,
    },
    ClassLiteralTooEarly,
    ArrayAsClass(Type),
    ArrayTypeCode(u8),
    TooManyDimensions,
    Dimensions {
        array: Type,
        dimensions: u8,
    },
    InterfaceCount {
        count: u8,
        needed: u32,
    },
    ReservedOperand,
    /// An illegal call of `<init>` or `<clinit>`, with the index of the method's name.
    InitializerCall(PoolIndex),
    SpecialOwner(Type),
    /// No instruction starts at an offset where one must.
    NoInstructionAt(OffsetSource, Pc),
    HandlerAtEntry,
    FallsOffEnd,

    StackUnderflow,
    StackOverflow {
        max_stack: u16,
    },
    OperandType {
        /// The operand's slot, counted from the bottom of the stack.
        slot: u16,
        expected: Expected,
        found: Type,
    },
    SplitValue,
    LocalIndex {
        local: Local,
        max_locals: u16,
    },
    LocalType {
        local: Local,
        expected: Expected,
        found: Type,
    },
    HalfOverwritten {
        local: Local,
        found: Type,
    },
    ReturnKind {
        declared: Option<Type>,
    },
    ReturnType {
        declared: Type,
        found: Type,
    },
    /// The handler at this offset catches a type that is no `Throwable`.
    CatchType(Type, Pc),
    WrongConstructor {
        created: Type,
        owner: Type,
    },
    ForeignConstructor {
        owner: Type,
    },
    MissingSuperCall,
    ProtectedAccess {
        owner: Name,
        member: PoolIndex,
        receiver: Type,
    },

    Frame(FrameError),
    MissingFrame(Edge, Pc),
    FrameMismatch(Edge, Pc, Mismatch),
    StackMerge(Pc, Mismatch),
    RecursiveSubroutine(Pc),
    InactiveSubroutine(Pc),
    SecondRet(Pc),
    /// A method with `jsr` ends in that or in a conditional branch.
    BranchAtEnd,
    NoReferenceMap,

    /// A frame needs one class for `set`, and none can be chosen without the `absent` classes.
    UnknownJoin {
        set: Name,
        absent: Name,
    },
    MethodTooLarge,
    PoolFull,

    Certificate(CertificateError),
    /// Control goes back to an offset where no frame was saved.
    NoLabel(Edge, Pc),
    /// What arrives does not fit the frame that is saved there, or that the certificate has.
    Uncertified(Edge, Pc, Mismatch),
    /// Through assumptions about absent classes, the certificate passes `found` off as `needed`.
    Contradiction {
        found: Type,
        needed: Type,
    },
    HasSubroutines,
    OnCard(OnCardViolation),
    UndeclaredException(Type),

    Unloadable(Name),
    Limit(Limit),
}

/// What an instruction needs of a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Expected {
    Type(Type),
    Value,
    Reference,
    /// A reference that is initialised.
    Object,
    Uninitialized,
    Array,
    ReferenceArray,
    ByteArray,
    ReturnAddress,
}

/// What an instruction needs of a constant.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum ConstantUse {
    Tag(Tag),
    Value,
    WideValue,
}

/// The part of a method that names an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OffsetSource {
    Branch,
    Handler,
    Variable,
    Frame,
}

/// How control gets to an instruction.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Edge {
    FallThrough,
    Branch,
    Exception,
    /// The instruction follows an unconditional jump, so control gets there by a branch or not at
    /// all.
    AfterJump,
}

/// The first difference between the frame that arrives and the one that is there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Mismatch {
    Depth { found: u16, there: u16 },
    Local { index: u16, found: Type, there: Type },
    Stack { index: u16, found: Type, there: Type },
    ThisUninitialized,
}

/// How a `StackMapTable` can be malformed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum FrameError {
    #[error("it ends in the middle of a frame")]
    Truncated,
    #[error("bytes follow its last frame")]
    TrailingBytes,
    #[error("the frame type {0} is reserved")]
    ReservedKind(u8),
    #[error("{0} is no verification type")]
    TypeTag(u8),
    #[error("a frame names {0}, which is no Class constant")]
    NotAClass(PoolIndex),
    #[error("a frame has an uninitialized object from offset {0}, where there is no new")]
    NotANew(Pc),
    #[error("a frame has more locals than max_locals")]
    TooManyLocals,
    #[error("a frame has a deeper stack than max_stack")]
    StackTooDeep,
    #[error("a frame drops more locals than the one before it has")]
    ChopsTooMany,
    #[error("its frames are not in order of offset")]
    Disorder,
}

/// How a certificate can be malformed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub(crate) enum CertificateError {
    #[error("it ends early")]
    Truncated,
    #[error("it is of version {0}, which is not known")]
    Version(u8),
    #[error("it has an entry of no known kind")]
    Kind,
    #[error("it has an entry for a method without code")]
    NoSuchMethod,
    #[error("it has an entry at offset {0}, where no instruction starts")]
    Offset(Pc),
    #[error("a frame has what is no type there")]
    NoType,
    #[error("a frame does not fit the method's max_locals, max_stack or parameters")]
    Size,
}

/// Which of Leroy's constraints a method breaks (Rose, 8.2.1).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum OnCardViolation {
    /// A local has not kept the type that it has at the first target of a jump.
    Local { index: u16, found: Type, there: Type, since: Pc },
    /// The stack is not empty at this jump target, apart from a handler's exception.
    Stack(Pc),
    /// One pass does not find the frame at this offset.
    Frame(Pc),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    Names,
    MethodSteps,
    ClassSteps,
    Slots,
    Scratch,
}

/// A violation as an error. With an allocator it is one pointer wide, so that the rules pass
/// success in a register.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct RuleError(pub(crate) StoredViolation);

#[cfg(feature = "alloc")]
type StoredViolation = alloc::boxed::Box<Violation>;
#[cfg(not(feature = "alloc"))]
type StoredViolation = Violation;

impl RuleError {
    pub(crate) fn violation(&self) -> Violation {
        *core::borrow::Borrow::borrow(&self.0)
    }
}

impl From<Violation> for RuleError {
    #[cold]
    #[inline(never)]
    fn from(violation: Violation) -> Self {
        Self(StoredViolation::from(violation))
    }
}

impl From<DecodeError> for RuleError {
    #[cold]
    fn from(error: DecodeError) -> Self {
        Violation::Decode(error).into()
    }
}

impl From<FrameError> for RuleError {
    #[cold]
    fn from(error: FrameError) -> Self {
        Violation::Frame(error).into()
    }
}

impl From<CertificateError> for RuleError {
    #[cold]
    fn from(error: CertificateError) -> Self {
        Violation::Certificate(error).into()
    }
}

impl From<Full> for RuleError {
    #[cold]
    fn from(_: Full) -> Self {
        Violation::Limit(Limit::Names).into()
    }
}
