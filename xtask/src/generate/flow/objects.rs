//! Steps that create, initialise and peek at uninitialised objects.

use super::state::LOCALS;
use super::values::DEEP;
use super::{BlockBuilder, MethodGenerator};
use crate::generate::types::{Reference, VerificationType};
use crate::random::RngExt;

const CLASSES: [&str; 4] = ["~Test", "~Root", "~Left", "java/lang/Object"];

impl MethodGenerator<'_> {
    pub(super) fn allocate(&mut self, builder: &mut BlockBuilder) {
        if builder.state.stack.len() >= DEEP {
            return;
        }
        let (site, class) = (self.new_label(), Reference::class(self.random.pick(&CLASSES)));
        let value = VerificationType::Uninitialized { site, class };
        builder.emit(format!("new{site}: new {class}"));
        builder.state.push(value);
        if self.random.one_in(2) {
            builder.emit("dup");
            builder.state.push(value);
        }
        if self.random.one_in(2) {
            self.store(builder);
        }
    }

    pub(super) fn construct(&mut self, builder: &mut BlockBuilder) {
        if let Some(receiver) = self.fetch_uninitialized(builder) {
            self.call_constructor(builder, receiver);
        }
    }

    /// Initialises the `receiver` on top of the stack.
    pub(super) fn call_constructor(
        &mut self,
        builder: &mut BlockBuilder,
        receiver: VerificationType,
    ) {
        let (class, owner) = match receiver {
            VerificationType::Uninitialized { class, .. } => (class, class.element),
            _ => (Reference::TEST, self.random.pick(&["~Root", "~Root", "~Test"])),
        };
        let owner = if self.injects_fault() { self.random.pick(&CLASSES) } else { owner };
        builder.emit(format!("invokespecial {owner} <init> ()V"));
        builder.state.pop();
        builder.state.substitute(receiver, VerificationType::Object(class));
        builder.state.owes_super_call &= receiver != VerificationType::UninitializedThis;
    }

    /// Uses an uninitialised object in a way that some verifier allows, or injects a fault.
    pub(super) fn inspect(&mut self, builder: &mut BlockBuilder) {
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
        if self.fetch_uninitialized(builder).is_none() {
            return;
        }
        builder.state.pop();
        if self.injects_fault() {
            builder.emit(self.random.pick(&DOUBTFUL));
        } else {
            let test = self.random.pick(&["ifnull", "ifnonnull", "ifnull", "dup, if_acmpeq"]);
            let target = self.destination(&builder.state);
            builder.emit(target.map_or("pop".into(), |block| format!("{test} b{block}")));
        }
    }

    pub(super) fn early_field(&mut self, builder: &mut BlockBuilder) {
        const DOUBTFUL: [&str; 6] = [
            "iconst_0, putfield ~Root own I",
            "iconst_0, putfield ~Test inherited I",
            "fconst_0, putfield ~Test own F",
            "dup, putfield ~Test link Ljava/lang/Object;",
            "aconst_null, swap, putfield ~Test link Ljava/lang/Object;",
            "new ~Test, putfield ~Test link Ljava/lang/Object;",
        ];
        if builder.obtain(VerificationType::UninitializedThis).is_some() {
            builder.state.pop();
            let is_doubtful = self.random.one_in(4);
            builder.emit(if is_doubtful {
                self.random.pick(&DOUBTFUL)
            } else {
                "iconst_0, putfield ~Test own I"
            });
        }
    }

    /// Brings an uninitialised object to the top of the stack, if there is one at hand.
    fn fetch_uninitialized(&mut self, builder: &mut BlockBuilder) -> Option<VerificationType> {
        if let Some(&top) = builder.state.stack.last().filter(|top| top.is_uninitialized()) {
            return Some(top);
        }
        let slots = if self.injects_fault() { builder.state.former } else { builder.state.locals };
        let start = self.random.below(LOCALS);
        let local =
            (start..LOCALS).chain(0..start).find(|&local| slots[local].is_uninitialized())?;
        builder.load(local, slots[local]);
        Some(slots[local])
    }
}
