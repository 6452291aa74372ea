//! Reading the methods of µJava, in Java's syntax.

use super::tree::{Ast, AstBody, AstKind, Operator};
use crate::declarations::{end_of_declaration, value_type};
use crate::program::Type;
use crate::runtime::Value;
use crate::tokens::{Tokens, is_in_word, is_name, is_number};
use crate::{Error, limits};

type Parsed<'a> = Result<Ast<'a>, Error>;

const LATE_RETURN: &str = "in µJava, `return` can only be the last statement of a method";

pub(super) fn method<'a>(tokens: &mut Tokens<'a>) -> Result<(Vec<Type<'a>>, AstBody<'a>), Error> {
    let parameters = tokens.list(["(", ")"], |tokens| {
        let (ty, span) = (value_type(tokens)?, tokens.span());
        Ok((ty, (tokens.name()?, span)))
    })?;
    let (types, parameters) = parameters.into_iter().unzip();
    tokens.expect("{")?;
    let mut statements = Vec::new();
    while !matches!(tokens.peek(0), "return" | "}") {
        statements.push(block_item(tokens, 0)?);
    }
    let mut result = Ast::new(AstKind::Literal(Value::Unit), tokens.span());
    let last = tokens.span();
    if tokens.eat("return") {
        if tokens.peek(0) != ";" {
            result = expression(tokens, 0)?;
        }
        tokens.expect(";")?;
        if !matches!(tokens.peek(0), "}" | "") {
            return Err(Error::new(&last, LATE_RETURN));
        }
    }
    tokens.expect("}")?;
    Ok((types, AstBody { parameters, statements, result }))
}

fn block_item<'a>(tokens: &mut Tokens<'a>, depth: usize) -> Parsed<'a> {
    let (first, second) = (tokens.peek(0), tokens.peek(1));
    if !(is_primitive(first) || is_name(first) && is_name(second)) {
        return statement(tokens, depth);
    }
    let (start, ty, name) = (tokens.span(), value_type(tokens)?, tokens.name()?);
    let span = tokens.since(&start);
    let value = tokens.eat("=").then(|| expression(tokens, depth)).transpose()?;
    end_of_declaration(tokens)?;
    Ok(Ast::new(AstKind::Declare(ty, name, value), span))
}

fn statement<'a>(tokens: &mut Tokens<'a>, depth: usize) -> Parsed<'a> {
    let (start, depth) = (tokens.span(), enter_nesting(tokens, depth)?);
    let skip = || Ast::new(AstKind::Block(Vec::new()), start.clone());
    let kind = if tokens.eat(";") {
        return Ok(skip());
    } else if tokens.eat("{") {
        let mut items = Vec::new();
        while !tokens.eat("}") {
            items.push(block_item(tokens, depth)?);
        }
        AstKind::Block(items)
    } else if tokens.eat("if") {
        let (condition, then) = (parenthesised(tokens, depth)?, statement(tokens, depth)?);
        let otherwise = if tokens.eat("else") { statement(tokens, depth)? } else { skip() };
        AstKind::If(condition, then, otherwise)
    } else if tokens.eat("while") {
        AstKind::While(parenthesised(tokens, depth)?, statement(tokens, depth)?)
    } else if tokens.eat("return") {
        return Err(Error::new(&start, LATE_RETURN));
    } else {
        let expression = expression(tokens, depth)?;
        return tokens.expect(";").map(|()| expression);
    };
    Ok(Ast::new(kind, start))
}

fn parenthesised<'a>(tokens: &mut Tokens<'a>, depth: usize) -> Parsed<'a> {
    tokens.expect("(")?;
    let inner = expression(tokens, depth)?;
    tokens.expect(")").map(|()| inner)
}

fn expression<'a>(tokens: &mut Tokens<'a>, depth: usize) -> Parsed<'a> {
    const LOOSEST_FIRST: &[&[(&str, Operator)]] =
        &[&[("==", Operator::Equal)], &[("+", Operator::Add), ("-", Operator::Subtract)]];
    let (start, depth) = (tokens.span(), enter_nesting(tokens, depth)?);
    let left = binary(tokens, depth, LOOSEST_FIRST)?;
    if !tokens.eat("=") {
        return Ok(left);
    }
    Ok(Ast::new(AstKind::Assign(left, expression(tokens, depth)?), tokens.since(&start)))
}

fn binary<'a>(
    tokens: &mut Tokens<'a>,
    mut depth: usize,
    levels: &[&[(&str, Operator)]],
) -> Parsed<'a> {
    let Some((operators, tighter)) = levels.split_first() else { return cast(tokens, depth) };
    let (start, mut left) = (tokens.span(), binary(tokens, depth, tighter)?);
    while let Some(&(_, operator)) = operators.iter().find(|(sign, _)| tokens.eat(sign)) {
        depth = enter_nesting(tokens, depth)?;
        let kind = AstKind::Binary(operator, left, binary(tokens, depth, tighter)?);
        left = Ast::new(kind, tokens.since(&start));
    }
    Ok(left)
}

fn cast<'a>(tokens: &mut Tokens<'a>, depth: usize) -> Parsed<'a> {
    let [open, ty, close, next] = [0, 1, 2, 3].map(|ahead| tokens.peek(ahead));
    // As in Java, `(a) - 1` is a difference.
    let has_operand = next == "(" || next.starts_with(is_in_word) && next != "instanceof";
    if !(open == "(" && close == ")" && (is_primitive(ty) || is_name(ty) && has_operand)) {
        return selections(tokens, depth);
    }
    let (start, depth) = (tokens.span(), enter_nesting(tokens, depth)?);
    let types = tokens.list(["(", ")"], value_type)?;
    Ok(Ast::new(AstKind::Cast(types[0], cast(tokens, depth)?), tokens.since(&start)))
}

fn selections<'a>(tokens: &mut Tokens<'a>, mut depth: usize) -> Parsed<'a> {
    let (start, mut object) = (tokens.span(), primary(tokens, depth)?);
    while tokens.eat(".") {
        depth = enter_nesting(tokens, depth)?;
        object = Ast::new(member(tokens, depth, object)?, tokens.since(&start));
    }
    Ok(object)
}

fn member<'a>(
    tokens: &mut Tokens<'a>,
    depth: usize,
    object: Ast<'a>,
) -> Result<AstKind<'a>, Error> {
    let name = tokens.name()?;
    if tokens.peek(0) != "(" {
        return Ok(AstKind::Field(object, name));
    }
    Ok(AstKind::Call(object, name, tokens.list(["(", ")"], |tokens| expression(tokens, depth))?))
}

fn primary<'a>(tokens: &mut Tokens<'a>, depth: usize) -> Parsed<'a> {
    let start = tokens.span();
    let kind = match (tokens.peek(0), tokens.peek(1)) {
        ("(", _) => return parenthesised(tokens, depth),
        ("true" | "false", _) => AstKind::Literal(Value::Boolean(tokens.take() == "true")),
        _ if tokens.eat("null") => AstKind::Literal(Value::Null),
        ("-", digits) | (digits, _) if is_number(digits) => {
            AstKind::Literal(Value::Int(tokens.integer()?))
        }
        ("-", _) => return Err(Error::new(&start, "µJava negates only numbers; write `0 - x`")),
        _ if tokens.eat("new") => {
            let class = tokens.name()?;
            if !tokens.list(["(", ")"], |tokens| expression(tokens, depth))?.is_empty() {
                let message = tokens.only_java("constructors with arguments are");
                return Err(Error::new(&tokens.since(&start), message));
            }
            AstKind::New(class)
        }
        (name, "(") if is_name(name) => {
            member(tokens, depth, Ast::new(AstKind::Name("this"), start.clone()))?
        }
        (name, _) if name == "this" || is_name(name) => AstKind::Name(tokens.take()),
        _ => return Err(tokens.expected("an expression")),
    };
    Ok(Ast::new(kind, tokens.since(&start)))
}

fn is_primitive(token: &str) -> bool {
    matches!(token, "int" | "boolean")
}

/// Every later pass recurses on the tree, so a chain such as `a + b + c` counts as nesting too.
fn enter_nesting(tokens: &Tokens<'_>, depth: usize) -> Result<usize, Error> {
    limits::NESTING.check(depth + 1, &tokens.span()).map(|()| depth + 1)
}
