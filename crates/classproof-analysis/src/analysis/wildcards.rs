//! Whether a result rests on the order of the jars in a wildcard, which `java` does not fix.

use classproof_core::hierarchy::ClassId;
use classproof_core::markup;
use classproof_core::markup::{Class, Markup};

use super::{Overlap, Verdicts};
use crate::text::counted;

impl Verdicts {
    /// A warning for each two jars of one wildcard that differ in a class which the job has loaded.
    pub fn order_warnings(&self) -> Vec<Markup> {
        let catalog = &self.analysis.catalog;
        let place = |class: ClassId| catalog.entry(class).0.place.as_ref();
        let rests_on_order = |&(loser, winner): &(ClassId, ClassId)| {
            place(winner).zip(place(loser)).is_some_and(|(first, later)| {
                first.wildcard == later.wildcard
                    && first.jar != later.jar
                    && self.classes.table.definition(winner).is_some()
            })
        };
        let warning = |Overlap { winner, loser, different, .. }| {
            let (&example, others) = different.split_first()?;
            let more = match others.len() {
                0 => String::new(),
                more => format!(" and {}", counted(more, "more class", "more classes")),
            };
            Some(markup!(
                "{}: java lists these jars in no fixed order, and the result may depend on it: \
                 {loser} has a different duplicate of {}{more}, which came from {winner} here",
                place(example)?.wildcard.display(),
                Class(catalog.name(example))
            ))
        };
        let overlaps = Overlap::among(catalog, catalog.all_shadowed().filter(rests_on_order));
        overlaps.into_iter().filter_map(warning).collect()
    }
}
