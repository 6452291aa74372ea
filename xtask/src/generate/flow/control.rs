//! Branches, handlers and the ends of blocks.

use super::state::{LOCALS, State, fits};
use super::{Method, Path};
use crate::chance::Chance;
use crate::generate::cast;
use crate::generate::types::{Reference, Type};

const THROWABLE: Type = Type::Object(Reference::class("java/lang/Throwable"));

impl Path {
    /// This path with code that makes it fit `target`, if any code can.
    pub(super) fn adapted(&self, target: &State) -> Option<Self> {
        let mut path = self.clone();
        let pairs = path.state.stack.iter().zip(&target.stack);
        let kept = pairs.take_while(|&(&from, &to)| fits(from, to)).count();
        while path.state.stack.len() > kept {
            path.consume();
        }
        for (local, &wanted) in target.locals.iter().enumerate() {
            if !fits(path.state.locals[local], wanted) {
                if path.state.stack.last() == Some(&wanted) && wanted.is_uninitialized() {
                    path.emit("dup");
                    path.state.push(wanted);
                } else {
                    path.obtain(wanted)?;
                }
                path.store(local);
            }
        }
        while let Some(&wanted) = target.stack.get(path.state.stack.len()) {
            path.obtain(wanted)?;
        }
        path.state.fits(target).then_some(path)
    }
}

impl Method<'_> {
    pub(super) fn branch(&mut self, path: &mut Path) {
        let target = self.existing_block(path).or_else(|| self.destination(&path.state));
        if let Some(block) = target {
            path.emit(format!("iconst_0, ifeq b{block}"));
        }
    }

    /// Covers a few steps with a handler.
    pub(super) fn guard(&mut self, path: &mut Path) {
        let (label, before, start) = (self.new_label(), path.state.clone(), path.history.len());
        path.emit(format!("try{label}: nop"));
        for _ in 0..1 + self.random.below(3) {
            self.step(path);
        }
        // A range that ends with a store or a constructor call is the delicate kind.
        let covers_last_state = !self.slips();
        path.emit(format!("end{label}: nop"));
        let covered = &path.history[start..path.history.len() - usize::from(!covers_last_state)];

        let mut thrown = State { stack: vec![THROWABLE], ..before };
        for local in 0..LOCALS {
            if covered.iter().any(|locals| !fits(locals[local], thrown.locals[local])) {
                thrown.store(local, Type::Top);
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
    pub(super) fn leave(&mut self, path: &mut Path) {
        if self.ret(path) {
            return;
        }
        let jump = match self.random.below(8) {
            0..=2 => self.existing_block(path).map(|block| format!("goto b{block}")),
            3 | 4 => self.destination(&path.state).map(|block| format!("goto b{block}")),
            5 => self.switch(&path.state),
            _ => None,
        };
        match jump {
            Some(jump) => path.emit(jump),
            None => self.exit(path),
        }
    }

    fn switch(&mut self, state: &State) -> Option<String> {
        let (case, default) = (self.destination(state)?, self.destination(state)?);
        let kind = self.random.pick(&["tableswitch", "lookupswitch"]);
        Some(format!("iconst_0, {kind} 0 b{case} default b{default}"))
    }

    fn exit(&mut self, path: &mut Path) {
        self.audit(path);
        if path.state.owes_super_call && path.obtain(Type::UninitializedThis).is_some() {
            self.call_constructor(path, Type::UninitializedThis);
        }
        let may_return = !path.state.owes_super_call || self.random.one_in(5);
        path.emit(if may_return { "return" } else { "aconst_null, athrow" });
    }

    /// Picks a block, and adapts the path to it.
    fn existing_block(&mut self, path: &mut Path) -> Option<usize> {
        let block = self.random.below(self.blocks.len());
        if !self.slips() {
            *path = path.adapted(&self.blocks[block].entry)?;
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
            if self.slips() {
                self.distort(&mut entry);
            }
            self.write_block(entry)
        })
    }

    fn widened(&mut self, state: &State) -> State {
        let mut wider = state.clone();
        for local in 0..LOCALS {
            let is_precious =
                matches!(wider.locals[local], Type::UninitializedThis | Type::Address(_));
            if self.random.one_in(if is_precious { 30 } else { 6 }) {
                wider.store(local, Type::Top);
            }
        }
        for slot in wider.locals.iter_mut().chain(&mut wider.stack) {
            match *slot {
                Type::Object(class) if self.random.one_in(3) => {
                    *slot = Type::Object(cast::supertypes(class).nth(1).unwrap_or(class));
                }
                Type::Null if self.random.one_in(2) => {
                    *slot = Type::Object(Reference::class("~Root"));
                }
                _ => {}
            }
        }
        wider
    }

    /// Changes one slot, to something that need not be wider.
    fn distort(&mut self, state: &mut State) {
        let value = match self.random.below(6) {
            0 | 1 => Type::Top,
            2 => Type::UninitializedThis,
            3 => self.random.pick(&state.former),
            _ => self.any_value(),
        };
        match self.random.below(5) {
            0 => state.push(value),
            1 | 2 if !state.stack.is_empty() => {
                let width = 1 + usize::from(state.pop().is_some_and(Type::is_wide));
                (0..width / value.slots().len()).for_each(|_| state.push(value));
            }
            _ => state.store(self.random.below(LOCALS), value),
        }
    }

    /// Nothing leads here, so its frame can claim anything.
    pub(super) fn write_dead_block(&mut self) {
        let mut entry = self.blocks[self.random.below(self.blocks.len())].entry.clone();
        self.distort(&mut entry);
        self.write_block(entry);
    }
}
