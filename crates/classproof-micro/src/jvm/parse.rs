//! Reading the methods of µJVM text.

use super::{CONSTRUCTOR, Code, Instruction, Line, Program};
use crate::Error;
use crate::declarations::{self, value_type};
use crate::program::{FieldName, Signature, Type};
use crate::runtime::Value;
use crate::tokens::{Language, Tokens, is_name, is_number};

const NO_LABELS: &str = "there are no labels: a jump counts instructions from itself";
const INSTRUCTIONS: &str = "Load, Store, LitPush, New, Getfield, Putfield, Checkcast, Invoke, \
    Invoke-spcl, Return, Pop, Dup, Swap, IAdd, ISub, Goto and Ifcmpeq";

impl<'a> Program<'a> {
    pub fn parse(source: &'a str) -> Result<Self, Error> {
        let program = declarations::parse(source, Language::Jvm, method)?;
        if let Some(it) =
            program.methods().find(|it| it.is_constructor() && it.result != Type::Void)
        {
            return Err(Error::new(&it.span, "a constructor must be void"));
        }
        Ok(program)
    }
}

fn method<'a>(tokens: &mut Tokens<'a>) -> Result<(Vec<Type<'a>>, Code<'a>), Error> {
    let parameters = tokens.list(["(", ")"], listed_type)?;
    let max_stack = tokens.eat("stack").then(|| natural(tokens)).transpose()?;
    let further_locals = tokens.eat("locals").then(|| natural(tokens)).transpose()?;
    tokens.expect("{")?;
    let mut lines = vec![line(tokens)?];
    while !tokens.eat("}") {
        lines.push(line(tokens)?);
    }
    let code = Code::new(lines, parameters.len(), max_stack, further_locals)?;
    Ok((parameters, code))
}

fn line<'a>(tokens: &mut Tokens<'a>) -> Result<Line<'a>, Error> {
    use Instruction::*;
    if !is_name(tokens.peek(0)) {
        return Err(tokens.expected("an instruction"));
    }
    let start = tokens.span();
    if tokens.take().starts_with("Inv") && tokens.eat("-") {
        tokens.take();
    }
    let mnemonic = tokens.text(&tokens.since(&start));
    let instruction = match mnemonic {
        "Load" => Load(natural(tokens)?),
        "Store" => Store(natural(tokens)?),
        "LitPush" => LitPush(literal(tokens)?),
        "Bipush" => LitPush(Value::Int(tokens.integer()?)),
        "Aconst_null" => LitPush(Value::Null),
        "New" => New(tokens.name()?),
        "Getfield" => Getfield(FieldName { name: tokens.name()?, class: tokens.name()? }),
        "Putfield" => Putfield(FieldName { name: tokens.name()?, class: tokens.name()? }),
        "Checkcast" => Checkcast(tokens.name()?),
        "Invoke" if tokens.peek(1) == "[" => Invoke(None, signature(tokens)?),
        "Invoke" => Invoke(Some(tokens.name()?), signature(tokens)?),
        "Invoke-special" | "Invoke-spcl" | "Invoke-spl" | "Inv-spcl" | "Inv-spl" => {
            InvokeSpecial(tokens.name()?, signature(tokens)?)
        }
        "Return" => Return,
        "Pop" => Pop,
        "Dup" => Dup,
        "Swap" => Swap,
        "IAdd" => IAdd,
        "ISub" => ISub,
        "Goto" => Goto(distance(tokens)?),
        "Ifcmpeq" => Ifcmpeq(distance(tokens)?),
        _ => {
            let message = match tokens.peek(0) {
                ":" => NO_LABELS.into(),
                _ => format!("there is no instruction `{mnemonic}`; the µJVM has {INSTRUCTIONS}"),
            };
            return Err(Error::new(&tokens.since(&start), message));
        }
    };
    let span = tokens.since(&start);
    match &instruction {
        Invoke(_, it) if it.name == CONSTRUCTOR => {
            Err(Error::new(&span, "only Invoke-spcl can call a constructor"))
        }
        InvokeSpecial(_, it) if it.name != CONSTRUCTOR => {
            Err(Error::new(&span, "Invoke-spcl can only call `init`"))
        }
        _ => Ok(Line { instruction, mnemonic: Some(mnemonic), span }),
    }
}

/// Reads a signature in either form: `m [int]` or `(m, [int])`.
fn signature<'a>(tokens: &mut Tokens<'a>) -> Result<Signature<'a>, Error> {
    let (is_pair, name) = (tokens.eat("("), tokens.name()?);
    is_pair.then(|| tokens.expect(",")).transpose()?;
    let parameters = tokens.list(["[", "]"], listed_type)?;
    is_pair.then(|| tokens.expect(")")).transpose()?;
    Ok(Signature { name, parameters })
}

/// The papers write `Class A` for `A`.
fn listed_type<'a>(tokens: &mut Tokens<'a>) -> Result<Type<'a>, Error> {
    if is_name(tokens.peek(1)) && tokens.eat("Class") {
        return tokens.name().map(Type::Class);
    }
    value_type(tokens)
}

fn literal<'a>(tokens: &mut Tokens<'a>) -> Result<Value<'a>, Error> {
    let value = match tokens.peek(0) {
        "Unit" => Value::Unit,
        "null" | "Null" => Value::Null,
        word @ ("true" | "false") => Value::Boolean(word == "true"),
        start if start == "-" || is_number(start) => return tokens.integer().map(Value::Int),
        _ => return Err(tokens.expected("a number, true, false, null or Unit")),
    };
    tokens.take();
    Ok(value)
}

fn distance(tokens: &mut Tokens<'_>) -> Result<i32, Error> {
    if is_name(tokens.peek(0)) {
        return Err(Error::new(&tokens.span(), format!("expected a number; {NO_LABELS}")));
    }
    tokens.integer()
}

fn natural(tokens: &mut Tokens<'_>) -> Result<usize, Error> {
    let (start, number) = (tokens.span(), tokens.integer()?);
    number.try_into().map_err(|_| Error::new(&tokens.since(&start), "this cannot be negative"))
}
