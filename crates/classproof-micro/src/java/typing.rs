//! The typing rules (Nipkow, von Oheimb and Pusch, 5.5 and 5.6.3).

use super::tree::{Body, Local, Operator, Phrase, Term, Typed, Written, WrittenBody};
use crate::program::{Method, Program, Signature, Type};
use crate::runtime::Value;
use crate::{Error, Span, limits};

type WrittenMethod<'a> = Method<'a, WrittenBody<'a>>;

struct Environment<'p, 'a> {
    program: &'p Program<'a, WrittenBody<'a>>,
    class: &'a str,
    locals: Vec<Local<'a>>,
    /// The locals that can be named here.
    scope: Vec<usize>,
    /// The local whose initialiser this is, until that names it.
    initialising: Option<usize>,
}

pub(super) fn check<'a>(
    program: &Program<'a, WrittenBody<'a>>,
    method: &WrittenMethod<'a>,
) -> Result<Body<'a>, Error> {
    let Method { class, signature, result: wanted, body, span } = method;
    let mut environment =
        Environment { program, class, locals: Vec::new(), scope: Vec::new(), initialising: None };
    environment.declare("this", Type::Class(class), span)?;
    for ((name, span), &ty) in body.parameters.iter().zip(&signature.parameters) {
        environment.declare(name, ty, span)?;
    }
    let statements = environment.statements(&body.statements)?;
    if *wanted != Type::Void && matches!(*body.result.form, Written::Literal(Value::Unit)) {
        let message = format!("{method} must end by returning a value of type {wanted}");
        return Err(Error::new(&body.result.span, message));
    }
    let result = environment.expect(&body.result, *wanted)?;
    Ok(Body { locals: environment.locals, statements, result })
}

impl<'p, 'a> Environment<'p, 'a> {
    fn statements(&mut self, phrases: &[Phrase<'a>]) -> Result<Vec<Term<'a>>, Error> {
        phrases.iter().map(|phrase| Ok(self.infer(phrase)?.0)).collect()
    }

    fn expect(&mut self, phrase: &Phrase<'a>, wanted: Type<'a>) -> Result<Term<'a>, Error> {
        let (term, found) = self.infer(phrase)?;
        if !self.program.widens(found, wanted) {
            return Err(Error::new(&phrase.span, format!("expected {wanted}, but found {found}")));
        }
        Ok(term)
    }

    fn infer(&mut self, phrase: &Phrase<'a>) -> Result<(Term<'a>, Type<'a>), Error> {
        let span = &phrase.span;
        let fail = |message: String| Err(Error::new(span, message));
        let (form, ty) = match &*phrase.form {
            Written::Literal(value) => (Typed::Literal(*value), value.ty()),
            Written::Name(name) => self.variable(name, span)?,
            Written::New(class) => {
                (Typed::New(class), self.program.check_type(Type::Class(class), span)?)
            }
            Written::Cast(to, operand) => {
                let (to, (operand, from)) =
                    (self.program.check_type(*to, span)?, self.infer(operand)?);
                match to {
                    _ if !self.are_related(from, to) => {
                        return fail(format!("{from} can never be cast to {to}"));
                    }
                    Type::Class(class) => (Typed::Cast(class, operand), to),
                    _ => (*operand.form, to),
                }
            }
            Written::Field(object, name) => {
                let (object, class) = self.object(object)?;
                let Some((field, ty)) = self.program.field(class, name) else {
                    return fail(format!("{class} has no field {name}"));
                };
                (Typed::Field(object, field, ty), ty)
            }
            Written::Assign(target, value) => self.assignment(target, value)?,
            Written::Call(object, name, arguments) => {
                let (object, class) = self.object(object)?;
                let arguments = arguments.iter().map(|argument| self.infer(argument));
                let (arguments, parameters) = arguments.collect::<Result<_, _>>()?;
                let method = self.most_specific(class, &Signature { name, parameters }, span)?;
                let signature = method.signature.clone();
                (Typed::Call(object, method.class, signature, arguments), method.result)
            }
            Written::Binary(Operator::Equal, left, right) => {
                let ((left, one), (right, other)) = (self.infer(left)?, self.infer(right)?);
                if one == Type::Void || !self.are_related(one, other) {
                    return fail(format!("{one} cannot be compared with {other}"));
                }
                (Typed::Binary(Operator::Equal, left, right), Type::Boolean)
            }
            Written::Binary(operator, left, right) => {
                let (left, right) = (self.expect(left, Type::Int)?, self.expect(right, Type::Int)?);
                (Typed::Binary(*operator, left, right), Type::Int)
            }
            Written::Declare(ty, name, value) => {
                (self.declaration(*ty, name, value.as_ref(), span)?, Type::Void)
            }
            Written::Block(phrases) => {
                let (outer, terms) = (self.scope.len(), self.statements(phrases)?);
                self.scope.truncate(outer);
                (Typed::Block(terms), Type::Void)
            }
            Written::If(condition, then, otherwise) => {
                let condition = self.expect(condition, Type::Boolean)?;
                (Typed::If(condition, self.infer(then)?.0, self.infer(otherwise)?.0), Type::Void)
            }
            Written::While(condition, body) => {
                let condition = self.expect(condition, Type::Boolean)?;
                (Typed::While(condition, self.infer(body)?.0), Type::Void)
            }
        };
        Ok((Term::new(form, span.clone()), ty))
    }

    fn are_related(&self, one: Type<'a>, other: Type<'a>) -> bool {
        self.program.widens(one, other) || self.program.widens(other, one)
    }

    fn object(&mut self, phrase: &Phrase<'a>) -> Result<(Term<'a>, &'a str), Error> {
        match self.infer(phrase)? {
            (term, Type::Class(class)) => Ok((term, class)),
            (_, ty) => Err(Error::new(&phrase.span, format!("expected a class, but found {ty}"))),
        }
    }

    fn local(&self, name: &str) -> Option<usize> {
        self.scope.iter().copied().find(|&index| self.locals[index].name == name)
    }

    fn variable(&mut self, name: &str, span: &Span) -> Result<(Typed<'a>, Type<'a>), Error> {
        if let Some(index) = self.local(name) {
            self.initialising.take_if(|it| *it == index);
            return Ok((Typed::Local(index), self.locals[index].ty));
        }
        let unknown = || Error::new(span, format!("there is no variable or field {name}"));
        let (field, ty) = self.program.field(self.class, name).ok_or_else(unknown)?;
        Ok((Typed::Field(Term::new(Typed::Local(0), span.clone()), field, ty), ty))
    }

    /// As in Java, it has the type of its target.
    fn assignment(
        &mut self,
        target: &Phrase<'a>,
        value: &Phrase<'a>,
    ) -> Result<(Typed<'a>, Type<'a>), Error> {
        let (place, ty) = self.infer(target)?;
        let form = match (&*target.form, *place.form) {
            (Written::Name(_), Typed::Local(index @ 1..)) => {
                Typed::SetLocal(index, self.expect(value, ty)?)
            }
            (Written::Name(_) | Written::Field(..), Typed::Field(object, field, _)) => {
                Typed::SetField(object, field, self.expect(value, ty)?)
            }
            _ => return Err(Error::new(&target.span, "only a variable or field can be assigned")),
        };
        Ok((form, ty))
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
        value: Option<&Phrase<'a>>,
        span: &Span,
    ) -> Result<Typed<'a>, Error> {
        let index = self.declare(name, ty, span)?;
        self.initialising = value.map(|_| index);
        let value = value.map(|value| self.expect(value, ty)).transpose()?;
        self.locals[index].is_assigned_first = self.initialising.take().is_some();
        Ok(value.map_or(Typed::Block(Vec::new()), |value| Typed::SetLocal(index, value)))
    }

    /// The one member of `max_spec`. Unlike today's Java, it compares the declaring classes too.
    fn most_specific(
        &self,
        class: &'a str,
        call: &Signature<'a>,
        span: &Span,
    ) -> Result<&'p WrittenMethod<'a>, Error> {
        let program = self.program;
        let fits = |from: &Signature<'a>, to: &Signature<'a>| {
            (from.name, from.parameters.len()) == (to.name, to.parameters.len())
                && from.parameters.iter().zip(&to.parameters).all(|(&a, &b)| program.widens(a, b))
        };
        let is_more_specific = |one: &WrittenMethod<'a>, other: &WrittenMethod<'a>| {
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
