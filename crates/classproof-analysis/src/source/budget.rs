//! The limits on one input, and how much of each has been used.

use classproof_core::limits;

use super::SourceError;

/// A limit, with the words for it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Limit {
    pub(super) most: u64,
    what: &'static str,
}

impl Limit {
    pub(super) const CLASS: Self = Self::new(limits::CLASS_BYTES, "bytes for one class");
    pub(super) const DEPTH: Self =
        Self::new(limits::ARCHIVE_DEPTH as u64, "levels of nested archives");
    pub(super) const NESTED: Self =
        Self::new(limits::NESTED_ARCHIVE_BYTES, "bytes of nested compressed archives");
    pub(super) const MANIFEST: Self = Self::new(limits::MANIFEST_BYTES, "bytes for a manifest");
    pub(super) const IMAGE_INDEX: Self =
        Self::new(limits::IMAGE_INDEX_BYTES, "bytes for an image's index");
    pub(super) const IMAGE_MODULES: Self = Self::new(limits::IMAGE_MODULES, "modules in an image");
    pub(super) const MODULE_INFO: Self =
        Self::new(limits::MODULE_INFO_BYTES, "bytes for a module descriptor");
    pub(super) const LOADERS: Self =
        Self::new(limits::LOADERS, "wars and ears, each with a class loader");
    pub(super) const MODULES: Self =
        Self::new(limits::MODULE_PATH_MODULES, "modules on the module path");
    const ENTRIES: Self = Self::new(limits::INPUT_ENTRIES, "entries in one input");
    const EXPANSION: Self = Self::new(limits::INPUT_BYTES, "inflated bytes in one input");
    const LISTING: Self =
        Self::new(limits::LISTING_BYTES, "bytes of paths and manifests in one input");

    const fn new(most: u64, what: &'static str) -> Self {
        Self { most, what }
    }

    pub(super) fn admit(self, amount: u64) -> Result<(), SourceError> {
        if amount > self.most {
            return Err(SourceError::Limit { limit: self.most, what: self.what });
        }
        Ok(())
    }
}

#[derive(Debug, Default)]
pub(super) struct InputBudget {
    entries: u64,
    class_bytes: u64,
    listing_bytes: u64,
    nested_bytes: u64,
}

impl InputBudget {
    /// `class_size` is zero for an entry that is no class.
    pub(super) fn entry(&mut self, path: &[u8], class_size: u64) -> Result<(), SourceError> {
        self.entries += 1;
        // What is too large for a class is refused singly, and must not count against the rest.
        self.class_bytes += if class_size <= limits::CLASS_BYTES { class_size } else { 0 };
        self.listing(path.len() as u64)
    }

    pub(super) fn listing(&mut self, bytes: u64) -> Result<(), SourceError> {
        self.listing_bytes += bytes;
        self.check()
    }

    pub(super) fn nested_archive(&mut self, bytes: u64) -> Result<(), SourceError> {
        Limit::NESTED.admit(self.nested_bytes + bytes)?;
        self.nested_bytes += bytes;
        Ok(())
    }

    pub(super) fn free_nested(&mut self, bytes: u64) {
        self.nested_bytes = self.nested_bytes.saturating_sub(bytes);
    }

    pub(super) fn check(&self) -> Result<(), SourceError> {
        Limit::ENTRIES.admit(self.entries)?;
        Limit::EXPANSION.admit(self.class_bytes)?;
        Limit::LISTING.admit(self.listing_bytes)
    }
}
