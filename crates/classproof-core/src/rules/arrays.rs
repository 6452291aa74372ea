//! Instructions on arrays. Each takes `null` for any array, and throws when it runs.

use super::Rules;
use crate::bytecode::Element;
use crate::environment::Backend;
use crate::types::Type;
use crate::violation::{Check, Expected};

impl<B: Backend> Rules<'_, '_, B> {
    pub(super) fn load_element(&mut self, element: Element) -> Check {
        self.pop_value(Type::INT)?;
        let array = self.pop_array_of(element)?;
        self.push_value(match element {
            Element::Reference => array.component().unwrap_or(Type::NULL),
            _ => Type::of(element.kind()),
        })
    }

    /// The rule of the array stores. Whether an object fits its array is checked only when
    /// `aastore` runs.
    pub(super) fn store_element(&mut self, element: Element) -> Check {
        self.pop_value(Type::of(element.kind()))?;
        self.pop_value(Type::INT)?;
        self.pop_array_of(element).map(drop)
    }

    pub(super) fn pop_array(&mut self) -> Check {
        match self.frame.pop()? {
            array if array.is_array() || array == Type::NULL => Ok(()),
            found => Err(self.wrong_operand(Expected::Array, found)),
        }
    }

    pub(super) fn new_array(&mut self, array: Type, lengths: u8) -> Check {
        for _ in 0..lengths {
            self.pop_value(Type::INT)?;
        }
        self.frame.push(array)
    }

    fn pop_array_of(&mut self, element: Element) -> Check<Type> {
        let found = self.frame.pop()?;
        let array_of = |letter: u8| Type::primitive(letter, 1);
        let (fits, expected) = match element {
            Element::Reference => (found.component().is_some(), Expected::ReferenceArray),
            Element::ByteOrBoolean => {
                (found == array_of(b'B') || found == array_of(b'Z'), Expected::ByteArray)
            }
            _ => (found == array_of(letter(element)), Expected::Type(array_of(letter(element)))),
        };
        if fits || found == Type::NULL {
            Ok(found)
        } else {
            Err(self.wrong_operand(expected, found))
        }
    }
}

fn letter(element: Element) -> u8 {
    match element {
        Element::Int => b'I',
        Element::Long => b'J',
        Element::Float => b'F',
        Element::Double => b'D',
        Element::Reference => b'L',
        Element::ByteOrBoolean => b'B',
        Element::Char => b'C',
        Element::Short => b'S',
    }
}
