//! Reading the methods of µJava, in Java's syntax.

use super::tree::{Operator, Phrase, Written, WrittenBody};
use crate::declarations::{end_of_declaration, value_type};
use crate::program::Type;
use crate::runtime::Value;
use crate::tokens::{Tokens, is_in_word, is_name, is_number};
use crate::{Error, limits};

type Parsed<'a> = Result<Phrase<'a>, Error>;

const LATE_RETURN: &str = "in µJava, `return` can only be the last statement of a method";

pub(super) fn method<'a>(
    tokens: &mut Tokens<'a>,
) -> Result<(Vec<Type<'a>>, WrittenBody<'a>), Error> {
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
    let mut result = Phrase::new(Written::Literal(Value::Unit), tokens.span());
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
    Ok((types, WrittenBody { parameters, statements, result }))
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
    Ok(Phrase::new(Written::Declare(ty, name, value), span))
}

fn statement<'a>(tokens: &mut Tokens<'a>, depth: usize) -> Parsed<'a> {
    let (start, depth) = (tokens.span(), deeper(tokens, depth)?);
    let skip = || Phrase::new(Written::Block(Vec::new()), start.clone());
    let form = if tokens.eat(";") {
        return Ok(skip());
    } else if tokens.eat("{") {
        let mut items = Vec::new();
        while !tokens.eat("}") {
            items.push(block_item(tokens, depth)?);
        }
        Written::Block(items)
    } else if tokens.eat("if") {
        let (condition, then) = (parenthesised(tokens, depth)?, statement(tokens, depth)?);
        let otherwise = if tokens.eat("else") { statement(tokens, depth)? } else { skip() };
        Written::If(condition, then, otherwise)
    } else if tokens.eat("while") {
        Written::While(parenthesised(tokens, depth)?, statement(tokens, depth)?)
    } else if tokens.eat("return") {
        return Err(Error::new(&start, LATE_RETURN));
    } else {
        let expression = expression(tokens, depth)?;
        return tokens.expect(";").map(|()| expression);
    };
    Ok(Phrase::new(form, start))
}

fn parenthesised<'a>(tokens: &mut Tokens<'a>, depth: usize) -> Parsed<'a> {
    tokens.expect("(")?;
    let inner = expression(tokens, depth)?;
    tokens.expect(")").map(|()| inner)
}

fn expression<'a>(tokens: &mut Tokens<'a>, depth: usize) -> Parsed<'a> {
    const LOOSEST_FIRST: &[&[(&str, Operator)]] =
        &[&[("==", Operator::Equal)], &[("+", Operator::Add), ("-", Operator::Subtract)]];
    let (start, depth) = (tokens.span(), deeper(tokens, depth)?);
    let left = binary(tokens, depth, LOOSEST_FIRST)?;
    if !tokens.eat("=") {
        return Ok(left);
    }
    Ok(Phrase::new(Written::Assign(left, expression(tokens, depth)?), tokens.since(&start)))
}

fn binary<'a>(
    tokens: &mut Tokens<'a>,
    mut depth: usize,
    levels: &[&[(&str, Operator)]],
) -> Parsed<'a> {
    let Some((operators, tighter)) = levels.split_first() else { return cast(tokens, depth) };
    let (start, mut left) = (tokens.span(), binary(tokens, depth, tighter)?);
    while let Some(&(_, operator)) = operators.iter().find(|(sign, _)| tokens.eat(sign)) {
        depth = deeper(tokens, depth)?;
        let form = Written::Binary(operator, left, binary(tokens, depth, tighter)?);
        left = Phrase::new(form, tokens.since(&start));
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
    let (start, depth) = (tokens.span(), deeper(tokens, depth)?);
    let types = tokens.list(["(", ")"], value_type)?;
    Ok(Phrase::new(Written::Cast(types[0], cast(tokens, depth)?), tokens.since(&start)))
}

fn selections<'a>(tokens: &mut Tokens<'a>, mut depth: usize) -> Parsed<'a> {
    let (start, mut object) = (tokens.span(), primary(tokens, depth)?);
    while tokens.eat(".") {
        depth = deeper(tokens, depth)?;
        object = Phrase::new(member(tokens, depth, object)?, tokens.since(&start));
    }
    Ok(object)
}

fn member<'a>(
    tokens: &mut Tokens<'a>,
    depth: usize,
    object: Phrase<'a>,
) -> Result<Written<'a>, Error> {
    let name = tokens.name()?;
    if tokens.peek(0) != "(" {
        return Ok(Written::Field(object, name));
    }
    Ok(Written::Call(object, name, tokens.list(["(", ")"], |tokens| expression(tokens, depth))?))
}

fn primary<'a>(tokens: &mut Tokens<'a>, depth: usize) -> Parsed<'a> {
    let start = tokens.span();
    let form = match (tokens.peek(0), tokens.peek(1)) {
        ("(", _) => return parenthesised(tokens, depth),
        ("true" | "false", _) => Written::Literal(Value::Boolean(tokens.take() == "true")),
        _ if tokens.eat("null") => Written::Literal(Value::Null),
        ("-", digits) | (digits, _) if is_number(digits) => {
            Written::Literal(Value::Int(tokens.integer()?))
        }
        ("-", _) => return Err(Error::new(&start, "µJava negates only numbers; write `0 - x`")),
        _ if tokens.eat("new") => {
            let class = tokens.name()?;
            if !tokens.list(["(", ")"], |tokens| expression(tokens, depth))?.is_empty() {
                let message = tokens.only_java("constructors with arguments are");
                return Err(Error::new(&tokens.since(&start), message));
            }
            Written::New(class)
        }
        (name, "(") if is_name(name) => {
            member(tokens, depth, Phrase::new(Written::Name("this"), start.clone()))?
        }
        (name, _) if name == "this" || is_name(name) => Written::Name(tokens.take()),
        _ => return Err(tokens.expected("an expression")),
    };
    Ok(Phrase::new(form, tokens.since(&start)))
}

fn is_primitive(token: &str) -> bool {
    matches!(token, "int" | "boolean")
}

/// Every later pass recurses on the tree, so a chain such as `a + b + c` counts as nesting too.
fn deeper(tokens: &Tokens<'_>, depth: usize) -> Result<usize, Error> {
    limits::NESTING.check(depth + 1, &tokens.span()).map(|()| depth + 1)
}
