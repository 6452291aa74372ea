//! Development tasks, run as `cargo xtask`.

pub mod agreement;
pub mod bench;
pub mod campaign;
pub mod cargo;
pub mod changes;
pub mod classproof;
pub mod compare;
pub mod conformance;
pub mod corpus;
pub mod discharge;
pub mod engines;
pub mod findings;
pub mod fixtures;
pub mod frames;
pub mod fuzz;
pub mod generate;
pub mod jar;
pub mod java;
pub mod jdk;
pub mod mutate;
pub mod oracle;
pub mod process;
pub mod server;
pub mod subroutines;
pub mod tenfold;
pub mod workspace;
