//! `classproof show`.

use super::arguments::{Show, ShowFormat};
use super::common::{Content, emit, open};
use super::{Status, fail};
use crate::show::{select, write_listing};
use crate::verify::Inspected;

pub(super) fn run(arguments: Show) -> Result<Status, Status> {
    let Show { input, selection, jvm, format, output, appearance } = arguments;
    let spelling = appearance.apply()?;
    if output.as_ref().is_some_and(|output| {
        output.canonicalize().ok().is_some_and(|it| input.canonicalize().ok() == Some(it))
    }) {
        return Err(fail("the output would overwrite the input"));
    }
    let (session, _) = open(vec![input], jvm)?;
    let mut status = if session.problems.is_empty() { Status::Accepted } else { Status::Trouble };
    if status == Status::Trouble && session.input_names().next().is_none() {
        return Err(status);
    }
    let selection = select(&session, selection.as_deref(), &spelling.mapping).map_err(fail)?;

    let inspected = selection.classes.iter().filter_map(|(class, name)| {
        let inspected =
            session.inspect(*class, |method| selection.wants(name, method, &spelling.mapping));
        let name = spelling.class(name);
        status = match (&inspected, &selection.method) {
            (Err(fault), _) => {
                fail(format_args!("{name} does not load: {}", spelling.full(&fault.message)))
            }
            (Ok(Inspected { methods, .. }), Some(wanted)) if methods.is_empty() => {
                fail(format_args!("{name} has no method {wanted} with code"))
            }
            _ => return inspected.ok(),
        };
        None
    });
    let mut inspected = inspected.peekable();
    if inspected.peek().is_some() {
        match format {
            ShowFormat::Text => emit(output.as_deref(), Content::Styled, |out| {
                inspected.try_for_each(|class| write_listing(out, &class, &spelling))
            })?,
        }
    }
    Ok(status)
}
