//! The verdicts on all inputs, which the result of every job has.

use std::borrow::Cow;
use std::collections::BTreeMap;
use std::sync::Arc;

use classproof_core::assumption::Assumption;
use classproof_core::classfile::ModuleInfo;
use classproof_core::drivers::Engine;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::Text;
use classproof_link::Overlay;

use super::{Analysis, Findings, Frames, LoadedClasses, Verdict};

/// Files that have faults are numbered from here, far above all classes.
const FIRST_FILE: u32 = 1 << 31;

/// The verdict on each input class of an analysis.
#[derive(Debug)]
pub struct Verdicts {
    pub analysis: Analysis,
    /// The table that the classes were loaded into.
    pub(crate) classes: Arc<LoadedClasses>,
    /// The engine whose types explain a fault. `None` is HotSpot's choice.
    pub(super) engine: Option<Engine>,
    pub(super) frames_of_supertypes: Frames,
    /// The record of each input. Nearly all have none, since they are verified with nothing to add.
    pub(super) records: Vec<Option<Box<Record>>>,
    /// For each input, whether the job has come to it. It is `None` if the job has come to all.
    pub(super) has_verdict: Option<Vec<bool>>,
    /// The faults of files that are no classes, such as a jar that the JVM refuses.
    pub(super) files: Vec<Record>,
    /// How many classes are newer than the JDK, and were judged by the rules of their own release.
    pub(crate) newer_than_jdk: usize,
    /// The entries of the class path from which such a class was loaded, each with the release that
    /// the newest of them needs.
    pub(crate) newer_dependencies: BTreeMap<String, u16>,
}

/// What is kept of an input that is not plainly verified.
#[derive(Debug, Default)]
pub(super) struct Record {
    pub(super) findings: Findings,
    pub(super) name: DeclaredName,
    pub(super) loading: Loading,
    /// Whether it was loaded as if its whole archive came first on the class path.
    pub(super) is_with_siblings: bool,
    pub(super) source_file: Option<String>,
    /// The bytes in which its faults were found, from which they are explained.
    pub(super) class_file: Option<Vec<u8>>,
    /// Where the file is, if this is the record of a file that is no class.
    pub(super) location: Option<String>,
}

/// The name in the bytes of a class.
#[derive(Debug, Default)]
pub(super) enum DeclaredName {
    /// It is the name that the path of the class gives.
    #[default]
    AsListed,
    /// It is not known to be the name that the path gives.
    Other(Box<[u8]>),
    Unreadable,
}

impl DeclaredName {
    pub(super) fn other(&self) -> Option<&[u8]> {
        match self {
            Self::Other(name) => Some(name),
            _ => None,
        }
    }
}

/// How an input has loaded.
#[derive(Debug, Default)]
pub(super) enum Loading {
    /// The class table has its definition.
    #[default]
    Shared,
    /// It was loaded under an overlay.
    Overlaid {
        /// Its nearest supertypes that are inputs.
        inputs: Vec<ClassId>,
        /// What it is yet to inherit from the supertypes on the class path that lie below those.
        inherited: Findings,
    },
    /// It has not loaded, so it is never linked and does not link its supertypes.
    Failed,
}

impl Verdicts {
    /// The input classes in their order, and the modules and files that have faults.
    pub fn classes(&self) -> impl Iterator<Item = ClassVerdict<'_>> {
        let inputs = self.analysis.catalog.inputs().iter().zip(&self.records);
        let has_verdict = |position: usize| self.has_verdict.as_ref().is_none_or(|it| it[position]);
        let inputs = inputs.enumerate().filter(move |&(position, _)| has_verdict(position));
        let inputs = inputs.map(|(_, (id, record))| (id, record.as_deref()));
        let files = (FIRST_FILE..).map(ClassId).zip(self.files.iter().map(Some));
        files
            .chain(inputs)
            .map(|(id, record)| ClassVerdict { verdicts: self, id, record })
            .filter(|class| class.is_class() || !class.faults().is_empty())
    }

    /// Whether there are inputs, and the job has chosen which of them get a verdict.
    pub fn are_of_some_inputs(&self) -> bool {
        self.has_verdict.is_some() && self.analysis.has_inputs()
    }

    /// Every fault of every class, in the order of the inputs.
    pub fn faults(&self) -> impl Iterator<Item = (ClassVerdict<'_>, &Fault)> {
        self.classes().flat_map(|class| class.faults().iter().map(move |fault| (class, fault)))
    }

    /// The faults of the classes and modules, to be changed in place.
    pub(crate) fn faults_mut(&mut self) -> impl Iterator<Item = (ClassId, &mut Fault)> {
        let inputs = self.analysis.catalog.inputs().iter().zip(&mut self.records).enumerate();
        let has_verdict = &self.has_verdict;
        let inputs =
            inputs.filter(move |&(position, _)| has_verdict.as_ref().is_none_or(|it| it[position]));
        let records = inputs.filter_map(|(_, (id, record))| Some((id, record.as_deref_mut()?)));
        records.flat_map(|(id, record)| record.findings.faults.iter_mut().map(move |it| (id, it)))
    }

    /// The verdict on one input.
    pub fn class(&self, input: ClassId) -> ClassVerdict<'_> {
        let record = match self.analysis.catalog.inputs().position(input) {
            Some(position) => self.records[position].as_deref(),
            None => Some(&self.files[position_of_file(input)]),
        };
        ClassVerdict { verdicts: self, id: input, record }
    }

    /// Changes the findings of an input, and then puts its faults in order again.
    pub(crate) fn update<T>(
        &mut self,
        input: ClassId,
        change: impl FnOnce(&mut Findings) -> T,
    ) -> T {
        let findings = match self.analysis.catalog.inputs().position(input) {
            Some(position) => &mut self.records[position].get_or_insert_default().findings,
            None => &mut self.files[position_of_file(input)].findings,
        };
        let result = change(findings);
        findings.put_rejections_first();
        result
    }

    /// Adds a fault to an input, which has a verdict from then on.
    pub(crate) fn add(&mut self, input: ClassId, fault: Fault) {
        if let Some((has_verdict, position)) =
            self.has_verdict.as_mut().zip(self.analysis.catalog.inputs().position(input))
            && !std::mem::replace(&mut has_verdict[position], true)
        {
            // What it has inherited was never assessed.
            self.records[position] = None;
        }
        self.update(input, |findings| findings.faults.push(fault));
    }

    /// Adds the fault of a file that is no class. It counts as an input from then on.
    pub(crate) fn add_file(&mut self, location: String, fault: Fault) {
        match self.files.last_mut().filter(|last| last.location.as_ref() == Some(&location)) {
            Some(record) => record.findings.faults.push(fault),
            None => self.files.push(Record {
                findings: Findings::of_faults(vec![fault]),
                name: DeclaredName::Unreadable,
                location: Some(location),
                ..Record::default()
            }),
        }
    }
}

fn position_of_file(file: ClassId) -> usize {
    file.0.checked_sub(FIRST_FILE).expect("only inputs have verdicts") as usize
}

/// An input class with its verdict.
#[derive(Clone, Copy, Debug)]
pub struct ClassVerdict<'a> {
    pub(super) verdicts: &'a Verdicts,
    id: ClassId,
    pub(super) record: Option<&'a Record>,
}

impl<'a> ClassVerdict<'a> {
    pub fn id(self) -> ClassId {
        self.id
    }

    /// The path of the class file, with `!/` before the entry of each archive.
    pub fn source(self) -> String {
        self.location().map_or_else(|| self.verdicts.analysis.catalog.path(self.id), String::from)
    }

    fn location(self) -> Option<&'a str> {
        self.record?.location.as_deref()
    }

    /// The module, archive or directory that the class is in.
    pub(crate) fn supplier(self) -> String {
        self.location()
            .map_or_else(|| self.verdicts.analysis.catalog.supplier(self.id), String::from)
    }

    /// The `SourceFile` attribute. It is kept only if the class has something to report itself.
    pub fn source_file(self) -> Option<&'a str> {
        self.record?.source_file.as_deref()
    }

    /// The internal name in the bytes of the class, or `None` if it cannot be read.
    pub fn name(self) -> Option<Cow<'a, str>> {
        let name = self.name_bytes()?;
        Some(str::from_utf8(name).map_or_else(|_| Cow::Owned(Text(name).into()), Cow::Borrowed))
    }

    pub(crate) fn name_bytes(self) -> Option<&'a [u8]> {
        match self.record.map_or(&DeclaredName::AsListed, |record| &record.name) {
            DeclaredName::AsListed => Some(self.verdicts.analysis.catalog.name(self.id)),
            DeclaredName::Other(name) => Some(name),
            DeclaredName::Unreadable => None,
        }
    }

    pub fn verdict(self) -> Verdict {
        self.record.map_or(Verdict::Verified, |record| record.findings.verdict())
    }

    /// The faults that reject come before those that leave the class undecided.
    pub fn faults(self) -> &'a [Fault] {
        self.record.map_or(&[], |record| &record.findings.faults)
    }

    /// What a conditional verdict rests on. Any other verdict has no assumptions.
    pub fn assumptions(self) -> impl Iterator<Item = &'a Assumption> {
        let conditional = self.record.map(|it| &it.findings).filter(|it| it.faults.is_empty());
        conditional.into_iter().flat_map(|findings| &findings.assumptions)
    }

    /// The module that has the package of this class, and no class of its name. The JVM
    /// looks for the class only there.
    pub(crate) fn hiding_module(self) -> Option<&'a ModuleInfo> {
        let catalog = &self.verdicts.analysis.catalog;
        let hidden = self.is_shadowed().then(|| catalog.hidden(catalog.name(self.id)))?;
        hidden.map(|(_, module)| module)
    }

    /// Whether the JVM would take another class of this name, or look only in the JDK for it.
    pub(crate) fn is_shadowed(self) -> bool {
        self.record.is_some() && self.is_class() && self.verdicts.analysis.is_shadowed(self.id)
    }

    /// Whether it is a class, and does not stand for the faults of a module or of another file.
    pub(crate) fn is_class(self) -> bool {
        self.record.is_none_or(|record| {
            record.location.is_none() && !self.verdicts.analysis.is_module_fault(self.id)
        })
    }

    /// Whether it is in an archive that an input holds as data.
    pub(crate) fn is_resource(self) -> bool {
        self.verdicts.analysis.is_resource(self.id)
    }

    /// The overlay that puts its whole archive first, if its verdict was reached under that.
    pub(crate) fn overlay_of_siblings(self) -> Option<Overlay> {
        let record = self.record.filter(|record| record.is_with_siblings || self.is_resource())?;
        Some(self.verdicts.analysis.overlay(self.id, record.name.other())?.with_siblings())
    }
}
