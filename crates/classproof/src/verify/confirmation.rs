//! Having the verdicts of a run confirmed by the reference.

use classproof_core::classfile::{Flags, Location, Sites};
use classproof_core::fault::Site;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::Text;

use super::queue::{Progress, Queue, Run};
use super::{Judged, Verdict, Verification};
use crate::hierarchy::{Loader, NoBacklog, Overlay};
use crate::proved::{Answer, Cause, Client, Memo, Reference, Refusal};
use crate::source::ClassReader;

/// Which classes are put to the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Asking {
    Verified,
    /// To compare the two verifiers.
    All,
}

#[derive(Debug)]
pub(crate) struct Confirmation {
    /// `None` if the class is proved, or rejected.
    pub(crate) unproved: Option<Box<Unproved>>,
    pub(crate) compared: Option<Box<Compared>>,
}

/// What `cargo xtask proved` is told under [`Asking::All`].
#[derive(Debug)]
pub(crate) struct Compared {
    /// The name of the reference's answer.
    pub(crate) answer: &'static str,
    /// Among the class and those that its faults name. The proofs take them all for `Object`.
    pub(crate) interfaces: Vec<String>,
}

#[derive(Debug)]
pub(crate) struct Unproved {
    pub(crate) cause: Cause,

    pub(crate) message: String,
    pub(crate) site: Option<Site>,
    pub(crate) source_file: Option<String>,
}

impl Verification {
    /// Runs on the current rayon pool, with a process for each thread.
    pub(crate) fn confirm(
        &mut self,
        reference: &Reference,
        asking: Asking,
        progress: &Progress<'_>,
    ) {
        let queue = Queue::new(self.findings.len(), progress);
        let shares = rayon::broadcast(|_| {
            let (mut client, mut reader) = (reference.client(), ClassReader::default());
            let (mut run, mut share) = (Run::default(), Vec::new());
            while let Some((class, _)) = queue.next(&mut run) {
                let mut loader = Loader::new(&self.setup.world, &mut reader, &NoBacklog);
                let judged = self.class(class);
                share.push((class, self.confirm_one(judged, asking, &mut client, &mut loader)));
            }
            share
        });
        let mut all: Vec<_> = shares.into_iter().flatten().collect();
        all.sort_by_key(|(class, _)| class.0);
        self.confirmations = Some(all.into_iter().map(|(_, it)| it).collect());
    }

    /// `None` unless the run has been confirmed.
    pub(crate) fn confirmation(&self, class: Judged<'_>) -> Option<&Confirmation> {
        Some(&self.confirmations.as_ref()?[class.id().0 as usize])
    }

    pub(crate) fn has_confirmations(&self) -> bool {
        self.confirmations.is_some()
    }

    pub(crate) fn unproved(&self) -> impl Iterator<Item = (Judged<'_>, &Unproved)> {
        let all = self.confirmations.iter().flatten().zip(self.classes());
        all.filter_map(|(confirmation, class)| Some((class, confirmation.unproved.as_deref()?)))
    }

    fn confirm_one(
        &self,
        class: Judged<'_>,
        asking: Asking,
        client: &mut Client<'_>,
        loader: &mut Loader<'_>,
    ) -> Confirmation {
        let answer = (asking == Asking::All || class.verdict() == Verdict::Verified)
            .then(|| self.ask(class.id(), client, loader));
        let compared = answer.as_ref().filter(|_| asking == Asking::All).map(|answer| {
            Box::new(Compared { answer: answer.name(), interfaces: interfaces(class, loader) })
        });
        let unproved = match (class.verdict(), answer) {
            (Verdict::Verified, Some(Answer::Refused(refusal))) => {
                Some(Unproved::refused(class.id(), &refusal, loader))
            }
            (Verdict::Verified | Verdict::Rejected, _) => None,
            (Verdict::Conditional, _) => Some(Unproved::new(class, Cause::AbsentClasses)),
            (Verdict::Undecided, _) => Some(Unproved::new(class, Cause::Undecided)),
        };
        Confirmation { unproved: unproved.map(Box::new), compared }
    }

    /// The reference sees the classes that the verdict was reached with.
    fn ask(&self, class: ClassId, client: &mut Client<'_>, loader: &mut Loader<'_>) -> Answer {
        let findings = self.findings[class.0 as usize].as_deref();
        let memo = match findings.filter(|it| it.is_with_siblings) {
            Some(findings) => {
                let overlay = self.setup.overlay(class, findings.name.declared());
                loader.set_overlay(overlay.map(Overlay::with_siblings));
                Memo::Fresh
            }
            // It needs no overlay to take the class's own name for the class itself.
            None => Memo::Shared,
        };
        match loader.read(class) {
            Ok(bytes) => client.judge(bytes, memo, |name| loader.read(loader.find(name)?).ok()),
            Err(fault) => Answer::refused(Cause::ReferenceFailed, fault.message.plain()),
        }
    }
}

fn interfaces(class: Judged<'_>, loader: &mut Loader<'_>) -> Vec<String> {
    let own_name = class.name().unwrap_or_default();
    let named = class.faults().iter().flat_map(|fault| fault.message.classes());
    let is_interface = |name: &&str| {
        let found = if *name == own_name { Some(class.id()) } else { loader.find(name.as_bytes()) };
        found.is_some_and(|it| loader.parse(it).is_ok_and(|it| it.flags().has(Flags::INTERFACE)))
    };
    let has_faults = !class.faults().is_empty();
    named.chain(has_faults.then_some(&*own_name)).filter(is_interface).map(Into::into).collect()
}

impl Unproved {
    fn new(class: Judged<'_>, cause: Cause) -> Self {
        let source_file = class.source_file().map(Into::into);
        Self { cause, message: cause.meaning().into(), site: None, source_file }
    }

    fn refused(class: ClassId, refusal: &Refusal, loader: &mut Loader<'_>) -> Self {
        let Refusal { cause, method, pc, ref detail } = *refusal;
        let file = loader.parse(class).ok();
        let site = file.as_ref().zip(method).and_then(|(file, method)| {
            file.methods().nth(method.into())?;
            let site = Sites::new(file).at(Location { method, pc: pc.unwrap_or_default() });
            Some(if pc.is_some() { site } else { site.without_offset() })
        });
        let separator = if detail.is_empty() { "" } else { ": " };
        Self {
            cause,
            message: [cause.meaning(), separator, detail].concat(),
            site,
            source_file: file.and_then(|file| Some(Text(file.source_file()?).into())),
        }
    }
}
