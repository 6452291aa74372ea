//! The trace of a method, for people: its code, its types, and what led to its fault.
//!
//! Verification keeps nothing for this, so the method is run again.

mod disassembly;
mod finding;
mod inspector;
mod origin;
mod slot;

use alloc::boxed::Box;
use alloc::collections::BTreeMap;
use alloc::string::String;
use alloc::vec::Vec;

pub use disassembly::disassemble;

use crate::assumption::Assumption;
use crate::classfile::{Code, Member, Pc};
use crate::drivers::{Engine, Typing};
use crate::environment::Environment;
use crate::fault::Fault;
use crate::markup::Markup;
use crate::storage::Heap;
use crate::types::Type;

/// A method, instruction by instruction.
#[derive(Clone, Debug)]
pub struct Listing {
    pub name: String,
    pub descriptor: String,
    /// Where the frames come from.
    pub engine: Engine,
    pub lines: Vec<Line>,
    pub handlers: Vec<ListedHandler>,
    /// The types that frames refer to by number. The first is the type of an unusable slot.
    pub types: Vec<Markup>,
    pub finding: Option<Finding>,
    /// The inequalities, and the assumptions with their offsets. Only [`Engine::Constraints`] has
    /// any.
    pub inequalities: Vec<Markup>,
    pub assumptions: Vec<(u32, Assumption)>,
    /// The certificate in the notation of Rose's thesis, if the frames come from checking one.
    pub certificate: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Line {
    pub pc: u32,
    pub mnemonic: &'static str,
    pub operands: Markup,
    /// The offsets that the instruction may jump to, not counting handlers. An invalid target may
    /// be the offset of no line.
    pub targets: Vec<u32>,
    pub falls_through: bool,
    /// The types before the instruction, or `None` if it was not reached.
    pub frame: Option<ListedFrame>,
}

/// A frame whose slots are indices into [`Listing::types`]. The top of the stack is last.
#[derive(Clone, Debug, Default)]
pub struct ListedFrame {
    pub locals: Vec<u32>,
    pub stack: Vec<u32>,
    /// Whether the frame is declared in the `StackMapTable`.
    pub is_declared: bool,
}

#[derive(Clone, Debug)]
pub struct ListedHandler {
    pub start: u32,
    pub end: u32,
    pub target: u32,
    /// The class that is caught, or `None` for a handler that catches everything.
    pub catch_type: Option<Markup>,
}

/// The fault of a method, and what is known of its cause.
#[derive(Clone, Debug)]
pub struct Finding {
    pub fault: Fault,
    /// Other instructions that contribute to the fault, such as the one that made the offending
    /// value.
    pub labels: Vec<Label>,
    /// The slots that do not hold the expected type.
    pub differences: Vec<Difference>,
    pub blame: Option<Blame>,
    /// A class, and one that it should be assignable to but is not.
    pub not_a_subtype: Option<[Box<[u8]>; 2]>,
}

#[derive(Clone, Debug)]
pub struct Label {
    pub pc: u32,
    pub text: Markup,
}

#[derive(Clone, Debug)]
pub struct Difference {
    /// The name of the slot, such as "local 2", unless the fault makes that plain.
    pub slot: Option<String>,
    pub expected: Markup,
    pub found: Markup,
}

/// What is at fault in a method that fails against its declared frames, judged by inference without
/// them.
#[derive(Clone, Debug)]
pub enum Blame {
    /// Inference passes, so the frames are wrong.
    Frames,
    /// Inference fails too, with this fault.
    Code(Fault),
}

impl Finding {
    /// A finding with nothing known of its cause.
    pub(crate) fn bare(fault: Fault) -> Self {
        Self {
            fault,
            labels: Vec::new(),
            differences: Vec::new(),
            blame: None,
            not_a_subtype: None,
        }
    }
}

impl Listing {
    /// A bound on the slots in the frames of a method's listing, which take most of its memory.
    pub fn most_slots(method: Member<'_>) -> u64 {
        let slots =
            |code: Code<'_>| code.bytecode.len() as u64 * (code.max_locals + code.max_stack) as u64;
        method.code().map_or(0, slots)
    }

    pub(crate) fn new(
        method: Member<'_>,
        code: &Code<'_>,
        typing: &Typing,
        finding: Option<Finding>,
        env: &Environment<'_, Heap>,
    ) -> Self {
        let mut types = Vec::new();
        let mut numbers = BTreeMap::new();
        let mut number = |ty: Type| {
            *numbers.entry(ty).or_insert_with(|| {
                types.push(ty.brief(env.names()));
                types.len() as u32 - 1
            })
        };
        number(Type::TOP);
        let mut lines = disassembly::lines(code.bytecode, Some(env.pool));
        for line in &mut lines {
            line.frame = typing.before(Pc(line.pc)).map(|frame| ListedFrame {
                locals: frame.locals.iter().copied().map(&mut number).collect(),
                stack: frame.stack.iter().copied().map(&mut number).collect(),
                is_declared: frame.is_declared,
            });
        }
        let handlers = code.handlers().map(|row| ListedHandler {
            start: row.start.0,
            end: row.end.0,
            target: row.target.0,
            catch_type: row.catch_type.map(|index| disassembly::class(env.pool, index)),
        });
        let [name, descriptor] = method.identity();
        let (engine, handlers) = (typing.engine, handlers.collect());
        let (inequalities, assumptions) = (typing.inequalities.clone(), Vec::new());
        Self {
            name,
            descriptor,
            engine,
            lines,
            handlers,
            types,
            finding,
            inequalities,
            assumptions,
            certificate: None,
        }
    }
}
