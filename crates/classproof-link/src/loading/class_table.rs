//! The classes that have been loaded, which the loaders of all threads share.

use alloc::boxed::Box;
use alloc::sync::Arc;

use classproof_core::hierarchy::ClassId;
use classproof_core::policy::{Jvm, Leniency};
use once_cell::race::OnceBox;

use super::{Definition, Exports};
use crate::modules::ModuleGraph;

/// The rules by which classes are loaded.
#[derive(Clone, Debug)]
pub struct LoaderOptions {
    pub jvm: Jvm,
    pub exports: Exports,
    /// The boot layer. Without it, each module reads every other.
    pub modules: Option<Arc<ModuleGraph>>,
    /// Whether a class that the source does not find is an error. Otherwise it may exist elsewhere.
    pub is_closed: bool,
    /// Whether a class in `javax` or `jakarta` may exist elsewhere all the same, as a server has them.
    pub assumes_server: bool,
    /// Whether Rose's flags widen the reading of fields.
    pub read_access: bool,
    /// Whether the members of every class are kept. Linking requires it.
    pub keeps_members: bool,
    /// What a class file may lack, unless it is a stub.
    pub leniency: Leniency,
}

/// The first page has 2 to this power rows, and each further page has twice as many as the last.
const FIRST_PAGE_BITS: u32 = 10;
const PAGES: usize = (u32::BITS - FIRST_PAGE_BITS + 1) as usize;

type Page = Box<[OnceBox<Definition>]>;

/// The outcome of loading each class, by its number. It grows as classes are loaded, without a lock.
#[derive(Debug)]
pub struct ClassTable {
    options: LoaderOptions,
    pages: [OnceBox<Page>; PAGES],
}

impl ClassTable {
    pub fn new(options: LoaderOptions) -> Self {
        Self { options, pages: Default::default() }
    }

    pub fn options(&self) -> &LoaderOptions {
        &self.options
    }

    /// The outcome of loading a class. It is `None` until some loader has tried.
    #[inline]
    pub fn definition(&self, class: ClassId) -> Option<&Definition> {
        let (page, row) = position(class);
        self.pages[page].get()?[row].get()
    }

    /// If two threads publish a class at once, either may win, since their definitions are equal.
    pub(super) fn publish(&self, class: ClassId, definition: Definition) {
        let (page, row) = position(class);
        let rows = 0..1usize << (page as u32 + FIRST_PAGE_BITS);
        let page =
            self.pages[page].get_or_init(|| Box::new(rows.map(|_| OnceBox::new()).collect()));
        let _first = page[row].set(Box::new(definition));
    }
}

#[inline]
fn position(class: ClassId) -> (usize, usize) {
    let number = u64::from(class.0) + (1 << FIRST_PAGE_BITS);
    let bits = number.ilog2();
    ((bits - FIRST_PAGE_BITS) as usize, (number - (1 << bits)) as usize)
}

#[test]
fn pages_follow_each_other_without_a_gap() {
    let positions = [0, 1023, 1024, 3071, 3072, u32::MAX].map(|it| position(ClassId(it)));
    assert_eq!(positions, [(0, 0), (0, 1023), (1, 0), (1, 2047), (2, 0), (PAGES - 1, 1023)]);
}
