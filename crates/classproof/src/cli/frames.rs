//! `classproof frames`.

use classproof_core::classfile::Version;
use classproof_core::rewrite::Options;

use super::arguments::Frames;
use super::common::open;
use super::progress::with_progress;
use super::{Status, fail, warn};
use crate::path_error::PathError;
use crate::rewrite::Destination;
use crate::verify::{Request, Task, Verification};

pub(super) fn run(arguments: Frames) -> Result<Status, Status> {
    let Frames { input, destination, all, target_version, strip_signature, output, jvm } =
        arguments;
    let spelling = output.appearance.apply()?;
    if jvm.engine.is_some() {
        return Err(fail("--engine is for verifying; `frames` always infers the types"));
    }
    let task = Task::Repair {
        options: Options { all, target_version, cldc: jvm.cldc },
        writes: !destination.check,
    };
    // With --check, what would keep the output from being written is only told.
    let refuse = |refusal: PathError| match destination.check && input.exists() {
        true => {
            warn(refusal);
            Ok(None)
        }
        false => Err(fail(refusal)),
    };
    let writer = Destination::new(&input, destination.file.as_deref(), strip_signature);
    let writer = writer.map(Some).or_else(refuse)?;
    let (setup, pool) = open(vec![input.clone()], jvm, |usual| Request { task, ..usual })?;
    if let Some(major) =
        target_version.filter(|&major| major > Version::of_release(setup.release).major)
    {
        warn(format_args!("Java {} does not load version {major}", setup.release));
    }
    let writer = match writer {
        // Opening has said what is wrong with the input, and better than the writer could.
        _ if !setup.problems.is_empty() && destination.check => None,
        _ if !setup.problems.is_empty() => return Err(fail("nothing is written")),
        Some(it) => it.check_signature().map(|()| Some(it)).or_else(refuse)?,
        None => None,
    };
    let mut verification =
        with_progress(&pool, output.quiet, |progress| Verification::run(setup, &[], progress));

    if let Some(writer) = writer.filter(|_| !destination.check) {
        let edits = verification.take_edits();
        pool.install(|| writer.write(edits)).map_err(fail)?;
    }
    if verification.classes().len() == 0 && verification.setup.problems.is_empty() {
        warn("the input holds no class");
        return Ok(Status::Accepted);
    }
    let would_change =
        destination.check && verification.classes().any(|class| class.repair().is_some());
    let status = output.report(&verification, &spelling, &[]);
    Ok(if would_change { Status::Rejected } else { status })
}
