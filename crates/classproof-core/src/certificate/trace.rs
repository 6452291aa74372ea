//! Traces a check: the frame before each instruction, and the certificate as text.

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::checker::Observer;
use super::checking::{ClassChecker, at_point, for_each_method};
use super::entries::{Entries, Entry};
use super::targets::Targets;
use super::text;
use crate::bytecode::decode;
use crate::classfile::{ClassFile, Code, Member, Pc};
use crate::drivers::{Engine, OwnedFrame, Typing, Verifier, describe};
use crate::fault::Fault;
use crate::hierarchy::Hierarchy;
use crate::inspect::{Finding, Listing};
use crate::rules::Rules;
use crate::storage::Heap;
use crate::violation::Check;

impl Verifier {
    /// A listing of each method that is `wanted`, with the types that the checker finds.
    pub fn trace(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        certificate: &[u8],
        mut wanted: impl FnMut(Member<'_>) -> bool,
    ) -> Result<Vec<Listing>, Fault> {
        let mut checker = ClassChecker::new(class, hierarchy, &mut self.tables, &mut self.slots);
        let mut listings = Vec::new();
        for_each_method(class, certificate, |method, code, entries| {
            listings.extend(
                wanted(method).then(|| listing(&mut checker, method, code, entries)).flatten(),
            );
            true
        })?;
        Ok(listings)
    }
}

fn listing<'c>(
    checker: &mut ClassChecker<'_, 'c>,
    method: Member<'c>,
    code: &Code<'c>,
    entries: Entries<'_>,
) -> Option<Listing> {
    let (body, mut trace) = (method.body(code), FrameRecorder::default());
    let outcome = checker.run(&body, entries, &mut trace).map_err(at_point(&checker.env));
    let (mut labels, mut supplied, mut rest) = (BTreeSet::new(), Vec::new(), entries);
    let targets = Targets::of(&body).unwrap_or_default();
    while let Ok(Some((pc, entry))) = rest.next() {
        let is_frame = matches!(entry, Entry::Frame(_));
        labels.extend((!is_frame || targets.backward.contains(&pc)).then_some(pc));
        // The thesis has no resumption, and needs the frame if nothing leads there from before.
        let is_supplied = is_frame
            || matches!(entry, Entry::Resumption) && !is_entered(pc, &trace, &targets, code);
        if let Some(frame) = trace.frames.get_mut(&pc).filter(|_| is_supplied) {
            frame.is_declared = is_frame;
            supplied.push((pc, frame.clone()));
        }
    }
    let pending = outcome.as_ref().map_or(0, |peak| peak.pending);
    let certificate = text::write(&labels, &supplied, pending, &body, checker.env.names());
    let finding =
        outcome.err().map(|it| Finding::bare(describe::fault(it, method, code, &mut checker.env)));

    let mut rules = Rules::enter(&mut checker.env, method, code, checker.slots).ok()?;
    let mut typing = Typing::new(Engine::Kildall, &rules);
    let mut frames = trace.frames.into_iter();
    let _past_a_limit =
        frames.try_for_each(|(pc, it)| typing.record(pc, it, code.bytecode, &mut rules).map(drop));
    let listing = Listing::new(method, code, &typing, finding, &checker.env);
    Some(Listing { certificate: Some(certificate), ..listing })
}

fn is_entered(pc: Pc, trace: &FrameRecorder, targets: &Targets, code: &Code<'_>) -> bool {
    let last =
        trace.frames.range(..pc).next_back().and_then(|(&at, _)| decode(code.bytecode, at).ok());
    targets.forward.contains(&pc) || last.is_none_or(|(it, next)| it.falls_through() && next == pc)
}

#[derive(Debug, Default)]
struct FrameRecorder {
    frames: BTreeMap<Pc, OwnedFrame>,
}

impl Observer<Heap> for FrameRecorder {
    fn before(&mut self, pc: Pc, is_reached: &mut bool, rules: &mut Rules<'_, '_, Heap>) -> Check {
        let frame = rules.frame.view().trimmed();
        self.frames.extend(is_reached.then(|| (pc, OwnedFrame::of(frame, false))));
        rules.env.budget.reserve_slots(frame.size())
    }
}
