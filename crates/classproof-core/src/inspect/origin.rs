//! Where the value in a slot came from: a walk backwards through the typing.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;
use core::fmt;

use super::typing::Step;
use super::{Label, Snapshot, Typing};
use crate::bytecode::{Instruction, Local, Pc};
use crate::classfile::mutf8::Text;
use crate::classfile::{Code, variable_name};
use crate::environment::Environment;
use crate::types::Type;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Slot {
    Local(usize),
    /// Counted from the bottom.
    Stack(usize),
}

impl Slot {
    /// Such as "local 2 (count)".
    pub(super) fn name<'c>(self, pc: Pc, code: &Code<'c>, env: &Environment<'c>) -> String {
        match self {
            Self::Stack(index) => format!("stack slot {index}"),
            Self::Local(index) => match variable_name(code, env.pool, Local(index as u16), pc) {
                Some(name) => format!("local {index} ({})", Text(name)),
                None => format!("local {index}"),
            },
        }
    }

    pub(super) fn of(self, frame: &Snapshot) -> Type {
        let ty = match self {
            Self::Local(index) => frame.locals.get(index),
            Self::Stack(index) => frame.stack.get(index),
        };
        ty.copied().unwrap_or(Type::TOP)
    }
}

/// A slot, before or after the instruction at an offset.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Point {
    Before(Pc, Slot),
    After(Pc, Slot),
}

pub(super) struct Tracer<'a, 'c> {
    typing: &'a Typing,
    code: &'a Code<'c>,
    env: &'a Environment<'c>,
    predecessors: BTreeMap<Pc, Vec<Pc>>,
    labels: Vec<Label>,
}

/// One way into an instruction, and the type that it brings for the slot.
#[derive(Clone, Copy, Debug)]
struct Arrival {
    /// `None` for the entry of the method.
    from: Option<Point>,
    ty: Type,
}

impl<'a, 'c> Tracer<'a, 'c> {
    pub(super) fn new(typing: &'a Typing, code: &'a Code<'c>, env: &'a Environment<'c>) -> Self {
        Self { typing, code, env, predecessors: typing.predecessors(code), labels: Vec::new() }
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
        if self.labels.len() > 3 {
            self.labels.drain(2..self.labels.len() - 1);
        }
        self.labels
    }

    fn name(&self, slot: Slot, pc: Pc) -> String {
        slot.name(pc, self.code, self.env)
    }

    fn label(&mut self, pc: Pc, text: fmt::Arguments<'_>) -> Option<Point> {
        self.labels.push(Label { pc: pc.0, text: alloc::fmt::format(text) });
        None
    }

    fn before(&mut self, pc: Pc, slot: Slot, seen: &BTreeSet<Point>) -> Option<Point> {
        let frame = self.typing.before(pc)?;
        let (ty, names) = (slot.of(frame), self.env.names());
        let arrivals = self.arrivals(pc, slot);
        let is_new = |arrival: &&Arrival| arrival.from.is_none_or(|from| !seen.contains(&from));
        let same = arrivals.iter().filter(is_new).find(|arrival| arrival.ty == ty);
        let other = arrivals.iter().find(|arrival| arrival.ty != ty);
        match (same, other) {
            // An unusable slot is explained by the path that does set it, beside one that does not.
            (Some(_), Some(_)) if ty == Type::TOP => self.join(pc, slot, &arrivals),
            (Some(Arrival { from: None, .. }), _) => self.entry(slot),
            (Some(arrival), _) => arrival.from,
            (None, _)
                if slot == Slot::Stack(0) && self.code.handlers().any(|it| it.target == pc) =>
            {
                self.label(
                    pc,
                    format_args!("{} is the exception that is caught here", ty.display(names)),
                )
            }
            (None, _)
                if frame.is_declared && !arrivals.windows(2).any(|it| it[0].ty != it[1].ty) =>
            {
                let but = other.map(|it| format!(", though {} arrives", it.ty.display(names)));
                let (name, ty, but) =
                    (self.name(slot, pc), ty.display(names), but.unwrap_or_default());
                self.label(pc, format_args!("the frame here declares {ty} for {name}{but}"))
            }
            (None, Some(_)) => self.join(pc, slot, &arrivals),
            (None, None) if ty == Type::TOP => None,
            (None, None) => {
                self.label(pc, format_args!("{} comes back from the subroutine", ty.display(names)))
            }
        }
    }

    fn arrivals(&self, pc: Pc, slot: Slot) -> Vec<Arrival> {
        let steps = &self.typing.steps;
        let entry = (pc == Pc(0)).then(|| Arrival { from: None, ty: slot.of(&self.typing.entry) });
        let direct = self.predecessors.get(&pc).into_iter().flatten().map(|&from| Arrival {
            from: Some(Point::After(from, slot)),
            ty: slot.of(&steps[&from].after),
        });
        let ranges =
            self.code.handlers().filter(|it| it.target == pc && matches!(slot, Slot::Local(_)));
        let thrown = ranges.flat_map(|it| steps.range(it.start..it.end)).take(steps.len());
        let thrown = thrown.map(|(&from, step)| Arrival {
            from: Some(Point::Before(from, slot)),
            ty: slot.of(&step.before),
        });
        entry.into_iter().chain(direct).chain(thrown).collect()
    }

    fn entry(&mut self, slot: Slot) -> Option<Point> {
        let (ty, name) = (slot.of(&self.typing.entry), self.name(slot, Pc(0)));
        match ty {
            Type::TOP => self.label(
                Pc(0),
                format_args!("{name} is no parameter, and nothing sets it on the way"),
            ),
            _ => self.label(
                Pc(0),
                format_args!(
                    "the method is entered with {} in {name}",
                    ty.display(self.env.names())
                ),
            ),
        }
    }

    fn join(&mut self, pc: Pc, slot: Slot, arrivals: &[Arrival]) -> Option<Point> {
        let (frame, names) = (self.typing.before(pc)?, self.env.names());
        let mut distinct = BTreeSet::new();
        let bringing = |arrival: &Arrival| match arrival.from {
            Some(Point::After(from, _) | Point::Before(from, _)) => {
                format!("{} from offset {from}", arrival.ty.display(names))
            }
            None => format!("{} on entry", arrival.ty.display(names)),
        };
        let ways: Vec<String> =
            arrivals.iter().filter(|it| distinct.insert(it.ty)).take(3).map(bringing).collect();
        let (name, ways, ty) =
            (self.name(slot, pc), ways.join(" and "), slot.of(frame).display(names));
        let verb = if frame.is_declared { "the frame declares" } else { "that leaves" };
        self.label(pc, format_args!("paths meet here: {name} gets {ways}; {verb} {ty}"))
    }

    fn after(&mut self, pc: Pc, slot: Slot) -> Option<Point> {
        let step @ Step { instruction, before, after, .. } = self.typing.steps.get(&pc)?;
        let (depth, names) = (before.stack.len(), self.env.names());
        let source = match (*instruction, slot) {
            (Instruction::Store(kind, local), Slot::Local(index))
                if (local.as_usize()..local.as_usize() + kind.slots()).contains(&index) =>
            {
                self.label(pc, format_args!("stored in local {}", local.0));
                Slot::Stack(depth - kind.slots())
            }
            (Instruction::Load(_, local), Slot::Stack(index)) if index >= depth => {
                self.label(
                    pc,
                    format_args!("loaded from {}", self.name(Slot::Local(local.as_usize()), pc)),
                );
                Slot::Local(local.as_usize())
            }
            (Instruction::Dup(slots, under), Slot::Stack(index)) => {
                let (slots, base) = (usize::from(slots), depth - usize::from(slots + under));
                Slot::Stack(match index.checked_sub(base) {
                    None => index,
                    Some(copy) if copy < slots => depth - slots + copy,
                    Some(_) => index - slots,
                })
            }
            (Instruction::Swap(), Slot::Stack(index)) if index + 2 >= depth => {
                Slot::Stack(2 * depth - 3 - index)
            }
            (_, Slot::Stack(index)) if index + self.slots_pushed(step) >= after.stack.len() => {
                let ty = after.stack.iter().rfind(|&&ty| ty != Type::HIGH)?.display(names);
                return self.label(pc, format_args!("{ty} comes from here"));
            }
            _ => slot,
        };
        Some(Point::Before(pc, source))
    }

    fn slots_pushed(&self, step: &Step) -> usize {
        use crate::bytecode::Access::{PutField, PutStatic};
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
