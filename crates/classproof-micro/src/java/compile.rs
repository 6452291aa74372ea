//! From µJava to the µJVM.

use super::Program;
use super::tree::{Body, Operator, Term, Typed};
use crate::jvm::{self, Code, Instruction, Line};
use crate::program::Method;
use crate::runtime::Value;
use crate::{Error, Span};

struct Compiler<'a> {
    lines: Vec<Line<'a>>,
    /// A local that no variable has.
    spare: usize,
}

impl<'a> Program<'a> {
    pub fn compile(&self) -> Result<jvm::Program<'a>, Error> {
        let constructor = self.methods().find(|it| it.signature.name == jvm::CONSTRUCTOR);
        if let Some(Method { span, .. }) = constructor {
            let message = "the µJVM takes a method `init` for a constructor; give it another name";
            return Err(Error::undecided(span, message));
        }
        self.map_bodies(compile)
    }
}

fn compile<'a>(method: &Method<'a, Body<'a>>) -> Result<Code<'a>, Error> {
    let Body { locals, statements, result } = &method.body;
    let mut compiler = Compiler { lines: Vec::new(), spare: locals.len() };
    for (index, local) in locals.iter().enumerate().filter(|(_, it)| !it.is_assigned_first) {
        let default = Value::default_of(local.ty);
        compiler.emit([Instruction::LitPush(default), Instruction::Store(index)], &method.span);
    }
    statements.iter().for_each(|statement| compiler.effect(statement));
    compiler.value(result);
    compiler.emit([Instruction::Return], &result.span);
    Code::new(compiler.lines, method.signature.parameters.len(), None, None)
}

impl<'a> Compiler<'a> {
    /// Gives the address of the last.
    fn emit(
        &mut self,
        instructions: impl IntoIterator<Item = Instruction<'a>>,
        at: &Span,
    ) -> usize {
        let line = |instruction| Line { instruction, spelling: None, span: at.clone() };
        self.lines.extend(instructions.into_iter().map(line));
        self.lines.len() - 1
    }

    /// Has the jump at `from` go to the next instruction that is emitted.
    fn land(&mut self, from: usize) {
        let distance = (self.lines.len() - from) as i32;
        if let Instruction::Goto(offset) | Instruction::Ifcmpeq(offset) =
            &mut self.lines[from].instruction
        {
            *offset = distance;
        }
    }

    /// Gives the jump that is taken if `condition` is false.
    fn unless(&mut self, condition: &Term<'a>) -> usize {
        use Instruction::{Goto, Ifcmpeq, LitPush};
        if let Typed::Binary(Operator::Equal, left, right) = &*condition.form {
            self.values([left, right]);
            return self.emit([Ifcmpeq(2), Goto(0)], &condition.span);
        }
        self.value(condition);
        self.emit([LitPush(Value::Boolean(false)), Ifcmpeq(0)], &condition.span)
    }

    /// Leaves the stack as it was.
    fn effect(&mut self, term: &Term<'a>) {
        let span = &term.span;
        match &*term.form {
            Typed::SetLocal(index, value) => {
                self.value(value);
                self.emit([Instruction::Store(*index)], span);
            }
            Typed::SetField(object, field, value) => {
                self.values([object, value]);
                self.emit([Instruction::Putfield(*field)], span);
            }
            Typed::Block(terms) => terms.iter().for_each(|term| self.effect(term)),
            Typed::If(condition, then, otherwise) => {
                let mut skip = self.unless(condition);
                self.effect(then);
                if !matches!(&*otherwise.form, Typed::Block(terms) if terms.is_empty()) {
                    let over = self.emit([Instruction::Goto(0)], span);
                    self.land(std::mem::replace(&mut skip, over));
                    self.effect(otherwise);
                }
                self.land(skip);
            }
            Typed::While(condition, body) => {
                let (start, exit) = (self.lines.len(), self.unless(condition));
                self.effect(body);
                self.emit([Instruction::Goto(start as i32 - self.lines.len() as i32)], span);
                self.land(exit);
            }
            _ => {
                self.value(term);
                self.emit([Instruction::Pop], span);
            }
        }
    }

    fn values<'t>(&mut self, terms: impl IntoIterator<Item = &'t Term<'a>>)
    where
        'a: 't,
    {
        terms.into_iter().for_each(|term| self.value(term));
    }

    /// Pushes one value.
    fn value(&mut self, term: &Term<'a>) {
        use Instruction::*;
        let last = match &*term.form {
            Typed::Literal(value) => vec![LitPush(*value)],
            Typed::Local(index) => vec![Load(*index)],
            Typed::New(class) => vec![New(class)],
            Typed::SetLocal(index, value) => {
                self.value(value);
                vec![Dup, Store(*index)]
            }
            Typed::Cast(class, operand) => {
                self.value(operand);
                vec![Checkcast(class)]
            }
            Typed::Field(object, field, _) => {
                self.value(object);
                vec![Getfield(*field)]
            }
            // No instruction reaches under two values.
            Typed::SetField(object, field, value) => {
                self.values([object, value]);
                vec![Dup, Store(self.spare), Putfield(*field), Load(self.spare)]
            }
            Typed::Call(object, class, signature, arguments) => {
                self.values([object].into_iter().chain(arguments));
                vec![Invoke(Some(class), signature.clone())]
            }
            Typed::Binary(operator, left, right) => {
                self.values([left, right]);
                let [no, yes] = [false, true].map(|it| LitPush(Value::Boolean(it)));
                match operator {
                    Operator::Add => vec![IAdd],
                    Operator::Subtract => vec![ISub],
                    Operator::Equal => vec![Ifcmpeq(3), no, Goto(2), yes],
                }
            }
            Typed::Block(_) | Typed::If(..) | Typed::While(..) => {
                self.effect(term);
                vec![LitPush(Value::Unit)]
            }
        };
        self.emit(last, &term.span);
    }
}
