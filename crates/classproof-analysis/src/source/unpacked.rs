//! The wars and ears that lie unpacked in a directory, an ear or a zip.

use std::collections::BTreeMap;

use memchr::memmem;

use super::container::{Container, Content};
use super::deployment::is_code_of_war;
use super::layout::Layout;
use super::{DefiningLoader, Purpose};

/// Sorts the entries of a directory or an archive by the war or the ear that they lie in.
pub(super) struct Layouts {
    pub(super) outer: Layout,
    /// What `outer` has started from, unless nothing can lie unpacked in it.
    empty: Option<(Container, Purpose)>,
    /// By their directories, which end in `/`.
    unpacked: BTreeMap<Vec<u8>, Layout>,
}

impl Layouts {
    pub(super) fn new(container: Container, purpose: Purpose, is_jmod: bool) -> Self {
        let outer = Layout::new(container.clone(), purpose, is_jmod);
        let is_code = is_jmod || container.storage.is_some() && outer.can_hold_resources();
        let empty = (purpose != Purpose::ClassPath && !is_code).then_some((container, purpose));
        Self { outer, empty, unpacked: BTreeMap::new() }
    }

    /// See [`Layout::add`].
    pub(super) fn add(&mut self, path: &[u8], content: Content) -> u64 {
        let Some((empty, purpose)) = &self.empty else { return self.outer.add(path, content) };
        let Some(directory) = war_directory(path).or_else(|| ear_directory(path)) else {
            return self.outer.add(path, content);
        };
        let layout = self.unpacked.entry(directory.into()).or_insert_with(|| {
            let mut container = empty.clone();
            container.prefix += &String::from_utf8_lossy(directory);
            Layout::new(container, *purpose, false).unpacked(war_directory(path).is_some())
        });
        layout.add(&path[directory.len()..], content)
    }

    /// The outer layout and then the others, each with the loader of the unpacked ear that it lies in.
    pub(super) fn split(self) -> (Layout, Vec<(Layout, DefiningLoader)>) {
        let with_ear = |(directory, layout): (Vec<u8>, Layout)| {
            let path = |ear: &[u8]| {
                self.outer.classes.prefix.clone()
                    + String::from_utf8_lossy(ear).trim_end_matches('/')
            };
            let ear = ear_directory(&directory).map(|ear| DefiningLoader::Ear(path(ear).into()));
            (layout, ear.unwrap_or_default())
        };
        let unpacked = self.unpacked.into_iter().map(with_ear).collect();
        (self.outer, unpacked)
    }
}

fn war_directory(path: &[u8]) -> Option<&[u8]> {
    let (directory, inner) = path.split_at(memmem::find(path, b"/WEB-INF/")? + 1);
    (is_code_of_war(inner) && ![b"WEB-INF/", b"__MACOSX"].iter().any(|it| path.starts_with(*it)))
        .then_some(directory)
}

fn ear_directory(path: &[u8]) -> Option<&[u8]> {
    memmem::find(path, b".ear/").map(|at| &path[..at + ".ear/".len()])
}
