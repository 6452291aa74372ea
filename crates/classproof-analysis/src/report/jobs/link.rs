//! What linking adds to a report.

use classproof_core::mutf8::unescape;

use super::JobReport;
use crate::analysis::{ClassVerdict, Verdicts};
use crate::jobs::Linking;
use crate::report::Spelling;
use crate::report::jsonl::JobFields;
use crate::text::counted;

impl JobReport for Linking {
    fn verdicts(&self) -> &Verdicts {
        &self.verdicts
    }

    /// Linking misses classes by the hundred, and one jar or one `--ignore` mends a whole package.
    fn groups_missing_classes(&self) -> bool {
        true
    }

    fn summary_note(&self, spelling: &Spelling) -> Option<String> {
        let (first, others) = self.at_risk.split_first()?;
        let suppliers = self.verdicts.analysis.catalog.suppliers_of_namesakes(&unescape(first));
        let more = match others.len() {
            0 => String::new(),
            more => format!(", like {}", counted(more, "more class", "more classes")),
        };
        Some(format!(
            "{} is passed between loaders that each have their own, in {}{more}; no code loads both, but reflection that does gets a LinkageError",
            spelling.class(first),
            suppliers.join(" and ")
        ))
    }

    fn json_fields<'a>(
        &'a self,
        class: ClassVerdict<'_>,
        _: &'a Spelling,
    ) -> Option<JobFields<'a>> {
        let suppressed = self.suppressed_in(class);
        (suppressed > 0).then_some(JobFields::Link { suppressed })
    }
}
