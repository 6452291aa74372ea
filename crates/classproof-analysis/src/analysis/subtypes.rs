//! The subtypes of a class, among all classes that are listed. Loading knows only supertypes, so this
//! may have to load the whole class path.

use std::cell::OnceCell;

use classproof_core::hierarchy::ClassId;
use classproof_link::{Loader, Supertype};
use foldhash::{HashMap, HashSet};
use rayon::prelude::*;

use super::{Analysis, LoadedClasses};

/// For each class, its direct subtypes.
type DirectSubtypes = HashMap<ClassId, Vec<ClassId>>;

pub(crate) struct Subtypes<'a> {
    analysis: &'a Analysis,
    classes: &'a LoadedClasses,
    /// Among the classes that have been loaded anyway.
    among_loaded: OnceCell<DirectSubtypes>,
    among_all: OnceCell<DirectSubtypes>,
    answers: HashMap<[ClassId; 2], bool>,
}

impl<'a> Subtypes<'a> {
    pub(crate) fn new(analysis: &'a Analysis, classes: &'a LoadedClasses) -> Self {
        let (among_loaded, among_all, answers) = Default::default();
        Self { analysis, classes, among_loaded, among_all, answers }
    }

    /// Whether some class may be a subtype of both. That is so whenever not all classes are known.
    pub(crate) fn may_have_common(&mut self, pair: [ClassId; 2]) -> bool {
        if !self.classes.table.options().is_closed || !self.analysis.catalog.is_listed() {
            return true;
        } else if let Some(&answer) = self.answers.get(&pair) {
            return answer;
        }
        let answer = have_common(pair, self.among_loaded.get_or_init(|| self.direct()))
            || have_common(pair, self.among_all.get_or_init(|| self.load_all().direct()));
        *self.answers.entry(pair).or_insert(answer)
    }

    fn load_all(&self) -> &Self {
        let (catalog, table) = (&self.analysis.catalog, &self.classes.table);
        catalog.application_classes().collect::<Vec<_>>().into_par_iter().for_each_init(
            || catalog.reader(),
            |reader, class| _ = Loader::new(table, reader).load(class),
        );
        self
    }

    fn direct(&self) -> DirectSubtypes {
        let mut direct = DirectSubtypes::default();
        let mut pending: Vec<ClassId> = self.analysis.catalog.application_classes().collect();
        let mut seen: HashSet<ClassId> = pending.iter().copied().collect();
        while let Some(class) = pending.pop() {
            // A class that fails to load keeps those supertypes that it has got to.
            let definition = self.classes.table.definition(class).into_iter();
            for supertype in definition.flat_map(|it| it.supertypes().filter_map(Supertype::class))
            {
                direct.entry(supertype).or_default().push(class);
                pending.extend(seen.insert(supertype).then_some(supertype));
            }
        }
        direct
    }
}

fn have_common(pair: [ClassId; 2], direct: &DirectSubtypes) -> bool {
    let [first, second] = pair.map(|class| {
        let (mut pending, mut all) = (vec![class], HashSet::default());
        while let Some(class) = pending.pop() {
            pending.extend(direct.get(&class).into_iter().flatten().filter(|&&it| all.insert(it)));
        }
        all
    });
    !first.is_disjoint(&second)
}
