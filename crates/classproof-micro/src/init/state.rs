//! The typing state, F and S as terms, and what each constraint does to it (Bertot 4.2).

use super::constraint::Constraint;
use super::terms::{Term, Terms};
use super::typing::bracketed;
use super::{ClassName, InitFrame, InitType};

pub(super) struct TypingState {
    terms: Terms,
    variables: Vec<Term>,
    stacks: Vec<Term>,
}

impl TypingState {
    /// Nothing is known but line 0: its stack is empty, and `start` has its variables' types.
    pub(super) fn new(lines: usize, start: &[Option<InitType>]) -> Self {
        let mut terms = Terms::default();
        let mut unknowns = |count| (0..count).map(|_| terms.unknown()).collect::<Vec<_>>();
        let (mut variables, mut stacks) = (unknowns(lines), unknowns(lines));
        let term = |start: &Option<InitType>| match start {
            Some(known) => terms.known(known.clone()),
            None => terms.unknown(),
        };
        let start: Vec<_> = start.iter().map(term).collect();
        (variables[0], stacks[0]) = (terms.list(&start), terms.list(&[]));
        Self { terms, variables, stacks }
    }

    /// Adds a constraint, or says why it cannot hold.
    pub(super) fn apply(&mut self, constraint: &Constraint) -> Result<(), String> {
        match *constraint {
            Constraint::AllVars { i, j } => self.pass_variables(self.variables[i], j),
            Constraint::Stack { i, j } => self.pass_stack(self.stacks[i], j),
            Constraint::Top { i, ref expected } => {
                let (top, _) = self.pop(i)?;
                let wanted = self.terms.known(expected.clone());
                if self.terms.unify(top, wanted) {
                    return Ok(());
                }
                Err(format!("expected {expected} on the stack, found {}", self.show(top)))
            }
            Constraint::Pop { i, j } => {
                let (_, rest) = self.pop(i)?;
                self.pass_stack(rest, j)
            }
            Constraint::Push { i, j, variable } => {
                self.push(self.terms.items(self.variables[i])[variable], i, j)
            }
            Constraint::PushType { i, j, ref pushed } => {
                let pushed = self.terms.known(pushed.clone());
                self.push(pushed, i, j)
            }
            Constraint::Store { i, variable, j } => {
                let (top, rest) = self.pop(i)?;
                let mut variables = self.terms.items(self.variables[i]);
                variables[variable] = top;
                let variables = self.terms.list(&variables);
                self.pass_variables(variables, j)?;
                self.pass_stack(rest, j)
            }
            Constraint::Init { i, j, ref class } => self.initialize(class, i, j),
        }
    }

    fn initialize(&mut self, class: &ClassName, i: usize, j: usize) -> Result<(), String> {
        let (top, rest) = self.pop(i)?;
        let old = match self.terms.as_type(top) {
            Some(old) if old.is_uninitialized(class) => old.clone(),
            _ => {
                let found = self.show(top);
                return Err(format!(
                    "expected an uninitialised {class} on the stack, found {found}"
                ));
            }
        };
        let new = self.terms.known(InitType::Object(class.clone()));
        let [variables, stack] = [self.variables[i], rest].map(|list| {
            let replace = |item| if self.terms.as_type(item) == Some(&old) { new } else { item };
            let items: Vec<_> = self.terms.items(list).into_iter().map(replace).collect();
            self.terms.list(&items)
        });
        self.pass_variables(variables, j)?;
        self.pass_stack(stack, j)
    }

    fn pop(&mut self, line: usize) -> Result<(Term, Term), String> {
        let (top, rest) = (self.terms.unknown(), self.terms.unknown());
        let pattern = self.terms.prepend(&[top], rest);
        if self.terms.unify(self.stacks[line], pattern) {
            return Ok((top, rest));
        }
        Err("the stack is empty".into())
    }

    fn push(&mut self, top: Term, i: usize, j: usize) -> Result<(), String> {
        let stack = self.terms.prepend(&[top], self.stacks[i]);
        self.pass_stack(stack, j)
    }

    fn pass_variables(&mut self, variables: Term, to: usize) -> Result<(), String> {
        self.pass("variables", variables, self.variables[to], to)
    }

    fn pass_stack(&mut self, stack: Term, to: usize) -> Result<(), String> {
        self.pass("stack", stack, self.stacks[to], to)
    }

    fn pass(&mut self, what: &str, brought: Term, there: Term, to: usize) -> Result<(), String> {
        if self.terms.unify(there, brought) {
            return Ok(());
        }
        let [there, brought] = [there, brought]
            .map(|list| bracketed(self.terms.items(list).into_iter().map(|item| self.show(item))));
        Err(format!("address {to} has the {what} {there}, but this path brings {brought}"))
    }

    fn show(&self, term: Term) -> String {
        self.terms.as_type(term).map_or("?".into(), InitType::to_string)
    }

    pub(super) fn stack_height(&self, line: usize) -> usize {
        self.terms.items(self.stacks[line]).len()
    }

    pub(super) fn mentions(&self, line: usize, sought: &InitType) -> bool {
        let lists = [self.variables[line], self.stacks[line]];
        let mut items = lists.into_iter().flat_map(|list| self.terms.items(list));
        items.any(|item| self.terms.as_type(item) == Some(sought))
    }

    /// The frame of a line that has been reached, unless a type in it is unknown.
    pub(super) fn frame(&self, line: usize) -> Option<InitFrame> {
        let types = |list| -> Option<Vec<InitType>> {
            let items = self.terms.items(list).into_iter();
            items.map(|item| self.terms.as_type(item).cloned()).collect()
        };
        Some(InitFrame {
            variables: types(self.variables[line])?,
            stack: types(self.stacks[line])?,
        })
    }
}
