//! A method that is being shown, and the words that every format has for it.

use std::io::{self, Write};

use classproof_core::drivers::Engine;
use classproof_core::inspect::{Line, Listing};
use classproof_core::markup::Markup;

use crate::analysis::{InspectedClass, MethodTrace};
use crate::report::{Diagnostic, Spelling, instruction_text};
use crate::text::Printable;

/// A method to show. Its text is printable. A format with a syntax of its own must still escape it.
#[derive(Clone, Copy, Debug)]
pub(super) struct ShownMethod<'a> {
    class: &'a InspectedClass,
    method: &'a MethodTrace,
    pub(super) spelling: &'a Spelling,
}

impl<'a> ShownMethod<'a> {
    pub(super) fn all_of(
        class: &'a InspectedClass,
        spelling: &'a Spelling,
    ) -> impl Iterator<Item = Self> {
        class.methods.iter().map(move |method| Self { class, method, spelling })
    }

    pub(super) fn listing(self) -> &'a Listing {
        &self.method.listing
    }

    pub(super) fn fails(self) -> bool {
        self.listing().finding.is_some()
    }

    pub(super) fn class_name(self) -> String {
        Printable(self.spelling.class(&self.class.name)).to_string()
    }

    pub(super) fn signature(self) -> String {
        let Listing { name, descriptor, .. } = self.listing();
        Printable(self.spelling.method(&self.class.name, name, descriptor)).to_string()
    }

    /// Where the types come from, in words that follow "with types".
    pub(super) fn origin_of_types(self) -> &'static str {
        match self.listing().engine {
            Engine::Frames => "from its StackMapTable, whose frames are marked *",
            Engine::Cldc => "from its StackMap, whose frames are marked *",
            Engine::Kildall if self.listing().certificate.is_some() => {
                "from one pass with its certificate, whose frames are marked *"
            }
            Engine::Kildall => "inferred",
            Engine::Constraints => "that solve its constraints",
        }
    }

    /// The text of each type, at the number by which frames refer to it.
    pub(super) fn types(self) -> Vec<String> {
        let types = self.spelling.all_short(&self.listing().types);
        types.iter().map(|ty| Printable(ty).to_string()).collect()
    }

    pub(super) fn instruction(self, line: &Line) -> String {
        Printable(instruction_text(line, self.spelling)).to_string()
    }

    /// The index of the line that holds the byte at `pc`.
    pub(super) fn row_at(self, pc: u32) -> Option<usize> {
        self.listing().lines.partition_point(|line| line.pc <= pc).checked_sub(1)
    }

    pub(super) fn failing_row(self) -> Option<usize> {
        self.row_at(self.listing().finding.as_ref()?.fault.site.as_ref()?.pc?)
    }

    /// The rows that have a part in the fault, each with words that say which.
    pub(super) fn labels(self) -> impl Iterator<Item = (usize, &'a Markup)> {
        let labels = self.listing().finding.iter().flat_map(|finding| &finding.labels);
        labels.filter_map(move |label| Some((self.row_at(label.pc)?, &label.text)))
    }

    /// Writes nothing for a method that passes.
    pub(super) fn write_diagnostic(self, out: &mut impl Write) -> io::Result<()> {
        let Some(finding) = &self.listing().finding else { return Ok(()) };
        let Self { class, method, spelling } = self;
        let (source_file, fault) = (class.source_file.as_deref(), &finding.fault);
        Diagnostic { class: Some(&class.name), source_file, fault, method: Some(method) }
            .write(out, spelling)
    }
}

/// What follows the offset of a line: `*` if its frame is declared.
pub(super) fn frame_mark(line: &Line) -> char {
    if line.frame.as_ref().is_some_and(|frame| frame.is_declared) { '*' } else { ' ' }
}
