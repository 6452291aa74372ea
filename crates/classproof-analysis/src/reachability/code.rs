//! The edges that leave one method, and what its code says about probes.

use std::ops::Range;

use classproof_core::classfile::{ClassFile, Location, Member};
use classproof_core::fault::JvmError;
use classproof_core::hierarchy::ClassId;
use classproof_core::outline::{Occurrence, Operand, Outcome, Outline};

use classproof_link::NameAndType;

use super::constants::{Constants, Resolved, Role};
use super::distance::rarity;
use super::guards::Guards;
use super::node::{Edge, NameHash, Node, Step};
use super::probes::{self, Probes};
use super::reflection::{self, Lookup};

/// How many occurrences a constant may lie before the call that takes it. Those between get a class
/// loader, for instance.
const REACH: usize = 4;
/// A method that returns a boolean, and has no more occurrences than this, only passes on another.
const LONGEST_RELAY: usize = 4;

/// A call such as `Class.forName`, with the name of a class that is not there, and no handler.
#[derive(Debug)]
pub(crate) struct FailingLookup {
    pub(crate) name: Vec<u8>,
    /// It is `None` if an annotation has the name.
    pub(crate) location: Option<Location>,
    /// Whether the loader is surely that of the class. Another may find the name.
    pub(crate) is_of_own_loader: bool,
}

pub(super) struct CodeReader<'c, 'l> {
    pub(super) constants: Constants<'c, 'l>,
    pub(super) edges: Vec<Edge>,
    pub(super) probes: Probes,
    pub(super) failing_lookups: Vec<FailingLookup>,
    /// Whether some method looks for a class, and goes on without it.
    pub(super) has_probe: bool,
    class: ClassId,
    file: &'c ClassFile,
    outline: Outline<'c>,
    /// For each occurrence of the outline.
    resolved: Vec<Resolved>,
    /// The target that stands for linking this class.
    own_class: Option<u32>,
    /// For each target, the position of the last edge to it.
    last_edges: Vec<u32>,
}

impl<'c, 'l> CodeReader<'c, 'l> {
    pub(super) fn new(
        constants: Constants<'c, 'l>,
        (class, file): (ClassId, &'c ClassFile),
    ) -> Self {
        let (edges, probes, failing_lookups, outline, resolved) = Default::default();
        Self {
            constants,
            edges,
            probes,
            failing_lookups,
            has_probe: false,
            class,
            file,
            outline,
            resolved,
            own_class: None,
            last_edges: Vec::new(),
        }
    }

    /// Adds an edge that no instruction makes.
    pub(super) fn add(&mut self, to: Node, step: Step) {
        let to = self.target(to);
        self.edges.push(Edge::new(to, step));
    }

    /// Adds the edge with which every method starts.
    pub(super) fn link_own_class(&mut self) {
        let to = self.own_class.unwrap_or_else(|| self.target(Node::Linked(self.class)));
        self.own_class = Some(to);
        self.edges.push(Edge::new(to, Step::Direct));
    }

    fn target(&mut self, node: Node) -> u32 {
        self.constants.targets.push((node, Step::Direct));
        self.constants.targets.len() as u32 - 1
    }

    pub(super) fn read(&mut self, method: Member<'c>) {
        self.outline.fill(self.file, method, Guards::is_wanted);
        self.resolved.clear();
        self.resolved.extend(self.outline.occurrences.iter().map(|&it| self.constants.resolve(it)));
        let looks_up_methods =
            self.resolved.iter().any(|it| it.role == Role::Lookup(Lookup::Method));
        let guards = handlers_of(&self.outline);
        // Where a probe may guard one use and not another, each keeps its edge.
        let has_probe = !self.outline.tests.is_empty() || !guards.is_empty();
        let first = if has_probe { u32::MAX } else { self.edges.len() as u32 };
        for position in 0..self.resolved.len() {
            let (occurrence, Resolved { targets, role }) =
                (self.outline.occurrences[position], self.resolved[position].clone());
            let names_method = looks_up_methods && role == Role::Text;
            let targets = if names_method { self.method_name(occurrence) } else { targets };
            if targets.is_empty() {
                continue;
            }
            let (guards, rarity) =
                (guards_at(&guards, occurrence.pc), rarity(occurrence.frequency));
            for to in targets {
                let (to, step) = match self.constants.targets[to as usize] {
                    (Node::Service(service), _) if self.is_passed_to(position, Lookup::Service) => {
                        (self.target(Node::ServiceLoader(service)), Step::Lookup)
                    }
                    (Node::Reflected(_), Step::Name)
                        if self.class_lookup_after(position).is_some() =>
                    {
                        (to, Step::Lookup)
                    }
                    (_, step) => (to, step),
                };
                self.add_use(Edge { to, guards, pc: occurrence.pc as u16, rarity, step }, first);
            }
        }
        self.read_probes(method, &guards);
    }

    /// Adds an edge, unless one from `first` on is as good.
    fn add_use(&mut self, edge: Edge, first: u32) {
        self.last_edges.resize(self.constants.targets.len(), 0);
        let last = &mut self.last_edges[edge.to as usize];
        let known = self.edges.get(*last as usize).filter(|_| *last >= first);
        if !known
            .is_some_and(|it| it.to == edge.to && it.step == edge.step && it.rarity <= edge.rarity)
        {
            *last = self.edges.len() as u32;
            self.edges.push(edge);
        }
    }

    fn method_name(&mut self, string: Occurrence) -> Range<u32> {
        let start = self.constants.targets.len() as u32;
        if let Some(Operand::String(name)) = self.file.operand(string) {
            self.constants.targets.push((Node::MethodName(NameHash::of(name)), Step::Direct));
        }
        start..self.constants.targets.len() as u32
    }

    fn is_passed_to(&self, position: usize, lookup: Lookup) -> bool {
        self.resolved[position..]
            .iter()
            .skip(1)
            .take(REACH)
            .any(|it| it.role == Role::Lookup(lookup))
    }

    fn read_probes(&mut self, method: Member<'c>, guards: &[(Range<u32>, Guards)]) {
        let own = (self.class, NameAndType::of(method));
        let returns_flag = method.descriptor().ends_with(b"()Z");
        // The position of the last probe, if that has failed and its result is not kept yet.
        let mut failed: Option<usize> = None;
        let mut failed_calls = Vec::new();
        for (position, Resolved { role, .. }) in self.resolved.iter().enumerate() {
            let Occurrence { pc, usage, .. } = self.outline.occurrences[position];
            self.has_probe |= match role {
                Role::Lookup(Lookup::OwnClass | Lookup::Class) => {
                    guards_at(guards, pc).has(Guards::catching(JvmError::ClassNotFound))
                }
                _ => *role == Role::Lookup(Lookup::Presence),
            };
            match *role {
                Role::AbsentName => {
                    failed = Some(position);
                    let skipped = self.skipped_after(position, JvmError::ClassNotFound);
                    self.probes.dependents.extend(skipped.map(|it| (None, own, it)));
                    let is_caught =
                        guards_at(guards, pc).has(Guards::catching(JvmError::ClassNotFound));
                    // A class that is there, and does not load, has a fault of its own.
                    let lookup = self
                        .failing_lookup(position, method)
                        .filter(|it| !is_caught && self.constants.is_absent(&it.name));
                    self.failing_lookups.extend(lookup);
                }
                Role::AbsentClass
                    if guards_at(guards, pc).has(Guards::catching(JvmError::NoClassDefFound)) =>
                {
                    failed = Some(position);
                    if guards_at(guards, pc).has(Guards::naming(JvmError::NoClassDefFound)) {
                        let class = self
                            .file
                            .operand(self.outline.occurrences[position])
                            .and_then(Operand::class);
                        self.probes.names.extend(class.map(|it| (self.class, it.into())));
                    }
                    let skipped = self.skipped_after(position, JvmError::NoClassDefFound);
                    self.probes.dependents.extend(skipped.map(|it| (None, own, it)));
                }
                Role::PresentName => failed = None,
                Role::Flag(field) if usage.writes() => {
                    self.probes.failed.extend(failed.take().map(|_| field));
                    let source = position.checked_sub(1).and_then(|it| self.flag_read_at(it));
                    self.probes.relays.extend(source.map(|it| (it, field)));
                }
                Role::Flag(source) if returns_flag && self.resolved.len() <= LONGEST_RELAY => {
                    self.probes.relays.push((source, own));
                }
                Role::Predicate | Role::Lookup(_)
                    if failed.is_some_and(|it| position - it <= REACH) =>
                {
                    failed_calls.push(position);
                }
                _ => {}
            }
        }
        self.probes.failed.extend(failed.filter(|_| returns_flag).map(|_| own));
        for test in &self.outline.tests {
            let flag = self.flag_read_at(test.occurrence);
            if flag.is_some() || failed_calls.binary_search(&test.occurrence).is_ok() {
                let end = test.range.end.min(self.end_of_dominance(test.occurrence));
                self.probes.dependents.push((flag, own, test.range.start..end));
            }
        }
    }

    fn flag_read_at(&self, position: usize) -> Option<probes::Member> {
        match self.resolved[position].role {
            Role::Flag(member) if !self.outline.occurrences[position].usage.writes() => {
                Some(member)
            }
            _ => None,
        }
    }

    /// The code that is skipped because a handler catches what a probe throws.
    fn skipped_after(&self, probe: usize, error: JvmError) -> Option<Range<u32>> {
        let throwing = match error {
            JvmError::ClassNotFound => self.class_lookup_after(probe)?,
            _ => probe,
        };
        let pc = self.outline.occurrences[throwing].pc;
        let catch = self.outline.catches.iter().find(|catch| {
            catch.range.contains(&pc) && Guards::of_class(catch.class).has(Guards::catching(error))
        })?;
        let end = if catch.outcome == Outcome::Rejoins { catch.range.end } else { u32::MAX };
        Some(pc + 1..end.min(self.end_of_dominance(throwing)))
    }

    /// Code that is likelier than an occurrence can be reached without it.
    fn end_of_dominance(&self, position: usize) -> u32 {
        const FARTHEST: usize = 256;
        let [first, rest @ ..] = &self.outline.occurrences[position..] else { return u32::MAX };
        rest.iter()
            .take(FARTHEST)
            .find(|it| it.frequency > first.frequency * 1.01)
            .map_or(u32::MAX, |it| it.pc)
    }

    fn failing_lookup(&self, string: usize, method: Member<'_>) -> Option<FailingLookup> {
        const LONGEST_LDC: u32 = 3;
        let (name, at) = (self.outline.occurrences[string], self.class_lookup_after(string)?);
        let (call, Operand::String(text)) =
            (self.outline.occurrences[at], self.file.operand(name)?)
        else {
            return None;
        };
        // Between them there may only be calls that get a class loader.
        let gets_loader = |&it: &Occurrence| {
            matches!(self.file.operand(it), Some(Operand::Reference(it)) if matches!(it.name, b"getClassLoader" | b"getContextClassLoader" | b"currentThread" | b"getSystemClassLoader" | b"getClass"))
                || matches!(self.file.operand(it), Some(Operand::ClassLiteral(_)))
        };
        let is_of_own_loader = self.resolved[at].role == Role::Lookup(Lookup::OwnClass);
        let is_argument = match is_of_own_loader {
            true => call.pc - name.pc <= LONGEST_LDC,
            false => self.outline.occurrences[string + 1..at].iter().all(gets_loader),
        };
        let location = Some(Location { method: method.number(), pc: call.pc });
        is_argument.then(|| FailingLookup {
            name: reflection::internal(text),
            location,
            is_of_own_loader,
        })
    }

    fn class_lookup_after(&self, string: usize) -> Option<usize> {
        let is_lookup = |&it: &usize| {
            matches!(self.resolved[it].role, Role::Lookup(Lookup::OwnClass | Lookup::Class))
        };
        (string + 1..self.resolved.len()).take(REACH).find(is_lookup)
    }
}

pub(super) fn handlers_of(outline: &Outline<'_>) -> Vec<(Range<u32>, Guards)> {
    outline.catches.iter().map(|it| (it.range.clone(), Guards::of_catch(it))).collect()
}

pub(super) fn guards_at(handlers: &[(Range<u32>, Guards)], pc: u32) -> Guards {
    let covering = handlers.iter().filter(|(range, _)| range.contains(&pc));
    covering.fold(Guards::NONE, |all, &(_, guards)| all | guards)
}
