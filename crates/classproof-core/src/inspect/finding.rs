//! Finds the causes of a violation in the typing of its method.

use alloc::boxed::Box;
use alloc::format;
use alloc::string::String;
use alloc::vec::Vec;

use super::origin::OriginTracer;
use super::slot::{FrameSlot, Point};
use super::{Blame, Difference, Finding, Label, disassemble};
use crate::classfile::{Code, Pc};
use crate::drivers::{OwnedFrame, Typing};
use crate::environment::Environment;
use crate::fault::Fault;
use crate::markup;
use crate::markup::Markup;
use crate::rules::exception_of;
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::{Edge, Expected, Mismatch, OffsetSource, Violation};

/// How many differences are listed. A frame can differ in thousands of slots, and the first few are
/// enough.
const MOST_DIFFERENCES: usize = 8;

/// Explains a violation. `pc` is the offset of the instruction that was being checked.
pub(super) fn explain<'c>(
    (violation, pc): (Violation, Option<Pc>),
    (fault, blame): (Fault, Option<Blame>),
    typing: &Typing,
    code: &Code<'c>,
    env: &mut Environment<'c, Heap>,
) -> Finding {
    let finding = Finding { blame, ..Finding::bare(fault) };
    let mut explainer = Explainer { finding, typing, code, env };
    match (violation, pc) {
        (Violation::NoInstructionAt(OffsetSource::Frame, inside), _) => {
            explainer.misplaced_frame(inside)
        }
        (Violation::CatchType(caught, _), _) => {
            explainer.note_subtype(Type::THROWABLE, caught);
            None
        }
        (_, Some(pc)) => explainer.violation(violation, pc),
        (_, None) => None,
    };
    explainer.finding
}

struct Explainer<'a, 'c> {
    finding: Finding,
    typing: &'a Typing,
    code: &'a Code<'c>,
    env: &'a mut Environment<'c, Heap>,
}

impl Explainer<'_, '_> {
    fn violation(&mut self, violation: Violation, pc: Pc) -> Option<()> {
        use Violation as V;
        let step = self.typing.steps.get(&pc);
        // A rule stops with the offending operand just popped.
        let popped = step.map(|step| FrameSlot::Stack(step.after.stack.len()));
        let (slot, types) = match violation {
            V::OperandType { slot, expected, found } => {
                (FrameSlot::Stack(slot.into()), as_type(expected).zip(Some(found)))
            }
            V::LocalType { local, expected, found } => {
                (FrameSlot::Local(local.as_usize()), as_type(expected).zip(Some(found)))
            }
            V::HalfOverwritten { local, .. } => (FrameSlot::Local(local.as_usize() + 1), None),
            V::ReturnType { declared, found } => (popped?, Some((declared, found))),
            V::WrongConstructor { created, owner } => {
                self.differ(None, owner, created);
                (popped?, None)
            }
            V::ProtectedAccess { .. } | V::ForeignConstructor { .. } => (popped?, None),
            V::SplitValue => {
                (FrameSlot::Stack(step?.before.stack.iter().rposition(|it| it.is_wide())?), None)
            }
            V::StackUnderflow => return self.underflow(pc),
            V::FrameMismatch(edge, target, _) => return self.mismatch(edge, pc, target),
            V::MissingFrame(Edge::Exception, _) => {
                return self.label(pc, "an exception here leads to the handler".into());
            }
            V::MissingFrame(Edge::Branch, target) => {
                return self.label(target, "this needs a frame".into());
            }
            V::MissingFrame(Edge::AfterJump, _) => return self.dead_code(pc),
            V::StackMerge(target, mismatch) => {
                if let Mismatch::Stack { index, .. } = mismatch {
                    self.trace(Point::After(pc, FrameSlot::Stack(index.into())));
                }
                return self.label(target, "paths meet here".into());
            }
            _ => return None,
        };
        if let Some((expected, found)) = types {
            self.differ(None, expected, found);
            self.note_subtype(expected, found);
        }
        self.trace(Point::Before(pc, slot));
        Some(())
    }

    fn misplaced_frame(&mut self, pc: Pc) -> Option<()> {
        let place = if pc.as_usize() < self.code.bytecode.len() { "inside" } else { "after" };
        self.label(pc, markup!("the frame lies {place} this instruction"))
    }

    fn dead_code(&mut self, pc: Pc) -> Option<()> {
        let is_target = disassemble(self.code.bytecode).iter().any(|it| it.targets.contains(&pc.0))
            || self.code.handlers().any(|handler| handler.target == pc);
        (!is_target)
            .then(|| self.label(pc, "nothing jumps here, but dead code needs a frame too".into()))?
    }

    fn underflow(&mut self, pc: Pc) -> Option<()> {
        let (&earlier, step) = self.typing.steps.range(..pc).next_back()?;
        let depth = self.typing.before(pc)?.stack.len();
        let left = match depth {
            0 => "an empty stack".into(),
            1 => "one slot on the stack".into(),
            _ => format!("{depth} slots on the stack"),
        };
        let leads_here = step.instruction.falls_through() && step.after.stack.len() == depth;
        leads_here.then(|| self.label(earlier, markup!("this leaves {left}")))?
    }

    /// Compares what arrives over `edge` with the frame that is declared at `target`.
    fn mismatch(&mut self, edge: Edge, pc: Pc, target: Pc) -> Option<()> {
        let (typing, declared) = (self.typing, self.typing.before(target)?);
        let from = if edge == Edge::FallThrough {
            typing.steps.range(..pc).next_back().map(|it| *it.0)
        } else {
            Some(pc)
        };
        let step = from.and_then(|from| typing.steps.get(&from));
        let mut arriving: OwnedFrame = step.map_or(&typing.entry, |step| &step.after).clone();
        if edge == Edge::Exception {
            // A multi-catch has several rows for one handler, and any of them may be the misfit.
            let (env, declared_type) = (&mut *self.env, FrameSlot::Stack(0).of(declared));
            let rows = self.code.handlers().filter(|it| it.target == target && it.covers(pc));
            let caught: Vec<Type> = rows.flat_map(|it| exception_of(it, env)).collect();
            let misfit =
                caught.iter().find(|&&ty| env.is_assignable(ty, declared_type) == Ok(false));
            let caught = *misfit.or(caught.first())?;
            // After a constructor call, the handler must fit the frame after it too.
            let before = OwnedFrame { stack: alloc::vec![caught], ..step?.before.clone() };
            let fits = self.differing(&before, declared).is_empty()
                && step?.before.locals != arriving.locals;
            let is_store = step?.instruction.locals().is_some();
            arriving = OwnedFrame {
                locals: if fits && !is_store { arriving.locals } else { before.locals.clone() },
                ..before
            };
        }
        self.label_other_end(edge, pc, target);

        let slots = self.differing(&arriving, declared);
        for &slot in &slots {
            let name = slot.name(from.unwrap_or(target), self.code, self.env);
            self.differ(Some(name), slot.of(declared), slot.of(&arriving));
        }
        if arriving.stack.len() != declared.stack.len() {
            let [expected, found] = [declared, &arriving].map(|frame| self.stack(frame));
            self.finding.differences.push(Difference {
                slot: Some("the stack".into()),
                expected,
                found,
            });
        }
        if arriving.stack.len() < declared.stack.len() && edge != Edge::Exception {
            self.label_handler_before(from?);
        }
        let &slot = slots.first()?;
        self.note_subtype(slot.of(declared), slot.of(&arriving));
        match (edge, slot) {
            (Edge::Exception, FrameSlot::Stack(_)) => {}
            (Edge::Exception, _) => self.trace(Point::Before(pc, slot)),
            _ => self.trace(Point::After(from?, slot)),
        }
        Some(())
    }

    /// Labels the handler that leads to `pc`, if one does. Code generators forget that a handler
    /// starts without what was on the stack.
    fn label_handler_before(&mut self, pc: Pc) -> Option<()> {
        let (&start, _) = self.typing.steps.range(..=pc).rfind(|(_, it)| it.before.is_declared)?;
        self.code.handlers().find(|handler| handler.target == start)?;
        self.label(start, "this handler starts with only the exception on the stack".into())
    }

    /// Labels the end of an edge at which the fault is not reported.
    fn label_other_end(&mut self, edge: Edge, from: Pc, target: Pc) -> Option<()> {
        let is_at_target = self.finding.fault.site.as_ref()?.pc == Some(target.0);
        match edge {
            Edge::FallThrough | Edge::AfterJump => None,
            _ if !is_at_target => self.label(target, "the frame is declared here".into()),
            Edge::Branch => self.label(from, "the jump is from here".into()),
            Edge::Exception => self.label(from, "an exception here leads to the handler".into()),
        }
    }

    fn differing(&mut self, arriving: &OwnedFrame, declared: &OwnedFrame) -> Vec<FrameSlot> {
        let depth =
            if arriving.stack.len() == declared.stack.len() { declared.stack.len() } else { 0 };
        let slots = (0..declared.locals.len())
            .map(FrameSlot::Local)
            .chain((0..depth).map(FrameSlot::Stack));
        let mut previous_differs = false;
        let differs = |slot: &FrameSlot| {
            let (found, there) = (slot.of(arriving), slot.of(declared));
            let differs = self.env.is_assignable(found, there) == Ok(false);
            // The second half of a value is not worth a line of its own.
            !(core::mem::replace(&mut previous_differs, differs) && there == Type::HIGH) && differs
        };
        slots.filter(differs).take(MOST_DIFFERENCES).collect()
    }

    fn stack(&self, frame: &OwnedFrame) -> Markup {
        let values: Vec<&Type> = frame.stack.iter().filter(|&&ty| ty != Type::HIGH).collect();
        let (hidden, shown) = values.split_at(values.len().saturating_sub(MOST_DIFFERENCES));
        let hidden = (!hidden.is_empty()).then(|| markup!("… {} more", hidden.len()));
        let shown = shown.iter().map(|ty| ty.brief(self.env.names()));
        markup!("[{}]", Markup::join(hidden.into_iter().chain(shown), ", "))
    }

    fn differ(&mut self, slot: Option<String>, expected: Type, found: Type) {
        let [expected, found] = [expected, found].map(|ty| ty.display(self.env.names()));
        self.finding.differences.push(Difference { slot, expected, found });
    }

    fn note_subtype(&mut self, expected: Type, found: Type) {
        let names = self.env.names();
        if let (Some(class), Some(target)) = (found.name(), expected.name())
            && found.dimensions() == expected.dimensions()
            && !names.is_set(class)
        {
            self.finding.not_a_subtype =
                Some([class, target].map(|name| Box::from(names.text(name))));
        }
    }

    fn trace(&mut self, from: Point) {
        self.finding.labels.extend(OriginTracer::new(self.typing, self.code, self.env).trace(from));
    }

    fn label(&mut self, pc: Pc, text: Markup) -> Option<()> {
        self.finding.labels.push(Label { pc: pc.0, text });
        Some(())
    }
}

fn as_type(expected: Expected) -> Option<Type> {
    match expected {
        Expected::Type(ty) => Some(ty),
        _ => None,
    }
}
