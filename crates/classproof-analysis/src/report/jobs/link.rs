//! What linking adds to a report.

use super::JobReport;
use crate::analysis::{ClassVerdict, Verdicts};
use crate::jobs::Linking;
use crate::report::Spelling;
use crate::report::jsonl::JobFields;

impl JobReport for Linking {
    fn verdicts(&self) -> &Verdicts {
        &self.verdicts
    }

    /// Linking misses classes by the hundred, and one jar or one `--ignore` mends a whole package.
    fn groups_missing_classes(&self) -> bool {
        true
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
