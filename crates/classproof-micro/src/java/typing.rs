//! The typing rules (Nipkow, von Oheimb and Pusch, 5.5 and 5.6.3).

use super::tree::{Ast, AstBody, AstKind, Body, Local, Operator, TypedAst, TypedAstKind};
use crate::program::{Method, Program, Signature, Type};
use crate::runtime::Value;
use crate::{Error, Span, limits};

type AstMethod<'a> = Method<'a, AstBody<'a>>;

struct Environment<'p, 'a> {
    program: &'p Program<'a, AstBody<'a>>,
    class: &'a str,
    locals: Vec<Local<'a>>,
    /// The locals that can be named here.
    scope: Vec<usize>,
    /// The local whose initialiser is being checked, until the initialiser mentions it.
    initialising: Option<usize>,
}

pub(super) fn check<'a>(
    program: &Program<'a, AstBody<'a>>,
    method: &AstMethod<'a>,
) -> Result<Body<'a>, Error> {
    let Method { class, signature, result: wanted, body, span } = method;
    let mut environment =
        Environment { program, class, locals: Vec::new(), scope: Vec::new(), initialising: None };
    environment.declare("this", Type::Class(class), span)?;
    for ((name, span), &ty) in body.parameters.iter().zip(&signature.parameters) {
        environment.declare(name, ty, span)?;
    }
    let statements = environment.statements(&body.statements)?;
    if *wanted != Type::Void && matches!(*body.result.kind, AstKind::Literal(Value::Unit)) {
        let message = format!("{method} must end by returning a value of type {wanted}");
        return Err(Error::new(&body.result.span, message));
    }
    let result = environment.expect(&body.result, *wanted)?;
    Ok(Body { locals: environment.locals, statements, result })
}

impl<'p, 'a> Environment<'p, 'a> {
    fn statements(&mut self, phrases: &[Ast<'a>]) -> Result<Vec<TypedAst<'a>>, Error> {
        phrases.iter().map(|ast| Ok(self.infer(ast)?.0)).collect()
    }

    fn expect(&mut self, ast: &Ast<'a>, wanted: Type<'a>) -> Result<TypedAst<'a>, Error> {
        let (term, found) = self.infer(ast)?;
        if !self.program.widens(found, wanted) {
            return Err(Error::new(&ast.span, format!("expected {wanted}, but found {found}")));
        }
        Ok(term)
    }

    fn infer(&mut self, ast: &Ast<'a>) -> Result<(TypedAst<'a>, Type<'a>), Error> {
        let span = &ast.span;
        let fail = |message: String| Err(Error::new(span, message));
        let (kind, ty) = match &*ast.kind {
            AstKind::Literal(value) => (TypedAstKind::Literal(*value), value.ty()),
            AstKind::Name(name) => self.variable(name, span)?,
            AstKind::New(class) => {
                (TypedAstKind::New(class), self.program.check_type(Type::Class(class), span)?)
            }
            AstKind::Cast(to, operand) => {
                let (to, (operand, from)) =
                    (self.program.check_type(*to, span)?, self.infer(operand)?);
                match to {
                    _ if !self.are_related(from, to) => {
                        return fail(format!("{from} can never be cast to {to}"));
                    }
                    Type::Class(class) => (TypedAstKind::Cast(class, operand), to),
                    _ => (*operand.kind, to),
                }
            }
            AstKind::Field(object, name) => {
                let (object, class) = self.object(object)?;
                let Some((field, ty)) = self.program.field(class, name) else {
                    return fail(format!("{class} has no field {name}"));
                };
                (TypedAstKind::Field(object, field, ty), ty)
            }
            AstKind::Assign(target, value) => self.assignment(target, value)?,
            AstKind::Call(object, name, arguments) => {
                let (object, class) = self.object(object)?;
                let arguments = arguments.iter().map(|argument| self.infer(argument));
                let (arguments, parameters) = arguments.collect::<Result<_, _>>()?;
                let method = self.most_specific(class, &Signature { name, parameters }, span)?;
                let signature = method.signature.clone();
                (TypedAstKind::Call(object, method.class, signature, arguments), method.result)
            }
            AstKind::Binary(Operator::Equal, left, right) => {
                let ((left, one), (right, other)) = (self.infer(left)?, self.infer(right)?);
                if one == Type::Void || !self.are_related(one, other) {
                    return fail(format!("{one} cannot be compared with {other}"));
                }
                (TypedAstKind::Binary(Operator::Equal, left, right), Type::Boolean)
            }
            AstKind::Binary(operator, left, right) => {
                let (left, right) = (self.expect(left, Type::Int)?, self.expect(right, Type::Int)?);
                (TypedAstKind::Binary(*operator, left, right), Type::Int)
            }
            AstKind::Declare(ty, name, value) => {
                (self.declaration(*ty, name, value.as_ref(), span)?, Type::Void)
            }
            AstKind::Block(phrases) => {
                let (outer, terms) = (self.scope.len(), self.statements(phrases)?);
                self.scope.truncate(outer);
                (TypedAstKind::Block(terms), Type::Void)
            }
            AstKind::If(condition, then, otherwise) => {
                let condition = self.expect(condition, Type::Boolean)?;
                (
                    TypedAstKind::If(condition, self.infer(then)?.0, self.infer(otherwise)?.0),
                    Type::Void,
                )
            }
            AstKind::While(condition, body) => {
                let condition = self.expect(condition, Type::Boolean)?;
                (TypedAstKind::While(condition, self.infer(body)?.0), Type::Void)
            }
        };
        Ok((TypedAst::new(kind, span.clone()), ty))
    }

    fn are_related(&self, one: Type<'a>, other: Type<'a>) -> bool {
        self.program.widens(one, other) || self.program.widens(other, one)
    }

    fn object(&mut self, ast: &Ast<'a>) -> Result<(TypedAst<'a>, &'a str), Error> {
        match self.infer(ast)? {
            (term, Type::Class(class)) => Ok((term, class)),
            (_, ty) => Err(Error::new(&ast.span, format!("expected a class, but found {ty}"))),
        }
    }

    fn local(&self, name: &str) -> Option<usize> {
        self.scope.iter().copied().find(|&index| self.locals[index].name == name)
    }

    fn variable(&mut self, name: &str, span: &Span) -> Result<(TypedAstKind<'a>, Type<'a>), Error> {
        if let Some(index) = self.local(name) {
            self.initialising.take_if(|it| *it == index);
            return Ok((TypedAstKind::Local(index), self.locals[index].ty));
        }
        let unknown = || Error::new(span, format!("there is no variable or field {name}"));
        let (field, ty) = self.program.field(self.class, name).ok_or_else(unknown)?;
        Ok((
            TypedAstKind::Field(TypedAst::new(TypedAstKind::Local(0), span.clone()), field, ty),
            ty,
        ))
    }

    /// Checks an assignment. As in Java, it has the type of its target.
    fn assignment(
        &mut self,
        target: &Ast<'a>,
        value: &Ast<'a>,
    ) -> Result<(TypedAstKind<'a>, Type<'a>), Error> {
        let (place, ty) = self.infer(target)?;
        let kind = match (&*target.kind, *place.kind) {
            (AstKind::Name(_), TypedAstKind::Local(index @ 1..)) => {
                TypedAstKind::SetLocal(index, self.expect(value, ty)?)
            }
            (AstKind::Name(_) | AstKind::Field(..), TypedAstKind::Field(object, field, _)) => {
                TypedAstKind::SetField(object, field, self.expect(value, ty)?)
            }
            _ => return Err(Error::new(&target.span, "only a variable or field can be assigned")),
        };
        Ok((kind, ty))
    }

    fn declare(&mut self, name: &'a str, ty: Type<'a>, span: &Span) -> Result<usize, Error> {
        if self.local(name).is_some() {
            return Err(Error::new(span, format!("variable {name} is declared twice")));
        }
        let (index, ty) = (self.locals.len(), self.program.check_type(ty, span)?);
        limits::LOCALS.check(index + 1, span)?;
        self.locals.push(Local { name, ty, is_assigned_first: true });
        self.scope.push(index);
        Ok(index)
    }

    fn declaration(
        &mut self,
        ty: Type<'a>,
        name: &'a str,
        value: Option<&Ast<'a>>,
        span: &Span,
    ) -> Result<TypedAstKind<'a>, Error> {
        let index = self.declare(name, ty, span)?;
        self.initialising = value.map(|_| index);
        let value = value.map(|value| self.expect(value, ty)).transpose()?;
        self.locals[index].is_assigned_first = self.initialising.take().is_some();
        Ok(value
            .map_or(TypedAstKind::Block(Vec::new()), |value| TypedAstKind::SetLocal(index, value)))
    }

    /// Finds the most specific method, which is the only member of the paper's `max_spec`. Unlike
    /// today's Java, this compares the declaring classes too.
    fn most_specific(
        &self,
        class: &'a str,
        call: &Signature<'a>,
        span: &Span,
    ) -> Result<&'p AstMethod<'a>, Error> {
        let program = self.program;
        let fits = |from: &Signature<'a>, to: &Signature<'a>| {
            (from.name, from.parameters.len()) == (to.name, to.parameters.len())
                && from.parameters.iter().zip(&to.parameters).all(|(&a, &b)| program.widens(a, b))
        };
        let is_more_specific = |one: &AstMethod<'a>, other: &AstMethod<'a>| {
            program.widens(Type::Class(one.class), Type::Class(other.class))
                && fits(&one.signature, &other.signature)
        };
        // Overridden methods can stay in, since what overrides them is more specific.
        let applicable = || program.methods_of(class).filter(|it| fits(call, &it.signature));
        let best =
            applicable().reduce(|best, it| if is_more_specific(it, best) { it } else { best });
        let best =
            best.ok_or_else(|| Error::new(span, format!("no method of {class} fits {call}")))?;
        match applicable().find(|other| !is_more_specific(best, other)) {
            None => Ok(best),
            Some(rival) => Err(Error::new(
                span,
                format!("this call is ambiguous: neither {best} nor {rival} is more specific"),
            )),
        }
    }
}
