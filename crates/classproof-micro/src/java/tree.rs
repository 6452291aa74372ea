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
    pub(crate) kind: Box<F>,
    pub(crate) span: Span,
}

impl<F> Node<F> {
    pub(crate) fn new(kind: F, span: Span) -> Self {
        Self { kind: Box::new(kind), span }
    }
}

/// An expression or a statement, as it is written.
pub(crate) type Ast<'a> = Node<AstKind<'a>>;

pub(crate) enum AstKind<'a> {
    Literal(Value<'a>),
    /// A variable, a field of `this`, or `this`.
    Name(&'a str),
    New(&'a str),
    Cast(Type<'a>, Ast<'a>),
    Field(Ast<'a>, &'a str),
    Assign(Ast<'a>, Ast<'a>),
    Call(Ast<'a>, &'a str, Vec<Ast<'a>>),
    Binary(Operator, Ast<'a>, Ast<'a>),
    Declare(Type<'a>, &'a str, Option<Ast<'a>>),
    Block(Vec<Ast<'a>>),
    If(Ast<'a>, Ast<'a>, Ast<'a>),
    While(Ast<'a>, Ast<'a>),
}

pub(crate) struct AstBody<'a> {
    pub(crate) parameters: Vec<(&'a str, Span)>,
    pub(crate) statements: Vec<Ast<'a>>,
    /// The returned expression, which is `Unit` if none is written.
    pub(crate) result: Ast<'a>,
}

/// A well-typed expression, or a statement, whose value is `Unit`.
pub(crate) type TypedAst<'a> = Node<TypedAstKind<'a>>;

pub(crate) enum TypedAstKind<'a> {
    Literal(Value<'a>),
    Local(usize),
    SetLocal(usize, TypedAst<'a>),
    New(&'a str),
    Cast(&'a str, TypedAst<'a>),
    Field(TypedAst<'a>, FieldName<'a>, Type<'a>),
    SetField(TypedAst<'a>, FieldName<'a>, TypedAst<'a>),
    /// A call, with the class and the signature of the most specific method.
    Call(TypedAst<'a>, &'a str, Signature<'a>, Vec<TypedAst<'a>>),
    Binary(Operator, TypedAst<'a>, TypedAst<'a>),
    Block(Vec<TypedAst<'a>>),
    If(TypedAst<'a>, TypedAst<'a>, TypedAst<'a>),
    While(TypedAst<'a>, TypedAst<'a>),
}

pub(crate) struct Local<'a> {
    pub(crate) name: &'a str,
    pub(crate) ty: Type<'a>,
    /// Whether the local is assigned before any use, so that its default value is never read.
    pub(crate) is_assigned_first: bool,
}

pub struct Body<'a> {
    /// The locals in order: `this`, the parameters, then each declared variable.
    pub(crate) locals: Vec<Local<'a>>,
    pub(crate) statements: Vec<TypedAst<'a>>,
    pub(crate) result: TypedAst<'a>,
}
