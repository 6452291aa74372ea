//! Steps that create, initialise and peek at uninitialised objects.

use super::state::LOCALS;
use super::values::DEEP;
use super::{Method, Path};
use crate::chance::Chance;
use crate::generate::types::{Reference, Type};

const CLASSES: [&str; 4] = ["~Test", "~Root", "~Left", "java/lang/Object"];

impl Method<'_> {
    pub(super) fn allocate(&mut self, path: &mut Path) {
        if path.state.stack.len() >= DEEP {
            return;
        }
        let (site, class) = (self.new_label(), Reference::class(self.random.pick(&CLASSES)));
        let value = Type::Uninitialized { site, class };
        path.emit(format!("new{site}: new {class}"));
        path.state.push(value);
        if self.random.one_in(2) {
            path.emit("dup");
            path.state.push(value);
        }
        if self.random.one_in(2) {
            self.store(path);
        }
    }

    pub(super) fn construct(&mut self, path: &mut Path) {
        if let Some(receiver) = self.fetch_uninitialized(path) {
            self.call_constructor(path, receiver);
        }
    }

    /// Initialises the `receiver` on top of the stack.
    pub(super) fn call_constructor(&mut self, path: &mut Path, receiver: Type) {
        let (class, owner) = match receiver {
            Type::Uninitialized { class, .. } => (class, class.element),
            _ => (Reference::TEST, self.random.pick(&["~Root", "~Root", "~Test"])),
        };
        let owner = if self.slips() { self.random.pick(&CLASSES) } else { owner };
        path.emit(format!("invokespecial {owner} <init> ()V"));
        path.state.pop();
        path.state.substitute(receiver, Type::Object(class));
        path.state.owes_super_call &= receiver != Type::UninitializedThis;
    }

    /// Does something to an uninitialised object that some verifier allows, or slips.
    pub(super) fn inspect(&mut self, path: &mut Path) {
        const DOUBTFUL: [&str; 8] = [
            "monitorenter",
            "monitorexit",
            "checkcast ~Root, pop",
            "instanceof ~Root, pop",
            "getfield ~Test own I, pop",
            "putstatic ~Test f Ljava/lang/Object;",
            "invokespecial ~Test run ()V",
            "aconst_null, swap, iconst_0, swap, aastore",
        ];
        if self.fetch_uninitialized(path).is_none() {
            return;
        }
        path.state.pop();
        if self.slips() {
            path.emit(self.random.pick(&DOUBTFUL));
        } else {
            let test = self.random.pick(&["ifnull", "ifnonnull", "ifnull", "dup, if_acmpeq"]);
            let target = self.destination(&path.state);
            path.emit(target.map_or("pop".into(), |block| format!("{test} b{block}")));
        }
    }

    pub(super) fn early_field(&mut self, path: &mut Path) {
        const DOUBTFUL: [&str; 6] = [
            "iconst_0, putfield ~Root own I",
            "iconst_0, putfield ~Test inherited I",
            "fconst_0, putfield ~Test own F",
            "dup, putfield ~Test link Ljava/lang/Object;",
            "aconst_null, swap, putfield ~Test link Ljava/lang/Object;",
            "new ~Test, putfield ~Test link Ljava/lang/Object;",
        ];
        if path.obtain(Type::UninitializedThis).is_some() {
            path.state.pop();
            let is_doubtful = self.random.one_in(4);
            path.emit(if is_doubtful {
                self.random.pick(&DOUBTFUL)
            } else {
                "iconst_0, putfield ~Test own I"
            });
        }
    }

    /// Brings an uninitialised object to the top of the stack, if there is one at hand.
    fn fetch_uninitialized(&mut self, path: &mut Path) -> Option<Type> {
        if let Some(&top) = path.state.stack.last().filter(|top| top.is_uninitialized()) {
            return Some(top);
        }
        let slots = if self.slips() { path.state.former } else { path.state.locals };
        let start = self.random.below(LOCALS);
        let local =
            (start..LOCALS).chain(0..start).find(|&local| slots[local].is_uninitialized())?;
        path.load(local, slots[local]);
        Some(slots[local])
    }
}
