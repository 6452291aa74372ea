//! Listing one path, whatever it is, with all that is nested in it.

use std::fs;
use std::path::{Path, PathBuf};

use classproof_core::classfile::{ModuleInfo, declared_name};
use classproof_core::markup;
use classproof_core::markup::Markup;
use classproof_link::AddedExport;
use foldhash::HashSet;

use super::archive::ArchiveDefect;
use super::budget::{InputBudget, Limit};
use super::container::{Compression, Container, Content, Entry, Visibility};

use super::jimage::Image;
use super::layout::{Layout, NestedPlace};
use super::manifest::Manifest;
use super::reader::{ClassReader, undecided};
use super::referral::{AbsentElement, Referral, Referrals};
use super::storage::Storage;
use super::unpacked::Layouts;
use super::url::FileUrl;
use super::{
    Address, DamagedJar, DefiningLoader, Kind, Problem, SourceError, archive, directory, jar_index,
};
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
    /// What its jars add to the class path.
    pub(crate) referrals: Vec<Referral>,
    pub(crate) absent: Vec<AbsentElement>,
    /// What its jars export to the class path when they are run.
    pub(crate) exports: Vec<AddedExport>,
    pub(crate) problems: Vec<Problem>,
    pub(crate) warnings: Vec<Markup>,
    /// Class files that the JVM would pass over because of `META-INF/versions`.
    pub(crate) out_of_view: usize,
}

impl Listing {
    pub(crate) fn append(&mut self, other: Self) {
        self.containers.extend(other.containers);
        self.referrals.extend(other.referrals);
        self.absent.extend(other.absent);
        self.exports.extend(other.exports);
        self.problems.extend(other.problems);
        self.warnings.extend(other.warnings);
        self.out_of_view += other.out_of_view;
    }

    /// Makes a warning of each problem with a file that `java` passes over on the class path.
    pub(super) fn pass_over_unusable(&mut self, damaged: DamagedJar) {
        self.problems.retain(|problem| {
            problem.passed_over(damaged).map(|warning| self.warnings.push(warning)).is_none()
        });
    }
}

/// Lists `path` as a JVM of this release sees it.
pub(crate) fn open(path: &Path, purpose: Purpose, release: u16) -> Listing {
    Opener::new(path, purpose, release).run(path)
}

/// Like [`open`], but a directory is listed without these files and directories in it.
pub(super) fn open_except(
    path: &Path,
    left_out: HashSet<PathBuf>,
    purpose: Purpose,
    release: u16,
) -> Listing {
    Opener { left_out, ..Opener::new(path, purpose, release) }.run(path)
}

/// Lists what a jar refers to.
pub(super) fn open_url(url: &FileUrl, release: u16) -> Listing {
    let opener = Opener::new(&url.path, Purpose::ClassPath, release);
    Opener { url: Some(url.clone()), ..opener }.run(&url.path)
}

/// What a jar says that counts only if it is a file by itself, and not nested.
struct Attributes {
    referrals: Referrals,
    exports: Vec<AddedExport>,
}

struct Opener {
    listing: Listing,
    reader: ClassReader,
    purpose: Purpose,
    release: u16,
    /// The URL that has led to the path, if a jar refers to it.
    url: Option<FileUrl>,
    budget: InputBudget,
    /// The address of the archive that is being listed.
    address: Address,
    left_out: HashSet<PathBuf>,
}

impl Opener {
    fn new(path: &Path, purpose: Purpose, release: u16) -> Self {
        let (listing, reader, budget, left_out) = Default::default();
        let address = Address { file: path.into(), entries: Vec::new() };
        Self { listing, reader, purpose, release, url: None, budget, address, left_out }
    }

    fn run(mut self, path: &Path) -> Listing {
        let name = path.display().to_string();
        if let Err(error) = self.path(path, &name) {
            self.fail(name, error);
        }
        self.listing
    }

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
            self.warn_on_class_path(name, "a JDK image");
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
            self.warn_on_class_path(name, "a class file");
            return self.class_file(path, name);
        }
        let Attributes { referrals, exports } = self.archive(name, storage, 0)?;
        self.listing.exports.extend(exports);
        if !referrals.is_empty() {
            // The launcher follows the links in a path that it is given, but a URL is only text.
            let jar = self.url.take().map_or_else(|| path.canonicalize().map(FileUrl::of), Ok)?;
            let (referrals, absent, warning) = referrals.resolve(name, &jar, self.release);
            self.listing.referrals.extend(referrals);
            self.listing.absent.extend(absent);
            self.listing.warnings.extend(warning);
        }
        Ok(())
    }

    fn warn_on_class_path(&mut self, name: &str, what: &str) {
        if self.purpose == Purpose::ClassPath {
            let warning = markup!(
                "{name}: the JVM passes over {what} on the class path, but classproof reads it"
            );
            self.listing.warnings.push(warning);
        }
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
        let mut layouts =
            Layouts::new(Container::new(format!("{name}{separator}"), None), self.purpose, false);
        directory::list(path, &mut self.listing.problems, |path, content| {
            if let Content::File(file) = &content
                && !self.left_out.is_empty()
                && file.ancestors().any(|it| self.left_out.contains(it))
            {
                return Ok(());
            }
            self.budget.entry(path, layouts.add(path, content))
        })?;
        self.add_with_unpacked(layouts, 0).map(drop)
    }

    fn archive(
        &mut self,
        name: &str,
        mut storage: Storage,
        depth: u64,
    ) -> Result<Attributes, SourceError> {
        let is_jmod = self.start_of(&storage)? == b"JM\x01\x00";
        if is_jmod {
            self.warn_on_class_path(name, "a jmod");
        }
        let (mut layouts, defect) = match self.list(name, &storage, is_jmod) {
            Err(error @ (SourceError::EndRecord(_) | SourceError::Zip(_))) => {
                let prefix = archive::prefix_length(self.reader.files.open(&storage)?)?;
                let Some(prefix) = prefix else { return Err(error) };
                storage = storage.slice(prefix, u64::MAX);
                let (layouts, defect) = self.list(name, &storage, is_jmod).map_err(|_| error)?;
                (layouts, if is_jmod { defect } else { Some(ArchiveDefect::Zip64Prefix) })
            }
            listed => listed?,
        };
        if let Some(defect) = defect.filter(|it| it.first_release() <= self.release) {
            self.listing.warnings.push(markup!("{name}: {defect}, so the JVM refuses to open it"));
            layouts.outer.classes.defect = Some(defect.to_string());
        }
        if let Some(descriptor) = layouts.outer.module_info.as_ref().filter(|_| is_jmod) {
            let descriptor = self.reader.content(Some(&storage), descriptor, Limit::CLASS)?;
            // Other modules are judged as they would run on the class path.
            if let Some(module) =
                ModuleInfo::parse(&descriptor).ok().filter(ModuleInfo::is_named_as_jdk)
            {
                layouts.outer.classes.join_platform(module.into());
            }
        }
        self.add_with_unpacked(layouts, depth)
    }

    fn list(
        &mut self,
        name: &str,
        storage: &Storage,
        is_jmod: bool,
    ) -> Result<(Layouts, Option<ArchiveDefect>), SourceError> {
        let mut container = Container::new(format!("{name}!/"), Some(storage.clone()));
        container.address = Some(self.address.clone().into());
        let mut layouts = Layouts::new(container, self.purpose, is_jmod);
        let opened = self.reader.files.open(storage)?;
        let defect = archive::list(opened, storage.len(), |path, it| {
            self.budget.entry(path, layouts.add(path, it))
        })?;
        Ok((layouts, defect))
    }

    fn add_with_unpacked(
        &mut self,
        layouts: Layouts,
        depth: u64,
    ) -> Result<Attributes, SourceError> {
        let (outer, unpacked) = layouts.split();
        let loader = outer.loader();
        let attributes = self.add_with_nested(outer, depth)?;
        for (layout, ear) in unpacked {
            let first = self.listing.containers.len();
            self.add_with_nested(layout, depth)?;
            self.enclose(first, &ear);
            self.enclose(first, &loader);
        }
        Ok(attributes)
    }

    fn add_with_nested(
        &mut self,
        mut layout: Layout,
        depth: u64,
    ) -> Result<Attributes, SourceError> {
        let storage = layout.classes.storage.clone();
        let mut read = |content: Option<Content>| -> Result<Option<Vec<u8>>, SourceError> {
            let Some(content) = content else { return Ok(None) };
            let bytes = self.reader.content(storage.as_ref(), &content, Limit::MANIFEST)?;
            self.budget.listing(bytes.len() as u64).map(|()| Some(bytes))
        };
        // The JVM looks at the manifest of an archive, and never at that of a directory.
        let manifest = read(layout.manifest.take().filter(|_| storage.is_some()))?;
        let Manifest { is_multi_release, class_path, bundle_class_path, exports, warning } =
            Manifest::parse(&manifest.unwrap_or_default());
        let has_index = storage.is_some() && depth == 0 && self.release <= jar_index::LAST_RELEASE;
        let index = read(layout.jar_index.take().filter(|_| has_index))?;
        let index = index.map(|bytes| String::from_utf8_lossy(&bytes).into_owned());
        let order = read(layout.class_path_index.take())?;
        layout.order_archives(&text::decode(&order.unwrap_or_default()));
        self.listing.warnings.extend(warning.map(|it| markup!("{}: {it}", layout.classes.name())));

        let (prefix, holds_resources) =
            (layout.classes.prefix.clone(), layout.can_hold_resources());
        let is_code = holds_resources && !layout.classes.entries.is_empty();
        let has_versions = is_multi_release && self.release >= 9;
        let unseen = layout.select(if has_versions { self.release } else { 0 });
        let (own, loader) = (self.listing.containers.len(), layout.loader());
        self.add_classes(layout.classes, unseen);
        let bundled: HashSet<&[u8]> = bundle_class_path.iter().map(String::as_bytes).collect();
        for (path, content) in layout.archives {
            let name = format!("{prefix}{}", String::from_utf8_lossy(&path));
            let place = NestedPlace::of(&path);
            let visibility = match place {
                _ if storage.is_none() => Visibility::Searched,
                NestedPlace::OfFramework => Visibility::Searched,
                NestedPlace::Usual if !is_code => Visibility::Searched,
                // The classes beside it may be a launcher, unless they are a library themselves.
                NestedPlace::Usual if depth == 0 => Visibility::SearchedLast,
                _ if !holds_resources || bundled.contains(&*path) => Visibility::SearchedLast,
                _ => Visibility::Resource(name.as_str().into()),
            };
            let is_needed = storage.is_none() || place != NestedPlace::Other;
            let first = self.listing.containers.len();
            match self.nested(&name, storage.as_ref(), &content, depth) {
                Ok(()) => {}
                Err(error @ SourceError::Limit { .. }) => self.fail(name, error),
                Err(error) if is_needed => self.fail(name, error),
                Err(error) => self.listing.warnings.push(Problem::new(name, error).message()),
            }
            // A war or an ear has a search order of its own.
            let is_apart =
                |it: &Container| it.loader.within(&loader) != loader && !it.is_of_platform();
            for container in &mut self.listing.containers[first..] {
                if visibility != Visibility::SearchedLast || !is_apart(container) {
                    container.confine(&visibility);
                }
            }
            if self.budget.check().is_err() {
                break;
            }
        }
        self.enclose(own, &loader);
        Ok(Attributes { referrals: Referrals { class_path, index }, exports })
    }

    /// Has the containers from `first` on lie in an archive or a directory with this loader.
    fn enclose(&mut self, first: usize, outer: &DefiningLoader) {
        for container in &mut self.listing.containers[first..] {
            container.loader = container.loader.within(outer);
        }
    }

    /// The `unseen` classes are those of other releases.
    fn add_classes(&mut self, classes: Container, unseen: Vec<Entry>) {
        if self.purpose == Purpose::Repair && !unseen.is_empty() {
            let mut others = classes.with_entries(unseen);
            (others.visibility, others.is_out_of_view) = (Visibility::SearchedLast, true);
            self.listing.containers.extend([classes, others]);
        } else {
            self.listing.out_of_view += unseen.len();
            self.listing.containers.push(classes);
        }
    }

    fn nested(
        &mut self,
        name: &str,
        outer: Option<&Storage>,
        content: &Content,
        depth: u64,
    ) -> Result<(), SourceError> {
        let is_inflated = !matches!(content, Content::Zip(_, Compression::None));
        let storage = match (content, outer) {
            (Content::File(path), _) => {
                // An archive in a directory is an input of its own, with limits of its own.
                let mut found = open(path, self.purpose, self.release);
                found.warnings.extend((!found.exports.is_empty()).then(|| {
                    markup!(
                        "{name}: its Add-Exports and Add-Opens are taken to hold for all inputs"
                    )
                }));
                self.listing.append(found);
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
        let first = self.listing.containers.len();
        self.archive(name, storage.clone(), depth + 1)?;
        // Most of a war is its jars, which have been inflated in their turn.
        if is_inflated {
            let users =
                self.listing.containers[first..].iter_mut().filter_map(Container::used_storage);
            self.budget.free_nested(storage.trim(users));
        }
        Ok(())
    }

    /// A limit gives a verdict, `undecided`, for the source as a whole. Anything else is a problem.
    fn fail(&mut self, name: String, error: SourceError) {
        if matches!(error, SourceError::Limit { .. }) && self.purpose != Purpose::ClassPath {
            self.listing.containers.push(Container::refused(name, undecided(&error)));
        } else {
            self.listing.problems.push(Problem::new(name, error));
        }
    }
}
