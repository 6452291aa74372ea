//! Methods with random control flow, written block by block over a tracked state.
//!
//! Each instruction is chosen to suit the state, but one fault may be injected into a method.

mod control;
mod frames;
mod objects;
mod state;
mod subroutines;
mod values;

use std::collections::BTreeMap;

use self::state::{LOCALS, State};
use super::types::{Reference, VerificationType};
use crate::campaign::Rng;
use crate::random::RngExt;

/// Once there are this many blocks, control goes only to those that exist.
const BLOCKS: usize = 7;

/// What a block may do next. A family is a list of these, repeated to give them weight.
#[derive(Clone, Copy)]
enum Step {
    Push,
    Store,
    Load,
    Consume,
    Shuffle,
    Allocate,
    Construct,
    Inspect,
    EarlyField,
    Branch,
    Guard,
    Call,
}

pub(super) fn graph(random: &mut Rng, version: u16) -> String {
    use Step::*;
    let steps = &[Push, Push, Store, Store, Store, Load, Consume, Shuffle, Branch, Branch, Guard];
    method(random, version, steps, false)
}

pub(super) fn shuffles(random: &mut Rng, version: u16) -> String {
    use Step::*;
    method(
        random,
        version,
        &[Push, Push, Push, Allocate, Shuffle, Shuffle, Shuffle, Shuffle],
        false,
    )
}

pub(super) fn uninitialized(random: &mut Rng, version: u16) -> String {
    use Step::*;
    let steps = &[
        Allocate, Allocate, Construct, Store, Store, Load, Shuffle, Inspect, Branch, Branch, Guard,
    ];
    method(random, version, steps, false)
}

pub(super) fn constructor(random: &mut Rng, version: u16) -> String {
    use Step::*;
    let steps =
        &[Allocate, Construct, Construct, Store, Load, Load, Inspect, EarlyField, Branch, Guard];
    method(random, version, steps, true)
}

pub(super) fn subroutines(random: &mut Rng, version: u16) -> String {
    use Step::*;
    let steps: &[_] = if random.one_in(2) {
        &[Call, Call, Call, Call, Store, Store, Store, Load, Consume, Branch, Guard]
    } else {
        &[Call, Call, Call, Call, Store, Store, Load, Allocate, Construct, Shuffle, Branch, Guard]
    };
    let is_constructor = random.one_in(5);
    method(random, version, steps, is_constructor)
}

fn method(random: &mut Rng, version: u16, steps: &'static [Step], is_constructor: bool) -> String {
    let (signature, this) = match (is_constructor, random.one_in(2)) {
        (true, _) => ("<init> (I)V", VerificationType::UninitializedThis),
        (false, true) => ("m (I)V", VerificationType::Object(Reference::TEST)),
        (false, false) => ("static m (FI)V", VerificationType::Float),
    };
    let may_inject_fault = !random.one_in(10);
    let has_broken_classes = random.one_in(8);
    let mut method = MethodGenerator {
        random,
        version,
        steps,
        may_inject_fault,
        has_broken_classes,
        blocks: Vec::new(),
        catches: Vec::new(),
        subroutines: BTreeMap::new(),
        labels: 0,
    };
    method.write_block(State::on_entry(&[this, VerificationType::Int]));
    if method.random.one_in(5) {
        method.write_dead_block();
    }
    let code = method.lay_out();
    format!(
        "class ~Test extends ~Root\nfield own I\nfield link Ljava/lang/Object;\n\
         method {signature} stack 32 locals {LOCALS}\n{code}"
    )
}

struct MethodGenerator<'r> {
    random: &'r mut Rng,
    version: u16,
    steps: &'static [Step],
    may_inject_fault: bool,
    /// Whether the method may name classes that fail to load. They reveal what a verifier loads,
    /// and in which order.
    has_broken_classes: bool,
    blocks: Vec<Block>,
    catches: Vec<String>,
    /// For each subroutine's entry block, the state at its `ret`, if it has one yet.
    subroutines: BTreeMap<usize, Option<State>>,
    labels: usize,
}

/// The code at the label `b<index>`. It never falls through.
struct Block {
    entry: State,
    code: Vec<String>,
}

/// A block that is being written.
#[derive(Clone)]
struct BlockBuilder {
    state: State,
    code: Vec<String>,
    /// The locals before each statement, for the handlers that come to cover it.
    history: Vec<[VerificationType; LOCALS]>,
}

impl BlockBuilder {
    fn emit(&mut self, statement: impl Into<String>) {
        self.code.push(statement.into());
        self.history.push(self.state.locals);
    }
}

impl MethodGenerator<'_> {
    /// Writes a block and all that it leads to, and gives its index.
    fn write_block(&mut self, entry: State) -> usize {
        let index = self.blocks.len();
        let mut builder =
            BlockBuilder { state: entry.clone(), code: Vec::new(), history: Vec::new() };
        self.blocks.push(Block { entry, code: Vec::new() });
        if self.subroutines.contains_key(&index) {
            self.save_address(&mut builder);
        }
        for _ in 0..self.random.below(5) + if index == 0 { 3 } else { 0 } {
            self.step(&mut builder);
        }
        self.end_block(&mut builder);
        self.blocks[index].code = builder.code;
        index
    }

    fn step(&mut self, builder: &mut BlockBuilder) {
        match self.random.pick(self.steps) {
            Step::Push => self.push(builder),
            Step::Store => self.store(builder),
            Step::Load => self.load(builder),
            Step::Consume => self.consume(builder),
            Step::Shuffle => self.shuffle(builder),
            Step::Allocate => self.allocate(builder),
            Step::Construct => self.construct(builder),
            Step::Inspect => self.inspect(builder),
            Step::EarlyField => self.early_field(builder),
            Step::Branch => self.branch(builder),
            Step::Guard => self.add_handler(builder),
            Step::Call => self.call(builder),
        }
    }

    /// Decides whether to inject the method's one fault now.
    fn injects_fault(&mut self) -> bool {
        let injects_fault = self.may_inject_fault && self.random.one_in(4);
        self.may_inject_fault &= !injects_fault;
        injects_fault
    }

    fn has_room(&self) -> bool {
        self.blocks.len() < BLOCKS
    }

    fn new_label(&mut self) -> usize {
        self.labels += 1;
        self.labels
    }

    /// The order of the blocks decides which branches go backward, and which state arrives first.
    fn lay_out(mut self) -> String {
        let mut order: Vec<_> = (0..self.blocks.len()).collect();
        if self.random.one_in(2) {
            self.random.shuffle(&mut order[1..]);
        }
        let mut text = String::new();
        let mut previous = &self.blocks[0].entry;
        for (position, &index) in order.iter().enumerate() {
            let Block { entry, code } = &self.blocks[index];
            let mut code = code.clone();
            let jump_to_next = order.get(position + 1).map(|next| format!("goto b{next}"));
            if code.last() == jump_to_next.as_ref() && self.random.one_in(2) {
                code.pop();
                code.push("nop".into());
            }
            if self.version >= 50 {
                code.insert(0, frames::frame(self.random, previous, entry));
            }
            previous = entry;
            text += &format!("  b{index}: {}\n", code.join(", "));
        }
        self.random.shuffle(&mut self.catches);
        text + &self.catches.concat()
    }
}
