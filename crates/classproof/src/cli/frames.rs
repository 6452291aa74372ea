//! `classproof frames`.

use classproof_core::rewrite::Options;

use super::arguments::Frames;
use super::common::open;
use super::progress::Progress;
use super::{Status, fail};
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
    let writer = (!destination.check)
        .then(|| Destination::new(&input, destination.file.as_deref(), strip_signature));
    let writer = writer.transpose().map_err(fail)?;
    let progress = Progress::new(output.quiet);
    let (setup, pool) = open(vec![input.clone()], jvm, |usual| Request { task, ..usual })?;
    let mut verification =
        pool.install(|| Verification::run(setup, &[], &|done, all| progress.update(done, all)));
    drop(progress);

    if !verification.setup.problems.is_empty() || verification.classes().len() == 0 {
        let status = output.report(&verification, &spelling, &[]);
        return if writer.is_some() { Err(fail("nothing is written")) } else { Ok(status) };
    }
    if let Some(writer) = writer {
        let edits = verification.take_edits();
        pool.install(|| writer.write(edits)).map_err(fail)?;
    }
    let would_change =
        destination.check && verification.classes().any(|class| class.repair().is_some());
    let status = output.report(&verification, &spelling, &[]);
    Ok(if would_change { Status::Rejected } else { status })
}
