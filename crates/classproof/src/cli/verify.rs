//! `classproof verify`.

use super::arguments::Verify;
use super::common::open;
use super::progress::with_progress;
use super::{Status, fail};
use crate::proved::Reference;
use crate::verify::{Asking, Verification};

pub(super) fn run(arguments: Verify) -> Result<Status, Status> {
    let Verify { inputs, proved, unstable_compare, output, jvm } = arguments;
    let spelling = output.appearance.apply()?;
    let asking = if unstable_compare.is_some() { Asking::All } else { Asking::Verified };
    let reference = proved.then(|| Reference::find(unstable_compare.flatten().as_deref()));
    let reference = reference.transpose().map_err(fail)?;
    let (setup, pool) = open(inputs, jvm, |usual| usual)?;
    let mut verification =
        with_progress(&pool, output.quiet, |progress| Verification::run(setup, &[], progress));
    if let Some(reference) = &reference {
        with_progress(&pool, output.quiet, |progress| {
            verification.confirm(reference, asking, progress);
        });
    }
    Ok(output.report(&verification, &spelling, &[]))
}
