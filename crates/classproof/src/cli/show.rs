//! `classproof show`.

use std::path::PathBuf;

use clap::{Args, ValueEnum};
use classproof_analysis::certificates::Certificates;
use classproof_analysis::show::{select, write_dot, write_listing, write_page};
use classproof_analysis::{Options, TypesFrom};
use classproof_core::drivers::Engine;
use classproof_core::fault::FaultCode;

use super::arguments::{Appearance, JvmOptions};
use super::check::foreign;
use super::output::{Content, emit, require_text_may_replace};
use super::{Status, fail, hints, warn};

pub(super) const NOTES: &str = "\
Examples:
  classproof show app.jar com.example.Main.run
  classproof show app.jar Main.run --format html -o run.html";

#[derive(Debug, Args)]
pub(super) struct Arguments {
    /// A class file, a directory, an archive or a JDK's lib/modules
    input: PathBuf,

    /// What to show [default: everything]. A package may be left out, and a descriptor added
    #[arg(value_name = "CLASS[.METHOD]")]
    selection: Option<String>,

    /// How to show it
    #[arg(long, value_name = "FORMAT", default_value = "text")]
    format: ShowFormat,

    /// Show the inequalities of each method, their solution and its assumptions
    #[arg(long, conflicts_with = "engine")]
    constraints: bool,

    /// Show the certificate of each method, and the types that the checker finds with it [default: the embedded one]
    #[arg(long, value_name = "FILE", conflicts_with_all = ["engine", "cldc", "constraints"])]
    certificate: Option<Option<PathBuf>>,

    /// Write to this file, and not to standard output
    #[arg(long, short, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    appearance: Appearance,

    #[command(flatten)]
    jvm: JvmOptions,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
enum ShowFormat {
    /// A table of instructions, stacks and locals
    Text,
    /// The control flow graph, for Graphviz
    Dot,
    /// One self-contained page, with the graph and the frames
    Html,
}

pub(super) fn run(arguments: Arguments) -> Result<Status, Status> {
    let Arguments {
        input,
        selection: pattern,
        jvm,
        format,
        output,
        constraints,
        certificate,
        appearance,
    } = arguments;
    let spelling = appearance.apply()?;
    let inputs = vec![input.clone()];
    if let Some(output) = &output {
        require_text_may_replace(output, &inputs)?;
    }
    if constraints && format != ShowFormat::Text {
        return Err(fail("--constraints is for --format text"));
    }
    if let (Some(output), ShowFormat::Text) = (&output, format) {
        let hint = |format| {
            hints::for_output(output, &format!(".{format}"), &format!("add --format {format}"))
        };
        ["html", "dot"].into_iter().filter_map(hint).for_each(warn);
    }
    let engine = constraints.then_some(Engine::Constraints).or(jvm.engine());
    let certificates = certificate.as_ref().map(|path| Certificates::open(path.as_deref(), &input));
    let certificates = certificates.transpose().map_err(fail)?;
    let stubs = certificates.as_ref().map_or(Ok(None), Certificates::hierarchy).map_err(fail)?;
    let types = certificates.as_ref().map_or(TypesFrom::Engine(engine), TypesFrom::Certificates);
    let (analysis, _) = jvm.open(&Options { stubs, ..jvm.options(inputs) })?;
    analysis.module_faults().iter().for_each(|fault| warn(fault.plain()));
    let mut status = if analysis.problems.is_empty() { Status::Accepted } else { Status::Trouble };
    if status == Status::Trouble && !analysis.has_inputs() {
        return Err(status);
    }
    if status == Status::Accepted && certificates.as_ref().is_some_and(|it| analysis.is_foreign(it))
    {
        return Err(foreign(&certificate.flatten().unwrap_or_default(), &input));
    }
    spelling.mapping.consult(&analysis);
    let selection = select(&analysis, pattern.as_deref(), &spelling.mapping).map_err(fail)?;
    let count = selection.classes.len();
    if !matches!(format, ShowFormat::Text) && pattern.is_none() && count > 1 {
        return Err(fail(format_args!(
            "the input holds {count} classes, and a graph is drawn of one: name it, as CLASS[.METHOD]"
        )));
    }

    let inspected = selection.classes.iter().filter_map(|(class, name)| {
        let inspected = analysis
            .inspect(*class, types, |method| selection.wants(name, method, &spelling.mapping));
        let name = spelling.class(name);
        status = match (&inspected, &selection.method) {
            (Err(fault), _) if fault.code == FaultCode::MalformedCertificate => {
                fail(format_args!("{name}: {}", spelling.full(&fault.message)))
            }
            (Err(fault), _) => {
                fail(format_args!("{name} does not load: {}", spelling.full(&fault.message)))
            }
            (Ok(class), Some(wanted)) if !class.has_methods() => fail(format_args!(
                "{name} has no method {wanted} with code; name the class alone to see them all"
            )),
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
            ShowFormat::Dot => emit(output.as_deref(), Content::Plain, |out| {
                inspected.try_for_each(|class| write_dot(out, &class, &spelling))
            })?,
            ShowFormat::Html => emit(output.as_deref(), Content::Plain, |out| {
                write_page(out, &inspected.collect::<Vec<_>>(), &spelling)
            })?,
        }
    }
    Ok(status)
}
