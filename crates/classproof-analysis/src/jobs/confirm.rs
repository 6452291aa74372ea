//! Having the verdicts of a verification confirmed by the verifier that is proved in Coq.

use classproof_core::classfile::{ClassFile, Flags, Location, Sites};
use classproof_core::drivers::Verifier;
use classproof_core::fault::Site;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::Text;
use classproof_core::policy::Jvm;
use classproof_link::{LoadedHierarchy, Loader, LoaderId};

use super::Verification;
use crate::analysis::{Analysis, Batch, ClassVerdict, Outputs, Progress, Queue, Verdict, Verdicts};
use crate::proved::{Answer, Cause, ClassCache, Client, ReferenceVerifier, Refusal};

/// Which classes are put to the reference.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClassesToConfirm {
    Verified,
    /// Every class, in order to compare the two verifiers.
    All,
}

/// The result of [`Verification::confirm`].
#[derive(Debug)]
pub struct Confirmation {
    pub verdicts: Verdicts,
    /// The classes that are neither proved nor rejected.
    pub(crate) unproved: Outputs<Unproved>,
    pub(crate) compared: Outputs<Compared>,
}

/// What `cargo xtask proved` is told under [`ClassesToConfirm::All`].
#[derive(Debug)]
pub(crate) struct Compared {
    /// The name of the reference's answer.
    pub(crate) answer: &'static str,
    /// The interfaces among the class and those that its faults name.
    /// The proofs take them all for `Object`.
    pub(crate) interfaces: Vec<String>,
}

/// Why a class is not proved.
#[derive(Debug)]
pub(crate) struct Unproved {
    pub(crate) cause: Cause,

    pub(crate) message: String,
    pub(crate) site: Option<Site>,
    pub(crate) source_file: Option<String>,
}

impl Verification {
    /// Puts classes to the reference verifier, with one process for each thread of the current pool.
    pub fn confirm(
        self,
        reference: &ReferenceVerifier,
        which: ClassesToConfirm,
        progress: &Progress<'_>,
    ) -> Confirmation {
        let Self { verdicts } = self;
        let (catalog, inputs) = (&verdicts.analysis.catalog, verdicts.analysis.catalog.inputs());
        let queue = Queue::new(inputs.clone(), progress);
        let shares = rayon::broadcast(|_| {
            let (mut client, mut reader) = (reference.client(), catalog.reader());
            let (mut batch, mut unproved, mut compared) =
                (Batch::default(), Vec::new(), Vec::new());
            while let Some((position, _)) = queue.next(&mut batch) {
                let class = verdicts.class(inputs.at(position));
                let loader = &mut Loader::new(&verdicts.classes.table, &mut reader);
                let answer = (which == ClassesToConfirm::All
                    || class.verdict() == Verdict::Verified)
                    .then(|| ask(class, &verdicts.analysis, &mut client, loader))
                    .map(|answer| allowing_for_release(answer, class, &verdicts.analysis, loader));
                if let (Some(answer), ClassesToConfirm::All) = (&answer, which) {
                    let (answer, interfaces) = (answer.name(), interfaces(class, loader));
                    compared.push((class.id(), Compared { answer, interfaces }));
                }
                unproved.extend(Unproved::of(class, answer, loader).map(|it| (class.id(), it)));
            }
            (unproved, compared)
        });
        let (unproved, compared): (Vec<_>, Vec<_>) = shares.into_iter().unzip();
        Confirmation {
            unproved: unproved.into_iter().flatten().collect(),
            compared: compared.into_iter().flatten().collect(),
            verdicts,
        }
    }
}

impl Confirmation {
    /// The classes that are neither proved nor rejected, in the order of the inputs.
    pub(crate) fn unproved(&self) -> impl Iterator<Item = (ClassVerdict<'_>, &Unproved)> {
        self.unproved.iter().map(|(&class, unproved)| (self.verdicts.class(class), unproved))
    }
}

/// The reference sees the classes that the verdict was reached with.
fn ask(
    class: ClassVerdict<'_>,
    analysis: &Analysis,
    client: &mut Client<'_>,
    loader: &mut Loader<'_>,
) -> Answer {
    // It needs no overlay to take the class's own name for the class itself.
    let overlay = class.overlay_of_siblings();
    let is_shared = overlay.is_none() && analysis.catalog.is_flat();
    let cache = if is_shared { ClassCache::Shared } else { ClassCache::Fresh };
    loader.set_overlay(overlay);
    let bytes = match loader.read(class.id()) {
        Ok(bytes) => bytes,
        Err(fault) => return Answer::refused(Cause::ReferenceFailed, fault.message.plain()),
    };
    let (initiating, mut namesake) = (loader.defining_loader(class.id()), None);
    let answer = client.verify(bytes, cache, |name| {
        let found = loader.find(initiating, name)?;
        namesake = namesake.take().or_else(|| superclass_with_namesake(found, initiating, loader));
        loader.read(found).ok()
    });
    namesake.map_or(answer, |name| Answer::refused(Cause::Namesake, name))
}

/// The name of the direct superclass of `class`, if that name means another class to `initiating`.
fn superclass_with_namesake(
    class: ClassId,
    initiating: LoaderId,
    loader: &mut Loader<'_>,
) -> Option<String> {
    let own = loader.defining_loader(class);
    if [initiating, LoaderId::PLATFORM].contains(&own) {
        return None;
    }
    let file = loader.parse(class).ok()?;
    let name = file.super_name()?;
    (loader.find(own, name) != loader.find(initiating, name)).then(|| Text(name).into())
}

/// The proofs follow Java 17 and later. It is no bug if they refuse a class that those reject too.
fn allowing_for_release(
    mut answer: Answer,
    class: ClassVerdict<'_>,
    analysis: &Analysis,
    loader: &mut Loader<'_>,
) -> Answer {
    const MODELLED: Jvm = Jvm { release: 17, ..Jvm::ANY };
    if let Answer::Refused(Refusal { cause: cause @ (Cause::IllTyped | Cause::Malformed), .. }) =
        &mut answer
        && analysis.release < MODELLED.release
        && class.verdict() == Verdict::Verified
        && let Ok(bytes) = loader.read(class.id())
    {
        let is_rejected = ClassFile::parse(bytes, MODELLED).ok().is_none_or(|file| {
            let overlay = analysis.overlay(class.id(), Some(file.name()));
            loader.set_overlay(class.overlay_of_siblings().or(overlay));
            loader.define(class.id(), Ok(file)).is_ok_and(|file| {
                let hierarchy = &mut LoadedHierarchy::new(loader, class.id());
                !Verifier::default().verify(&file, hierarchy, None).is_empty()
            })
        });
        if is_rejected {
            *cause = Cause::OldRelease;
        }
    }
    answer
}

fn interfaces(class: ClassVerdict<'_>, loader: &mut Loader<'_>) -> Vec<String> {
    let own_name = class.name().unwrap_or_default();
    let named = class.faults().iter().flat_map(|fault| fault.message.classes());
    let is_interface = |name: &&str| {
        let found = if *name == own_name {
            Some(class.id())
        } else {
            loader.find(loader.defining_loader(class.id()), name.as_bytes())
        };
        found.is_some_and(|it| loader.parse(it).is_ok_and(|it| it.flags().has(Flags::INTERFACE)))
    };
    let has_faults = !class.faults().is_empty();
    named.chain(has_faults.then_some(&*own_name)).filter(is_interface).map(Into::into).collect()
}

impl Unproved {
    /// `None` if the class is proved or rejected.
    fn of(
        class: ClassVerdict<'_>,
        answer: Option<Answer>,
        loader: &mut Loader<'_>,
    ) -> Option<Self> {
        match (class.verdict(), answer) {
            (Verdict::Verified, Some(Answer::Refused(refusal))) => {
                Some(Self::refused(class.id(), &refusal, loader))
            }
            (Verdict::Verified | Verdict::Rejected, _) => None,
            (Verdict::Conditional, _) => Some(Self::new(class, Cause::AbsentClasses)),
            (Verdict::Undecided, _) => Some(Self::new(class, Cause::Undecided)),
        }
    }

    fn new(class: ClassVerdict<'_>, cause: Cause) -> Self {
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
