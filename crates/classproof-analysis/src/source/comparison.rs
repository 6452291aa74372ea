//! Whether two class files have the same bytes, found with as little reading as can be.

use std::fs;

use classproof_core::limits;

use super::ClassReader;
use super::budget::Limit;
use super::container::{Compression, Container, Content, Entry};

type ClassFile<'a> = (&'a Container, &'a Entry);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Likeness {
    Identical,
    Different,
    /// Neither can be read, or the limit on comparing has been reached.
    Unknown,
}

/// Compares class files, within one limit for all of them.
#[derive(Default)]
pub(crate) struct Comparer {
    reader: ClassReader,
    compared_bytes: u64,
}

impl Comparer {
    pub(crate) fn compare(&mut self, files: [ClassFile<'_>; 2]) -> Likeness {
        // Opening a file or seeking an entry costs about as much as reading this much.
        const LEAST_COST: u64 = 1 << 10;

        let contents = files.map(|(_, entry)| &entry.content);
        let [size, other_size] = contents.map(size);
        if size != other_size {
            return Likeness::Different;
        }
        let stored = contents.into_iter().filter_map(Content::extent).map(|it| it.stored_size);
        let cost = stored.map(u64::from).chain(size).fold(LEAST_COST, u64::max);
        if cost > limits::COMPARED_BYTES - self.compared_bytes {
            return Likeness::Unknown;
        }
        self.compared_bytes += cost;
        if self.are_deflated_alike(files) {
            return Likeness::Identical;
        }
        match files.map(|(container, entry)| self.reader.read(container, entry).ok()) {
            [None, None] => Likeness::Unknown,
            [one, other] if one == other => Likeness::Identical,
            _ => Likeness::Different,
        }
    }

    /// Most copies have been compressed by the same program, and so need not be inflated. Equal
    /// CRCs would prove nothing, since the JVM does not check them.
    fn are_deflated_alike(&mut self, files: [ClassFile<'_>; 2]) -> bool {
        let deflated = files.map(|(container, entry)| match entry.content {
            Content::Zip(extent, Compression::Deflate) => Some((container, extent)),
            _ => None,
        });
        let [Some(one), Some(other)] = deflated else { return false };
        if one.1.stored_size != other.1.stored_size {
            return false;
        }
        let [one, other] = [one, other].map(|(container, extent)| {
            let as_stored = Content::Zip(extent, Compression::None);
            self.reader.content(container.storage.as_ref(), &as_stored, Limit::CLASS).ok()
        });
        one.is_some() && one == other
    }
}

/// The size of a class file, unless it cannot be read.
fn size(content: &Content) -> Option<u64> {
    match content {
        Content::File(path) => fs::metadata(&**path).ok().map(|file| file.len()),
        Content::Memory(bytes) => Some(bytes.len() as u64),
        _ => content.extent().map(|extent| extent.size.into()),
    }
}
