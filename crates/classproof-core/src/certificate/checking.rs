//! Runs the checker over a whole class, with scratch memory that grows on the heap.

use alloc::string::String;
use alloc::vec::Vec;

use super::Profile;
use super::checker::{Observer, check};
use super::entries::{CertificateReader, Entries};
use super::exceptions::CheckedExceptions;
use super::on_card::OnCard;
use super::store::Peak;
use super::targets::Targets;
use crate::classfile::{ClassFile, Code, Member, MethodBody, Pc};
use crate::drivers::inference::solve_at;
use crate::drivers::{Engine, Failure, Scratch, Verifier, describe};
use crate::environment::{Environment, Tables};
use crate::fault;
use crate::fault::{Fault, Faults};
use crate::hierarchy::Hierarchy;
use crate::limits::SLOTS_PER_METHOD;
use crate::policy::Policy;
use crate::rules::Rules;
use crate::storage::Heap;
use crate::types::Type;
use crate::violation::{CertificateError, Check, Limit, OnCardViolation, RuleError, Violation};

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct CheckOptions {
    /// The profile that each method must also meet, such as one frame of scratch memory.
    pub profile: Profile,
    pub checked_exceptions: bool,
    /// Whether to measure each method's [`Usage`]. That runs inference as well.
    pub measures: bool,
}

#[derive(Debug, Default)]
pub struct Checked {
    pub faults: Vec<Fault>,
    /// The memory usage of each method that passes, if it was measured.
    pub usage: Vec<Usage>,
}

/// The scratch memory that a method needs. `peak`, `bound` and `kildall` count the slots of frames,
/// including the current frame.
#[derive(Clone, Debug)]
pub struct Usage {
    /// The name and the descriptor of the method.
    pub identity: [String; 2],
    pub peak: usize,
    /// The size of the smallest scratch buffer that is enough.
    pub bytes: usize,
    /// Rose's bound (7.1.1): (ML + MS) x (1 + #LS + q), where q counts the targets of forward
    /// jumps.
    pub bound: usize,
    /// What Kildall's algorithm needs, with a frame at every jump target.
    pub kildall: usize,
}

impl Verifier {
    pub fn check(
        &mut self,
        class: &ClassFile,
        hierarchy: &mut dyn Hierarchy<Error = Fault>,
        certificate: &[u8],
        options: CheckOptions,
    ) -> Checked {
        let mut checker = ClassChecker::new(class, hierarchy, &mut self.tables, &mut self.slots);
        let (mut faults, mut usage) = (Faults::new(), Vec::new());
        let outcome = for_each_method(class, certificate, |method, code, entries| {
            match checker.method(method, code, entries, options) {
                Ok(peak) if options.measures => {
                    usage.push(checker.usage(method, code, peak, &mut self.scratch));
                }
                Ok(_) => {}
                Err(it) => return faults.add(describe::fault(it, method, code, &mut checker.env)),
            }
            true
        });
        Checked { faults: outcome.map_or_else(|it| alloc::vec![it], |()| faults.into()), usage }
    }
}

/// Calls `visit` with each method that has code and with its entries, until `visit` returns false.
pub(super) fn for_each_method<'c>(
    class: &'c ClassFile,
    certificate: &[u8],
    mut visit: impl FnMut(Member<'c>, &Code<'c>, Entries<'_>) -> bool,
) -> Result<(), Fault> {
    let malformed = |error: CertificateError| {
        fault!(MalformedCertificate, "the certificate is malformed: {error}")
    };
    let mut methods = CertificateReader::new(certificate).map_err(malformed)?;
    for (method, code) in class.methods().filter_map(|it| Some((it, it.code()?))) {
        if !visit(method, &code, methods.entries_of(method.number()).map_err(malformed)?) {
            return Ok(());
        }
    }
    methods.finish().map_err(malformed)
}

pub(super) struct ClassChecker<'v, 'c> {
    pub(super) env: Environment<'c, Heap>,
    pub(super) slots: &'v mut Vec<Type>,
}

impl<'v, 'c> ClassChecker<'v, 'c> {
    pub(super) fn new(
        class: &'c ClassFile,
        hierarchy: &'c mut dyn Hierarchy<Error = Fault>,
        tables: &'c mut Tables<Heap>,
        slots: &'v mut Vec<Type>,
    ) -> Self {
        let policy = Policy::lightweight(class.version(), class.release());
        Self { env: Environment::new(class, policy, hierarchy, tables), slots }
    }

    /// Checks one method. If the scratch memory is too small, it starts again with more.
    pub(super) fn run(
        &mut self,
        method: &MethodBody<'_>,
        entries: Entries<'_>,
        observer: &mut impl Observer<Heap>,
    ) -> Check<Peak> {
        const AMPLE: usize = 1 << 18;
        self.env.policy = Policy::lightweight(self.env.class.version(), self.env.class.release());
        loop {
            self.slots.resize(self.slots.len().max(AMPLE), Type::TOP);
            match check(&mut self.env, method, entries, self.slots, observer) {
                Err(it) if it.violation() == Violation::Limit(Limit::Scratch) => {}
                outcome => return outcome,
            }
            if self.slots.len() as u64 >= SLOTS_PER_METHOD {
                return Err(Violation::Limit(Limit::Slots).into());
            }
            self.slots.resize(4 * self.slots.len(), Type::TOP);
        }
    }

    fn method(
        &mut self,
        method: Member<'c>,
        code: &Code<'c>,
        entries: Entries<'_>,
        options: CheckOptions,
    ) -> Result<Peak, Failure> {
        let body = method.body(code);
        let mut passes = || {
            self.env.demands.clear();
            let peak = self.run(&body, entries, &mut ())?;
            if let Some(pc) = entries.first_frame() {
                self.env.location.pc = pc.0;
                if options.profile == Profile::OnCard {
                    return Err(Violation::OnCard(OnCardViolation::Frame(pc)).into());
                }
                self.env.require_consistent()?;
            }
            if options.checked_exceptions {
                self.run(&body, entries, &mut CheckedExceptions::new(method, body))?;
            }
            let one_frame = &mut self.slots[..body.frame_size()];
            match options.profile {
                Profile::Lightweight => Ok(peak),
                Profile::Kvm => check(&mut self.env, &body, entries, one_frame, &mut ()),
                Profile::OnCard => {
                    self.run(&body, entries, &mut OnCard::new(&body, &Targets::of(&body)?))
                }
            }
        };
        passes().map_err(|failure| {
            // A loop may come before the first `jsr`, and want a label that no certifier gives.
            let subroutine = Targets::of(&body).ok().and_then(|it| it.subroutine);
            match subroutine.filter(|_| self.env.policy.subroutines) {
                Some(pc) => Failure::at(pc)(Violation::HasSubroutines.into()),
                None => at_point(&self.env)(failure),
            }
        })
    }

    fn usage(
        &mut self,
        method: Member<'c>,
        code: &Code<'c>,
        peak: Peak,
        scratch: &mut Scratch,
    ) -> Usage {
        let body = method.body(code);
        let (targets, size) = (Targets::of(&body).unwrap_or_default(), body.frame_size());
        let all = targets.all();
        let mut inferred = || -> Result<usize, Failure> {
            let mut rules = Rules::enter(&mut self.env, method, code, self.slots)?;
            Engine::Kildall.check(&mut rules, code, scratch)?;
            rules.restart();
            let solution = solve_at(&all, &mut rules, code, scratch)?;
            Ok(all.iter().filter_map(|&pc| solution.at(pc)).map(|it| it.trimmed().size()).sum())
        };
        Usage {
            identity: method.identity(),
            peak: size + peak.types,
            bytes: size_of::<Type>() * (size + peak.words),
            bound: size * (1 + targets.backward.len() + targets.forward.len()),
            // Where inference fails, it is what that would have set aside.
            kildall: size + inferred().unwrap_or(size * all.len()),
        }
    }
}

pub(super) fn at_point(env: &Environment<'_, Heap>) -> impl Fn(RuleError) -> Failure + use<> {
    Failure::at(Pc(env.location.pc))
}
