//! Makes a certificate: infers the types, and keeps only what the checker cannot find by itself
//! (Rose, 6.1.4).

use alloc::collections::{BTreeMap, BTreeSet};
use alloc::vec::Vec;

use super::checker::Observer;
use super::checking::{ClassChecker, at_point};
use super::encoding::{Encoder, OwnedEntries, OwnedEntry};
use super::entries::Entries;
use super::on_card::OnCard;
use super::targets::Targets;
use crate::classfile::{ClassFile, Code, Member, Pc};
use crate::drivers::inference::{Solution, solve_at};
use crate::drivers::{Engine, Failure, OwnedFrame, Scratch, Verifier, describe};
use crate::fault::{Fault, Faults};
use crate::hierarchy::Hierarchy;
use crate::policy::Policy;
use crate::rewrite::{Choice, choose};
use crate::rules::{FrameView, Rules};
use crate::storage::Heap;
use crate::types::{Name, Type};
use crate::violation::{Check, Violation};

/// How a certificate trades its own size against the checker's memory.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Profile {
    /// The certificate has as few frames as possible.
    #[default]
    Lightweight,
    /// Every jump target has a frame, so the checker keeps only the current one (Rose, 8.1).
    Kvm,
    /// The certificate has no frames, and the code must meet Leroy's constraints (Rose, 8.2).
    OnCard,
}

#[derive(Debug, Default)]
pub struct Certified {
    /// The certificate for the methods without a fault. It is empty if they need none.
    pub certificate: Vec<u8>,
    pub faults: Vec<Fault>,
}

impl Verifier {
    pub fn certify(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        profile: Profile,
    ) -> Certified {
        let checker = ClassChecker::new(class, hierarchy, &mut self.tables, &mut self.slots);
        let mut certifier =
            Certifier { checker, scratch: &mut self.scratch, encoder: Encoder::default(), profile };
        let mut faults = Faults::new();
        for (method, code) in class.methods().filter_map(|it| Some((it, it.code()?))) {
            match certifier.method(method, &code) {
                Ok(entries) => certifier.encoder.add(method.number(), &entries),
                Err(failure) => {
                    if !faults.add(describe::fault(
                        failure,
                        method,
                        &code,
                        &mut certifier.checker.env,
                    )) {
                        break;
                    }
                }
            }
        }
        Certified { certificate: certifier.encoder.bytes.0, faults: faults.into() }
    }
}

struct Certifier<'v, 'c> {
    checker: ClassChecker<'v, 'c>,
    scratch: &'v mut Scratch,
    encoder: Encoder,
    profile: Profile,
}

impl<'c> Certifier<'_, 'c> {
    /// Returns the encoded entries of a method, after the checker has accepted them.
    fn method(&mut self, method: Member<'c>, code: &Code<'c>) -> Result<Vec<u8>, Failure> {
        let (ClassChecker { env, slots }, body) = (&mut self.checker, method.body(code));
        env.demands.clear();
        env.policy = Policy::inference(env.class.version(), env.class.release());
        let mut rules = Rules::enter(env, method, code, slots)?;
        Engine::Kildall.check(&mut rules, code, self.scratch)?;
        let targets = Targets::of(&body)?;
        if let Some(pc) = targets.subroutine {
            return Err(Failure::at(pc)(Violation::HasSubroutines.into()));
        }
        rules.restart();
        let all = targets.all();
        let solution = solve_at(&all, &mut rules, code, self.scratch)?;
        let frames = InferredFrames::new(&solution, &all, &mut rules)?;

        let is_reached = |pc: &Pc| solution.at(*pc).is_some();
        let labels = targets.backward.iter().copied().filter(is_reached);
        let labels: OwnedEntries = labels.map(|pc| (pc, OwnedEntry::Label)).collect();
        let entries = |this: &mut Self, planned: &OwnedEntries| {
            this.encoder.entries(planned, &body, &mut this.checker.env)
        };
        let attempt = |this: &mut Self, offsets: BTreeSet<Pc>| -> Check<Vec<u8>> {
            let mut inserter = FrameInserter { frames: &frames, offsets, planned: labels.clone() };
            let bare = entries(this, &labels)?;
            this.checker.run(&body, Entries::new(&bare), &mut inserter)?;
            let entries = entries(this, &inserter.planned)?;
            if entries != bare {
                this.checker.run(&body, Entries::new(&entries), &mut ())?;
            }
            Ok(entries)
        };
        let outcome = match self.profile {
            // Inference may keep an interface where the checker's join is `Object`, and that seldom
            // matters. So frames at forward targets are a last resort.
            Profile::Lightweight => attempt(self, targets.backward.clone())
                .or_else(|_| attempt(self, all.iter().copied().collect())),
            Profile::Kvm => all
                .iter()
                .copied()
                .filter(is_reached)
                .map(|pc| Ok((pc, OwnedEntry::Frame(frames.named(pc)?))))
                .collect::<Check<OwnedEntries>>()
                .and_then(|planned| entries(self, &planned))
                .and_then(|it| self.checker.run(&body, Entries::new(&it), &mut ()).map(|_| it)),
            Profile::OnCard => {
                let planned = labels.keys().map(|&pc| (pc, OwnedEntry::Resumption)).collect();
                let (entries, mut observer) =
                    (entries(self, &planned)?, OnCard::new(&body, &targets));
                let outcome = self.checker.run(&body, Entries::new(&entries), &mut observer);
                outcome.map(|_| entries).map_err(|it| OnCard::blame(it, self.checker.env.location))
            }
        };
        outcome.map_err(at_point(&self.checker.env))
    }
}

/// The inferred frames at the jump targets, and the class to write for each set of classes in them.
struct InferredFrames<'s> {
    solution: &'s Solution,
    /// For each set, the class chosen for it, or else the set of absent classes that prevent a
    /// choice.
    choices: BTreeMap<Name, Result<Name, Name>>,
}

impl<'s> InferredFrames<'s> {
    fn new(solution: &'s Solution, targets: &[Pc], rules: &mut Rules<'_, '_, Heap>) -> Check<Self> {
        let env = &mut *rules.env;
        let frames =
            targets.iter().filter(|_| env.names().has_sets()).filter_map(|&pc| solution.at(pc));
        let names =
            frames.flat_map(|it| it.locals.iter().chain(it.stack)).filter_map(|ty| ty.name());
        let names: BTreeSet<Name> = names.collect();
        let sets = names.into_iter().filter(|&name| env.names().is_set(name)).collect();
        let choices =
            choose(sets, env)?.into_iter().map(|(set, choice): (Name, Choice)| match choice {
                Ok(name) => Ok((set, Ok(name))),
                Err(absent) => Ok((set, Err(env.set_of_all(&absent)?))),
            });
        Ok(Self { solution, choices: choices.collect::<Check<_>>()? })
    }

    fn named(&self, pc: Pc) -> Check<OwnedFrame> {
        let empty = FrameView { locals: &[], stack: &[], this_uninitialized: false };
        let mut frame = OwnedFrame::of(self.solution.at(pc).unwrap_or(empty).trimmed(), true);
        for ty in frame.locals.iter_mut().chain(&mut frame.stack) {
            if let Some((&set, choice)) = ty.name().and_then(|it| self.choices.get_key_value(&it)) {
                let name = choice.map_err(|absent| Violation::UnknownJoin { set, absent })?;
                *ty = Type::named(name, ty.dimensions());
            }
        }
        Ok(frame)
    }
}

/// Records a frame wherever the checker's types differ from the inferred ones, and has the checker
/// go on from that frame.
struct FrameInserter<'g, 's> {
    frames: &'g InferredFrames<'s>,
    offsets: BTreeSet<Pc>,
    planned: OwnedEntries,
}

impl Observer<Heap> for FrameInserter<'_, '_> {
    fn before(&mut self, pc: Pc, is_reached: &mut bool, rules: &mut Rules<'_, '_, Heap>) -> Check {
        if !self.offsets.contains(&pc) {
            return Ok(());
        }
        let Some(solved) = self.frames.solution.at(pc).map(FrameView::trimmed) else {
            return Ok(());
        };
        let at_hand = rules.frame.view().trimmed();
        if *is_reached && at_hand == solved {
            return Ok(());
        }
        let is_resumed = !*is_reached && FrameView { stack: &[], ..at_hand } == solved;
        let frame =
            if is_resumed { OwnedFrame::of(solved, true) } else { self.frames.named(pc)? };
        rules.env.budget.reserve_slots(solved.size())?;
        rules.frame.assign(frame.view());
        self.planned
            .insert(pc, if is_resumed { OwnedEntry::Resumption } else { OwnedEntry::Frame(frame) });
        *is_reached = true;
        Ok(())
    }
}
