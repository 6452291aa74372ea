//! `cargo xtask subroutines`.

mod program;

use std::ffi::OsStr;
use std::fs;
use std::path::Path;
use std::process::Command;

use anyhow::{Context, Result, ensure};
use fastrand::Rng;

use crate::class_file::{ClassFile, Instruction, opcode};
use crate::classproof::{BinaryArgs, Classproof};
use crate::jdk::{self, Jdk};
use crate::{java, process, workspace};

/// Run random try/finally programs before and after their subroutines are inlined
///
/// ecj compiles them for Java 1.4, with jsr. Each method runs with several inputs, and prints the
/// statements that it passes, its variables, and the line of each exception.
#[derive(clap::Args)]
pub struct Args {
    /// Selects the programs
    #[arg(long, value_name = "S", default_value = "1")]
    seed: u64,
    /// How many methods to generate
    #[arg(long, value_name = "N", default_value = "500")]
    count: u32,
    #[command(flatten)]
    classproof: BinaryArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let (classproof, directory) = (Classproof::obtain(&args.classproof)?, tempfile::tempdir()?);
    let [source, old, new] = ["Main.java", "old", "new"].map(|name| directory.path().join(name));
    fs::write(&source, program::source(&mut Rng::with_seed(args.seed), args.count))?;
    let mut ecj = Command::new("ecj");
    ecj.args(["-1.4", "-target", "1.4", "-g", "-nowarn", "-d"]).arg(&old).arg(&source);
    process::run(&mut ecj).context("this needs ecj")?;

    let arguments = [old.as_ref(), OsStr::new("-o"), new.as_ref(), "--target-version=52".as_ref()];
    for line in classproof.frames(&Jdk::find(17)?, &arguments)? {
        ensure!(line.errors.is_empty(), "{}: {}", line.source, line.errors[0]);
    }
    let [before, after] = [count_calls(&old)?, count_calls(&new)?];
    ensure!(
        before > 0 && after == 0,
        "there are {before} jsr instructions before, and {after} after"
    );
    for release in jdk::compared() {
        let jdk = Jdk::find(release)?;
        let [expected, found] = [output(&jdk, &old)?, output(&jdk, &new)?];
        let difference = expected.lines().zip(found.lines()).find(|(old, new)| old != new);
        ensure!(expected == found, "on Java {release}, the output differs: {difference:?}");
        println!(
            "Java {release}: {} runs print the same with {before} jsr instructions inlined",
            expected.lines().count()
        );
    }
    Ok(())
}

fn output(jdk: &Jdk, classes: &Path) -> Result<String> {
    let output = java::command(jdk).args(["-Xint", "-cp"]).arg(classes).arg("Main").output()?;
    ensure!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    Ok(String::from_utf8(output.stdout)?)
}

fn count_calls(classes: &Path) -> Result<usize> {
    let in_file = |path| -> Result<usize> {
        let class = ClassFile::read(&fs::read(path)?).context("a class is malformed")?;
        let is_call =
            |it: &&Instruction| matches!(it, Instruction::Branch { opcode: opcode::JSR, .. });
        Ok(class.instructions().filter(is_call).count())
    };
    workspace::sorted_entries(classes)?.into_iter().map(in_file).sum()
}
