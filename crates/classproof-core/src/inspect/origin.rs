//! Where the value in a slot came from: a walk backwards through the typing.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::Label;
use super::slot::{FrameSlot, Point};
use crate::bytecode::Instruction;
use crate::classfile::{Code, Handler, Pc};
use crate::drivers::{TypedInstruction, Typing};
use crate::environment::Environment;
use crate::markup;
use crate::markup::{ClassOrArray, Markup};
use crate::storage::Heap;
use crate::types::Type;

/// How many loads and stores on a value's way get a label. Only the last ones are worth one.
const MOST_MOVES: usize = 2;
/// How many ways into instructions are looked at. Only hostile code has more.
const MOST_ARRIVALS: usize = 1 << 22;

pub(super) struct OriginTracer<'a, 'c> {
    typing: &'a Typing,
    code: &'a Code<'c>,
    env: &'a Environment<'c, Heap>,
    predecessors: BTreeMap<Pc, Vec<Pc>>,
    /// The rows of the exception table, by their target.
    handlers: BTreeMap<Pc, Vec<Handler>>,
    arrivals_left: usize,
    labels: Vec<Label>,
    /// Whether the last label is that of a load, and the walk has met no store since.
    follows_load: bool,
}

/// One way into an instruction, and the type that it brings for the slot.
#[derive(Clone, Copy, Debug)]
struct Arrival {
    /// Where the value comes from, or `None` for the entry of the method.
    from: Option<Point>,
    ty: Type,
}

impl<'a, 'c> OriginTracer<'a, 'c> {
    pub(super) fn new(
        typing: &'a Typing,
        code: &'a Code<'c>,
        env: &'a Environment<'c, Heap>,
    ) -> Self {
        let mut handlers: BTreeMap<Pc, Vec<Handler>> = BTreeMap::new();
        code.handlers()
            .for_each(|handler| handlers.entry(handler.target).or_default().push(handler));
        Self {
            typing,
            code,
            env,
            predecessors: typing.predecessors(code),
            handlers,
            arrivals_left: MOST_ARRIVALS,
            labels: Vec::new(),
            follows_load: false,
        }
    }

    /// Labels for the origin of the value, and for the last load and store on its way.
    pub(super) fn trace(mut self, start: Point) -> Vec<Label> {
        let mut seen = BTreeSet::new();
        let mut next = Some(start);
        while let Some(point) = next.filter(|&point| seen.insert(point)) {
            next = match point {
                Point::Before(pc, slot) => self.before(pc, slot, &seen),
                Point::After(pc, slot) => self.after(pc, slot),
            };
        }
        self.labels
    }

    fn name(&self, slot: FrameSlot, pc: Pc) -> String {
        slot.name(pc, self.code, self.env)
    }

    /// Labels the origin of the value. Returns `None`, since the origin ends the walk.
    fn origin(&mut self, pc: Pc, text: Markup) -> Option<Point> {
        self.labels.push(Label { pc: pc.0, text });
        None
    }

    /// Labels a load or a store, and returns whether there was room. The local's name is looked up
    /// at `scope`.
    fn moved(&mut self, pc: Pc, verb: &str, local: FrameSlot, scope: Pc) -> bool {
        let has_room = self.labels.len() < MOST_MOVES;
        if has_room {
            let text = markup!("{verb} {}", self.name(local, scope));
            self.labels.push(Label { pc: pc.0, text });
        }
        has_room
    }

    fn before(&mut self, pc: Pc, slot: FrameSlot, seen: &BTreeSet<Point>) -> Option<Point> {
        let frame = self.typing.before(pc)?;
        let (ty, names) = (slot.of(frame), self.env.names());
        let arrivals = self.arrivals(pc, slot);
        self.arrivals_left = self.arrivals_left.checked_sub(arrivals.len())?;
        let is_new = |arrival: &&Arrival| arrival.from.is_none_or(|from| !seen.contains(&from));
        let same = arrivals.iter().filter(is_new).find(|arrival| arrival.ty == ty);
        let other = arrivals.iter().find(|arrival| arrival.ty != ty);
        let all_alike = arrivals.windows(2).all(|pair| pair[0].ty == pair[1].ty);
        match (same, other) {
            // An unusable slot is explained by the path that does set it, beside one that does not.
            (Some(_), Some(_)) if ty == Type::TOP => {
                match self.sources(slot, &arrivals) {
                    // Every path had the same value, so a frame on the way has dropped it.
                    Some(sources) if sources.windows(2).all(|pair| pair[0].ty == pair[1].ty) => {
                        same?.from
                    }
                    sources => self.join(pc, slot, sources.as_deref().unwrap_or(&arrivals)),
                }
            }
            (Some(Arrival { from: None, .. }), _) => self.entry(slot),
            (Some(arrival), _) => arrival.from,
            (None, _) if slot == FrameSlot::Stack(0) && self.handlers.contains_key(&pc) => {
                let (caught, declared) = (self.caught_at(pc), ty.display(names));
                let widened = if frame.is_declared && caught != declared {
                    markup!(", and the frame declares {}", declared)
                } else {
                    Markup::default()
                };
                self.origin(pc, markup!("{} is caught here{}", caught, widened))
            }
            (None, _) if frame.is_declared && all_alike => {
                let though = other.map(|it| markup!(", though {} arrives", it.ty.display(names)));
                let (name, though) = (self.name(slot, pc), though.unwrap_or_default());
                let claim = match ty {
                    Type::TOP => markup!("drops {name}"),
                    _ => markup!("declares {} for {name}", ty.display(names)),
                };
                self.origin(pc, markup!("the frame here {}{}", claim, though))
            }
            (None, Some(_)) => self.join(pc, slot, &arrivals),
            (None, None) => self.returned(pc, slot, ty),
        }
    }

    /// The first few exceptions that the handler at `pc` catches, in order of name.
    fn caught_at(&self, pc: Pc) -> Markup {
        let caught = |row: &Handler| match row.catch_type {
            Some(index) => self.env.pool.class_name(index),
            None => b"java/lang/Throwable",
        };
        let names: BTreeSet<&[u8]> = self.handlers[&pc].iter().map(caught).collect();
        Markup::join(names.into_iter().take(3).map(ClassOrArray), " or ")
    }

    /// Traces unusable arrivals back to their sources. An arrival without a usable value may never
    /// have had one, or have lost it at an earlier join, as in a loop. Each of the second kind is
    /// replaced by what arrived there.
    fn sources(&mut self, slot: FrameSlot, arrivals: &[Arrival]) -> Option<Vec<Arrival>> {
        let mut seen = BTreeSet::new();
        let (unusable, mut sources): (Vec<Arrival>, Vec<Arrival>) =
            arrivals.iter().partition(|it| it.ty == Type::TOP);
        for first in unusable {
            let mut pending = alloc::vec![first];
            while let Some(arrival) = pending.pop().filter(|_| self.arrivals_left > 0) {
                self.arrivals_left -= 1;
                match arrival.from {
                    _ if arrival.ty != Type::TOP => sources.push(arrival),
                    None => sources.push(first),
                    Some(Point::After(pc, _) | Point::Before(pc, _)) if seen.insert(pc) => {
                        pending.extend(self.arrivals(pc, slot));
                    }
                    Some(_) => {}
                }
            }
        }
        (self.arrivals_left > 0).then_some(sources)
    }

    /// Follows a slot back over a subroutine call. The typing has no edge from a `ret` to the
    /// instruction after a `jsr`.
    fn returned(&mut self, pc: Pc, slot: FrameSlot, ty: Type) -> Option<Point> {
        let (&call, step) = self.typing.steps.range(..pc).next_back()?;
        if !matches!(step.instruction, Instruction::Jsr(_)) || step.next != pc {
            return None;
        }
        if slot.of(&step.before) == ty {
            return Some(Point::Before(call, slot));
        }
        let (name, ty) = (self.name(slot, pc), ty.display(self.env.names()));
        self.origin(call, markup!("the subroutine leaves {} in {name}", ty))
    }

    fn arrivals(&self, pc: Pc, slot: FrameSlot) -> Vec<Arrival> {
        let steps = &self.typing.steps;
        let entry = (pc == Pc(0)).then(|| Arrival { from: None, ty: slot.of(&self.typing.entry) });
        let direct = self.predecessors.get(&pc).into_iter().flatten().map(|&from| Arrival {
            from: Some(Point::After(from, slot)),
            ty: slot.of(&steps[&from].after),
        });
        let ranges = self.handlers.get(&pc).filter(|_| matches!(slot, FrameSlot::Local(_)));
        let thrown = ranges.into_iter().flatten().flat_map(|it| steps.range(it.start..it.end));
        let thrown = thrown.take(steps.len()).map(|(&from, step)| Arrival {
            from: Some(Point::Before(from, slot)),
            ty: slot.of(&step.before),
        });
        entry.into_iter().chain(direct).chain(thrown).collect()
    }

    fn entry(&mut self, slot: FrameSlot) -> Option<Point> {
        let fact = match slot.of(&self.typing.entry) {
            Type::TOP => "is no parameter, and is not set on the way".into(),
            Type::UNINITIALIZED_THIS => "is this, uninitialized until super() or this()".into(),
            ty => markup!("is passed in as {}", ty.display(self.env.names())),
        };
        if let Some(load) = self.labels.last_mut().filter(|_| self.follows_load) {
            load.text.push(markup!(", which {}", fact));
            return None;
        }
        self.origin(Pc(0), markup!("on entry: {} {}", self.name(slot, Pc(0)), fact))
    }

    fn join(&mut self, pc: Pc, slot: FrameSlot, arrivals: &[Arrival]) -> Option<Point> {
        let (frame, names) = (self.typing.before(pc)?, self.env.names());
        let way = |arrival: &Arrival| {
            let path = match arrival.from {
                Some(Point::After(from, _) | Point::Before(from, _)) => {
                    format!("on the path from offset {from}")
                }
                None => "on entry".into(),
            };
            match arrival.ty {
                Type::TOP => markup!("not set {path}"),
                ty => markup!("{} {path}", ty.display(names)),
            }
        };
        let mut distinct = BTreeSet::new();
        let ways = arrivals.iter().filter(|it| distinct.insert(it.ty)).take(3).map(way);
        let outcome = match slot.of(frame) {
            Type::TOP => "so it is unusable".into(),
            ty if frame.is_declared => markup!("and the frame declares {}", ty.display(names)),
            ty => markup!("which gives {}", ty.display(names)),
        };
        let (name, ways) = (self.name(slot, pc), Markup::join(ways, " but "));
        self.origin(pc, markup!("paths meet here: {name} is {}, {}", ways, outcome))
    }

    fn after(&mut self, pc: Pc, slot: FrameSlot) -> Option<Point> {
        // The arithmetic below rests on the rule having passed, and on the slot being there.
        let step = self.typing.steps.get(&pc).filter(|step| step.passes)?;
        let TypedInstruction { instruction, before, after, next, .. } = step;
        if matches!(slot, FrameSlot::Stack(index) if index >= after.stack.len()) {
            return None;
        }
        let (depth, names) = (before.stack.len(), self.env.names());
        let source = match (*instruction, slot) {
            (Instruction::Store(kind, local), FrameSlot::Local(index))
                if index == local.as_usize() =>
            {
                self.moved(pc, "stored in", slot, *next);
                self.follows_load = false;
                FrameSlot::Stack(depth - kind.slots())
            }
            (Instruction::Store(..), FrameSlot::Local(_)) if slot.of(before) != slot.of(after) => {
                return self.origin(pc, markup!("this overwrites {}", self.name(slot, pc)));
            }
            (Instruction::Load(_, local), FrameSlot::Stack(index)) if index >= depth => {
                let local = FrameSlot::Local(local.as_usize());
                self.follows_load = self.moved(pc, "loaded from", local, pc);
                local
            }
            (Instruction::Dup(slots, under), FrameSlot::Stack(index)) => {
                let (slots, base) = (usize::from(slots), depth - usize::from(slots + under));
                FrameSlot::Stack(match index.checked_sub(base) {
                    None => index,
                    Some(copy) if copy < slots => depth - slots + copy,
                    Some(_) => index - slots,
                })
            }
            (Instruction::Swap(), FrameSlot::Stack(index)) if index + 2 >= depth => {
                FrameSlot::Stack(2 * depth - 3 - index)
            }
            (Instruction::New(..), FrameSlot::Stack(index)) if index == depth => {
                return self.origin(pc, markup!("the object is created here"));
            }
            (_, FrameSlot::Stack(index))
                if index + self.slots_pushed(step) >= after.stack.len() =>
            {
                let ty = after.stack.iter().rfind(|&&ty| ty != Type::HIGH)?.display(names);
                return self.origin(pc, markup!("{} comes from here", ty));
            }
            (Instruction::Invoke(..), _) if slot.of(before) != slot.of(after) => {
                let ty = slot.of(after).display(names);
                return self.origin(pc, markup!("{} is constructed here", ty));
            }
            _ => slot,
        };
        Some(Point::Before(pc, source))
    }

    fn slots_pushed(&self, step: &TypedInstruction) -> usize {
        use crate::bytecode::FieldAccess::{PutField, PutStatic};
        use Instruction as I;
        let pool = self.env.pool;
        match step.instruction {
            I::Invoke(_, index) if pool.utf8(pool.member(index).descriptor).ends_with(b"V") => 0,
            I::Nop()
            | I::Store(..)
            | I::Increment(_)
            | I::ArrayStore(_)
            | I::Pop(_)
            | I::Swap()
            | I::If(..)
            | I::Goto(_)
            | I::Switch(_)
            | I::Monitor()
            | I::Field(PutField | PutStatic, _) => 0,
            _ => 1 + usize::from(step.after.stack.last() == Some(&Type::HIGH)),
        }
    }
}
