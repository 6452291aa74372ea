//! Listing one path, whatever it is, with all that is nested in it.

use std::fs;
use std::path::{Path, PathBuf};

use classproof_core::classfile::{ModuleInfo, declared_name};
use classproof_core::markup;
use classproof_core::markup::Markup;

use super::archive::ArchiveDefect;
use super::budget::{InputBudget, Limit};
use super::container::{Compression, Container, Content};
use super::jimage::Image;
use super::layout::{Layout, is_library};
use super::manifest::Manifest;
use super::reader::{ClassReader, undecided};
use super::storage::Storage;
use super::{Address, Kind, Problem, SourceError, archive, directory};
use crate::text;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Purpose {
    Input,
    /// An input that is to be written again, with the classes of every release.
    Repair,
    ClassPath,
}

/// What was found under some paths.
#[derive(Clone, Debug, Default)]
pub(crate) struct Listing {
    /// The containers are in the order in which a class loader searches them.
    pub(crate) containers: Vec<Container>,
    /// What the `Class-Path` of a manifest adds.
    pub(crate) references: Vec<PathBuf>,
    pub(crate) problems: Vec<Problem>,
    pub(crate) warnings: Vec<Markup>,
    /// Class files that the JVM would pass over because of `META-INF/versions`.
    pub(crate) out_of_view: usize,
}

impl Listing {
    pub(crate) fn append(&mut self, other: Self) {
        self.containers.extend(other.containers);
        self.references.extend(other.references);
        self.problems.extend(other.problems);
        self.warnings.extend(other.warnings);
        self.out_of_view += other.out_of_view;
    }
}

/// Lists `path` as a JVM of this release sees it.
pub(crate) fn open(path: &Path, purpose: Purpose, release: u16) -> Listing {
    let (listing, reader) = (Listing::default(), ClassReader::default());
    let (budget, address) =
        (InputBudget::default(), Address { file: path.into(), entries: Vec::new() });
    let mut opener = Opener { listing, reader, purpose, release, budget, address };
    let name = path.display().to_string();
    if let Err(error) = opener.path(path, &name) {
        opener.fail(name, error);
    }
    opener.listing
}

struct Opener {
    listing: Listing,
    reader: ClassReader,
    purpose: Purpose,
    release: u16,
    budget: InputBudget,
    /// The address of the archive that is being listed.
    address: Address,
}

impl Opener {
    fn path(&mut self, path: &Path, name: &str) -> Result<(), SourceError> {
        let metadata = fs::metadata(path)?;
        if metadata.is_dir() {
            return self.directory(path, name);
        } else if !metadata.is_file() {
            return Err(SourceError::Special);
        }
        let storage = Storage::file(path, metadata.len());
        let kind = Kind::by_start(&self.start_of(&storage)?, path);
        if kind == Kind::Image {
            let image = Image::open(name, storage, &mut self.reader)?;
            for package in &image.packages {
                let container = image.list(package);
                for entry in &container.entries {
                    self.budget.entry(container.path(entry), entry.content.claimed_size())?;
                }
                self.listing.containers.push(container);
            }
            return Ok(());
        }
        if kind == Kind::Class {
            return self.class_file(path, name);
        }
        let manifest = self.archive(name, storage, 0)?;
        if !manifest.class_path.is_empty() {
            // The launcher follows links first.
            let real = path.canonicalize()?;
            let target = |reference: &String| {
                let path = real.with_file_name(reference);
                // Only a URL that ends in a slash is a directory.
                let names_directory = matches!(reference.rsplit('/').next(), Some("" | "." | ".."));
                (path.is_dir() == names_directory).then_some(path)
            };
            self.listing.references.extend(manifest.class_path.iter().filter_map(target));
        }
        Ok(())
    }

    fn start_of(&mut self, storage: &Storage) -> Result<Vec<u8>, SourceError> {
        let mut start = Vec::new();
        self.reader.files.open(storage)?.read_up_to(0, 4, &mut start)?;
        Ok(start)
    }

    /// A lone class file is the class that it says it is, whatever the file is called.
    fn class_file(&mut self, path: &Path, name: &str) -> Result<(), SourceError> {
        let content = Content::File(Box::new(path.into()));
        let bytes = self.reader.content(None, &content, Limit::CLASS)?;
        let class_name = declared_name(&bytes).unwrap_or_default();
        if *class_name != *b"module-info" {
            let mut container = Container::new(name.into(), None);
            container.push_named(b"", &class_name, content);
            self.listing.containers.push(container);
        }
        Ok(())
    }

    fn directory(&mut self, path: &Path, name: &str) -> Result<(), SourceError> {
        let separator = if name.ends_with(std::path::is_separator) { "" } else { "/" };
        let mut layout =
            Layout::new(Container::new(format!("{name}{separator}"), None), self.purpose, false);
        let problems = &mut self.listing.problems;
        directory::list(path, problems, |path, content| {
            self.budget.entry(path, layout.add(path, content))
        })?;
        self.add_with_nested(layout, 0).map(drop)
    }

    fn archive(
        &mut self,
        name: &str,
        mut storage: Storage,
        depth: u64,
    ) -> Result<Manifest, SourceError> {
        let is_jmod = self.start_of(&storage)? == b"JM\x01\x00";
        let (mut layout, defect) = match self.list(name, &storage, is_jmod) {
            Err(error @ (SourceError::EndRecord(_) | SourceError::Zip(_))) => {
                let prefix = archive::prefix_length(self.reader.files.open(&storage)?)?;
                let Some(prefix) = prefix else { return Err(error) };
                storage = storage.slice(prefix, u64::MAX);
                let (layout, defect) = self.list(name, &storage, is_jmod).map_err(|_| error)?;
                (layout, if is_jmod { defect } else { Some(ArchiveDefect::Zip64Prefix) })
            }
            listed => listed?,
        };
        if let Some(defect) = defect {
            self.listing.warnings.push(markup!("{name}: {defect}, so the JVM refuses to open it"));
        }
        if let Some(descriptor) = layout.module_info.as_ref().filter(|_| is_jmod) {
            let descriptor = self.reader.content(Some(&storage), descriptor, Limit::CLASS)?;
            layout.classes.module =
                ModuleInfo::parse(&descriptor).ok().filter(is_of_the_jdk).map(Into::into);
        }
        self.add_with_nested(layout, depth)
    }

    fn list(
        &mut self,
        name: &str,
        storage: &Storage,
        is_jmod: bool,
    ) -> Result<(Layout, Option<ArchiveDefect>), SourceError> {
        let mut container = Container::new(format!("{name}!/"), Some(storage.clone()));
        container.address = Some(self.address.clone().into());
        let mut layout = Layout::new(container, self.purpose, is_jmod);
        let opened = self.reader.files.open(storage)?;
        let defect = archive::list(opened, storage.len(), |path, it| {
            self.budget.entry(path, layout.add(path, it))
        })?;
        Ok((layout, defect))
    }

    fn add_with_nested(&mut self, mut layout: Layout, depth: u64) -> Result<Manifest, SourceError> {
        let (prefix, storage) = (layout.classes.prefix.clone(), layout.classes.storage.clone());
        let mut read = |content: Option<Content>| -> Result<Vec<u8>, SourceError> {
            let Some(content) = content else { return Ok(Vec::new()) };
            let bytes = self.reader.content(storage.as_ref(), &content, Limit::MANIFEST)?;
            self.budget.listing(bytes.len() as u64).map(|()| bytes)
        };
        // The JVM looks at the manifest of an archive, and never at that of a directory.
        let manifest =
            Manifest::parse(&read(layout.manifest.take().filter(|_| storage.is_some()))?);
        let index = read(layout.class_path_index.take())?;
        layout.order_archives(&text::decode(&index));
        if let Some(oddity) = manifest.oddity {
            self.listing.warnings.push(markup!("{prefix}META-INF/MANIFEST.MF: {oddity}"));
        }
        let has_versions = manifest.is_multi_release && self.release >= 9;
        let unseen = layout.select(if has_versions { self.release } else { 0 });
        if self.purpose == Purpose::Repair && !unseen.is_empty() {
            let mut others = layout.classes.clone();
            (others.entries, others.is_resource) = (unseen, true);
            self.listing.containers.extend([layout.classes, others]);
        } else {
            self.listing.out_of_view += unseen.len();
            self.listing.containers.push(layout.classes);
        }

        for (path, content) in layout.archives {
            let name = format!("{prefix}{}", String::from_utf8_lossy(&path));
            let (is_resource, first) =
                (storage.is_some() && !is_library(&path), self.listing.containers.len());
            match self.nested(&name, storage.as_ref(), &content, depth) {
                Ok(()) => {}
                Err(error) if is_resource && !matches!(error, SourceError::Limit { .. }) => {
                    self.listing.warnings.push(Problem::new(name, error).message());
                }
                Err(error) => self.fail(name, error),
            }
            self.listing.containers[first..]
                .iter_mut()
                .for_each(|it| it.is_resource |= is_resource);
            if self.budget.check().is_err() {
                break;
            }
        }
        Ok(manifest)
    }

    fn nested(
        &mut self,
        name: &str,
        outer: Option<&Storage>,
        content: &Content,
        depth: u64,
    ) -> Result<(), SourceError> {
        let storage = match (content, outer) {
            (Content::File(path), _) => {
                // An archive in a directory is an input of its own, with limits of its own.
                self.listing.append(open(path, self.purpose, self.release));
                return Ok(());
            }
            (Content::Zip(extent, Compression::None), Some(outer)) => {
                self.reader.window(outer, *extent)?
            }
            _ => {
                self.budget.nested_archive(content.claimed_size())?;
                Storage::memory(self.reader.content(outer, content, Limit::NESTED)?)
            }
        };
        Limit::DEPTH.admit(depth + 1)?;
        self.address.entries.truncate(depth as usize);
        if let Content::Zip(extent, _) = content {
            self.address.entries.push(extent.offset);
        }
        self.archive(name, storage, depth + 1).map(drop)
    }

    /// A limit gives a verdict, `undecided`, for the source as a whole. Anything else is a problem.
    fn fail(&mut self, name: String, error: SourceError) {
        if matches!(error, SourceError::Limit { .. }) && self.purpose != Purpose::ClassPath {
            let mut container = Container::new(name, None);
            container.push_named(b"", b"", Content::Refused(undecided(&error)));
            self.listing.containers.push(container);
        } else {
            self.listing.problems.push(Problem::new(name, error));
        }
    }
}

/// Other modules are judged as they would run on the class path.
fn is_of_the_jdk(module: &ModuleInfo) -> bool {
    module.name.starts_with(b"java.") || module.name.starts_with(b"jdk.")
}
