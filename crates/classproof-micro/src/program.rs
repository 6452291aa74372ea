//! Programs with any kind of method body, and what can be looked up in them.
//!
//! After Nipkow, von Oheimb and Pusch, "µJava: Embedding a Programming Language in a Theorem
//! Prover", 5.4 and 5.5.1.

use std::collections::HashMap;
use std::fmt::{self, Display};

use crate::{Error, NOWHERE, Span};

pub(crate) const OBJECT: &str = "Object";
pub(crate) const MAIN: &str = "Main";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Type<'a> {
    Void,
    Boolean,
    Int,
    Null,
    Class(&'a str),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Signature<'a> {
    pub(crate) name: &'a str,
    pub(crate) parameters: Vec<Type<'a>>,
}

/// A field's name, with the class that declares it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct FieldName<'a> {
    pub(crate) class: &'a str,
    pub(crate) name: &'a str,
}

#[derive(Clone)]
pub(crate) struct Field<'a> {
    pub(crate) name: &'a str,
    pub(crate) ty: Type<'a>,
    pub(crate) span: Span,
}

pub(crate) struct Method<'a, B> {
    pub(crate) class: &'a str,
    pub(crate) signature: Signature<'a>,
    pub(crate) result: Type<'a>,
    pub(crate) body: B,
    pub(crate) span: Span,
}

pub(crate) struct Class<'a, B> {
    pub(crate) name: &'a str,
    /// Every declared class has a superclass. `Object` has none, and is never declared.
    pub(crate) superclass: &'a str,
    pub(crate) fields: Vec<Field<'a>>,
    pub(crate) methods: Vec<Method<'a, B>>,
    pub(crate) span: Span,
}

/// Classes whose declarations are well formed.
pub struct Program<'a, B> {
    pub(crate) classes: Vec<Class<'a, B>>,
    pub(crate) indices: HashMap<&'a str, usize>,
}

impl<'a, B> Program<'a, B> {
    /// The numbers of classes and of methods.
    pub fn size(&self) -> (usize, usize) {
        (self.classes.len(), self.methods().count())
    }

    pub(crate) fn class(&self, name: &str) -> Option<&Class<'a, B>> {
        self.indices.get(name).map(|&index| &self.classes[index])
    }

    pub(crate) fn methods(&self) -> impl Iterator<Item = &Method<'a, B>> {
        self.classes.iter().flat_map(|class| &class.methods)
    }

    /// The class and its superclasses, up to but without `Object`.
    pub(crate) fn superclass_chain(&self, name: &'a str) -> impl Iterator<Item = &Class<'a, B>> {
        std::iter::successors(self.class(name), |class| self.class(class.superclass))
    }

    pub(crate) fn widens(&self, from: Type<'a>, to: Type<'a>) -> bool {
        match (from, to) {
            (Type::Null, Type::Class(_)) | (Type::Class(_), Type::Class(OBJECT)) => true,
            (Type::Class(from), Type::Class(to)) => {
                self.superclass_chain(from).any(|it| it.name == to)
            }
            _ => from == to,
        }
    }

    pub(crate) fn field(&self, class: &'a str, name: &str) -> Option<(FieldName<'a>, Type<'a>)> {
        self.superclass_chain(class).find_map(|class| {
            let field = class.fields.iter().find(|field| field.name == name)?;
            Some((FieldName { class: class.name, name: field.name }, field.ty))
        })
    }

    pub(crate) fn declared_type(&self, field: FieldName<'a>) -> Option<Type<'a>> {
        self.field(field.class, field.name).filter(|it| it.0 == field).map(|(_, ty)| ty)
    }

    /// The methods that `class` declares or inherits, nearest first, including overridden ones.
    pub(crate) fn methods_of(&self, class: &'a str) -> impl Iterator<Item = &Method<'a, B>> {
        self.superclass_chain(class).flat_map(|class| &class.methods)
    }

    pub(crate) fn method(&self, class: &'a str, wanted: &Signature<'a>) -> Option<&Method<'a, B>> {
        self.methods_of(class).find(|method| method.signature == *wanted)
    }

    /// The method that `new Main().main()` calls.
    pub(crate) fn main(&self) -> Result<&Method<'a, B>, Error> {
        let main = self.method(MAIN, &Signature { name: "main", parameters: Vec::new() });
        let message = "there is nothing to run: no class Main has a method main()";
        main.ok_or_else(|| Error::undecided(&NOWHERE, message))
    }

    /// Copies the declarations, and gives each method the body that `body_of` returns.
    pub(crate) fn map_bodies<C>(
        &self,
        mut body_of: impl FnMut(&Method<'a, B>) -> Result<C, Error>,
    ) -> Result<Program<'a, C>, Error> {
        let mut classes = Vec::new();
        for Class { name, superclass, fields, methods, span } in &self.classes {
            let methods = methods.iter().map(|method| {
                let Method { class, signature, result, span, .. } = method;
                let (signature, body) = (signature.clone(), body_of(method)?);
                Ok(Method { class, signature, result: *result, body, span: span.clone() })
            });
            let (fields, methods) = (fields.clone(), methods.collect::<Result<_, _>>()?);
            classes.push(Class { name, superclass, fields, methods, span: span.clone() });
        }
        Ok(Program { classes, indices: self.indices.clone() })
    }
}

impl Type<'_> {
    pub(crate) fn is_reference(self) -> bool {
        matches!(self, Self::Null | Self::Class(_))
    }
}

impl Display for Type<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::Void => "void",
            Self::Boolean => "boolean",
            Self::Int => "int",
            Self::Null => "NT",
            Self::Class(name) => name,
        })
    }
}

impl Display for Signature<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}({})", self.name, commas(&self.parameters))
    }
}

impl<B> Display for Method<'_, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}.{}", self.class, self.signature)
    }
}

pub(crate) fn commas(items: impl IntoIterator<Item: Display>) -> String {
    items.into_iter().map(|item| item.to_string()).collect::<Vec<_>>().join(", ")
}
