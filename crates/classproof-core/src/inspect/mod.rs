//! A second look at a method, for people: its code, its types, and what led to its fault.
//!
//! Verification carries nothing for this.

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
    /// The types that frames refer to by number. The first is that of an unusable slot.
    pub types: Vec<Markup>,
    pub finding: Option<Finding>,
    /// Both are empty but for [`Engine::Constraints`]. An assumption follows its offset.
    pub inequalities: Vec<Markup>,
    pub assumptions: Vec<(u32, Assumption)>,
    /// In the words of Rose's thesis, if the frames are those of its check.
    pub certificate: Option<String>,
}

#[derive(Clone, Debug, Default)]
pub struct Line {
    pub pc: u32,
    pub mnemonic: &'static str,
    pub operands: Markup,
    /// Where it may jump to, exceptions aside. A faulty target may be the offset of no line.
    pub targets: Vec<u32>,
    pub falls_through: bool,
    /// The types before it, unless it was not reached.
    pub frame: Option<ListedFrame>,
}

/// Slot by slot, as numbers into [`Listing::types`]. The stack's top is last.
#[derive(Clone, Debug, Default)]
pub struct ListedFrame {
    pub locals: Vec<u32>,
    pub stack: Vec<u32>,
    /// Whether the `StackMapTable` has it.
    pub is_declared: bool,
}

#[derive(Clone, Debug)]
pub struct ListedHandler {
    pub start: u32,
    pub end: u32,
    pub target: u32,
    /// `None` for one that catches everything.
    pub catch_type: Option<Markup>,
}

/// The fault of a method, and what is known of its cause.
#[derive(Clone, Debug)]
pub struct Finding {
    pub fault: Fault,
    /// Other instructions that have a part in it, such as the one that made the offending value.
    pub labels: Vec<Label>,
    /// The slots that hold something else than they should.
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
    /// Such as "local 2", where that is not plain from the fault.
    pub slot: Option<String>,
    pub expected: Markup,
    pub found: Markup,
}

/// What inference, which ignores the declared frames, makes of a method that fails against them.
#[derive(Clone, Debug)]
pub enum Blame {
    /// It passes.
    Frames,
    /// It fails too, like this.
    Code(Fault),
}

impl Finding {
    /// With nothing known of its cause.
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
