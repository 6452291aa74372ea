//! The command line of `cargo xtask`.

use anyhow::Result;
use clap::Parser;
use xtask::jdk::Jdk;
use xtask::oracle;

/// Development tasks for classproof
#[derive(Parser)]
#[command(bin_name = "cargo xtask")]
enum Task {
    /// Print the home of a JDK
    ///
    /// Looks in JDK<RELEASE>_HOME, JAVA_HOME, the usual folders and .cache/jdk, in that order.
    Jdk {
        /// The feature release, such as 17 or 25
        release: u32,
    },
    Oracle(oracle::command::Args),
}

fn main() -> Result<()> {
    match Task::parse() {
        Task::Jdk { release } => Jdk::find(release).map(|jdk| println!("{}", jdk.home.display())),
        Task::Oracle(args) => oracle::command::run(&args),
    }
}
