//! What does each class declare, and what does it assume of the classes that are absent?

use std::path::Path;
use std::sync::{Mutex, PoisonError};

use classproof_core::classfile::ClassFile;
use classproof_core::drivers::Engine;
use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::mutf8::escape;
use classproof_link::LoaderOptions;

use super::link::{LinkJob, LinkedClass, Linking};
use crate::analysis::{
    Analysis, ClassVerdict, Findings, Job, LoadedClasses, LoadedInput, OpenError, Outputs, Progress,
};
use crate::assumption_file::{AssumptionFile, ClassEntry};
use crate::path_error::PathError;
use crate::source::Declaration;

/// The result of [`Analysis::assumptions`]: the global typing context of Coglio, Goldberg and Qian.
#[derive(Debug)]
pub struct TypingContext {
    pub linking: Linking,
    /// One for each input that is neither shadowed nor in a resource.
    entries: Vec<ClassEntry>,
}

impl Analysis {
    /// Links the inputs, and keeps all that an assumption file needs.
    /// The class path is taken to be open, or there would be nothing to assume.
    pub fn assumptions(
        &self,
        engine: Option<Engine>,
        progress: &Progress<'_>,
    ) -> Result<TypingContext, OpenError> {
        self.check_platform_for_linking()?;
        let job = AssumptionsJob { link: LinkJob { engine }, declarations: Mutex::default() };
        let open =
            LoaderOptions { is_closed: false, ..self.tables.linking.table.options().clone() };
        let (verdicts, classes) = self.run_each(&LoadedClasses::new(open), &job, progress);
        let mut declarations =
            job.declarations.into_inner().unwrap_or_else(PoisonError::into_inner);
        let entry = |class: ClassVerdict<'_>| {
            self.entry(class, classes.get(&class.id()), declarations.remove(&class.id()))
        };
        let entries = verdicts
            .classes()
            .filter(|it| !it.is_shadowed() && !it.is_resource())
            .map(entry)
            .collect();
        Ok(TypingContext { linking: Linking::conclude(verdicts, classes, None, |_| ()), entries })
    }

    /// A reference that fails is stored as an assumption, since another class path may satisfy it.
    fn entry(
        &self,
        class: ClassVerdict<'_>,
        linked: Option<&LinkedClass>,
        declaration: Option<Declaration>,
    ) -> ClassEntry {
        let name = class.name_bytes().filter(|_| declaration.is_some());
        let name = escape(name.unwrap_or(self.catalog.name(class.id())));
        let of_linking = linked.into_iter().flat_map(|it| &it.linkage.faults).map(|(_, it)| it);
        let limits = of_linking.filter(|fault: &&Fault| fault.jvm_error.is_none());
        let assumptions = linked.into_iter().flat_map(LinkedClass::assumptions);
        let faults = class.faults().iter().chain(limits);
        let (container, _) = self.catalog.entry(class.id());
        ClassEntry::new((class.source(), name), &container.loader, declaration, assumptions, faults)
    }
}

impl TypingContext {
    /// Whether it has no class.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    pub fn assumption_count(&self) -> usize {
        self.entries.iter().map(ClassEntry::assumption_count).sum()
    }

    /// Writes the assumption file.
    pub fn write(&self, path: &Path) -> Result<(), PathError> {
        AssumptionFile::write(path, self.linking.verdicts.analysis.release, &self.entries)
    }
}

struct AssumptionsJob {
    link: LinkJob,
    /// A class that fails to load has a declaration too, if it is well formed and rightly named.
    declarations: Mutex<Outputs<Declaration>>,
}

impl Job for AssumptionsJob {
    type Output = LinkedClass;

    fn run(&self, input: &mut LoadedInput<'_, '_>) -> (Findings, Option<LinkedClass>) {
        let (findings, linked) = self.link.run(input);
        // Every class goes into the file, so each has something to report.
        (findings, Some(linked.unwrap_or_default()))
    }

    fn engine(&self) -> Option<Engine> {
        self.link.engine()
    }

    fn has_faults(output: &LinkedClass) -> bool {
        LinkJob::has_faults(output)
    }

    fn observe(&self, class: ClassId, name: &[u8], file: &ClassFile) {
        if file.name() == name {
            let declaration = Declaration::of(file);
            self.declarations
                .lock()
                .unwrap_or_else(PoisonError::into_inner)
                .insert(class, declaration);
        }
    }
}
