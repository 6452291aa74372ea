//! From µJava to the µJVM.

use super::Program;
use super::tree::{Body, Operator, TypedAst, TypedAstKind};
use crate::jvm::{self, Code, Instruction, Line};
use crate::program::Method;
use crate::runtime::Value;
use crate::{Error, Span};

struct Compiler<'a> {
    lines: Vec<Line<'a>>,
    /// The index of a local that no variable uses.
    scratch_local: usize,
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
    let mut compiler = Compiler { lines: Vec::new(), scratch_local: locals.len() };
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
    /// Appends instructions, and returns the address of the last one.
    fn emit(
        &mut self,
        instructions: impl IntoIterator<Item = Instruction<'a>>,
        at: &Span,
    ) -> usize {
        let line = |instruction| Line { instruction, mnemonic: None, span: at.clone() };
        self.lines.extend(instructions.into_iter().map(line));
        self.lines.len() - 1
    }

    /// Makes the jump at `from` go to the next instruction that is emitted.
    fn patch_jump(&mut self, from: usize) {
        let distance = (self.lines.len() - from) as i32;
        if let Instruction::Goto(offset) | Instruction::Ifcmpeq(offset) =
            &mut self.lines[from].instruction
        {
            *offset = distance;
        }
    }

    /// Emits a jump that is taken if `condition` is false, and returns its address.
    fn jump_unless(&mut self, condition: &TypedAst<'a>) -> usize {
        use Instruction::{Goto, Ifcmpeq, LitPush};
        if let TypedAstKind::Binary(Operator::Equal, left, right) = &*condition.kind {
            self.values([left, right]);
            return self.emit([Ifcmpeq(2), Goto(0)], &condition.span);
        }
        self.value(condition);
        self.emit([LitPush(Value::Boolean(false)), Ifcmpeq(0)], &condition.span)
    }

    /// Compiles a term for its side effects, into code that leaves the stack as it was.
    fn effect(&mut self, term: &TypedAst<'a>) {
        let span = &term.span;
        match &*term.kind {
            TypedAstKind::SetLocal(index, value) => {
                self.value(value);
                self.emit([Instruction::Store(*index)], span);
            }
            TypedAstKind::SetField(object, field, value) => {
                self.values([object, value]);
                self.emit([Instruction::Putfield(*field)], span);
            }
            TypedAstKind::Block(terms) => terms.iter().for_each(|term| self.effect(term)),
            TypedAstKind::If(condition, then, otherwise) => {
                let mut skip = self.jump_unless(condition);
                self.effect(then);
                if !matches!(&*otherwise.kind, TypedAstKind::Block(terms) if terms.is_empty()) {
                    let over = self.emit([Instruction::Goto(0)], span);
                    self.patch_jump(std::mem::replace(&mut skip, over));
                    self.effect(otherwise);
                }
                self.patch_jump(skip);
            }
            TypedAstKind::While(condition, body) => {
                let (start, exit) = (self.lines.len(), self.jump_unless(condition));
                self.effect(body);
                self.emit([Instruction::Goto(start as i32 - self.lines.len() as i32)], span);
                self.patch_jump(exit);
            }
            _ => {
                self.value(term);
                self.emit([Instruction::Pop], span);
            }
        }
    }

    fn values<'t>(&mut self, terms: impl IntoIterator<Item = &'t TypedAst<'a>>)
    where
        'a: 't,
    {
        terms.into_iter().for_each(|term| self.value(term));
    }

    /// Compiles a term into code that pushes its value.
    fn value(&mut self, term: &TypedAst<'a>) {
        use Instruction::*;
        let last = match &*term.kind {
            TypedAstKind::Literal(value) => vec![LitPush(*value)],
            TypedAstKind::Local(index) => vec![Load(*index)],
            TypedAstKind::New(class) => vec![New(class)],
            TypedAstKind::SetLocal(index, value) => {
                self.value(value);
                vec![Dup, Store(*index)]
            }
            TypedAstKind::Cast(class, operand) => {
                self.value(operand);
                vec![Checkcast(class)]
            }
            TypedAstKind::Field(object, field, _) => {
                self.value(object);
                vec![Getfield(*field)]
            }
            // No instruction reaches under two values.
            TypedAstKind::SetField(object, field, value) => {
                self.values([object, value]);
                vec![Dup, Store(self.scratch_local), Putfield(*field), Load(self.scratch_local)]
            }
            TypedAstKind::Call(object, class, signature, arguments) => {
                self.values([object].into_iter().chain(arguments));
                vec![Invoke(Some(class), signature.clone())]
            }
            TypedAstKind::Binary(operator, left, right) => {
                self.values([left, right]);
                let [no, yes] = [false, true].map(|it| LitPush(Value::Boolean(it)));
                match operator {
                    Operator::Add => vec![IAdd],
                    Operator::Subtract => vec![ISub],
                    Operator::Equal => vec![Ifcmpeq(3), no, Goto(2), yes],
                }
            }
            TypedAstKind::Block(_) | TypedAstKind::If(..) | TypedAstKind::While(..) => {
                self.effect(term);
                vec![LitPush(Value::Unit)]
            }
        };
        self.emit(last, &term.span);
    }
}
