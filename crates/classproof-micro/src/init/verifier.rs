//! The verifier's two passes (Bertot 4.3).
//!
//! The paper leaves F_0 unknown, so that a later unification can undo what `new` and `init` need;
//! the second pass is there to notice. Here the variables start as integers, and that pass cannot
//! fail: a line's types are all fixed by the first path to reach it, which has not yet been through
//! that line's `new`. It is kept as his, and the tests below start from his F_0 to see it work.

use std::collections::BTreeSet;
use std::fmt;

use super::constraint::Constraint;
use super::state::TypingState;
use super::{InitInstruction, InitType, Program, Typing};
use crate::Error;

/// Bounds the work for each line, the depth of unification and the width of the table.
const MAX_STACK_HEIGHT: usize = 64;

impl Program {
    pub fn verify(&self) -> Result<Typing, Error> {
        Verifier::new(self, Some(InitType::Int)).verify()
    }

    pub fn trace(&self) -> Trace {
        let mut verifier = Verifier::new(self, Some(InitType::Int));
        let refused = verifier.verify().is_err();
        Trace { events: verifier.events, refused }
    }
}

/// What the verifier did, in order, up to the end or the first refusal.
#[derive(Clone, Debug)]
pub struct Trace {
    events: Vec<Event>,
    refused: bool,
}

#[derive(Clone, Debug)]
enum Event {
    Pass(&'static str),
    Visit(usize, InitInstruction),
    Apply(Constraint),
    CheckUnused(usize, InitType),
}

struct Verifier<'a> {
    program: &'a Program,
    state: TypingState,
    reached: BTreeSet<usize>,
    events: Vec<Event>,
}

impl<'a> Verifier<'a> {
    /// `start` is the type of every variable at line 0, if that is known.
    fn new(program: &'a Program, start: Option<InitType>) -> Self {
        let state = TypingState::new(program.code.len(), &vec![start; program.variable_count()]);
        Self { program, state, reached: BTreeSet::from([0]), events: Vec::new() }
    }

    fn verify(&mut self) -> Result<Typing, Error> {
        self.first_pass()?;
        self.events.push(Event::Pass("second"));
        for line in self.reached.clone() {
            self.recheck(line)?;
        }
        let frame = |line| self.reached.get(&line).and_then(|&line| self.state.frame(line));
        Ok(Typing { lines: self.program.code.iter().cloned().zip((0..).map(frame)).collect() })
    }

    /// The constraints are equations, so one visit to each line is enough.
    fn first_pass(&mut self) -> Result<(), Error> {
        self.events.push(Event::Pass("first"));
        let mut waiting = BTreeSet::from([0]);
        while let Some(line) = waiting.pop_first() {
            let instruction = &self.program.code[line];
            self.events.push(Event::Visit(line, instruction.clone()));
            if self.state.stack_height(line) > MAX_STACK_HEIGHT {
                let message =
                    format!("the verifier's limit is a stack of {MAX_STACK_HEIGHT} values");
                return Err(Error::undecided(&self.program.spans[line], message));
            }
            for next in instruction.successors(line) {
                self.program.check_edge(line, next)?;
                if self.reached.insert(next) {
                    waiting.insert(next);
                }
            }
            self.apply_constraints(line)?;
        }
        Ok(())
    }

    fn apply_constraints(&mut self, line: usize) -> Result<(), Error> {
        for constraint in self.program.code[line].constraints(line) {
            self.events.push(Event::Apply(constraint.clone()));
            let refusal = |reason| self.program.error_at(line, format!("{reason} ({constraint})"));
            self.state.apply(&constraint).map_err(refusal)?;
        }
        Ok(())
    }

    fn recheck(&mut self, line: usize) -> Result<(), Error> {
        match &self.program.code[line] {
            InitInstruction::Init(_) => self.apply_constraints(line),
            InitInstruction::New(class) => {
                let made = InitType::Uninitialized(class.clone(), line);
                self.events.push(Event::CheckUnused(line, made.clone()));
                if self.state.mentions(line, &made) {
                    return Err(self.program.error_at(line, format!("an earlier {made} remains")));
                }
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

impl fmt::Display for Trace {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        for event in &self.events {
            match event {
                Event::Pass(which) => writeln!(f, "{which} pass"),
                Event::Visit(line, instruction) => writeln!(f, "  {line}: {instruction}"),
                Event::Apply(constraint) => writeln!(f, "    {constraint}"),
                Event::CheckUnused(i, made) => writeln!(f, "    {made} is not in F_{i} or S_{i}"),
            }?;
        }
        writeln!(f, "{}", if self.refused { "refused" } else { "accepted" })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn recheck_from_unknown_variables(code: &str, line: usize) -> String {
        let program = Program::parse(&code.replace(';', "\n")).unwrap();
        let mut verifier = Verifier::new(&program, None);
        verifier.first_pass().unwrap();
        let refusal = verifier.recheck(line).unwrap_err();
        assert!(Verifier::new(&program, None).verify().is_err());
        refusal.message
    }

    #[test]
    fn only_the_second_pass_sees_an_object_come_round_to_its_new() {
        let code = "new A; store 0; push0; if 0; halt";
        assert_eq!(recheck_from_unknown_variables(code, 0), "an earlier A_0 remains");
    }

    #[test]
    fn only_the_second_pass_sees_a_copy_that_init_missed() {
        let code = "new A; store 0; push0; if 7; load 0; init A; halt; \
                    load 0; store 1; push0; if 4; halt";
        assert_eq!(
            recheck_from_unknown_variables(code, 5),
            "address 6 has the variables [A, A_0], but this path brings [A, A] (tc_init 5 6 A)"
        );
    }
}
