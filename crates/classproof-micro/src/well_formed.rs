//! What the declarations of any program must satisfy (Nipkow, von Oheimb and Pusch, 5.6).

use std::collections::HashMap;

use crate::program::{Class, OBJECT, Program, Type};
use crate::{Error, Span, limits};

impl<'a, B> Program<'a, B> {
    pub(crate) fn well_formed(classes: Vec<Class<'a, B>>) -> Result<Self, Error> {
        let mut indices = HashMap::new();
        for (index, Class { name, span, .. }) in classes.iter().enumerate() {
            if *name == OBJECT {
                return Err(Error::new(span, "Object is built in, and cannot be declared"));
            }
            if indices.insert(*name, index).is_some() {
                return Err(Error::new(span, format!("class {name} is declared twice")));
            }
        }
        let program = Self { classes, indices };
        // No lookup may run before it is known to end.
        program.classes.iter().try_for_each(|class| program.check_superclasses(class))?;
        program.classes.iter().try_for_each(|class| program.check_members(class))?;
        Ok(program)
    }

    pub(crate) fn check_type(&self, ty: Type<'a>, span: &Span) -> Result<Type<'a>, Error> {
        match ty {
            Type::Class(name) if name != OBJECT && self.class(name).is_none() => {
                Err(Error::new(span, format!("there is no class {name}")))
            }
            _ => Ok(ty),
        }
    }

    fn check_superclasses(&self, class: &Class<'a, B>) -> Result<(), Error> {
        let Class { name, superclass, span, .. } = class;
        self.check_type(Type::Class(superclass), span)?;
        let mut seen = vec![*name];
        for ancestor in self.superclass_chain(superclass) {
            if seen.contains(&ancestor.name) {
                let message = format!("class {} is its own superclass", ancestor.name);
                return Err(Error::new(&ancestor.span, message));
            }
            seen.push(ancestor.name);
            limits::SUPERCLASSES.check(seen.len(), span)?;
        }
        Ok(())
    }

    fn check_members(&self, class: &Class<'a, B>) -> Result<(), Error> {
        for (index, field) in class.fields.iter().enumerate() {
            self.check_type(field.ty, &field.span)?;
            if class.fields[..index].iter().any(|earlier| earlier.name == field.name) {
                let message = format!("field {} is declared twice", field.name);
                return Err(Error::new(&field.span, message));
            }
        }
        for (index, method) in class.methods.iter().enumerate() {
            let (signature, result, span) = (&method.signature, method.result, &method.span);
            for &ty in signature.parameters.iter().chain([&result]) {
                self.check_type(ty, span)?;
            }
            if class.methods[..index].iter().any(|earlier| earlier.signature == *signature) {
                return Err(Error::new(span, format!("method {signature} is declared twice")));
            }
            if let Some(overridden) = self.method(class.superclass, signature)
                && !self.widens(result, overridden.result)
            {
                let wanted = overridden.result;
                let message =
                    format!("this overrides {overridden}, but {result} does not widen to {wanted}");
                return Err(Error::new(span, message));
            }
        }
        Ok(())
    }
}
