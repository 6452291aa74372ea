//! The types that generated code handles, and how assembler text writes them.

use std::fmt;

/// A class, or an array of a class or of a primitive such as `I`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Reference {
    pub(super) element: &'static str,
    pub(super) dimensions: usize,
}

impl Reference {
    pub(super) const OBJECT: Self = Self::class("java/lang/Object");
    pub(super) const TEST: Self = Self::class("~Test");

    pub(super) const fn class(element: &'static str) -> Self {
        Self::array(element, 0)
    }

    pub(super) const fn array(element: &'static str, dimensions: usize) -> Self {
        Self { element, dimensions }
    }

    pub(super) fn has_primitive_element(self) -> bool {
        self.element.len() == 1
    }

    pub(super) fn descriptor(self) -> String {
        let (brackets, element) = ("[".repeat(self.dimensions), self.element);
        if self.has_primitive_element() {
            brackets + element
        } else {
            format!("{brackets}L{element};")
        }
    }
}

/// Writes the name that a `Class` constant has.
impl fmt::Display for Reference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.dimensions {
            0 => f.write_str(self.element),
            _ => f.write_str(&self.descriptor()),
        }
    }
}

/// What one slot holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum VerificationType {
    Top,
    Int,
    Float,
    Long,
    Double,
    /// The second slot of a `long` or `double`.
    High,
    Null,
    Object(Reference),
    UninitializedThis,
    /// The result of the `new` at the label `new<site>`.
    Uninitialized {
        site: usize,
        class: Reference,
    },
    /// The return address of the subroutine that starts at this block.
    Address(usize),
}

impl VerificationType {
    pub(super) fn slots(self) -> Vec<Self> {
        if self.is_wide() { vec![self, Self::High] } else { vec![self] }
    }

    pub(super) fn is_wide(self) -> bool {
        matches!(self, Self::Long | Self::Double)
    }

    pub(super) fn is_uninitialized(self) -> bool {
        matches!(self, Self::UninitializedThis | Self::Uninitialized { .. })
    }

    pub(super) fn is_loadable(self) -> bool {
        !matches!(self, Self::Top | Self::High | Self::Address(_))
    }

    /// The first letter of its loads and stores.
    pub(super) fn prefix(self) -> char {
        match self {
            Self::Int => 'i',
            Self::Float => 'f',
            Self::Long => 'l',
            Self::Double => 'd',
            _ => 'a',
        }
    }

    /// An instruction that pushes exactly this type and loads no class, if there is one.
    pub(super) fn producer(self) -> Option<String> {
        match self {
            Self::Int | Self::Float | Self::Long | Self::Double => {
                Some(format!("{}const_0", self.prefix()))
            }
            Self::Null => Some("aconst_null".into()),
            Self::Object(class) => Some(format!("getstatic ~Test f {}", class.descriptor())),
            _ => None,
        }
    }

    /// An instruction that pops this type, and as few others as possible.
    pub(super) fn consumer(self) -> String {
        let descriptor = match self {
            Self::Int => "I".into(),
            Self::Float => "F".into(),
            Self::Long => "J".into(),
            Self::Double => "D".into(),
            Self::Null => "[[[Z".into(),
            Self::Object(class) => class.descriptor(),
            _ => return "pop".into(),
        };
        format!("putstatic ~Test f {descriptor}")
    }
}

/// Writes the name that the type has in a `frame` statement.
impl fmt::Display for VerificationType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Top | Self::High | Self::Address(_) => f.write_str("top"),
            Self::Int => f.write_str("int"),
            Self::Float => f.write_str("float"),
            Self::Long => f.write_str("long"),
            Self::Double => f.write_str("double"),
            Self::Null => f.write_str("null"),
            Self::Object(class) => class.fmt(f),
            Self::UninitializedThis => f.write_str("uninit_this"),
            Self::Uninitialized { site, .. } => write!(f, "uninit@new{site}"),
        }
    }
}
