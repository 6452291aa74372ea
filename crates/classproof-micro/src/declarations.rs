//! Reading classes, fields and the heads of methods, which µJava and µJVM text write alike.

use crate::program::{Class, Field, Method, OBJECT, Program, Signature, Type};
use crate::tokens::{Language, Tokens, is_name};
use crate::{Error, NOWHERE, limits};

/// Reads a method from its parameters on.
pub(crate) type MethodParser<'a, B> = fn(&mut Tokens<'a>) -> Result<(Vec<Type<'a>>, B), Error>;

pub(crate) fn parse<'a, B>(
    source: &'a str,
    language: Language,
    method: MethodParser<'a, B>,
) -> Result<Program<'a, B>, Error> {
    let (mut tokens, mut classes) = (Tokens::of(source, language)?, Vec::new());
    while !tokens.peek(0).is_empty() {
        classes.push(class(&mut tokens, method)?);
    }
    if classes.is_empty() {
        return Err(Error::undecided(&NOWHERE, "there is no class in this file"));
    }
    Program::well_formed(classes)
}

fn class<'a, B>(
    tokens: &mut Tokens<'a>,
    method: MethodParser<'a, B>,
) -> Result<Class<'a, B>, Error> {
    tokens.eat("public");
    tokens.expect("class")?;
    let (start, name) = (tokens.span(), tokens.name()?);
    let superclass = if tokens.eat("extends") { tokens.name()? } else { OBJECT };
    let span = tokens.since(&start);
    let mut class = Class { name, superclass, fields: Vec::new(), methods: Vec::new(), span };
    tokens.expect("{")?;
    while !tokens.eat("}") {
        limits::MEMBERS.check(class.fields.len() + class.methods.len() + 1, &tokens.span())?;
        tokens.eat("public");
        let start = tokens.span();
        if tokens.peek(0) == class.name && tokens.peek(1) == "(" {
            let message = match tokens.language {
                Language::Java => tokens.only_java("constructors are"),
                Language::Jvm => "a constructor is written `void init(...)`".into(),
            };
            return Err(Error::new(&start, message));
        }
        let ty = if tokens.eat("void") { Type::Void } else { value_type(tokens)? };
        let (name, span) = (tokens.name()?, tokens.since(&start));
        if ty == Type::Void || tokens.peek(0) == "(" {
            let (parameters, body) = method(tokens)?;
            limits::LOCALS.check(parameters.len() + 1, &span)?;
            let signature = Signature { name, parameters };
            class.methods.push(Method { class: class.name, signature, result: ty, body, span });
        } else if tokens.peek(0) == "=" {
            return Err(Error::new(&tokens.span(), tokens.only_java("field initialisers are")));
        } else {
            end_of_declaration(tokens)?;
            class.fields.push(Field { name, ty, span });
        }
    }
    Ok(class)
}

pub(crate) fn end_of_declaration(tokens: &mut Tokens<'_>) -> Result<(), Error> {
    if tokens.peek(0) == "," {
        return Err(Error::new(&tokens.span(), "a declaration has only one name"));
    }
    tokens.expect(";")
}

/// Reads any type other than `void`.
pub(crate) fn value_type<'a>(tokens: &mut Tokens<'a>) -> Result<Type<'a>, Error> {
    let ty = match tokens.peek(0) {
        "boolean" => Type::Boolean,
        "int" => Type::Int,
        name if is_name(name) => Type::Class(name),
        _ => return Err(tokens.expected("a type")),
    };
    tokens.take();
    Ok(ty)
}
