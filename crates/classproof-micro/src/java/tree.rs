//! Method bodies, as they are written and as typing annotates them.

use crate::Span;
use crate::program::{FieldName, Signature, Type};
use crate::runtime::Value;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Operator {
    Add,
    Subtract,
    Equal,
}

pub(crate) struct Node<F> {
    pub(crate) form: Box<F>,
    pub(crate) span: Span,
}

impl<F> Node<F> {
    pub(crate) fn new(form: F, span: Span) -> Self {
        Self { form: Box::new(form), span }
    }
}

/// An expression or a statement, as it is written.
pub(crate) type Phrase<'a> = Node<Written<'a>>;

pub(crate) enum Written<'a> {
    Literal(Value<'a>),
    /// A variable, a field of `this`, or `this`.
    Name(&'a str),
    New(&'a str),
    Cast(Type<'a>, Phrase<'a>),
    Field(Phrase<'a>, &'a str),
    Assign(Phrase<'a>, Phrase<'a>),
    Call(Phrase<'a>, &'a str, Vec<Phrase<'a>>),
    Binary(Operator, Phrase<'a>, Phrase<'a>),
    Declare(Type<'a>, &'a str, Option<Phrase<'a>>),
    Block(Vec<Phrase<'a>>),
    If(Phrase<'a>, Phrase<'a>, Phrase<'a>),
    While(Phrase<'a>, Phrase<'a>),
}

pub(crate) struct WrittenBody<'a> {
    pub(crate) parameters: Vec<(&'a str, Span)>,
    pub(crate) statements: Vec<Phrase<'a>>,
    /// `Unit` if none is written.
    pub(crate) result: Phrase<'a>,
}

/// A well-typed expression, or a statement, whose value is `Unit`.
pub(crate) type Term<'a> = Node<Typed<'a>>;

pub(crate) enum Typed<'a> {
    Literal(Value<'a>),
    Local(usize),
    SetLocal(usize, Term<'a>),
    New(&'a str),
    Cast(&'a str, Term<'a>),
    Field(Term<'a>, FieldName<'a>, Type<'a>),
    SetField(Term<'a>, FieldName<'a>, Term<'a>),
    /// With the class and the signature of the most specific method.
    Call(Term<'a>, &'a str, Signature<'a>, Vec<Term<'a>>),
    Binary(Operator, Term<'a>, Term<'a>),
    Block(Vec<Term<'a>>),
    If(Term<'a>, Term<'a>, Term<'a>),
    While(Term<'a>, Term<'a>),
}

pub(crate) struct Local<'a> {
    pub(crate) name: &'a str,
    pub(crate) ty: Type<'a>,
    /// Its default value can never be read.
    pub(crate) is_assigned_first: bool,
}

pub struct Body<'a> {
    /// `this`, the parameters, then each declaration.
    pub(crate) locals: Vec<Local<'a>>,
    pub(crate) statements: Vec<Term<'a>>,
    pub(crate) result: Term<'a>,
}
