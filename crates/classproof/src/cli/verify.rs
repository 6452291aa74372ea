//! `classproof verify`.

use super::Status;
use super::arguments::Verify;
use super::common::open;
use super::progress::Progress;
use crate::verify::Verification;

pub(super) fn run(Verify { inputs, output, jvm }: Verify) -> Result<Status, Status> {
    let spelling = output.appearance.apply()?;
    let progress = Progress::new(output.quiet);
    let (setup, pool) = open(inputs, jvm, |usual| usual)?;
    let verification =
        pool.install(|| Verification::run(setup, &[], &|done, all| progress.update(done, all)));
    drop(progress);
    Ok(output.report(&verification, &spelling, &[]))
}
