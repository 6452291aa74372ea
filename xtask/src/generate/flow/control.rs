//! Branches, handlers and the ends of blocks.

use super::state::{LOCALS, State, fits};
use super::{BlockBuilder, MethodGenerator};
use crate::generate::support;
use crate::generate::types::{Reference, VerificationType};
use crate::random::RngExt;

const THROWABLE: VerificationType =
    VerificationType::Object(Reference::class("java/lang/Throwable"));

impl BlockBuilder {
    /// A copy of this block with added code that makes its state fit `target`, if any code can.
    pub(super) fn adapted(&self, target: &State) -> Option<Self> {
        let mut builder = self.clone();
        let pairs = builder.state.stack.iter().zip(&target.stack);
        let kept = pairs.take_while(|&(&from, &to)| fits(from, to)).count();
        while builder.state.stack.len() > kept {
            builder.consume();
        }
        for (local, &wanted) in target.locals.iter().enumerate() {
            if !fits(builder.state.locals[local], wanted) {
                if builder.state.stack.last() == Some(&wanted) && wanted.is_uninitialized() {
                    builder.emit("dup");
                    builder.state.push(wanted);
                } else {
                    builder.obtain(wanted)?;
                }
                builder.store(local);
            }
        }
        while let Some(&wanted) = target.stack.get(builder.state.stack.len()) {
            builder.obtain(wanted)?;
        }
        builder.state.fits(target).then_some(builder)
    }
}

impl MethodGenerator<'_> {
    pub(super) fn branch(&mut self, builder: &mut BlockBuilder) {
        let target = self.existing_block(builder).or_else(|| self.destination(&builder.state));
        if let Some(block) = target {
            builder.emit(format!("iconst_0, ifeq b{block}"));
        }
    }

    /// Covers a few steps with a handler.
    pub(super) fn add_handler(&mut self, builder: &mut BlockBuilder) {
        let (label, before, start) =
            (self.new_label(), builder.state.clone(), builder.history.len());
        builder.emit(format!("try{label}: nop"));
        for _ in 0..1 + self.random.below(3) {
            self.step(builder);
        }
        // A range that ends with a store or a constructor call is the delicate kind.
        let covers_last_state = !self.injects_fault();
        builder.emit(format!("end{label}: nop"));
        let covered =
            &builder.history[start..builder.history.len() - usize::from(!covers_last_state)];

        let mut thrown = State { stack: vec![THROWABLE], ..before };
        for local in 0..LOCALS {
            if covered.iter().any(|locals| !fits(locals[local], thrown.locals[local])) {
                thrown.store(local, VerificationType::Top);
            }
        }
        if let Some(handler) = self.destination(&thrown) {
            let class = match self.random.below(40) {
                0 => self.random.pick(&[" ~Absent", " ~Heir", " ~Root", " ~Face", " [I"]),
                1..=15 => " java/lang/Error",
                _ => "",
            };
            self.catches.push(format!("  catch try{label} end{label} b{handler}{class}\n"));
        }
    }

    /// Ends a block.
    pub(super) fn end_block(&mut self, builder: &mut BlockBuilder) {
        if self.ret(builder) {
            return;
        }
        let jump = match self.random.below(8) {
            0..=2 => self.existing_block(builder).map(|block| format!("goto b{block}")),
            3 | 4 => self.destination(&builder.state).map(|block| format!("goto b{block}")),
            5 => self.switch(&builder.state),
            _ => None,
        };
        match jump {
            Some(jump) => builder.emit(jump),
            None => self.exit(builder),
        }
    }

    fn switch(&mut self, state: &State) -> Option<String> {
        let (case, default) = (self.destination(state)?, self.destination(state)?);
        let kind = self.random.pick(&["tableswitch", "lookupswitch"]);
        Some(format!("iconst_0, {kind} 0 b{case} default b{default}"))
    }

    fn exit(&mut self, builder: &mut BlockBuilder) {
        self.use_values(builder);
        if builder.state.owes_super_call
            && builder.obtain(VerificationType::UninitializedThis).is_some()
        {
            self.call_constructor(builder, VerificationType::UninitializedThis);
        }
        let may_return = !builder.state.owes_super_call || self.random.one_in(5);
        builder.emit(if may_return { "return" } else { "aconst_null, athrow" });
    }

    /// Picks an existing block, and adapts the current one so that it can jump there.
    fn existing_block(&mut self, builder: &mut BlockBuilder) -> Option<usize> {
        let block = self.random.below(self.blocks.len());
        if !self.injects_fault() {
            *builder = builder.adapted(&self.blocks[block].entry)?;
        }
        Some(block)
    }

    /// A block that control may go to from `state` as it is.
    pub(super) fn destination(&mut self, state: &State) -> Option<usize> {
        let fitting = |block: &usize| state.fits(&self.blocks[*block].entry);
        let candidates: Vec<_> = (0..self.blocks.len()).filter(fitting).collect();
        if !candidates.is_empty() && (!self.has_room() || self.random.one_in(3)) {
            return Some(self.random.pick(&candidates));
        }
        self.has_room().then(|| {
            let mut entry = self.widened(state);
            if self.injects_fault() {
                self.change_slot(&mut entry);
            }
            self.write_block(entry)
        })
    }

    fn widened(&mut self, state: &State) -> State {
        let mut wider = state.clone();
        for local in 0..LOCALS {
            let is_precious = matches!(
                wider.locals[local],
                VerificationType::UninitializedThis | VerificationType::Address(_)
            );
            if self.random.one_in(if is_precious { 30 } else { 6 }) {
                wider.store(local, VerificationType::Top);
            }
        }
        for slot in wider.locals.iter_mut().chain(&mut wider.stack) {
            match *slot {
                VerificationType::Object(class) if self.random.one_in(3) => {
                    *slot = VerificationType::Object(
                        support::supertypes(class).nth(1).unwrap_or(class),
                    );
                }
                VerificationType::Null if self.random.one_in(2) => {
                    *slot = VerificationType::Object(Reference::class("~Root"));
                }
                _ => {}
            }
        }
        wider
    }

    /// Changes the type in one slot to another, which need not be a supertype.
    fn change_slot(&mut self, state: &mut State) {
        let value = match self.random.below(6) {
            0 | 1 => VerificationType::Top,
            2 => VerificationType::UninitializedThis,
            3 => self.random.pick(&state.former),
            _ => self.any_value(),
        };
        match self.random.below(5) {
            0 => state.push(value),
            1 | 2 if !state.stack.is_empty() => {
                let width = 1 + usize::from(state.pop().is_some_and(VerificationType::is_wide));
                (0..width / value.slots().len()).for_each(|_| state.push(value));
            }
            _ => state.store(self.random.below(LOCALS), value),
        }
    }

    /// Writes an unreachable block, whose frame can therefore claim anything.
    pub(super) fn write_dead_block(&mut self) {
        let mut entry = self.blocks[self.random.below(self.blocks.len())].entry.clone();
        self.change_slot(&mut entry);
        self.write_block(entry);
    }
}
