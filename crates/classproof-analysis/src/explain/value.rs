//! The type of a value, from HotSpot's spelling to that of classproof's diagnostics.

use classproof_core::markup;
use classproof_core::markup::{ClassOrArray, Markup, ToMarkup};

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) enum Value {
    Top,
    SecondHalf,
    Null,
    Primitive(&'static str),
    /// A class by its internal name, or an array by its descriptor.
    Object(String),
    Uninitialized(u32),
    UninitializedThis,
    /// Any of several types, in words. Only what is expected is this vague.
    Any(&'static str),
}

impl Value {
    /// Reads the type that `text` starts with.
    pub(super) fn parse(text: &str) -> Option<Self> {
        if let Some(quoted) = text.strip_prefix('\'') {
            return Some(Self::Object(quoted.split_once('\'')?.0.into()));
        }
        let mut words = text.split([' ', '"']);
        Some(match words.next()? {
            "top" => Self::Top,
            "long_2nd" | "double_2nd" => Self::SecondHalf,
            "null" => Self::Null,
            "integer" => Self::Primitive("int"),
            "uninitialized" => Self::Uninitialized(words.next()?.parse().ok()?),
            "uninitializedThis" => Self::UninitializedThis,
            "reference" => Self::Any("a reference"),
            "category1" => Self::Any("a value of one slot"),
            "category2" | "category2_2nd" => Self::Any("a long or a double"),
            word => {
                let keywords = ["boolean", "byte", "char", "short", "float", "long", "double"];
                Self::Primitive(keywords.into_iter().find(|&keyword| keyword == word)?)
            }
        })
    }

    /// Between two classes only the hierarchy can tell, and a log does not have it.
    pub(super) fn may_be_assignable_to(&self, declared: &Self) -> bool {
        self == declared
            || matches!(
                (self, declared),
                (_, Self::Top) | (Self::Null | Self::Object(_), Self::Object(_))
            )
    }

    /// The type as it reads in a frame.
    pub(super) fn brief(&self) -> Markup {
        match self {
            Self::Top => "-".into(),
            Self::SecondHalf => "^".into(),
            Self::Uninitialized(pc) => markup!("uninitialized@{pc}"),
            _ => self.display(),
        }
    }

    /// The type as it reads in a sentence.
    pub(super) fn display(&self) -> Markup {
        match self {
            Self::Top => "no usable value".into(),
            Self::SecondHalf => "the second half of a long or double".into(),
            Self::Null => "null".into(),
            Self::Primitive(words) | Self::Any(words) => Markup::from(*words),
            Self::Object(name) => ClassOrArray(name.as_bytes()).to_markup(),
            Self::Uninitialized(pc) => markup!("the uninitialized object from offset {pc}"),
            Self::UninitializedThis => "uninitialized this".into(),
        }
    }
}
