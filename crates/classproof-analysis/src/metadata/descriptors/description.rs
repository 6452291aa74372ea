//! What a descriptor says, whatever its format.

use std::fmt;

use crate::metadata::names::{InternalName, internal_name, looks_like_class};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct DescriptorId(pub(super) u32);

#[derive(Debug, Default)]
pub(crate) struct Description {
    pub(crate) listed: Vec<Listed>,
    /// The line for which `ServiceLoader` would refuse the file. Then no class is required, since the
    /// file may be meant for another reader.
    pub(crate) illegal_line: Option<IllegalLine>,
    /// The packages that it asks Spring to scan for components.
    pub(crate) scanned_packages: Vec<InternalName>,
    /// The descriptors that it names. They may name it in turn.
    pub(crate) imported: Vec<DescriptorId>,
}

/// A class that a descriptor names.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Listed {
    pub(crate) class: InternalName,
    pub(crate) line: u32,
    /// Whether the format says that this class gets loaded. If not, it only looks like a class.
    pub(crate) is_required: bool,
    /// The interface or annotation under which Spring asks for it.
    pub(crate) key: Option<InternalName>,
}

impl Listed {
    pub(super) fn required(class: InternalName, line: u32) -> Self {
        Self { class, line, is_required: true, key: None }
    }

    /// The items of a list that look like classes. A name in a sentence is no item.
    pub(super) fn words(list: &str, line: u32) -> impl Iterator<Item = Self> {
        let words = list.split([',', ';', '\n']).map(str::trim).filter(|it| looks_like_class(it));
        words.map(move |it| Self { is_required: false, ..Self::required(internal_name(it), line) })
    }
}

/// A line that makes `ServiceLoader` throw `ServiceConfigurationError` before it loads any provider
/// of the file. It is shown as the reason, such as "`a b` is not one class name".
#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct IllegalLine {
    pub(crate) line: u32,
    /// Without its comment, and abridged.
    pub(crate) text: String,
}

impl fmt::Display for IllegalLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let text = self.text.escape_debug();
        if self.text.starts_with('\u{FEFF}') {
            f.write_str("the file starts with a byte-order mark")
        } else if self.text.starts_with("\u{FFFD}\u{FFFD}") {
            f.write_str("the file is not in UTF-8")
        } else if self.text.contains([' ', '\t']) {
            write!(f, "`{text}` is not one class name")
        } else {
            write!(f, "`{text}` is no legal class name")
        }
    }
}
