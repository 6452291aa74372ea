//! The big-step rules (Nipkow, von Oheimb and Pusch, 5.7).

use super::Program;
use super::tree::{Body, Operator, TypedAst, TypedAstKind};
use crate::program::{MAIN, Type};
use crate::runtime::{Budget, Exception, Heap, Stop, Value};
use crate::{Span, limits};

type Evaluated<'a> = Result<Value<'a>, Stop>;

struct Evaluator<'p, 'a> {
    program: &'p Program<'a>,
    heap: Heap<'a>,
    budget: Budget,
    calls: usize,
    evaluations: usize,
}

impl Program<'_> {
    /// The value of `new Main().main()`, as it is printed.
    pub fn run(&self, budget: Budget) -> Result<String, Stop> {
        let (main, mut heap) = (self.main()?, Heap::default());
        let this = heap.allocate(MAIN);
        let mut evaluator = Evaluator { program: self, heap, budget, calls: 0, evaluations: 0 };
        Ok(evaluator.call(&main.body, vec![this], &main.span)?.to_string())
    }
}

impl<'a> Evaluator<'_, 'a> {
    fn call(&mut self, body: &Body<'a>, mut locals: Vec<Value<'a>>, span: &Span) -> Evaluated<'a> {
        self.calls += 1;
        self.budget.check_depth(self.calls, span)?;
        locals.extend(body.locals[locals.len()..].iter().map(|it| Value::default_of(it.ty)));
        self.sequence(&body.statements, &mut locals)?;
        let result = self.evaluate(&body.result, &mut locals)?;
        self.calls -= 1;
        Ok(result)
    }

    fn sequence(&mut self, terms: &[TypedAst<'a>], locals: &mut [Value<'a>]) -> Evaluated<'a> {
        terms.iter().try_for_each(|term| self.evaluate(term, locals).map(drop))?;
        Ok(Value::Unit)
    }

    fn holds(&mut self, condition: &TypedAst<'a>, locals: &mut [Value<'a>]) -> Result<bool, Stop> {
        match self.evaluate(condition, locals)? {
            Value::Boolean(holds) => Ok(holds),
            other => Err(Stop::stuck(&condition.span, format!("{other} is no boolean"))),
        }
    }

    fn evaluate(&mut self, term: &TypedAst<'a>, locals: &mut [Value<'a>]) -> Evaluated<'a> {
        let span = &term.span;
        self.budget.step(span)?;
        self.evaluations += 1;
        limits::EVALUATIONS.check(self.evaluations, span)?;
        let value = match &*term.kind {
            TypedAstKind::Literal(value) => *value,
            TypedAstKind::Local(index) => locals[*index],
            TypedAstKind::SetLocal(index, value) => {
                locals[*index] = self.evaluate(value, locals)?;
                locals[*index]
            }
            TypedAstKind::New(class) => self.heap.allocate(class),
            TypedAstKind::Cast(class, operand) => {
                let value = self.evaluate(operand, locals)?;
                if !self.program.widens(value.ty(), Type::Class(class)) {
                    return Err(Stop::Thrown(Exception::ClassCast, span.clone()));
                }
                value
            }
            TypedAstKind::Field(object, field, ty) => {
                let (address, _) = self.evaluate(object, locals)?.dereference(span)?;
                self.heap.get(address, *field, *ty)
            }
            TypedAstKind::SetField(object, field, value) => {
                let (object, value) =
                    (self.evaluate(object, locals)?, self.evaluate(value, locals)?);
                self.heap.put(object.dereference(span)?.0, *field, value);
                value
            }
            TypedAstKind::Call(object, _, signature, arguments) => {
                let mut values = Vec::new();
                for operand in [object].into_iter().chain(arguments) {
                    values.push(self.evaluate(operand, locals)?);
                }
                let method = self.program.method(values[0].dereference(span)?.1, signature);
                let method = method.ok_or_else(|| Stop::stuck(span, "there is no such method"))?;
                self.call(&method.body, values, span)?
            }
            TypedAstKind::Binary(operator, left, right) => {
                apply(*operator, self.evaluate(left, locals)?, self.evaluate(right, locals)?, span)?
            }
            TypedAstKind::Block(terms) => self.sequence(terms, locals)?,
            TypedAstKind::If(condition, then, otherwise) => {
                let branch = if self.holds(condition, locals)? { then } else { otherwise };
                self.evaluate(branch, locals).map(|_| Value::Unit)?
            }
            TypedAstKind::While(condition, body) => {
                while self.holds(condition, locals)? {
                    self.evaluate(body, locals)?;
                }
                Value::Unit
            }
        };
        self.evaluations -= 1;
        Ok(value)
    }
}

fn apply<'a>(operator: Operator, left: Value<'a>, right: Value<'a>, span: &Span) -> Evaluated<'a> {
    match (operator, left, right) {
        (Operator::Equal, ..) => Ok(Value::Boolean(left == right)),
        (Operator::Add, Value::Int(a), Value::Int(b)) => Ok(Value::Int(a.wrapping_add(b))),
        (Operator::Subtract, Value::Int(a), Value::Int(b)) => Ok(Value::Int(a.wrapping_sub(b))),
        _ => Err(Stop::stuck(span, format!("{left} and {right} are not both integers"))),
    }
}
