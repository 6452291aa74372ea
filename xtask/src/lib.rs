//! Development tasks, run as `cargo xtask`.

pub mod jdk;
pub mod oracle;
pub mod process;
pub mod workspace;
