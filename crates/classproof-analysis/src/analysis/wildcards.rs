//! Whether a result rests on the order of the jars in a wildcard, which `java` does not fix.

use std::collections::BTreeMap;
use std::path::Path;

use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::{Class, Markup};
use classproof_link::ClassSource;

use super::Verdicts;
use crate::text::counted;

impl Verdicts {
    /// A warning for each two jars of one wildcard that differ in a class which the job has loaded.
    pub fn order_warnings(&self) -> Vec<Markup> {
        let catalog = &self.analysis.catalog;
        let mut reader = catalog.reader();
        let place = |class: ClassId| catalog.entry(class).0.place.as_ref();
        let mut rivalries: BTreeMap<(&Path, String, String), Vec<ClassId>> = BTreeMap::new();
        for (loser, winner) in catalog.all_shadowed() {
            if let (Some(first), Some(later)) = (place(winner), place(loser))
                && first.wildcard == later.wildcard
                && first.jar != later.jar
                && self.classes.table.definition(winner).is_some()
                && reader.read(winner).ok() != reader.read(loser).ok()
            {
                let jars = (&*first.wildcard, catalog.supplier(winner), catalog.supplier(loser));
                rivalries.entry(jars).or_default().push(winner);
            }
        }
        let warning = |((wildcard, taken, other), classes): ((&Path, _, _), Vec<ClassId>)| {
            let more = match classes.len() - 1 {
                0 => String::new(),
                more => format!(" and {}", counted(more, "more class", "more classes")),
            };
            markup!(
                "{}: java lists these jars in no fixed order, and the result may depend on it: \
                 {other} has a different duplicate of {}{more}, which came from {taken} here",
                wildcard.display(),
                Class(catalog.name(classes[0]))
            )
        };
        rivalries.into_iter().map(warning).collect()
    }
}
