//! Turns a violation into a fault with a message.

use alloc::format;
use alloc::string::String;

use super::Failure;
use crate::bytecode::{Local, mnemonic_at};
use crate::classfile::{Code, Member, Pc, PoolIndex, SourceLines};
use crate::environment::Environment;
use crate::fault::{Fault, JvmError, Site};
use crate::limits::{NAMES_PER_CLASS, SLOTS_PER_METHOD, STEPS_PER_CLASS, STEPS_PER_METHOD};
use crate::markup::{CommandHint, Markup};
use crate::mutf8::Text;
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::{
    ConstantUse, Edge, Expected, Limit, Mismatch, OffsetSource, OnCardViolation, Violation,
};
use crate::{fault, markup};

#[cold]
pub(crate) fn fault(
    Failure { violation, pc }: Failure,
    method: Member<'_>,
    code: &Code<'_>,
    env: &mut Environment<'_, Heap>,
) -> Fault {
    let violation = *violation;
    let op = pc.and_then(|pc| mnemonic_at(code.bytecode, pc)).unwrap_or("a handler");
    let fault = violation_fault(violation, op, env);
    let pc = reported_offset(violation, pc, code);
    let [method, descriptor] = method.identity();
    fault.at(Site {
        method,
        descriptor,
        pc: pc.map(|pc| pc.0),
        line: pc.and_then(|pc| SourceLines::of(code, env.pool).line_at(pc)),
    })
}

/// The fault for a violation, without a site. `op` is the mnemonic of the instruction.
pub(super) fn violation_fault(
    violation: Violation,
    op: &'static str,
    env: &mut Environment<'_, Heap>,
) -> Fault {
    let load_failure = match violation {
        Violation::Unloadable(name) => env.load_failure(name),
        _ => None,
    };
    let fault = load_failure.unwrap_or_else(|| Describer { env, op }.fault(violation));
    with_refutation(fault, env)
}

/// If the rule has failed on an assumption that cannot hold, the fault says why.
pub(super) fn with_refutation(fault: Fault, env: &mut Environment<'_, Heap>) -> Fault {
    let Some(refutation) = env.refutation.take() else { return fault };
    fault!(ContradictoryAssumptions, "{}; {}", fault.message, refutation)
        .thrown_as(fault.jvm_error)
        .about(fault.target.clone())
}

/// The offset that HotSpot reports. That is mostly `pc`, the instruction that it was checking.
fn reported_offset(violation: Violation, pc: Option<Pc>, code: &Code<'_>) -> Option<Pc> {
    match violation {
        Violation::FrameMismatch(_, _, Mismatch::Depth { .. }) => pc,
        Violation::FrameMismatch(_, target, _) | Violation::CatchType(_, target) => Some(target),
        Violation::FallsOffEnd => Some(Pc(code.bytecode.len() as u32)),
        Violation::NoInstructionAt(OffsetSource::Frame, _) => Some(Pc(0)),
        _ => pc,
    }
}

struct Describer<'a, 'c> {
    env: &'a Environment<'c, Heap>,
    /// The name of the instruction.
    op: &'static str,
}

impl Describer<'_, '_> {
    #[rustfmt::skip] // One violation to a line or two reads as the table that it is.
    fn fault(&self, violation: Violation) -> Fault {
        use Violation as V;
        let (op, pool) = (self.op, self.env.pool);
        let ty = |ty: Type| ty.display(self.env.names());
        let this = ty(self.env.this);
        match violation {
            V::Decode(error) => fault!(IllegalInstruction, "{error}"),
            V::SubroutinesForbidden => fault!(IllegalInstruction,
                "{op} cannot be checked against frames, and is not allowed from version 51"),
            V::SwitchPadding => fault!(IllegalOperand,
                "before version 51, the padding of {op} must be zero"),
            V::SwitchOrder => fault!(IllegalOperand, "the keys of {op} must ascend"),
            V::EmptySwitchAtEnd => fault!(IllegalInstruction,
                "HotSpot refuses a {op} without cases as the last instruction"),
            V::ConstantKind { index, needed } => fault!(ConstantKind,
                "{op} needs {}, but {}", constant_use(needed), pool.describe(index)),
            V::ClassLiteralTooEarly => fault!(ConstantKind,
                "{op} of a Class constant needs class file version 49, but this class has {}",
                self.env.class.version().major),
            V::ArrayAsClass(array) => fault!(IllegalOperand,
                "{op} needs a class, but names {}", ty(array)),
            V::ArrayTypeCode(code) => fault!(IllegalOperand, "{op} has no element type {code}"),
            V::TooManyDimensions => fault!(IllegalOperand,
                "{op} would make an array of more than 255 dimensions"),
            V::Dimensions { array, dimensions } => fault!(IllegalOperand,
                "{op} cannot make {dimensions} dimensions of {}", ty(array)),
            V::InterfaceCount { count, needed } => fault!(IllegalOperand,
                "{op} counts {count} slots, but the receiver and arguments take {needed}"),
            V::ReservedOperand => fault!(IllegalOperand, "the spare bytes of {op} must be zero"),
            V::InitializerCall(name) => fault!(IllegalCall,
                "{op} cannot call {}: only invokespecial calls <init>, which returns void, \
                 and nothing calls <clinit>", Text(pool.utf8(name))),
            V::SpecialOwner(owner) => fault!(IllegalCall,
                "{op} in {} cannot call a method of {}, which is not the class itself, \
                 a superclass or a direct superinterface", this, ty(owner)),
            V::NoInstructionAt(of, pc) => self.boundary(of, pc),
            V::HandlerAtEntry => fault!(HandlerRange,
                "in code without frames, an exception handler cannot start at offset 0"),
            V::FallsOffEnd => fault!(FallsOffEnd, "control runs past the end of the code"),

            V::StackUnderflow => fault!(StackUnderflow, "{op} needs more than the stack holds"),
            V::StackOverflow { max_stack } => fault!(StackOverflow,
                "{op} needs a deeper stack than max_stack, which is {max_stack}"),
            V::OperandType { expected, found, .. } => fault!(OperandType,
                "{op} needs {} on the stack, but finds {}", self.expected(expected), ty(found)),
            V::SplitValue => fault!(SplitValue, "{op} would split a long or a double"),
            V::LocalIndex { local: Local(local), max_locals } => fault!(LocalIndex,
                "{op} of local {local} goes past max_locals, which is {max_locals}"),
            V::LocalType { local: Local(local), expected, found } => fault!(LocalType,
                "{op} needs {} in local {local}, but finds {}", self.expected(expected), ty(found)),
            V::HalfOverwritten { local: Local(local), found } => fault!(LocalType,
                "{op} needs the {} in local {local}, but its second half is gone", ty(found)),
            V::ReturnKind { declared: None } => fault!(ReturnType,
                "{op} in a method that returns void"),
            V::ReturnKind { declared: Some(declared) } => fault!(ReturnType,
                "{op} in a method that returns {}", ty(declared)),
            V::ReturnType { declared, found } => fault!(ReturnType,
                "the method returns {}, but {op} finds {}", ty(declared), ty(found)),
            V::CatchType(caught, _) => fault!(CatchType,
                "a handler catches {}, which is no Throwable", ty(caught)),
            V::WrongConstructor { created, owner } => fault!(WrongConstructor,
                "a new {} is given to a constructor of {}", ty(created), ty(owner)),
            V::ForeignConstructor { owner } => fault!(WrongConstructor,
                "this is given to a constructor of {}, which is neither {} \
                 nor its direct superclass", ty(owner), this),
            V::MissingSuperCall => fault!(MissingSuperCall,
                "the constructor can return without having called super() or this()"),
            V::ProtectedAccess { owner, member, receiver } => fault!(ProtectedAccess,
                "{}.{} is protected and from another package, so {} may use it only on \
                 its own instances, not on {}",
                ty(Type::class(owner)), self.member_name(member), this, ty(receiver)),

            V::Frame(error) if self.env.policy.kvm_frames => fault!(MalformedFrame, "StackMap: {error}"),
            V::Frame(error) => fault!(MalformedFrame, "StackMapTable: {error}"),
            V::MissingFrame(edge, pc) => fault!(MissingFrame,
                "there is no frame at offset {pc}, which {}", self.edge(edge)),
            V::FrameMismatch(edge, pc, mismatch) => fault!(FrameMismatch,
                "the frame at offset {pc}, which {}, declares {}",
                self.edge(edge), self.mismatch(mismatch)),
            V::StackMerge(pc, mismatch) => fault!(StackMerge,
                "paths meet at offset {pc}, where another path has {}", self.mismatch(mismatch)),
            V::RecursiveSubroutine(entry) => fault!(IllegalSubroutine,
                "the subroutine at offset {entry} calls itself"),
            V::InactiveSubroutine(entry) => fault!(IllegalSubroutine,
                "{op} can be reached from outside its subroutine, which starts at offset {entry}"),
            V::SecondRet(entry) => fault!(IllegalSubroutine,
                "the subroutine at offset {entry} has more than one {op}"),
            V::BranchAtEnd => fault!(IllegalSubroutine, "{op} cannot be the last instruction")
                .thrown_as(Some(JvmError::Linkage)),
            V::NoReferenceMap => fault!(IllegalSubroutine,
                "HotSpot cannot tell references from other values at {op}, since for that it lets \
                 each ret return, with all its locals, to every jsr of its subroutine")
                .thrown_as(Some(JvmError::Linkage)),

            V::UnknownJoin { set, absent } => fault!(UnknownJoin,
                "a frame needs one class for {}, and no choice is sure to be right: put {} on the \
                 class path", ty(Type::class(set)), ty(Type::class(absent))),
            V::MethodTooLarge => fault!(TooLarge,
                "the repaired method would pass 64 KB, or 65,535 locals or rows of a table"),
            V::PoolFull => fault!(TooLarge, "the constant pool has no room for what the frames name"),

            V::Certificate(error) => fault!(MalformedCertificate,
                "the certificate is malformed, or made for other code: {error}"),
            V::NoLabel(edge, pc) => fault!(CertificateMismatch,
                "the certificate has no label at offset {pc}, which {}", self.edge(edge)),
            V::Uncertified(edge, pc, mismatch) => fault!(CertificateMismatch,
                "by the certificate, offset {pc}, which {}, has {}",
                self.edge(edge), self.mismatch(mismatch)),
            V::Contradiction { found, needed } => fault!(CertificateMismatch,
                "by way of a class that is absent, the certificate takes {} for {}, which it is not",
                ty(found), ty(needed)),
            V::HasSubroutines => fault!(HasSubroutines,
                "one pass cannot check {op}: inline the subroutines{}",
                CommandHint(" with `classproof frames --target-version 51`")),
            V::OnCard(OnCardViolation::Local { index, found, there, since }) => fault!(OutsideProfile,
                "local {index} must keep its type from the first target of a jump on, but has {} \
                 at offset {since} and {} here", ty(there), ty(found)),
            V::OnCard(OnCardViolation::Stack(pc)) => fault!(OutsideProfile,
                "the stack must be empty at the target of a jump, but is not at offset {pc}"),
            V::OnCard(OnCardViolation::Frame(pc)) => fault!(OutsideProfile,
                "the types at offset {pc} take a frame, and the profile has none"),
            V::UndeclaredException(thrown) => fault!(UndeclaredException,
                "{op} throws {}, which the method neither catches nor declares", ty(thrown)),
            V::Limit(Limit::Scratch) => fault!(OutsideProfile,
                "one frame of scratch memory is not enough{}",
                CommandHint(": certify with --profile kvm")),

            V::Unloadable(name) => fault!(UnreadableClass,
                "{} could not be read a second time", ty(Type::class(name))),
            V::Limit(Limit::Names) => fault!(LimitExceeded,
                "the class is past the limit of {NAMES_PER_CLASS} class names"),
            V::Limit(Limit::MethodSteps) => fault!(LimitExceeded,
                "the method is past the work limit of {STEPS_PER_METHOD} steps"),
            V::Limit(Limit::ClassSteps) => fault!(LimitExceeded,
                "the class is past the work limit of {STEPS_PER_CLASS} steps"),
            V::Limit(Limit::Slots) => fault!(LimitExceeded,
                "the method's frames are past the limit of {SLOTS_PER_METHOD} slots"),
        }
    }

    fn member_name(&self, reference: PoolIndex) -> markup::MemberName<'_> {
        let (pool, member) = (self.env.pool, self.env.pool.member(reference));
        let (name, descriptor) = (pool.utf8(member.name), pool.utf8(member.descriptor));
        markup::MemberName { owner: pool.class_name(member.class), name, descriptor }
    }

    fn boundary(&self, of: OffsetSource, pc: Pc) -> Fault {
        let place = format!("offset {pc}, where no instruction starts");
        match of {
            OffsetSource::Branch => fault!(BranchTarget, "{} jumps to {place}", self.op),
            OffsetSource::Handler => fault!(HandlerRange, "the exception table names {place}"),
            OffsetSource::Variable => fault!(DebugTable, "LocalVariableTable names {place}"),
            OffsetSource::Frame => fault!(FrameOffset, "there is a frame at {place}"),
        }
    }

    fn expected(&self, expected: Expected) -> Markup {
        match expected {
            Expected::Type(ty) => return ty.display(self.env.names()),
            Expected::Value => "a value",
            Expected::Reference => "a reference",
            Expected::Object => "an initialized object",
            Expected::Uninitialized => "an uninitialized object",
            Expected::Array => "an array",
            Expected::ReferenceArray => "an array of references",
            Expected::ByteArray => "byte[] or boolean[]",
            Expected::ReturnAddress => "a return address",
        }
        .into()
    }

    fn edge(&self, edge: Edge) -> String {
        match edge {
            Edge::FallThrough => "control runs into".into(),
            Edge::Branch => format!("{} jumps to", self.op),
            Edge::Exception => format!("handles exceptions from {}", self.op),
            Edge::AfterJump => "follows an unconditional jump, return or throw".into(),
        }
    }

    fn mismatch(&self, mismatch: Mismatch) -> Markup {
        let slot = |place: &str, index: u16, found: Type, there: Type| {
            let [found, there] = [found, there].map(|ty| ty.display(self.env.names()));
            markup!("{} in {place} {index}, but {} arrives", there, found)
        };
        match mismatch {
            Mismatch::Depth { found, there } => {
                markup!("a stack of depth {there}, but one of depth {found} arrives")
            }
            Mismatch::Local { index, found, there } => slot("local", index, found, there),
            Mismatch::Stack { index, found, there } => slot("stack slot", index, found, there),
            Mismatch::ThisUninitialized => {
                "no uninitialized this, but super() or this() may not have completed".into()
            }
        }
    }
}

fn constant_use(needed: ConstantUse) -> String {
    match needed {
        ConstantUse::Tag(tag) => format!("a constant of kind {tag:?}"),
        ConstantUse::Value => "a loadable constant of one slot".into(),
        ConstantUse::WideValue => "a long or double constant".into(),
    }
}
