//! Will an application start and run?

mod jars;
mod start;

use classproof_core::hierarchy::ClassId;

use self::jars::check_jars;
use self::start::{Culprit, Start, start};
use super::Linking;
use crate::analysis::{Analysis, OpenError, Progress};
use crate::launcher::Launch;

impl Analysis {
    /// Checks what the launcher checks, and links the inputs. They were opened for this `launch`.
    pub fn preflight(
        &self,
        launch: &Launch,
        entries: &[ClassId],
        progress: &Progress<'_>,
    ) -> Result<Linking, OpenError> {
        let Start { entry_points, faults } = start(self, launch);
        let classes = entry_points.iter().map(|it| it.class).chain(entries.iter().copied());
        let mut linking = self.link(None, &classes.collect::<Vec<_>>(), progress)?;
        for (culprit, fault) in faults.into_iter().chain(check_jars(self, &|_| true)) {
            match culprit {
                Culprit::Class(class) => linking.verdicts.update(class, |it| it.faults.push(fault)),
                Culprit::File(location) => linking.verdicts.add_file(location, fault),
            }
        }
        Ok(linking)
    }
}
