//! `classproof frames`.

use classproof_core::rewrite::Options;

use super::arguments::Frames;
use super::common::open;
use super::progress::Progress;
use super::{Status, fail, warn};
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
    let writer = Destination::new(&input, destination.file.as_deref(), strip_signature);
    let writer = match writer.and_then(|it| it.check_signature().map(|()| it)) {
        Ok(writer) => Some(writer).filter(|_| !destination.check),
        Err(refusal) if destination.check && input.exists() => {
            warn(refusal);
            None
        }
        Err(refusal) => return Err(fail(refusal)),
    };
    let progress = Progress::new(output.quiet);
    let (setup, pool) = open(vec![input.clone()], jvm, |usual| Request { task, ..usual })?;
    if let Some(major) = target_version.filter(|&major| major > setup.release + 44) {
        warn(format_args!("Java {} does not load version {major}", setup.release));
    }
    if writer.is_some() && !setup.problems.is_empty() {
        return Err(fail("nothing is written"));
    }
    let mut verification =
        pool.install(|| Verification::run(setup, &[], &|done, all| progress.update(done, all)));
    drop(progress);

    if let Some(writer) = writer {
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
