//! `classproof micro`.

use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::{panic, thread};

use clap::{Args, ColorChoice, Subcommand};
use classproof_analysis::files::read_at_most;
use classproof_analysis::text::{counted, decode};
use classproof_analysis::{PathError, is_named_as};
use classproof_micro::{Budget, Error, NOWHERE, Stop, init, java, jvm, limits};

use super::language::Language;
use super::output::{Content, emit, require_text_may_replace, settle_colours};
use super::snippet::write_error_at;
use super::{Status, fail, hints, warn};

pub(super) const NOTES: &str = "\
A file's extension tells its language: .java is µJava, .ujvm is code for the µJVM, and .init is
Bertot's language of object initialisation.

Examples:
  classproof micro check Shapes.java
  classproof micro run Shapes.java
  classproof micro compile Shapes.java -o Shapes.ujvm
  classproof micro verify --trace Shapes.ujvm
  classproof micro compile Shapes.java -d classes && java -cp classes Main

Exit status:
  0  the program is well typed, or its run gives a value
  1  it is malformed or ill-typed, or its run is stuck or ends in an exception
  2  the file is unreadable, there is nothing to run, or a limit is reached";

#[derive(Debug, Args)]
pub(super) struct Arguments {
    #[command(subcommand)]
    action: Action,

    /// When to use colour
    #[arg(long, global = true, value_name = "WHEN", default_value = "auto")]
    color: ColorChoice,
}

#[derive(Debug, Subcommand)]
enum Action {
    /// Is this µJava program well formed and well typed?
    Check {
        /// A .java file
        file: PathBuf,
    },
    /// Print the value of `new Main().main()`, or run Bertot's machine. Code is not verified first
    Run {
        /// A .java, .ujvm or .init file
        file: PathBuf,
        /// Stop after this many instructions, or uses of an evaluation rule
        #[arg(long, value_name = "N", default_value = "10000000")]
        steps: u64,
        /// Stop when calls are deeper than this
        #[arg(long, value_name = "N", default_value = "2000")]
        depth: usize,
    },
    /// Compile µJava to µJVM text, or to class files
    Compile {
        /// A .java file
        file: PathBuf,
        /// Write the µJVM text here, and not to standard output
        #[arg(short, long, value_name = "FILE")]
        output: Option<PathBuf>,
        /// Write class files into this directory, and no text unless -o is given
        #[arg(short, long, value_name = "DIR")]
        directory: Option<PathBuf>,
    },
    /// Infer the types before each instruction, and print them as the papers do
    Verify {
        /// A .ujvm or .init file, or a .java file to compile first
        file: PathBuf,
        /// Also print each step of the inference
        #[arg(long)]
        trace: bool,
    },
}

struct Source<'p> {
    path: &'p Path,
    language: Language,
    text: String,
}

pub(super) fn run(Arguments { action, color }: Arguments) -> Result<Status, Status> {
    settle_colours(color);
    // The evaluator recurses as deeply as the program does.
    let worker = thread::Builder::new().stack_size(limits::THREAD_STACK_BYTES);
    let worker = worker.spawn(move || match &action {
        Action::Check { file } => Source::read(file)?.check(),
        &Action::Run { ref file, steps, depth } => Source::read(file)?.run(Budget { steps, depth }),
        Action::Compile { file, output, directory } => {
            Source::read(file)?.compile(output.as_deref(), directory.as_deref())
        }
        Action::Verify { file, trace } => Source::read(file)?.verify(*trace),
    });
    let worker = worker.map_err(|error| fail(format_args!("cannot start a thread: {error}")))?;
    worker.join().unwrap_or_else(|payload| panic::resume_unwind(payload)).map(|()| Status::Accepted)
}

impl<'p> Source<'p> {
    fn read(path: &'p Path) -> Result<Self, Status> {
        let Some(language) = Language::of(path) else {
            let is_code = is_named_as(path, ".class") || is_named_as(path, ".jar") || path.is_dir();
            let hint = if is_code { "; for class files, use `classproof verify`" } else { "" };
            let cause = format!("expected a .java, .ujvm or .init file{hint}");
            return Err(fail(PathError::new(path, cause)));
        };
        let bytes = File::open(path).and_then(|it| read_at_most(it, limits::SOURCE_BYTES));
        let cause = |error: io::Error| match error.kind() {
            io::ErrorKind::FileTooLarge => format!("it is over {} KiB", limits::SOURCE_BYTES >> 10),
            _ => error.to_string(),
        };
        let bytes = bytes.map_err(|error| fail(PathError::new(path, cause(error))))?;
        Ok(Self { path, language, text: decode(&bytes) })
    }

    fn check(&self) -> Result<(), Status> {
        let (classes, methods) = self.java()?.size();
        let [classes, methods] =
            [counted(classes, "class", "classes"), counted(methods, "method", "methods")];
        print(format_args!("well typed: {classes}, {methods}"))
    }

    fn run(&self, budget: Budget) -> Result<(), Status> {
        let outcome = match self.language {
            Language::Java => self.java()?.run(budget),
            Language::Jvm => self.jvm()?.run(budget),
            Language::Init => match self.init()?.run(budget.steps) {
                init::Outcome::Stuck(error) => Err(Stop::stuck(&error.span, &error)),
                init::Outcome::OutOfSteps(_) => Err(Budget::exhausted(&NOWHERE).into()),
                halted @ init::Outcome::Halted { .. } => Ok(halted.to_string()),
            },
        };
        match outcome {
            Ok(value) => print(value),
            Err(Stop::Error(error)) => Err(self.report(error)),
            Err(Stop::Thrown(exception, span)) => {
                print(exception)?;
                Err(self.report(Error::new(&span, format!("this throws {exception:?}"))))
            }
        }
    }

    fn compile(&self, output: Option<&Path>, directory: Option<&Path>) -> Result<(), Status> {
        let program = self.java()?;
        if let Some(output) = output {
            require_text_may_replace(output, &[self.path.to_owned()])?;
            hints::for_output(output, ".class", "class files go to -d").into_iter().for_each(warn);
        }
        if let Some(directory) = directory {
            let classes = program.class_files().map_err(|error| self.report(error))?;
            fs::create_dir_all(directory).map_err(PathError::at(directory)).map_err(fail)?;
            for class in classes {
                let path = directory.join(format!("{}.class", class.name));
                emit(Some(&path), Content::Plain, |out| out.write_all(&class.bytes))?;
            }
        }
        if output.is_none() && directory.is_some() {
            return Ok(());
        }
        let code = program.compile().map_err(|error| self.report(error))?;
        emit(output, Content::Plain, |out| write!(out, "{code}"))
    }

    fn verify(&self, trace: bool) -> Result<(), Status> {
        if self.language == Language::Init {
            let program = self.init()?;
            trace.then(|| print(program.trace())).transpose()?;
            return print(program.verify().map_err(|error| self.report(error))?);
        }
        let program = self.jvm()?;
        emit(None, Content::Plain, |out| program.write_method_types(trace, out))?;
        let statuses: Vec<_> = program.faults().map(|fault| self.report(fault)).collect();
        // A rejection wins over a limit.
        statuses.into_iter().min_by_key(|&status| status as u8).map_or(Ok(()), Err)
    }

    fn java(&self) -> Result<java::Program<'_>, Status> {
        if self.language != Language::Java {
            let hint = "this command takes a .java file; for code, there is `micro verify`";
            return Err(fail(PathError::new(self.path, hint)));
        }
        java::Program::check(&self.text).map_err(|error| self.report(error))
    }

    fn jvm(&self) -> Result<jvm::Program<'_>, Status> {
        let program = match self.language {
            Language::Jvm => jvm::Program::parse(&self.text),
            _ => self.java()?.compile(),
        };
        program.map_err(|error| self.report(error))
    }

    fn init(&self) -> Result<init::Program, Status> {
        init::Program::parse(&self.text).map_err(|error| self.report(error))
    }

    fn report(&self, Error { span, message, is_undecided }: Error) -> Status {
        if span == NOWHERE {
            fail(PathError::new(self.path, message));
        } else {
            let _unheard =
                write_error_at(&mut anstream::stderr(), self.path, &self.text, span, &message);
        }
        if is_undecided { Status::Trouble } else { Status::Rejected }
    }
}

fn print(text: impl Display) -> Result<(), Status> {
    emit(None, Content::Plain, |out| writeln!(out, "{}", text.to_string().trim_end()))
}
