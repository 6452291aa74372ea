//! What a message means, in the terms of classproof's own diagnostics.

use classproof_core::fault::FaultCode;
use classproof_core::inspect::{Difference, Label, Line, disassemble};
use classproof_core::markup;
use classproof_core::markup::Markup;

use super::classify::{classify, is_undecodable};
use super::message::{Message, Reason, Slot};
use super::value::Value;
use crate::codes;

/// A frame can differ in thousands of slots, and the first few tell the story.
const MOST_DIFFERENCES: usize = 8;

#[derive(Debug)]
pub(super) struct Diagnosis<'a> {
    pub(super) message: &'a Message,
    /// It is `None` for a headline that is not known.
    pub(super) code: Option<FaultCode>,
    pub(super) lines: Vec<Line>,
}

impl<'a> Diagnosis<'a> {
    pub(super) fn of(message: &'a Message) -> Self {
        let mut lines = disassemble(&message.bytecode);
        let code = classify(message, &lines);
        // Under any other code, it is the log that broke off in the middle of an instruction.
        lines.pop_if(|last| is_undecodable(last) && code != Some(FaultCode::IllegalInstruction));
        Self { message, code, lines }
    }

    /// What is wrong, if the headline is known.
    pub(super) fn sentence(&self) -> Option<Markup> {
        let code = self.code?;
        self.specific_sentence(code).or_else(|| {
            let (initial, rest) = codes::entry(code).summary.split_at_checked(1)?;
            Some((initial.to_ascii_lowercase() + rest).into())
        })
    }

    fn specific_sentence(&self, code: FaultCode) -> Option<Markup> {
        use FaultCode as C;
        let (_, op) = self.message.instruction()?;
        let target = self.message.target();
        Some(match (code, self.types()) {
            (C::OperandType, Some((expected, found))) => {
                markup!(
                    "{op} needs {} on the stack, but finds {}",
                    expected.display(),
                    found.display()
                )
            }
            (C::LocalType, Some((expected, found))) => {
                let Slot::Local(local) = self.slot()? else { return None };
                markup!(
                    "{op} needs {} in local {local}, but finds {}",
                    expected.display(),
                    found.display()
                )
            }
            (C::ReturnType, Some((Value::Top, _))) => markup!("{op} in a method that returns void"),
            (C::ReturnType, Some((expected, found))) => {
                markup!(
                    "the method returns {}, but {op} finds {}",
                    expected.display(),
                    found.display()
                )
            }
            (C::CatchType, Some((_, found))) => {
                markup!("a handler catches {}, which is no Throwable", found.display())
            }
            (C::SplitValue, _) => markup!("{op} would split a long or a double"),
            (C::StackUnderflow, _) => markup!("{op} needs more than the stack holds"),
            (C::StackOverflow, _) => markup!("{op} needs a deeper stack than max_stack"),
            (C::BranchTarget, _) => {
                markup!("{op} jumps to offset {}, where no instruction starts", target?)
            }
            (C::MissingFrame, _) => markup!("there is no frame at offset {}", self.frame_offset()?),
            (C::FrameMismatch, _) => {
                markup!("the frame at offset {} does not match what arrives", self.frame_offset()?)
            }
            _ => return None,
        })
    }

    /// The offset to mark, unless the log has lost the code there.
    pub(super) fn failing(&self) -> Option<u32> {
        let (pc, _) = self.message.instruction()?;
        let is_at_end = pc as usize == self.message.bytecode.len();
        (self.line_at(pc).is_some() || is_at_end && self.code == Some(FaultCode::FallsOffEnd))
            .then_some(pc)
    }

    pub(super) fn labels(&self) -> Vec<Label> {
        let target = self.frame_offset().zip(match self.code {
            Some(FaultCode::MissingFrame) => Some("this needs a frame"),
            Some(FaultCode::FrameMismatch) => Some("the frame is declared here"),
            _ => None,
        });
        // HotSpot reports some mismatches at the jump and some at the frame, so both get a label.
        let source = self.message.current.as_ref().filter(|_| self.message.declared.is_some());
        let edge = if self.is_jump() {
            "this jumps to the frame"
        } else {
            "an exception here leads to the handler"
        };
        let source = source.map(|frame| (frame.pc, edge));
        let creation = match self.message.reason {
            Some(Reason::Type { found: Value::Uninitialized(pc), .. }) => {
                Some((pc, "the object is created here"))
            }
            _ => None,
        };
        let labels = [target, source, creation].into_iter().flatten();
        labels
            .filter(|&(pc, _)| self.line_at(pc).is_some() && Some(pc) != self.failing())
            .map(|(pc, text)| Label { pc, text: text.into() })
            .collect()
    }

    pub(super) fn differences(&self) -> Vec<Difference> {
        let is_mismatch = self.code == Some(FaultCode::FrameMismatch);
        let named = self.types().filter(|(expected, _)| is_mismatch || **expected != Value::Top);
        let named = named.map(|types| difference(self.slot().filter(|_| is_mismatch), types));
        let others = self.stack_difference().into_iter().chain(self.other_local_differences());
        named.into_iter().chain(others).take(MOST_DIFFERENCES).collect()
    }

    /// HotSpot names only the first slot that differs.
    fn other_local_differences(&self) -> impl Iterator<Item = Difference> {
        let [arriving, declared] = [&self.message.current, &self.message.declared]
            .map(|frame| frame.as_ref().and_then(|frame| frame.locals.as_ref()));
        arriving.zip(declared).into_iter().flat_map(move |(arriving, declared)| {
            declared.iter().enumerate().filter_map(move |(index, expected)| {
                let (slot, found) =
                    (Slot::Local(index), arriving.get(index).unwrap_or(&Value::Top));
                let is_news = Some(slot) != self.slot() && *expected != Value::SecondHalf;
                (is_news && !found.may_be_assignable_to(expected))
                    .then(|| difference(Some(slot), (expected, found)))
            })
        })
    }

    fn stack_difference(&self) -> Option<Difference> {
        let Message { reason: Some(Reason::StackDepth), current, declared, .. } = self.message
        else {
            return None;
        };
        let (current, declared) = (current.as_ref()?, declared.as_ref()?);
        let before = current.stack.as_ref()?;
        // HotSpot shows the stack as it was before the jump took its operands.
        let operands = match self.line_at(current.pc)?.mnemonic {
            _ if !self.is_jump() => 0,
            "goto" | "goto_w" => 0,
            comparison if comparison.starts_with("if_") => 2,
            _ => 1,
        };
        Some(Difference {
            slot: Some("the stack".into()),
            expected: slots(declared.stack.as_ref()?),
            found: slots(&before[..before.len().saturating_sub(operands)]),
        })
    }

    /// Where the frame is that is missing or does not match.
    fn frame_offset(&self) -> Option<u32> {
        match self.message.target() {
            Some(target) => target.try_into().ok(),
            None => self.message.instruction().map(|(pc, _)| pc),
        }
    }

    /// What was expected, and what was found.
    pub(super) fn types(&self) -> Option<(&'a Value, &'a Value)> {
        let Reason::Type { found, expected, .. } = self.message.reason.as_ref()? else {
            return None;
        };
        Some((expected.as_ref()?, found))
    }

    fn slot(&self) -> Option<Slot> {
        let Reason::Type { slot, .. } = self.message.reason.as_ref()? else { return None };
        *slot
    }

    fn is_jump(&self) -> bool {
        self.message.headline.contains("branch target")
    }

    fn line_at(&self, pc: u32) -> Option<&Line> {
        self.lines.iter().find(|line| line.pc == pc)
    }
}

fn difference(slot: Option<Slot>, (expected, found): (&Value, &Value)) -> Difference {
    let slot = slot.map(|slot| match slot {
        Slot::Local(index) => format!("local {index}"),
        Slot::Stack(index) => format!("stack slot {index}"),
    });
    Difference { slot, expected: expected.display(), found: found.display() }
}

/// A list of types, such as `[int, long, ^]`.
pub(super) fn slots(values: &[Value]) -> Markup {
    markup!("[{}]", Markup::join(values.iter().map(Value::brief), ", "))
}
