//! Inferring method types with Kildall's algorithm.

use std::collections::BTreeSet;
use std::io::{self, Write};

use classproof_core::dataflow::{Kildall, Node, Registers, Stack};

use super::figure::Notation;
use super::rules::Step;
use super::{JvmMethod, Program, Slot, StateType};
use crate::program::{Type, commas};
use crate::{Error, limits};

/// The state before each instruction, if it is reached.
pub(crate) type MethodType<'a> = Kildall<StateType<'a>>;

/// A callback for each instruction that is taken from the worklist, and the states that it changes.
type Observer<'o, 'a> = &'o mut dyn FnMut(usize, &[usize], &MethodType<'a>);

impl<'a> Program<'a> {
    /// Writes the type of each method, as far as it could be inferred.
    pub fn write_method_types(&self, trace: bool, out: &mut dyn Write) -> io::Result<()> {
        let notation = Notation::of(self);
        for (index, method) in self.methods().enumerate() {
            let gap = if index == 0 { "" } else { "\n" };
            writeln!(out, "{gap}{} {method}", method.result)?;
            let (mut steps, mut worklist, mut written) = (0, BTreeSet::<usize>::new(), Ok(()));
            let mut write_step = |pc: usize, changed: &[usize], types: &MethodType<'a>| {
                steps += 1;
                worklist.remove(&pc);
                worklist.extend(changed);
                let (line, waiting) = (&method.body.lines[pc], commas(&worklist));
                writeln!(out, "step {steps}: pc {pc}, {line}; worklist {{{waiting}}}")?;
                changed.iter().try_for_each(|&pc| {
                    let cells = notation.cells(method, types.state(Node(pc)));
                    writeln!(out, "    pc {pc} := {}", cells.join(" "))
                })
            };
            let mut types = method.start();
            let verdict = self.solve(method, notation, &mut types, &mut |pc, changed, types| {
                if trace && written.is_ok() {
                    written = write_step(pc, changed, types);
                }
            });
            written?;
            notation.write_table(method, &types, out)?;
            if verdict.is_err() {
                writeln!(out, "not verified: these are the types so far")?;
            }
        }
        Ok(())
    }

    /// Returns an error for each method whose type cannot be inferred.
    pub fn faults(&self) -> impl Iterator<Item = Error> {
        let method_type = self.method_types();
        self.methods().filter_map(move |method| method_type(method).err())
    }

    pub(crate) fn method_types(&self) -> impl Fn(&JvmMethod<'a>) -> Result<MethodType<'a>, Error> {
        let notation = Notation::of(self);
        move |method| {
            let mut types = method.start();
            self.solve(method, notation, &mut types, &mut |_, _, _| ()).map(|()| types)
        }
    }

    fn solve(
        &self,
        method: &JvmMethod<'a>,
        notation: Notation,
        types: &mut MethodType<'a>,
        observe: Observer<'_, 'a>,
    ) -> Result<(), Error> {
        let (code, mut steps) = (&method.body, 0);
        if let Some(pc) =
            (0..code.lines.len()).find(|&pc| code.successors(pc).any(|it| it.is_none()))
        {
            return Err(method.fault(pc, "can lead out of the method"));
        }
        types.solve(|types, Node(pc)| {
            steps += 1;
            limits::WORKLIST.check(steps, &method.span)?;
            let state = types.state(Node(pc)).expect("it is on the worklist").clone();
            let mut changed = Vec::new();
            if let Some(after) = (Step { program: self, method, notation, pc, state }).take()? {
                for next in code.successors(pc).flatten() {
                    // A join that fails may leave its state half done.
                    let before = types.state(Node(next)).cloned();
                    let joined = types.propagate(Node(next), &after, &mut &*self).map_err(|_| {
                        let [ours, theirs] = [Some(&after), before.as_ref()]
                            .map(|state| notation.cells(method, state).join(" "));
                        let clash = format!("with {ours}, which has no join with {theirs}");
                        method.fault(pc, &format!("leads to pc {next} {clash}"))
                    });
                    changed.extend(joined?.then_some(next));
                }
            }
            observe(pc, &changed, types);
            Ok(())
        })
    }
}

impl<'a> JvmMethod<'a> {
    fn start(&self) -> MethodType<'a> {
        let ready = Slot::Init(Type::Class(self.class));
        let mut locals =
            vec![if self.is_constructor() { Slot::PartInit(self.class) } else { ready }];
        locals.extend(self.signature.parameters.iter().copied().map(Slot::Init));
        locals.resize(self.body.locals, Slot::Err);
        let state =
            StateType { stack: Stack(Vec::new()), locals: Registers(locals), has_delegated: false };
        Kildall::new(self.body.lines.len(), state)
    }

    pub(super) fn fault(&self, pc: usize, message: &str) -> Error {
        let line = &self.body.lines[pc];
        Error::new(&line.span, format!("in {self} at pc {pc}, `{line}` {message}"))
    }
}
