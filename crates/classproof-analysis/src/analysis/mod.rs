//! The [`Analysis`], and the steps that every job shares.
//!
//! Workers take the inputs from a queue, load each, and hand it to the job. The verdicts of
//! supertypes are then passed down to their subtypes.

mod error;
mod findings;
mod inheritance;
mod inspection;
mod job;
mod modules;
mod options;
mod overlaps;
mod queue;
mod sources;
mod subtypes;
mod supertypes;
mod verdicts;
mod waves;
mod wildcards;
mod worker;

use std::sync::Arc;

use classproof_core::fault::Fault;
use classproof_core::hierarchy::ClassId;
use classproof_core::markup::Markup;
use classproof_core::mutf8::Text;
use classproof_core::policy::{Jvm, Leniency, LinkagePolicy};
use classproof_link::{AddedExport, ClassTable, Exports, Loader, LoaderOptions, Overlay};

pub use error::OpenError;
pub(crate) use findings::Findings;
pub use findings::Verdict;
pub use inspection::{InspectedClass, TypesFrom};
pub(crate) use inspection::{Lineage, MethodTrace, SuppliedClass};
pub(crate) use job::{Job, LoadedInput, Outputs};
use modules::ResolvedModules;
pub use options::{Options, RELEASES};
pub(crate) use overlaps::{Overlap, Precedence};
use queue::ParsedInputs;
pub use queue::Progress;
pub(crate) use queue::{Batch, Queue};
pub use sources::Sources;
pub(crate) use subtypes::Subtypes;
pub(crate) use supertypes::Frames;
use supertypes::VerifiedSupertypes;
pub use verdicts::{ClassVerdict, Verdicts};

use crate::assumption_file::StoredCode;
use crate::catalog::{Catalog, NameIndex, SearchRules};
use crate::source::{AbsentElement, Jdk, Problem, admit_class, keep_resolved_modules};

/// Some input classes, with the class path and the platform around them.
///
/// Opening it lists the classes, and each is read when it is first needed. Its methods are the
/// [jobs](crate::jobs), which run on the current rayon pool. Its clones share all their classes.
#[derive(Clone, Debug)]
pub struct Analysis {
    pub(crate) catalog: Catalog,
    pub(crate) tables: ClassTables,
    /// What assumption files hold in place of code. Their classes are the first inputs.
    stored: Arc<[StoredCode]>,
    isolate: bool,
    /// Whether an input is loaded under the name in its bytes, whatever its path is.
    ignores_paths: bool,
    pub(crate) jdk: Jdk,
    /// The release of Java whose rules apply.
    pub release: u16,
    /// The inputs and the entries of the class path that could not be read.
    pub problems: Vec<Problem>,
    pub warnings: Vec<Markup>,
    /// What the class path and the manifests on it name in vain.
    pub(crate) absent: Vec<AbsentElement>,
    /// The number of class files that the JVM would pass over because of `META-INF/versions`.
    pub out_of_view: usize,
    /// It is `None` unless some option is about modules.
    pub(crate) modules: Option<ResolvedModules>,
}

/// Jobs load classes by different rules, so each kind has its own table. An unused one is empty.
#[derive(Clone, Debug)]
pub(crate) struct ClassTables {
    pub(crate) verification: Arc<LoadedClasses>,
    pub(crate) linking: Arc<LoadedClasses>,
    pub(crate) repair: Arc<LoadedClasses>,
}

/// A class table, with what is known of the code of the supertypes in it.
#[derive(Debug)]
pub(crate) struct LoadedClasses {
    pub(crate) table: ClassTable,
    supertypes: VerifiedSupertypes,
}

impl LoadedClasses {
    pub(crate) fn new(options: LoaderOptions) -> Arc<Self> {
        Self { table: ClassTable::new(options), supertypes: VerifiedSupertypes::default() }.into()
    }
}

impl ClassTables {
    fn new(
        options: &Options,
        jvm: Jvm,
        of_manifests: &[AddedExport],
        modules: Option<&ResolvedModules>,
    ) -> Self {
        // Whatever is absent might be so only because of the module that is lacking.
        let lacks_modules = modules.is_some_and(|it| it.are_incomplete);
        let graph = modules.and_then(|it| it.graph.clone());
        let exact = || LoaderOptions {
            jvm,
            exports: match lacks_modules && graph.is_none() {
                true => Exports::All,
                false => Exports::Added([&options.add_exports, of_manifests].concat()),
            },
            modules: graph.clone(),
            is_closed: options.closed.unwrap_or(false) && !lacks_modules,
            assumes_server: options.assumes_server,
            read_access: options.read_access,
            keeps_members: options.is_long_lived,
            leniency: Leniency::None,
        };
        let is_closed = options.closed.unwrap_or(true) && !lacks_modules;
        // A class is repaired whatever JVM it is for, and however that is launched.
        let (jvm, exports, leniency) = (
            Jvm { release: jvm.release, update: jvm.update, ..Jvm::ANY },
            Exports::All,
            Leniency::Repair,
        );
        let table = LoadedClasses::new;
        Self {
            verification: table(exact()),
            linking: table(LoaderOptions { is_closed, keeps_members: true, ..exact() }),
            repair: table(LoaderOptions { jvm, exports, modules: None, leniency, ..exact() }),
        }
    }
}

impl Analysis {
    /// Lists the sources that `options` name, on the current rayon pool.
    pub fn open(options: &Options) -> Result<Self, OpenError> {
        Self::new(Sources::list(options)?, options)
    }

    /// Uses sources that have been listed already.
    pub fn new(sources: Sources, options: &Options) -> Result<Self, OpenError> {
        let Sources { jdk, release, mut platform, inputs, class_path, on_demand, stored, modules } =
            sources;
        if modules.is_none() {
            let replacing = if options.isolate { &[][..] } else { &inputs.containers };
            keep_resolved_modules(&mut platform, replacing, &options.add_modules)?;
        }
        // A class is repaired whatever loader it is for.
        let hides_packages = LinkagePolicy::new(release).has_modules && !options.rewrites_inputs;
        let isolate = options.isolate;
        let rules = SearchRules { isolate, hides_packages, delegation: options.delegation };
        let index = NameIndex::new(inputs.containers, platform, class_path.containers, rules);
        Ok(Self {
            catalog: Catalog::new(index, on_demand),
            tables: ClassTables::new(
                options,
                options.jvm(&jdk, release),
                &inputs.exports,
                modules.as_ref(),
            ),
            stored: stored.into(),
            isolate,
            // Where a class lies does not matter for its frames.
            ignores_paths: options.isolate || options.rewrites_inputs,
            jdk,
            release,
            problems: [inputs.problems, class_path.problems].concat(),
            warnings: [inputs.warnings, class_path.warnings].concat(),
            absent: [inputs.absent, class_path.absent].concat(),
            out_of_view: inputs.out_of_view,
            modules,
        })
    }

    /// An analysis of one class in memory, which hides any other class of its name. This analysis
    /// must have no inputs. The two share all other classes, so this costs little.
    pub fn of_class(&self, class: &[u8]) -> Self {
        self.with_input(admit_class(class).map(|()| class.into()))
    }

    /// Like [`Self::of_class`], but without the limit on the size of a class.
    pub fn of_class_of_any_size(&self, class: &[u8]) -> Self {
        self.with_input(Ok(class.into()))
    }

    fn with_input(&self, class: Result<Vec<u8>, Fault>) -> Self {
        assert!(!self.has_inputs(), "the class takes the place of all inputs");
        Self {
            catalog: self.catalog.with_input(class),
            tables: self.tables.clone(),
            stored: Arc::default(),
            isolate: true,
            ignores_paths: true,
            jdk: self.jdk.clone(),
            release: self.release,
            problems: Vec::new(),
            warnings: Vec::new(),
            absent: Vec::new(),
            out_of_view: 0,
            modules: None,
        }
    }

    pub fn has_inputs(&self) -> bool {
        self.catalog.inputs().len() > 0
    }

    /// Each input class with its name. An isolated input has the name that its bytes declare.
    pub fn input_names(&self) -> Vec<(ClassId, String)> {
        self.with_loader(&self.tables.verification, |mut loader| {
            let named = |class: ClassId| {
                let declared = self.isolate.then(|| loader.declared_name(class)).flatten();
                (class, Text(declared.as_deref().unwrap_or(self.catalog.name(class))).into())
            };
            self.catalog
                .inputs()
                .iter()
                .filter(|&it| !self.is_module_fault(it))
                .map(named)
                .collect()
        })
    }

    /// Does `work` with a new loader for the calling thread.
    pub(crate) fn with_loader<T>(
        &self,
        classes: &LoadedClasses,
        work: impl FnOnce(Loader<'_>) -> T,
    ) -> T {
        work(Loader::new(&classes.table, &mut self.catalog.reader()))
    }

    /// What an assumption file holds for the code of an input, if the input comes from one.
    pub(crate) fn stored_code(&self, input: ClassId) -> Option<&StoredCode> {
        self.stored.get(self.catalog.inputs().position(input)?)
    }

    /// Whether the JVM would take another class of the same name, or look only in the JDK for it.
    pub(crate) fn is_shadowed(&self, input: ClassId) -> bool {
        !self.catalog.is_found(input)
            && !self.isolate
            && !self.catalog.name(input).is_empty()
            && !self.catalog.is_found_in_resource(input)
    }

    /// Whether it is in an archive that an input holds as data, and so no part of the application.
    pub(crate) fn is_resource(&self, input: ClassId) -> bool {
        !self.isolate && self.catalog.is_resource(input)
    }

    /// The overlay that an input needs in order to load, or `None` if its name finds it.
    pub(crate) fn overlay(&self, input: ClassId, declared_name: Option<&[u8]>) -> Option<Overlay> {
        let listed_name = self.catalog.name(input);
        let name = declared_name.filter(|_| self.ignores_paths).unwrap_or(listed_name);
        let overlay = (!self.catalog.is_found(input) || name != listed_name)
            .then(|| Overlay::new(input, name));
        if self.is_resource(input) { overlay.map(Overlay::with_siblings) } else { overlay }
    }
}
