//! Would the JVM load and link each class?

use std::convert::Infallible;

use classproof_core::drivers::Engine;
use classproof_link::verify;

use crate::analysis::{Analysis, Findings, Job, LoadedInput, Progress, Verdicts};

/// The result of [`Analysis::verify`].
#[derive(Debug)]
pub struct Verification {
    pub verdicts: Verdicts,
}

impl Analysis {
    /// Verifies each input with `engine`, or else as HotSpot would.
    pub fn verify(&self, engine: Option<Engine>, progress: &Progress<'_>) -> Verification {
        let (verdicts, _) = self.run(&self.tables.verification, &VerifyJob { engine }, progress);
        Verification { verdicts }
    }
}

struct VerifyJob {
    engine: Option<Engine>,
}

impl Job for VerifyJob {
    type Output = Infallible;

    fn run(&self, input: &mut LoadedInput<'_, '_>) -> (Findings, Option<Infallible>) {
        let file = input.file;
        let findings =
            input.findings(|verifier, hierarchy| verify(verifier, file, hierarchy, self.engine));
        (findings, None)
    }

    fn engine(&self) -> Option<Engine> {
        self.engine
    }
}
